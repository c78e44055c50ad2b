// The graph of a small net's markings, for people to look at.
//
// Karp and Miller's graph is the reachability graph where that is finite. Otherwise it has ω for the places that grow,
// and each run still follows a path in it. That needs a plain net, so any other gets its reachability graph or none.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cover/karp_miller.hpp"

namespace vasco::census {

/// The first node is the source, and `successors` are by transition. Throws InputError if there are too many.
std::vector<cover::Node> marking_graph(const Net& net, std::size_t most_nodes, Budget& budget);

/// As in `open, x = 2, y = ω`: the control state and the marked counters, by the given names of the places.
std::string describe_tokens(const Net& net, const std::vector<std::string>& names, const OmegaVector& tokens,
                            std::string_view separator);

}  // namespace vasco::census
