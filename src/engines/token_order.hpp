// The order in which tokens can get to the actions.
#pragma once

#include "model/system.hpp"

namespace vasco::engines {

/// Breadth first, as if no token were ever used up and a place that rises had any number. An action that is left out
/// never fires.
std::vector<Index> actions_in_token_order(const System& system, Budget& budget);

}  // namespace vasco::engines
