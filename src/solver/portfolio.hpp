// Which engines run, on which net, when, and with what share of the time.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "reduce/reduction.hpp"
#include "solver/ledger.hpp"
#include "solver/scheduler.hpp"

namespace vasco::solver {

class Portfolio {
 public:
  Portfolio(const Problem& problem, const ReachOptions& options, Ledger& ledger, Budget& budget);

  /// Returns why any queries are still open.
  std::string run();
  [[nodiscard]] std::map<std::string, double> seconds_by_engine() { return scheduler_.seconds_by_name(); }

 private:
  struct Entry;
  // Some queries, on the net that was reduced for them or else on the user's.
  struct Scope {
    std::vector<Index> queries;
    std::shared_ptr<const reduce::Reduction> reduction;
  };

  [[nodiscard]] bool is_selected(const Entry& entry) const;
  [[nodiscard]] std::function<double()> weight(const std::vector<Index>& queries, double each) const;
  [[nodiscard]] std::vector<Formula> goals(const std::vector<Index>& queries) const;
  std::atomic<int>& hard_wins(const Entry& entry);
  void plan();
  [[nodiscard]] bool reduces() const { return options_.reduce && options_.engine != "klmst"; }
  void reduce(std::vector<Index> queries, bool shared, Budget& budget);
  void add_engines(const Scope& scope, bool shared);
  void add_engine(const Entry& entry, const Scope& scope);
  void run_engine(const Entry& entry, const Scope& scope, Budget& budget);
  void reach(const Scope& scope, Index goal, std::string_view engine, Witness witness, Budget& budget);
  void refute(const Scope& scope, const std::vector<Index>& goals, std::string_view engine, engines::Reason reason);
  void stop_if_done();

  const Problem& problem_;
  const ReachOptions& options_;
  Ledger& ledger_;
  unsigned cores_;
  bool is_small_;
  /// With `shortest`: the queries that are known to be reachable, and wait for a shortest witness.
  std::deque<std::atomic<bool>> shortening_;
  /// By engine: the queries that it settled after real work. Queries on one net are alike, so it gets more time.
  std::deque<std::atomic<int>> hard_wins_;
  Scheduler scheduler_;  // last, so that its tasks end before the rest
};

}  // namespace vasco::solver
