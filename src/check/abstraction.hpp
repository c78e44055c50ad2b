// Refutations for nets that are not plain. Each rule names a simpler net that has all runs of the given one, and holds
// a refutation for that. The checker builds the simpler net itself, so a proof says only which one it means.
#pragma once

#include "model/json.hpp"
#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::checker {

/// Checks that no run of the net from a source ends in the goal. For a plain net this is `check_refutation`.
void check_abstraction(const Net& net, const Formula& goal, const Json& proof, Budget& budget);
/// Checks that the witness is a run from a source into the goal.
void check_net_run(const Net& net, const Formula& goal, const Witness& witness, Budget& budget);
/// Checks that the sum has no bound, since the witness's steps at the positions `loops` can be repeated without end.
void check_net_pump(const Net& net, const Terms& sum, const Witness& witness, const std::vector<Index>& loops,
                    Budget& budget);

}  // namespace vasco::checker
