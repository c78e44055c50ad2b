// In a generalised stochastic net, a timed transition fires only while no immediate one is enabled.
// The markings that enable a transition are a box. Taking the boxes of the immediate ones away from that of a timed
// one leaves disjoint boxes, and each of those is a transition with read and inhibitor arcs. So the new net has exactly
// the runs of the stochastic one, step for step, and `Net::colouring` groups the cases of each transition.
#pragma once

#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Returns false, and changes nothing, if there would be too many cases or the net has reset arcs.
bool let_immediate_go_first(Problem& problem, const std::vector<bool>& is_timed, Budget& budget);

}  // namespace vasco::io
