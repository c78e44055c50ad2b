// A counter as Boolean variables: one for each value of a window, which says that the counter has reached it.
#pragma once

#include <vector>

#include "check/cubes.hpp"
#include "engines/sat/processes.hpp"
#include "engines/sat/sat_solver.hpp"

namespace vasco::engines::sat {

class Unary {
 public:
  /// It has the value `start`, and must stay between `low` and `high`.
  Unary(Integer low, const Integer& start, const Integer& high);

  [[nodiscard]] int at_least(const Integer& value) const;
  /// True where the change would stay in the window.
  [[nodiscard]] int has_room_for(const Integer& change) const;
  /// Becomes the counter that is `change` more where `fires` is true, and else the same. That must imply room for it.
  void add_if(int fires, const Integer& change, SatSolver& solver);

 private:
  Integer low_;
  /// Rung i says that it is above `low_ + i`.
  std::vector<int> rungs_;
};

/// A window for each counter of the space, around its start. It is wide enough for the numbers of the net and of the
/// goal, as far as a limit on its width allows.
std::vector<Unary> windows_for(const checker::CubeSpace& space, const std::vector<Process>& processes, Budget& budget);

}  // namespace vasco::engines::sat
