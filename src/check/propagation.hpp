// Unit propagation over bounds: what follows without a choice from cubes that are excluded and sums that are capped.
//
// Each step raises the lower bound of a side, and is right for every point within the bounds so far. There are two: if
// all literals of an excluded cube hold but one, that one is false; and if a capped sum has no room for one more of a
// side, that side stays at its bound. A cube can act only once and a variable be fixed only once, so it ends.
#pragma once

#include <optional>

#include "check/cubes.hpp"

namespace vasco::checker {

class Propagation {
 public:
  Propagation(Index variables, Budget& budget);

  void exclude(Cube cube);
  /// Its terms are positive weights on sides.
  void cap(Inequality sum);
  /// True only if each point of the cube is excluded, or passes a cap.
  bool refutes(const Cube& cube);

 private:
  [[nodiscard]] bool holds(const Literal& literal) const {
    const std::optional<Integer>& low = lows_[literal.side];
    return low && *low >= literal.least;
  }
  // These four return false at a contradiction.
  bool assume(const Literal& literal);
  bool visit_cubes(Index side);
  bool visit_sum(const Inequality& sum);
  bool propagate();
  void make_permanent(bool is_consistent);

  Budget& budget_;
  std::vector<std::optional<Integer>> lows_;
  /// The sides that have risen since the permanent bounds, each with its bound before.
  std::vector<std::pair<Index, std::optional<Integer>>> trail_;
  /// A cube is watched at the sides of its first two literals.
  std::vector<Cube> cubes_;
  std::vector<std::vector<Index>> watchers_;
  std::vector<Inequality> sums_;
  std::vector<std::vector<Index>> sums_at_;
  std::vector<Index> stale_sums_;
  std::vector<bool> is_stale_;
  bool is_contradictory_ = false;
};

}  // namespace vasco::checker
