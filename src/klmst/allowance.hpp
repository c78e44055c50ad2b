// A share of a budget, for a heuristic that must not hold up the rest.
// It counts work and not time, so that a call does the same on every machine.
#pragma once

#include <cstdint>
#include <functional>

#include "vasco/budget.hpp"

namespace vasco::klmst {

/// Runs `task`, and cuts it short at the first poll after that much work. False if it was cut short.
/// What the task was changing may then be half done. The budget's own limits still throw.
bool within_work(std::uint64_t work, Budget& budget, const std::function<void()>& task);

}  // namespace vasco::klmst
