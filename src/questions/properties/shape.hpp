// How a net with a final marking departs from a workflow net (van der Aalst 1997): one start place that nothing feeds,
// one end place that nothing takes from, plain arcs, and every node on a path from the one to the other.
#pragma once

#include "vasco/analyse.hpp"

namespace vasco::properties {

std::vector<Departure> departures_of(const Net& net, const Marking& final_marking);

}  // namespace vasco::properties
