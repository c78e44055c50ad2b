// Read arcs, capacities, inhibitor arcs and reset arcs, turned into an ordinary net wherever one has the same runs.
//
// A place with a known bound gets a complement, which holds the room that is left in it. "Fewer than n tokens" is then
// "enough room". Where no bound is proved, the arcs stay with their transitions, and the net is not plain.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

struct SpecialArc {
  Index place = 0;
  Index transition = 0;
  Integer weight;
  std::size_t line = 0;
};

struct Extensions {
  std::vector<SpecialArc> reads;
  /// The transition fires only while the place holds fewer tokens than the weight.
  std::vector<SpecialArc> inhibitors;
  /// A firing may not leave more than this in the place.
  Terms capacities;
  /// The transition empties the place, after it takes its tokens and before it gives any. The weight means nothing.
  std::vector<SpecialArc> resets;
};

/// Normalises the net's arcs, and adds the extensions to it.
void apply(Net& net, const Extensions& extensions, const std::string& file, Budget& budget);

/// Does the same for the inhibitor arcs that a net has already, unless it is large.
void complement_bounded_places(Net& net, Budget& budget);

/// Makes the net plain, and returns the bound of each place that got a complement. A transition with reset arcs becomes
/// a group with a member for each number of tokens. Throws InputError if a place with such arcs has no provable bound.
std::map<Index, Integer> remove_special_arcs(Net& net, Budget& budget);

/// Sorts the inhibitor arcs of a transition, and keeps the strictest of each place.
void keep_least_limits(Terms& inhibitors);

}  // namespace vasco::io
