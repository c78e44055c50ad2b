// The markings of a set that satisfy a formula.
#pragma once

#include <unordered_map>
#include <vector>

#include "engines/diagram/forest.hpp"

namespace vasco::engines {

/// The least and the greatest value of one sum in the sets of a forest.
class SumRanges {
 public:
  SumRanges(const Forest& forest, const Terms& terms, Budget& budget);
  struct Span {
    Integer least;
    Integer greatest;
  };
  const Span& in(Forest::Node set, Index level);
  [[nodiscard]] const Integer& factor(Index level) const { return factors_[level]; }

 private:
  const Forest& forest_;
  Budget& budget_;
  Marking factors_;
  Index bottom_ = kNone;
  std::unordered_map<Forest::Node, Span> spans_;
  Span zero_;
};

/// Empty exactly if no marking of the set satisfies the formula. Otherwise some of those that do.
Forest::Node select_some(Forest& forest, Forest::Node set, const Formula& formula, Budget& budget);

}  // namespace vasco::engines
