// Random walks in a coloured net that is not unfolded.
//
// A walk chooses among the coloured transitions, and lets matching find a random binding. Each walk aims at one goal
// and watches all. It may first follow a run of the skeleton, and then goes on with random weights on the transitions,
// which may favour those that bring the totals nearer to the goal. Lengths follow Luby's sequence.
#pragma once

#include <map>
#include <mutex>

#include "model/colours/expression.hpp"
#include "questions/pursuit/pursuit.hpp"

namespace vasco::questions {

/// What the skeleton tells the walks. None of it has to be right.
class WalkHints {
 public:
  explicit WalkHints(std::shared_ptr<const Net> net) : skeleton(std::move(net)) {}

  void add_run(Index goal, Steps run);
  /// The goal's runs so far.
  std::vector<std::shared_ptr<const Steps>> runs(Index goal);

  const std::shared_ptr<const Net> skeleton;
  /// Each goal, roughly, in the skeleton's places.
  std::vector<Formula> goals;

 private:
  std::mutex mutex_;
  std::map<Index, std::vector<std::shared_ptr<const Steps>>> runs_;
};

/// Goes on until no goal is open.
void walk_in_colours(Pursuit& pursuit, WalkHints& hints, std::uint64_t seed, Budget& budget);

/// A method that meets a fixed limit gives way to the others.
template <class Work>
void unless_too_large(const Work& work) {
  try {
    work();
  } catch (const colours::TooLarge&) {  // NOLINT(bugprone-empty-catch)
  }
}

}  // namespace vasco::questions
