#include "engines/explicit/stubborn.hpp"

namespace vasco::engines {

void StubbornSets::include(Index place, Role role, const Cursor& cursor) {
  if (std::exchange(done_[3 * std::size_t{place} + role], round_) == round_) return;
  const auto add = [&](Index t) {
    ++work_;
    if (std::exchange(in_set_[t], round_) != round_) (cursor.is_enabled(t) ? enabled_ : disabled_).push_back(t);
  };
  if (role == kReaders) {
    for (const FastArc& reader : net_.readers[place]) add(reader.index);
  } else {
    for (const Index t : (role == kRaisers ? net_.raisers : net_.lowerers)[place]) add(t);
  }
}

// A place that keeps the action from firing, and brings few new actions into the set.
Index StubbornSets::scapegoat(Index action, const Cursor& cursor) const {
  Index best = kNone;
  for (const auto& [place, needed] : net_.pre[action]) {
    if (cursor.marking()[place] >= needed) continue;
    if (done_[3 * std::size_t{place} + kRaisers] == round_) return place;
    if (best == kNone || net_.raisers[place].size() < net_.raisers[best].size()) best = place;
  }
  return best;
}

const std::vector<Index>& StubbornSets::of(Cursor& cursor, Index goal) {
  ++round_;
  enabled_.clear();
  disabled_.clear();
  cursor.distances.for_each_obstacle(goal, [&](const Terms& terms) {
    work_ += 2 * terms.size();
    for (const auto& [place, factor] : terms) include(place, factor < 0 ? kRaisers : kLowerers, cursor);
  });
  for (std::size_t next = 0; enabled_.size() < cursor.enabled().size(); work_ += 3) {
    if (next < enabled_.size()) {
      for (const auto& [place, change] : net_.effect[enabled_[next++]]) {
        if (change < 0) include(place, kReaders, cursor);
      }
    } else if (!disabled_.empty()) {
      const Index t = disabled_.back();
      disabled_.pop_back();
      include(scapegoat(t, cursor), kRaisers, cursor);
    } else {
      break;
    }
  }
  cursor.distances.work += std::exchange(work_, 0);
  return enabled_;
}

}  // namespace vasco::engines
