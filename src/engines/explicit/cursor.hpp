// One marking with its enabled actions and its distances, all updated in place.
//
// A disabled action waits at one place that it lacks, and is looked at again only when that place rises. As with the
// watched literals of a SAT solver, actions drift to places that are seldom marked, so a step costs little even where
// thousands of actions share a place.
#pragma once

#include <vector>

#include "engines/explicit/distances.hpp"
#include "engines/explicit/monitor.hpp"

namespace vasco::engines {

class Cursor {
 public:
  /// Nothing if the numbers of the goals are too large.
  static std::optional<Cursor> start(const FastNet& net, const std::vector<Formula>& goals, Budget& budget);

  [[nodiscard]] const std::vector<Tokens>& marking() const { return marking_; }
  /// Newly enabled actions come last.
  [[nodiscard]] const std::vector<Index>& enabled() const { return enabled_; }
  [[nodiscard]] bool is_enabled(Index action) const { return links_[action].needed == 0; }

  /// False if a place has reached the token limit. Only `set` may follow then.
  bool fire(Index action) {
    Tokens all = 0;
    for (const FastArc& arc : net_->effect[action]) {
      set(arc.index, marking_[arc.index] + arc.weight);
      all |= marking_[arc.index];
    }
    return all < kTokenLimit;
  }

  void set(Index place, Tokens tokens) {
    const Tokens old = std::exchange(marking_[place], tokens);
    distances.shift(place, tokens - old);
    if (!monitor.is_idle()) distances.work += monitor.shift(place, tokens - old);
    if (std::min(old, tokens) < most_needed_[place]) tokens > old ? wake(place) : block(place);
  }
  void move_to(const std::vector<Tokens>& marking);
  /// The work since the last call.
  std::size_t take_work() { return std::exchange(distances.work, 0); }

  /// Either may be replaced by one that was made for the current marking.
  Distances distances;
  Monitor monitor;

 private:
  struct Link {
    /// What the action needs in the place at which it waits, or zero if it is enabled.
    Tokens needed = 0;
    /// The next action that waits there, or its position among the enabled ones.
    Index next = kNone;
  };

  Cursor(const FastNet& net, Distances from, Budget& budget);
  void file(Index action);
  void wait_at(const FastArc& need, Index action);
  void disable(const FastArc& need, Index action);
  void wake(Index place);
  void block(Index place);

  const FastNet* net_;
  std::vector<Tokens> marking_;
  std::vector<Tokens> most_needed_;   // by place
  std::vector<Index> first_waiting_;  // by place
  std::vector<Link> links_;           // by action
  std::vector<Index> enabled_;
};

}  // namespace vasco::engines
