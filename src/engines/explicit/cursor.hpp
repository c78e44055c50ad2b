// One marking with its enabled actions and its distances, all updated in place.
#pragma once

#include <vector>

#include "engines/explicit/distances.hpp"

namespace vasco::engines {

class Cursor {
 public:
  /// Nothing if the numbers of the goals are too large.
  static std::optional<Cursor> start(const FastNet& net, const std::vector<Formula>& goals);

  [[nodiscard]] const std::vector<Tokens>& marking() const { return marking_; }
  /// Newly enabled actions come last.
  [[nodiscard]] const std::vector<Index>& enabled() const { return enabled_; }
  [[nodiscard]] bool is_enabled(Index action) const { return missing_[action] == 0; }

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
    if (std::min(old, tokens) < most_needed_[place]) update_enabled(place, old, tokens);
  }
  void move_to(const std::vector<Tokens>& marking);
  /// The work since the last call.
  std::size_t take_work() { return std::exchange(distances.work, 0); }

  Distances distances;

 private:
  Cursor(const FastNet& net, Distances from);
  void update_enabled(Index place, Tokens old, Tokens tokens);

  const FastNet* net_;
  std::vector<Tokens> marking_;
  std::vector<Tokens> most_needed_;  // by place
  std::vector<Index> missing_;       // by action: the places that it waits for
  std::vector<Index> enabled_;
  std::vector<Index> position_;
};

}  // namespace vasco::engines
