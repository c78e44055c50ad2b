// Runs all the work of one call under one budget: a question's own tasks, and the portfolio on any goals it asks about.
//
// A question adds tasks, calls `run`, and closes its ledger. Tasks are plain sequential code. They run side by side
// and can be paused at any `Budget::tick`, so state that they share needs a lock that is never held across one.
// Declare the solver after all that its tasks use: its destructor ends them.
#pragma once

#include <memory>
#include <optional>

#include "solver/ledger.hpp"
#include "solver/scheduler.hpp"

namespace vasco::solver {

class Portfolio;

/// What has become of a goal. The ledger has admitted it. If neither is set, the engines gave up.
struct Outcome {
  std::optional<Witness> witness;
  std::shared_ptr<const Refutation> refutation;
  std::string engine;
};

/// Keeps the outcome of one goal for a task that waits for it.
struct Reply {
  /// The callback that fills the reply in.
  static std::function<void(Index, Outcome)> into(std::shared_ptr<Reply> reply);

  Outcome outcome;
  std::atomic<bool> is_in = false;
};

struct Strategy {
  /// One of `engine_names()`.
  std::string engine = "auto";
  bool reduce = true;
  bool shortest = false;
  /// Spends a moment on each refuted goal to look for a small invariant.
  bool find_invariants = false;
  /// Scales the weights of its tasks. With 1, they weigh about 7 in all for each open goal.
  double share = 1;
  /// More threads for the decomposition, outside the scheduler.
  unsigned own_threads = 1;
};

/// Lets the asker take goals back. It takes no lock. Dropping it changes nothing.
class Inquiry {
 public:
  Inquiry() = default;
  explicit Inquiry(std::weak_ptr<Portfolio> portfolio) : portfolio_(std::move(portfolio)) {}
  void withdraw(Index goal) const;
  void withdraw_all() const;

 private:
  std::weak_ptr<Portfolio> portfolio_;
};

class Solver {
 public:
  /// Called once for each goal that is not withdrawn, from a task. Calls for different goals may overlap.
  using OnOutcome = std::function<void(Index goal, Outcome)>;

  Solver(const SolveOptions& options, Ledger& books, Budget& budget);

  /// A std::logic_error ends only that task, and is reported as a fault. Other errors end the call.
  void add(Task task);
  /// Sets the portfolio to work on the goals, and returns at once.
  Inquiry ask(std::shared_ptr<const System> system, std::vector<Formula> goals, OnOutcome on_outcome,
              const Strategy& strategy = {});
  /// The same for one goal, from a task, which waits without holding a core.
  Outcome decide(std::shared_ptr<const System> system, const Formula& goal, Budget& budget,
                 const Strategy& strategy = {});
  Outcome decide(const System& system, const Formula& goal, Budget& budget, const Strategy& strategy = {});
  /// From a task: gives up its core until `is_ready`, which runs under the scheduler's lock and must take none.
  void wait(std::function<bool()> is_ready, Budget& budget) { scheduler_.wait(std::move(is_ready), budget); }

  /// `Ledger::settle`, which also ends the run once no question is open.
  bool settle(Index question, const Ledger::Entry& entry);
  /// Works until no question is open or no task is left. Returns the limit that ended it, or an empty string.
  std::string run();

  /// By engine. `answered` has the engine of each answer.
  [[nodiscard]] std::vector<EngineStatistics> statistics(const std::vector<std::string>& answered);
  [[nodiscard]] std::uint64_t seed() const { return options_.seed.value_or(0); }
  [[nodiscard]] unsigned cores() const { return cores_; }

  Ledger& ledger;

 private:
  friend class Portfolio;

  SolveOptions options_;
  unsigned cores_;
  /// By row of the engine table: the goals that it settled after real work. Goals of one call are alike, so it gets
  /// more time.
  std::deque<std::atomic<int>> hard_wins_;
  Scheduler scheduler_;  // last, so that its tasks end before the rest
};

/// The system that a method is shown: the true one. The tests link another definition, to plant faults.
const System& shown_to(std::string_view method, const System& system);

}  // namespace vasco::solver
