// Runs inside the proofs of properties. They name actions by number, since they may be runs of a shrunk net.
// A tour is a run that also points at actions that are enabled on its way, so that one run vouches for many actions.
#pragma once

#include <vector>

#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

/// Each step is an action, or `[times, steps]`.
Json steps_json(const Steps& steps);
Steps read_steps(const System& system, const Json& json, Budget& budget);

/// `source` has the tokens above the least source.
Json run_json(const System& system, const Witness& run);
Witness read_run(const System& system, const Json& json, Budget& budget);
/// Where the run ends. Throws InputError if it is no run from a source.
Marking end_of(const System& system, const Witness& run);

/// Sets `fires` for each action of the steps.
void mark_fired(const Steps& steps, std::vector<bool>& fires);
/// The actions that the tours show to be enabled in some reachable marking.
std::vector<bool> check_tours(const System& system, const Json& tours, Budget& budget);

}  // namespace vasco::checker
