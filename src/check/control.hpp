// The control states of a system, for the rules that do not treat them as counters.
// Exactly one is marked, and every action takes that token and gives it to one state. A system without any has one.
#pragma once

#include <algorithm>
#include <vector>

#include "model/box.hpp"
#include "model/system.hpp"

namespace vasco::checker {

class Control {
 public:
  explicit Control(const System& system) : system_(system) {}

  [[nodiscard]] Index states() const { return std::max<Index>(1, count(system_.states)); }
  [[nodiscard]] bool is_state(Index place) const { return std::ranges::binary_search(system_.states, place); }
  /// The position among the states of the one that has an arc.
  [[nodiscard]] Index state_in(const Terms& arcs) const;
  [[nodiscard]] Terms on_counters(Terms terms) const;
  /// What the formula says of the counters while the system is in that state.
  [[nodiscard]] Formula in_state(const Formula& formula, Index state) const;
  /// The values that the counters may start with.
  [[nodiscard]] Box sources() const;

 private:
  const System& system_;
};

}  // namespace vasco::checker
