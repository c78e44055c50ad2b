// Makes a word that was found at one marking serve at as many others as possible.
// A word fires wherever its need is covered, so the less it needs, the fewer words a proof takes.
#pragma once

#include <functional>

#include "check/properties/graph.hpp"

namespace vasco::properties {

/// Drops steps, one at a time, as long as what is left `serves`.
Steps trimmed(const System& system, Steps word, const std::function<bool(const Action&)>& serves, Budget& budget);
/// The same firings in an order that needs no more after `first`, and often less.
Steps with_least_need(const System& system, const Action& first, const Steps& word, Budget& budget);
/// Grows the graph best first, until it has the target or so many states. Returns all states, the nearest first.
std::vector<Index> search_towards(checker::MarkingGraph& graph, const Terms& target, std::size_t most_states);

}  // namespace vasco::properties
