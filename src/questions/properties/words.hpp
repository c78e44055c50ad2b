// Makes a word that was found at one marking serve at as many others as possible.
// A word fires wherever its need is covered, so the less it needs, the fewer words a proof takes.
#pragma once

#include <functional>
#include <memory>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::properties {

/// Drops steps, one at a time, as long as what is left `serves`.
Steps trimmed(const System& system, Steps word, const std::function<bool(const Action&)>& serves, Budget& budget);
/// The same firings in an order that needs no more after `first`, and often less.
Steps with_least_need(const System& system, const Action& first, const Steps& word, Budget& budget);
/// A short word from the system's initial marking to the target, if a best-first search of so many markings finds one.
std::optional<Steps> short_way_to(std::shared_ptr<const System> system, const Marking& target, std::size_t most_states,
                                  Budget& budget);

}  // namespace vasco::properties
