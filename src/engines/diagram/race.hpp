// The choice of a grouping and an order.
//
// The order decides between a millisecond and a day, and no measure foresees it well. So several attempts take turns,
// and each goes on where it stopped. Whichever ends first has the exact set, so the choice can only cost time.
#pragma once

#include <memory>
#include <vector>

#include "engines/diagram/fixpoint.hpp"
#include "engines/diagram/grouping.hpp"
#include "engines/diagram/ordering.hpp"

namespace vasco::engines::diagram {

/// The reachable markings of a system without open places under one order, on their way or finished.
struct Attempt {
  Attempt(const System& system, Groups order, const std::vector<Classes>& classes, Budget& given);
  /// Goes on for about that much work.
  Fixpoint::Outcome advance(std::uint64_t work);

  Budget& budget;
  Levels levels;
  Nodes nodes;
  Fixpoint fixpoint;
};

/// Ever more orders, the likeliest first.
Ordering ordering_number(unsigned number);

/// The attempt that ends first. Nothing if a place takes too many values.
std::unique_ptr<Attempt> race(const System& system, Budget& budget);

}  // namespace vasco::engines::diagram
