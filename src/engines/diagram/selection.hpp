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
    /// Whether a class has a negative factor, so that the sum has no least value.
    bool is_bottomless = false;
  };
  const Span& in(Forest::Node set, Index level);
  /// Whether that edge's class can make the sum as small as one likes.
  [[nodiscard]] bool sinks(Index level, Tokens tokens) const {
    return factors_[level] < 0 && tokens >= forest_.classes_at(level).threshold;
  }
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
/// A class satisfies an atom if one of its values does.
Forest::Node select_some(Forest& forest, Forest::Node set, const Formula& formula, Budget& budget);

}  // namespace vasco::engines
