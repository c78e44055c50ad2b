// Seeded nets whose properties often hold, which few purely random nets do, and brute force for each property.
#pragma once

#include <map>

#include "support/nets.hpp"

namespace vasco::testing {

/// Cyclic state machines that share some transitions, sometimes with a fault.
Net random_machines(Random& random);
/// A workflow of nested sequences, choices, loops, parallel branches and locks, with up to `faults` arcs changed.
Net random_workflow(Random& random, int steps, int faults);
/// One of those or a plain random net, sometimes with a home space and a final marking.
Problem random_process(std::uint64_t seed);
/// Adds, removes or redirects an arc, or adds a token.
void damage(Net& net, Random& random);

/// One repeatable thread, with a certificate unless the method may answer without a proof.
AnalyseOptions by_method(const std::string& method, std::vector<Property> properties = {});

/// Whether each property holds, by its id, from the definitions. Empty if there are too many markings.
std::map<std::string, bool> properties_by_brute_force(const Problem& problem);

}  // namespace vasco::testing
