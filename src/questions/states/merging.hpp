// Merges places among which tokens can lie in any way (Berthomieu, Le Botlan and Dal Zilio 2018).
//
// A *shift* is an action that moves one token from one place to another, and needs nothing else. Places on a cycle of
// shifts merge. So does an empty place with the only place that it gets tokens from, if it gets them by shifts: a run
// can leave them behind until they are needed. Either way, a marking is reachable exactly if its merged marking is.
#pragma once

#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::census {

struct Merged {
  System system;
  /// For each place of the given system, the one that it has become part of.
  std::vector<Index> image;
  /// For each new place, the number of its parts.
  std::vector<Index> widths;
};

/// Only places that `may_merge` do. The system must have no open place.
Merged merged(const System& system, std::vector<bool> may_merge, Budget& budget);
/// The terms over the new places.
Terms merged_terms(Terms terms, const std::vector<Index>& image);

}  // namespace vasco::census
