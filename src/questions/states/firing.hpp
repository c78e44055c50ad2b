// Breadth-first search that follows the definition of a net, inhibitor and reset arcs included.
//
// It keeps each marking whole and in exact integers. So it is for small graphs, for the first few markings, and for
// nets that no faster method takes.
#pragma once

#include <functional>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::census {

/// Gets a marking and, by transition, the number of the marking that it leads to, or kNone. False ends the search.
using VisitMarking = std::function<bool(const Marking& marking, const std::vector<Index>& successors)>;

/// Visits the reachable markings in the order of their numbers, from 0. True if it has visited all of them.
/// The net must not be folded. If a source has a lower bound, ever larger sources join as it goes.
bool visit_markings(const Net& net, const VisitMarking& visit, Budget& budget);
/// The first markings that it visits.
std::vector<Marking> first_markings(const Net& net, std::size_t most, Budget& budget);

}  // namespace vasco::census
