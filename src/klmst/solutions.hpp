// The search for a solution of the characteristic system that fires as it is.
// A solution is of no use if its loops lie apart from its path, so edges that join them are asked for (Verma, Seidl
// and Schwentick 2005). One that still does not fire is varied. None of this restricts the sequence itself.
#pragma once

#include <optional>

#include "klmst/witness.hpp"

namespace vasco::klmst {

/// Starts from one solution. It leaves the characteristic system as it was.
std::optional<Witness> run_near_solution(const SequenceView& sequence, const Marking& solution, std::size_t effort,
                                         Random& random, Budget& budget);

}  // namespace vasco::klmst
