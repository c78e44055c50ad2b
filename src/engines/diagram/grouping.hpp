// Which places share a level.
//
// The states of one process hold one token among them, so together they take few values, and an action of that process
// touches one level for all of them. A place that such a group determines adds no value to it, and needs no level of
// its own. Any grouping gives the same set of markings, so these are guesses that nothing has to prove.
#pragma once

#include "engines/diagram/levels.hpp"
#include "model/system.hpp"

namespace vasco::engines::diagram {

/// For a system without open places: one with the same reachable markings, and the same steps between different ones.
/// Actions that plainly never fire or change nothing are gone, and so are the arcs on places that never change.
/// `origins` gets the number that each action had.
System essential(const System& system, Budget& budget, std::vector<Index>* origins = nullptr);

enum class Grouping : std::uint8_t {
  /// Each place is alone.
  none,
  /// Places are together only if each determines the other.
  copies,
  processes
};

/// In the order of their first places. The `crowded` places are known to hold several tokens, and are no part of a
/// process.
Groups groups_of(const System& system, Grouping grouping, Budget& budget, const std::vector<Index>& crowded = {});

}  // namespace vasco::engines::diagram
