// Tries to order given edge counts so that they fire. It may miss an order, but never returns a wrong one.
#pragma once

#include <optional>
#include <vector>

#include "klmst/euler.hpp"
#include "model/random.hpp"

namespace vasco::klmst {

struct Errand {
  std::vector<Passage> passages;
  /// By passage.
  std::vector<Action> actions;
  Index nodes = 1;
  Index from = 0;
  Index to = 0;
  Marking marking;
};

/// The steps are positions in `passages`. The work grows about linearly with `effort`.
std::optional<Steps> schedule(const Errand& errand, std::size_t effort, Random& random, Budget& budget);

}  // namespace vasco::klmst
