// Stubborn sets for reachability (Valmari 1991; Schmidt 1999): a subset of the enabled actions that still holds the
// first step of some shortest run to the goal.
#pragma once

#include <vector>

#include "engines/explicit/cursor.hpp"

namespace vasco::engines {

class StubbornSets {
 public:
  explicit StubbornSets(const FastNet& net) : net_(net), in_set_(net.actions), done_(3 * std::size_t{net.places()}) {}

  /// The goal must not hold at the cursor. The result is valid until the next call.
  const std::vector<Index>& of(Cursor& cursor, Index goal);

 private:
  enum Role : Index { kRaisers, kLowerers, kReaders };
  void include(Index place, Role role, const Cursor& cursor);
  [[nodiscard]] Index scapegoat(Index action, const Cursor& cursor) const;

  const FastNet& net_;
  std::uint64_t round_ = 0;
  std::vector<std::uint64_t> in_set_;  // by action: the last round that included it
  std::vector<std::uint64_t> done_;    // by place and role
  std::vector<Index> enabled_;
  std::vector<Index> disabled_;
  std::size_t work_ = 0;
};

}  // namespace vasco::engines
