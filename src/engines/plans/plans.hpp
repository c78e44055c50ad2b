// Search along relaxed plans.
#pragma once

#include "engines/engine.hpp"

namespace vasco::engines {

/// Takes a job with one goal, and only finds runs.
void search_by_plans(const Job& job, Budget& budget);

}  // namespace vasco::engines
