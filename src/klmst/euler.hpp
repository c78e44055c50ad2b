// Paths with given edge counts, compressed as repeats of simple cycles.
#pragma once

#include <optional>
#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::klmst {

/// An edge of a small graph of its own, with the number of times to take it.
struct Passage {
  Index from = 0;
  Index to = 0;
  Integer times;
};

/// A path from `from` to `to`, as positions in `passages`, that takes each as often as asked. The counts must obey
/// Kirchhoff's law. Nothing if the passages in use are not connected.
std::optional<Steps> euler_path(std::vector<Passage> passages, Index nodes, Index from, Index to, Budget& budget);

}  // namespace vasco::klmst
