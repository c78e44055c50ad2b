// What the writers share: legal names, and the tests for what a format can state.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/box.hpp"
#include "vasco/io.hpp"

namespace vasco::io {

struct Identifiers {
  std::vector<std::string> places;
  std::vector<std::string> transitions;
};

/// Distinct ids of letters, digits and `_` that are not among `reserved`. Ids that are legal already are kept.
Identifiers plain_identifiers(const Net& net, const std::vector<std::string_view>& reserved, Export& result);
[[noreturn]] void cannot_state(const std::string& format, const std::string& what);
void require_exact_source(const Net& net, const std::string& format);
void require_one_query(const Problem& problem, const std::string& format);
void warn_of_lost_labels(const Net& net, Export& result);
/// The one target of the problem as a union of boxes.
std::vector<Box> target_boxes(const Problem& problem, const std::string& format);
/// Safe in XML and HTML, as text and in attributes.
std::string xml_escaped(std::string_view text);

}  // namespace vasco::io
