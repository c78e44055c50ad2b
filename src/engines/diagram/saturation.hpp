// The reachable markings by saturation (Ciardo, Lüttgen and Siminiceanu 2001): each node is closed under the actions
// that touch nothing above it, before any action fires above it.
#pragma once

#include <optional>

#include "engines/diagram/forest.hpp"

namespace vasco::engines {

/// Nothing if a place grows very large, or once the budget's work passes `most_work`.
std::optional<Forest::Node> reachable_set(Forest& forest, const FastNet& net, std::uint64_t most_work, Budget& budget);

}  // namespace vasco::engines
