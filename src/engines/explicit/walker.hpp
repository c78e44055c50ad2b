// Random walks from the initial marking, in several styles.
#pragma once

#include <functional>
#include <vector>

#include "engines/explicit/cursor.hpp"
#include "model/random.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class Walker {
 public:
  /// `on_arrival` gets each goal the first time that a walk meets it, with that walk. The goals are those of the
  /// cursor's monitor, or else of its distances.
  using OnArrival = std::function<void(Index goal, Walker& walker)>;
  Walker(const FastNet& net, Cursor cursor, OnArrival on_arrival, std::uint64_t seed, Budget& budget);

  /// Draws a style, and heads for `goal` in those styles that have a heading.
  void wander(std::size_t length, Index goal);
  /// Fires each action at most as often as `counts` says.
  void follow(std::vector<std::int64_t> counts);

  /// Starts over, with other distances. They must be made for the initial marking.
  void head_for(Distances distances);
  /// For a goal that is one atom, on arrival: asks for more than this marking has.
  void raise_goal(Index goal) { cursor_.distances.tighten(goal); }

  [[nodiscard]] std::size_t length() const { return word_.size(); }
  [[nodiscard]] Witness witness() const { return net_.witness(word_); }
  /// The first steps of the walk.
  [[nodiscard]] Witness witness(std::size_t steps) const { return net_.witness({word_.data(), word_.data() + steps}); }
  /// Lengths follow a ruler sequence, so that each gets about the same share of the time. Walks count from 1.
  static std::size_t length_of_walk(std::uint64_t number);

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
  void report_arrivals();
  Index choose(const Style& style, Index goal);

  const FastNet& net_;
  Cursor cursor_;
  OnArrival on_arrival_;
  Random random_;
  Budget& budget_;
  std::vector<Index> word_;
  std::vector<Index> fired_;  // by action, in this walk
  std::uint64_t taste_ = 0;
};

}  // namespace vasco::engines
