// The token game of a coloured net, without unfolding it: one marking, and the run that led there.
//
// Whether a transition is fireable is remembered until a place that it looks at changes in the direction that matters.
#pragma once

#include <deque>
#include <vector>

#include "model/colouring.hpp"
#include "model/colours/matcher.hpp"

namespace vasco::questions {

class ColourGame {
 public:
  /// The net must be folded.
  ColourGame(const Net& net, Random& random, Budget& budget);

  [[nodiscard]] Index transitions() const { return count(knowledge_); }
  [[nodiscard]] std::size_t steps() const { return run_.size(); }
  [[nodiscard]] bool may_fire(Index transition) const { return knowledge_[transition] != Knowledge::disabled; }
  [[nodiscard]] const Integer& total(Index place) const { return state_[place].total(); }

  /// Fires a random binding of the transition, if it has one that can fire.
  bool fire(Index transition);
  bool satisfies(const Formula& goal);
  [[nodiscard]] Witness witness() const;
  /// Goes back to the initial marking.
  void restart();

 private:
  enum class Knowledge : std::uint8_t { unknown, enabled, disabled };

  Integer observe(Index index);
  bool find_binding(Index transition);
  void move_tokens(const std::vector<colours::ColouredArc>& arcs, int sign);

  const Net& net_;
  const colours::ColouredNet& coloured_;
  colours::Evaluator evaluator_;
  const colours::State initial_;
  colours::State state_;
  std::size_t initial_size_ = 0;
  std::deque<colours::Matcher> matchers_;
  std::vector<Knowledge> knowledge_;
  /// By place: the transitions that take from it, and those that it inhibits.
  std::vector<std::vector<Index>> takers_;
  std::vector<std::vector<Index>> inhibited_;
  std::vector<std::pair<Index, Integer>> run_;
  colours::Bag tokens_;
};

}  // namespace vasco::questions
