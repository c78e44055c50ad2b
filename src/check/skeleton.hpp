// The skeleton of a coloured net: the same nodes, with tokens counted and colours forgotten (Vautherin, 1987).
//
// Each arc weighs as many tokens as its multiset has. Where that depends on the binding it weighs the fewest, and a
// further transition may take or give the others at any time. So the totals of every real run are a run of the
// skeleton. A goal is widened to all totals that some marking in it has. For "t is not fireable" that needs totals
// which make t fireable whatever the colours are, as for the full transitions of Wallner and Wolf (2021).
#pragma once

#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::checker {

class Skeleton {
 public:
  /// The net must be folded, and outlive this.
  Skeleton(const Net& folded, Budget& budget);

  /// Its first transitions are the coloured ones. It has the inhibitor arcs that count all colours together.
  [[nodiscard]] const Net& net() const { return net_; }
  [[nodiscard]] Formula goal(const Formula& coloured_goal) const;

 private:
  [[nodiscard]] Formula widened(const Formula& atom) const;
  [[nodiscard]] Formula by_cases(const Formula& formula, int splits) const;

  const Net& folded_;
  Net net_;
  /// By transition: totals under which it is surely fireable, and whether those are all under which it can be.
  std::vector<Formula> enough_;
  std::vector<bool> is_exact_;
};

/// Whether they are written alike.
bool is_same_formula(const Formula& a, const Formula& b);

}  // namespace vasco::checker
