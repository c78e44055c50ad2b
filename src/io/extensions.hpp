// Read arcs, capacities and inhibitor arcs, turned into an ordinary net with the same runs.
#pragma once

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

/// Normalises the net's arcs, and gives each capacity and each inhibiting place a complement place.
/// That needs a bound on the place, and an inhibitor arc without a proof of one is refused.
void apply(Net& net, const Extensions& extensions, const std::string& file, Budget& budget);

}  // namespace vasco::io
