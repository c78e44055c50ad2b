// Takes multiples of equations out of a linear form, to make its factors small.
// Euclid's algorithm leaves forms with huge factors that nearly cancel on the solutions, and floating point cannot
// follow those. This is Babai's nearest plane. Doubles only choose the whole multiples, so whatever they choose, the
// form changes by a constant integer on the solutions, and is whole at the same points as before.
#pragma once

#include <vector>

#include "model/terms.hpp"
#include "vasco/budget.hpp"

namespace vasco::linear {

void shorten_forms(std::vector<Terms>& forms, const std::vector<Terms>& equations, Index variables, Budget& budget);

}  // namespace vasco::linear
