// The order of the levels.
//
// The nodes between two levels must remember what the actions across that cut depend on. So an order is judged by the
// squares of the numbers of actions across its cuts. Traversals and FORCE (Aloul, Markov and Sakallah 2003) give the
// rough shape, and sifting (Rudell 1993) then moves one group at a time to where it costs least.
#pragma once

#include <cstdint>

#include "engines/diagram/levels.hpp"
#include "model/system.hpp"

namespace vasco::engines::diagram {

struct Ordering {
  enum class Start : std::uint8_t {
    /// The order of the file, which often follows the structure of the model.
    as_given,
    /// That order after sifting.
    sifted,
    /// The best of several traversals, after sifting.
    searched
  };
  Start start = Start::searched;
  /// Of an order and its mirror image, the one in which actions start lower is tried first. This takes the other.
  bool is_mirrored = false;
  /// Any but zero gives the actions random weights, so that the search does not always end in the same order.
  std::uint64_t seed = 0;
};

Groups ordered(const System& system, const Groups& groups, const Ordering& ordering, Budget& budget);

}  // namespace vasco::engines::diagram
