// The step for a graph with very many paths and no loop, whose ends are exact, as in a subset sum.
// Choosing bridges one by one may try every path. Listing the markings from both ends up to the middle takes about the
// square root of that. The lists are the checker's own (check/meeting.hpp), so the proof is only where to cut.
#pragma once

#include <optional>

#include "klmst/step.hpp"

namespace vasco::klmst {

/// A run, or the end of the branch. Nothing if the graph is not of that kind, or the lists might grow too long.
std::optional<Expansion> meet_in_the_middle(const Machine& machine, const Graph& graph, const Components& components,
                                            Budget& budget);

}  // namespace vasco::klmst
