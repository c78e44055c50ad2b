// Reachability in any net, through the plain nets that stand for it.
//
// A pursuit holds goals in one net. Its methods hand them on to pursuits in simpler nets, down to plain ones, which the
// portfolio takes. A refutation comes back up only from a net that the checker's own code has built, and a witness is
// replayed on the user's net before it leaves. Once a goal is settled, all work on it below is withdrawn.
#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "solver/solver.hpp"

namespace vasco::questions {

class Pursuit : public std::enable_shared_from_this<Pursuit> {
 public:
  /// Gets an outcome within a task of its own. It returns false to leave the goal open.
  using Report = std::function<bool(Index goal, solver::Outcome, Budget&)>;
  using Receive = std::function<void(Index goal, solver::Outcome, Budget&)>;

  Pursuit(solver::Solver& call, std::shared_ptr<const Net> subject, std::vector<Formula> asked, solver::Strategy chosen,
          Report report);

  /// Sets the methods for its kind of net to work.
  void start();
  void withdraw(Index goal);
  void withdraw_all();

  [[nodiscard]] bool is_open(Index goal) const { return open_[goal]; }
  [[nodiscard]] std::vector<Index> open_goals() const;

  // The rest is for its methods.

  /// The task has that weight for each open goal, and ends with the last.
  void add_task(std::string name, std::function<void(Budget&)> run, double weight, double delay = 0,
                std::function<bool()> is_ready = {});
  /// Asks for the chosen goals, as `images` states them, in another net or system. Returns what takes one of them back.
  using Withdraw = std::function<void(Index position)>;
  Withdraw delegate(std::shared_ptr<const Net> other, const std::vector<Index>& chosen, std::vector<Formula> images,
                    double share, Receive receive);
  Withdraw delegate(std::shared_ptr<const System> other, const std::vector<Index>& chosen, std::vector<Formula> images,
                    double share, Receive receive);
  void offer(Index goal, solver::Outcome outcome, Budget& budget);
  /// Offers a refutation from below, once it is `lifted`.
  void offer_lifted(Index goal, solver::Outcome outcome, Json rule, const std::string& where, Budget& budget);

  solver::Solver& solver;
  const std::shared_ptr<const Net> net;
  const std::vector<Formula> goals;
  const solver::Strategy strategy;
  /// Whether a folded net is unfolded too. Set it before the start.
  bool unfolds = true;

 private:
  using SharedRefutation = std::shared_ptr<const solver::Refutation>;

  Withdraw withdraw_with(const std::vector<Index>& chosen, Withdraw withdraw_below);

  Report report_;
  std::deque<std::atomic<bool>> open_;
  std::atomic<std::size_t> open_count_;
  std::mutex mutex_;
  std::vector<std::vector<std::function<void()>>> on_close_;
  /// Goals that share a proof below share it here too.
  std::map<SharedRefutation, SharedRefutation> lifted_;
};

/// As `Solver::ask`, for a net that must outlive the solver. `system` is the net's if it is plain, and otherwise null;
/// a goal that no method settles then gets no outcome. The result withdraws all the goals.
std::function<void()> pursue(solver::Solver& solver, const Net& net, const std::shared_ptr<const System>& system,
                             std::vector<Formula> goals, solver::Solver::OnOutcome on_outcome,
                             const solver::Strategy& strategy, bool unfolds = true);

/// The refutation, from the net that `rule` names, as one for the net above. `where` says that in words.
std::shared_ptr<const solver::Refutation> lifted(const solver::Refutation& inner, Json rule, const std::string& where);
inline constexpr const char* kWithoutColours = "even without colours";

/// What to say about a goal that stays open in a net which is not plain.
std::string limits_of_methods(const Net& net);

// The methods for a net with inhibitor or reset arcs, and those for a folded one.
void pursue_by_thresholds(const std::shared_ptr<Pursuit>& pursuit);
void pursue_in_colours(const std::shared_ptr<Pursuit>& pursuit);

}  // namespace vasco::questions
