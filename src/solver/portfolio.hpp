// Sets the engines of the table to work on some goals of one system, and takes what they find to the ledger.
//
// Its tasks keep it alive. The complete engine always has a share, so a goal stays open only at a limit.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "reduce/reduction.hpp"
#include "solver/solver.hpp"
#include "solver/tuning.hpp"

namespace vasco::solver {

class Portfolio : public std::enable_shared_from_this<Portfolio> {
 public:
  Portfolio(Solver& solver, std::shared_ptr<const System> system, std::vector<Formula> goals,
            Solver::OnOutcome on_outcome, Strategy strategy);

  void start();
  [[nodiscard]] std::size_t size() const { return goals_.size(); }
  /// Ends the work on a goal. True the first time.
  bool close(Index goal);

 private:
  /// Some goals, on the net that was reduced for them or else on the given one.
  struct Scope {
    std::vector<Index> goals;
    std::shared_ptr<const reduce::Reduction> reduction;
    /// Set once a smaller net has taken its place, which ends its engines.
    std::shared_ptr<std::atomic<bool>> is_outdone = std::make_shared<std::atomic<bool>>(false);
  };
  /// One task's view of itself.
  struct Worker {
    std::string_view name;
    Budget& budget;
    std::atomic<bool>& is_checking;
  };
  enum class State : std::uint8_t { open, shortening, closed };

  [[nodiscard]] bool is_open(Index goal) const { return states_[goal] == State::open; }
  [[nodiscard]] bool is_auto() const { return strategy_.engine == "auto"; }
  [[nodiscard]] bool reduces() const { return strategy_.reduce && strategy_.engine != "klmst"; }
  [[nodiscard]] std::vector<Formula> formulas(const std::vector<Index>& goals) const;
  [[nodiscard]] std::function<double()> weight(const std::vector<Index>& goals, double each) const;

  void add_task(std::string_view name, std::function<void(const Worker&)> run, std::function<double()> weight,
                double delay);
  void add_engines(const Scope& scope, bool shared);
  void add_engine(const EngineRow& row, const Scope& scope);
  void add_single_goals(const std::shared_ptr<const Scope>& all, double delay);
  void add_renewal(const std::shared_ptr<const Scope>& shared, double delay);
  void add_last_resort(Index first);
  void run_engine(const EngineRow& row, const Scope& scope, const Worker& worker);
  Scope reduce(const Scope& earlier, std::vector<Index> positions, const Worker& worker);
  void reach(const Scope& scope, Index position, std::string_view engine, Witness witness, Budget& budget);
  void refute(const Scope& scope, const std::vector<Index>& positions, engines::Reason reason, const Worker& worker);
  std::atomic<int>& hard_wins(const EngineRow& row);

  Solver& solver_;
  std::shared_ptr<const System> system_;
  std::vector<Formula> goals_;
  Solver::OnOutcome on_outcome_;
  Strategy strategy_;
  bool is_small_;
  double first_slice_;
  std::vector<std::atomic<State>> states_;
  std::atomic<std::size_t> open_count_;
  /// Each task that is not over holds a copy.
  std::shared_ptr<const int> busy_ = std::make_shared<const int>();
};

}  // namespace vasco::solver
