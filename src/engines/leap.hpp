// The decomposition's leaps as an engine of their own, for nets on which the decomposition itself gets little time.
// It takes a job with one goal. It finds runs over learnt loops, and refutes by the rule `invariant`.
#pragma once

#include "engines/engine.hpp"

namespace vasco::engines {

void leap(const Job& job, Budget& budget);

}  // namespace vasco::engines
