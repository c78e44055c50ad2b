// The rule `goals`, for the properties that are a few reachability questions about the net as it was given.
// It needs no plain net, so it serves one with inhibitor or reset arcs, or with too many colours to unfold.
// Runs to all the goals give one verdict, and a refutation of any one gives the other.
#pragma once

#include "model/json.hpp"
#include "vasco/budget.hpp"
#include "vasco/property.hpp"

namespace vasco::checker {

/// For `quasi-live` one for each transition, for `stable-place` one for each place, and for `safe` and `deadlock-free`
/// a single one. Throws InputError for any other property.
std::vector<Formula> goals_for(const Net& net, Property property, Budget& budget);
/// The tokens in each place that counts, or in each coloured one.
std::vector<Terms> place_sums(const Net& net);

void check_goals(const Net& net, Property property, bool holds, const Json& proof, Budget& budget);

}  // namespace vasco::checker
