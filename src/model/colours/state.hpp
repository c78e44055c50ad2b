// The markings of a coloured net. A place lists only the colours that it holds, so a step costs what it changes.
#pragma once

#include <unordered_map>
#include <vector>

#include "model/colours/coloured_net.hpp"

namespace vasco::colours {

/// The tokens in one place.
class Tokens {
 public:
  explicit Tokens(Colour colours) : colours_(colours) {}

  /// In no particular order, with positive counts.
  [[nodiscard]] const Bag& held() const { return held_; }
  [[nodiscard]] const Integer& total() const { return total_; }
  [[nodiscard]] bool has(Colour colour) const { return position(colour) != kNone; }
  [[nodiscard]] Integer count_of(Colour colour) const {
    const Index at = position(colour);
    return at == kNone ? Integer() : held_[at].count;
  }
  /// The count must not fall below zero.
  void add(Colour colour, const Integer& change);

 private:
  [[nodiscard]] Index position(Colour colour) const {
    if (held_.empty()) return kNone;
    if (!dense_.empty()) return dense_[colour];
    const auto found = sparse_.find(colour);
    return found == sparse_.end() ? kNone : found->second;
  }
  void set_position(Colour colour, Index at);

  Colour colours_;
  Bag held_;
  Integer total_;
  /// Where each colour is in `held_`: in a table at first, and in an array once that is no larger.
  std::vector<Index> dense_;
  std::unordered_map<Colour, Index> sparse_;
};

/// By place.
using State = std::vector<Tokens>;

State empty_state(const ColouredNet& net);
State initial_state(const ColouredNet& net, Budget& budget);
/// Whether the arcs allow the transition under the evaluator's binding. The guard is not looked at.
bool arcs_allow(const ColouredTransition& transition, Evaluator& evaluator, const State& state, Bag& scratch);

}  // namespace vasco::colours
