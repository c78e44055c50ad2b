// Decides `safe`, `deadlock-free`, `quasi-live` and `stable-place` on a net that is not plain, and may refute `live`.
// Each is a few goals for the methods that `reach` has for such nets, whose evidence the ledger has already admitted.
#pragma once

#include "questions/properties/study.hpp"

namespace vasco::properties {

/// The net and the questions must outlive the solver.
void pursue_properties(solver::Solver& solver, const Net& net, const std::vector<Question>& questions,
                       const Study::Deliver& deliver, Budget& budget);

}  // namespace vasco::properties
