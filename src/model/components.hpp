// Strongly connected components, by Tarjan's algorithm without recursion.
#pragma once

#include <vector>

#include "vasco/formula.hpp"

namespace vasco {

using Adjacency = std::vector<std::vector<Index>>;

/// The component of each node. Components are numbered so that no edge leads to a lower number.
std::vector<Index> strong_components(const Adjacency& successors);
/// Which nodes can be reached from `from`.
std::vector<bool> reachable_from(const Adjacency& successors, Index from);

}  // namespace vasco
