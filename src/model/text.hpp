// The model in words, with the net's own names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vasco/net.hpp"

namespace vasco {

bool is_name_character(char c);
/// The name as `--target` reads it: bare if it can be, and otherwise in double quotes.
std::string quoted_name(std::string_view name);
/// `terms relation bound`, with the negative terms moved to the right.
std::string describe_relation(const std::vector<std::string>& names, const Terms& terms, std::string_view relation,
                              const Integer& bound);
std::string describe_formula(const std::vector<std::string>& names, const Formula& formula);
/// The name of each place as `--target` reads it. A displayed name that is not unique gives way to the id.
std::vector<std::string> place_names(const Net& net);
/// As in `x = 2, y = 1`: the counters that are not zero.
std::string describe_marking(const Net& net, const Marking& marking);
/// The same for the end of a run. A place of a folded net shows its colours if it has few, and otherwise its total.
std::string describe_end(const Net& net, const Witness& run);
std::string joined(const std::vector<std::string>& parts, std::string_view separator);

}  // namespace vasco
