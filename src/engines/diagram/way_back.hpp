// A run to a marking that is known to be reachable.
//
// The search goes backwards from that marking, and through reachable markings only, so it never meets a dead end. It is
// led in turns by two guesses at the distance from the source: the tokens that differ, and how deep in the net they
// lie.
#pragma once

#include <functional>
#include <optional>

#include "engines/explicit/fast_net.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines::diagram {

/// Nothing if a number is too large.
std::optional<Witness> way_back(const System& system, Marking from,
                                const std::function<bool(const std::vector<Tokens>&)>& is_reachable, Budget& budget);

}  // namespace vasco::engines::diagram
