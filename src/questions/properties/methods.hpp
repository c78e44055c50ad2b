// The methods that decide properties. Each is a function on a Worker, and returns when it cannot get further.
// methods.cpp says which questions each one serves, when it starts, and what share of the time it gets.
#pragma once

#include "questions/properties/study.hpp"

namespace vasco::properties {

/// Adds the tasks of one method, or of all with `auto`.
void add_methods(const std::shared_ptr<const Study>& study, const std::string& name);

// What the source shows by itself.
void look_at_source(Worker& worker);
// Graphs: of all markings, of persistent sets, and of persistent sets on the shrunk net.
void explore_all(Worker& worker);
void explore_persistent(Worker& worker);
void explore_shrunk(Worker& worker);
// Random walks into deadlocks, pumps and crowded places.
void wander(Worker& worker);
// Runs that fire every transition or change every place, or a refutation for one.
void tour_transitions(Worker& worker);
void tour_places(Worker& worker);
// Questions for the portfolio.
void seek_deadlock(Worker& worker);
void seek_bad_ending(Worker& worker);
void seek_crowding(Worker& worker);
void seek_growth(Worker& worker);
void seek_endless_run(Worker& worker);
void seek_limit(Worker& worker);
void seek_cycles(Worker& worker);
// Sums of places that stay at one token.
void cover_by_sums(Worker& worker);
// Ways home, with ranks and without.
void progress_to_hubs(Worker& worker);
void progress_to_source(Worker& worker);
void progress_to_end(Worker& worker);
void progress_to_goals(Worker& worker);
void collect_needs(Worker& worker);
// Decision diagrams of what is reachable from the source, and from the ends of walks.
void look_in_diagram(Worker& worker);
void probe_with_diagrams(Worker& worker);

/// Refutes the question if, after the run, its goal is out of reach: the source, the final marking or the home space.
/// Returns whether it is.
bool report_if_stranded(Worker& worker, Index question, const Witness& run);
/// The evidence for that.
std::optional<Evidence> stranding(Worker& worker, Index question, const Witness& run);
/// Refutes liveness, given that the group of transitions cannot fire after the run.
void report_death(Worker& worker, const Witness& run, Index group);
/// Proves `safe` or finds a crowded place, given sums that leave only some groups in doubt.
void decide_safety(Worker& worker, const std::vector<Terms>& sums);
/// A short run to a deadlock that is not the final marking, if a few walks find one.
std::optional<Witness> stumble_on_bad_ending(Worker& worker);

}  // namespace vasco::properties
