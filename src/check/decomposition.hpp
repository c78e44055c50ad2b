// The rule `decomposition` for questions about all runs. There a branch may also end in a graph that is kept.
// The checker then vouches that every run lies in a kept graph: whatever else was dropped has none.
// A step ["keep", n] names the graph by a hash, so that solver and checker are known to keep the same one.
#pragma once

#include "model/box.hpp"
#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

/// Adds one edge to the hash of a graph, which starts at zero.
std::size_t hash_edge(std::size_t hash, Index from, Index to, const Terms& effect, const Box& box);

/// Throws InputError unless every run into the goal lies in a graph that the steps keep.
void check_kept_graphs(const System& system, const Formula& goal, const Json& steps, Budget& budget);

}  // namespace vasco::checker
