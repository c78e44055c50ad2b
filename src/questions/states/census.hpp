// One call's counts, and the methods that settle them. Each method is a task, and the first value of a count stands.
//
// A run, a pump and a refutation pass the checker before they count. That a set of markings is *no larger* than the
// reachable one has no proof rule, so a count that rests on a whole set says that it is unchecked.
#pragma once

#include <atomic>
#include <memory>
#include <string_view>

#include "solver/solver.hpp"
#include "vasco/states.hpp"

namespace vasco::census {

/// The questions of a call without targets.
inline constexpr Index kMarkings = 0;
inline constexpr Index kFirings = 1;
inline constexpr Index kMostInAPlace = 2;
inline constexpr Index kMostInAMarking = 3;

class Census {
 public:
  Census(std::vector<std::string> ids, const StatesOptions& chosen);

  /// The net must not be folded. With `whole`, the four questions are asked, and otherwise its queries.
  void take(const Problem& problem, bool whole);
  /// The sum of the places whose tokens count: not control states, and not the room left in a place.
  [[nodiscard]] const Terms& counters() const { return counters_; }

  void settle(Index question, Count count);
  /// Markings to show in case the question stays open.
  void offer(Index question, const std::vector<Marking>& markings);
  /// A task's weight, which ends it once those questions are settled.
  [[nodiscard]] std::function<double()> weight(double share, std::vector<Index> questions = {}) const;
  /// Runs the tasks, and gives up what they leave. `limit` is one that came before any task.
  StatesResult run(std::string limit = {});

  const StatesOptions& options;
  Budget budget;
  /// It outlives the tasks.
  const Net* net = nullptr;
  /// Null unless the net is plain.
  std::shared_ptr<const System> system;
  bool is_whole = false;
  /// Question i counts the markings in goal i. With `is_whole` there is one, which is true.
  std::vector<Formula> goals;
  /// Set while the search finds fewer new markings than it visits. Its end is near then, and it gets more time.
  std::atomic<bool> search_is_closing = false;

 private:
  void publish(Index question, Count count);

  Terms counters_;
  std::vector<Count> counts_;
  std::shared_ptr<const Net> shown_net_;

 public:
  solver::Ledger ledger;
  solver::Solver solver;  // last, so that its tasks end before the rest
};

/// All counts from a decision diagram.
void count_by_diagram(Census& census, Budget& budget);
/// All counts by visiting each marking, in machine words.
void count_by_search(Census& census, Budget& budget);
/// The same, more slowly, for inhibitor and reset arcs too.
void count_by_firing(Census& census, Budget& budget);

/// A run, and a word that can follow it again and again and adds tokens each time.
struct Growth {
  Steps stem;
  Steps loop;
};
/// Settles all four counts as ω if the checker accepts the growth. An open source needs no word.
void report_growth(Census& census, std::string_view method, const Growth& growth, Budget& budget);
/// The Karp–Miller tree, up to its first ω.
void look_for_growth(Census& census, Budget& budget);
/// Random walks, for growth and for markings with many tokens. They start the tasks that ask the solver for the most
/// tokens.
void walk_about(Census& census, Budget& budget);

/// Asks the solver for one more marking of the goal, until there is none or a run shows infinitely many.
void enumerate(Census& census, Index question, Budget& budget);

}  // namespace vasco::census
