// Random walks from the initial marking, in several styles.
#pragma once

#include <vector>

#include "engines/explicit/cursor.hpp"
#include "model/random.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class Walker {
 public:
  Walker(const FastNet& net, Cursor cursor, std::uint64_t seed, Budget& budget);

  /// Each walk stops as soon as some goal holds, and returns true then.
  /// This one draws a style, and heads for `goal` in those styles that have a heading.
  bool wander(std::size_t length, Index goal);
  /// Fires each action at most as often as `counts` says.
  bool follow(std::vector<std::int64_t> counts);

  [[nodiscard]] const Cursor& cursor() const { return cursor_; }
  [[nodiscard]] Witness witness() const { return net_.witness(word_); }

 private:
  struct Style {
    /// Enabled actions that are compared at each step.
    Index rivals = 1;
    /// What a step nearer to the goal is worth, against a spread of one in the liking for actions.
    float heading = 0;
    float liking = 0;
    /// Against actions that this walk has fired often.
    float novelty = 0;
    /// In 16ths: the chance to fire the last action again, and to fire the newest enabled one.
    Index repeat = 0;
    Index newest = 0;
  };

  Style draw_style();
  void restart();
  bool step(Index action);
  bool has_arrived();
  Index choose(const Style& style, Index goal);

  const FastNet& net_;
  Cursor cursor_;
  Random random_;
  Budget& budget_;
  std::vector<Index> word_;
  std::vector<Index> fired_;  // by action, in this walk
  std::uint64_t taste_ = 0;
};

}  // namespace vasco::engines
