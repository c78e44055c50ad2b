// Tells which of many goals hold, as tokens move.
//
// Contest queries repeat the same parts thousands of times, so equal parts are one node, and so are a part and its
// negation. Only a change of truth travels upwards. That makes it far cheaper than Distances, but it gives no heading.
#pragma once

#include <vector>

#include "engines/explicit/fast_net.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class Monitor {
 public:
  /// Watches nothing.
  Monitor() = default;
  /// `Distances::can_measure` must hold for each atom.
  Monitor(const std::vector<Formula>& goals, const std::vector<Tokens>& marking, Budget& budget);

  [[nodiscard]] bool is_idle() const { return announced_.empty(); }
  /// Returns the work done.
  std::size_t shift(Index place, Tokens change) {
    std::size_t work = uses_[place].size();
    for (const FastArc& use : uses_[place]) work += add(use.index, std::int64_t{use.weight} * change);
    return work;
  }

  /// Calls `visit` with each goal that holds now, but only the first time that it does.
  template <class Visit>
  void for_each_arrival(const Visit& visit) {
    for (; !arrivals_.empty(); arrivals_.pop_back()) {
      const Index goal = arrivals_.back();
      if ((announced_[goal] = excess_[goal] <= 0)) visit(goal);
    }
  }

 private:
  class Builder;

  std::size_t add(Index node, std::int64_t change) {
    const bool held = excess_[node] <= 0;
    return ((excess_[node] += change) <= 0) == held ? 0 : flip(node);
  }
  std::size_t flip(Index node);

  /// A node holds if this is not positive. For an atom it is its sum minus its bound, and for a conjunction the number
  /// of its false parts. The goals come first.
  std::vector<std::int64_t> excess_;
  FlatLists<FastArc> uses_;     // by place: atoms and factors
  FlatLists<FastArc> parents_;  // by node: conjunctions, and what they gain when it comes true
  std::vector<Index> arrivals_;
  std::vector<bool> announced_;  // by goal: it is among the arrivals, or has been visited
};

}  // namespace vasco::engines
