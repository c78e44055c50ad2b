// What `bounds` needs beside its probes in a net that is not plain: pumps, and caps from a folded net's skeleton.
#pragma once

#include <functional>
#include <optional>

#include "questions/pursuit/pursuit.hpp"

namespace vasco::questions {

/// A run, with the positions of the steps that can be repeated without end.
struct PumpedRun {
  Witness run;
  std::vector<Index> loops;
};

/// Looks for such a run among the parts of this one, which must be real.
std::optional<PumpedRun> find_pump(const Net& net, const Witness& run, const Terms& sum, Budget& budget);

/// From a task: bisects for the least value that the sum never passes in the skeleton, and reports that one.
void cap_by_skeleton(solver::Solver& solver, const Net& folded, const Terms& sum,
                     const std::function<void(const Integer& high, const solver::Outcome&)>& on_cap, Budget& budget);

}  // namespace vasco::questions
