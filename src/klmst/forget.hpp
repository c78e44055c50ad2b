// A part of a graph in which every marking is known exactly is an ordinary finite graph. Only where it leads matters.
#pragma once

#include <optional>
#include <vector>

#include "klmst/graph.hpp"

namespace vasco::klmst {

struct Forgetting {
  /// The nodes that are merged into the start, or into the end.
  std::vector<Index> nodes;
  /// Not yet settled. Its new edges remember one way through what was forgotten.
  Graph result;
};

/// Nothing if there is no such part at that end of the graph.
std::optional<Forgetting> forget_exact_part(const Machine& machine, const Graph& graph, Direction direction,
                                            Budget& budget);

}  // namespace vasco::klmst
