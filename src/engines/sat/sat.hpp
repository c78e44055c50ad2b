// The engines on a SAT solver. Each takes a job with one goal.
#pragma once

#include "engines/engine.hpp"

namespace vasco::engines {

/// Property-directed reachability. It refutes by the rule `clauses`.
void search_by_induction(const Job& job, Budget& budget);
/// Bounded model checking. It only finds runs.
void search_by_unrolling(const Job& job, Budget& budget);

}  // namespace vasco::engines
