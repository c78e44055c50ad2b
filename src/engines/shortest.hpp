// A shortest run: the paper's combinatorial algorithm (section 9.5), with a known run in place of its bound on lengths.
#pragma once

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

/// `known` is some run to the goal. No run from any source is shorter than the result.
Witness shortest_run(const System& system, const Formula& goal, const Witness& known, Budget& budget);

}  // namespace vasco::engines
