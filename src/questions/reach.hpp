// What the kinds of query that `reach` answers share: the answers of one call, and their way through the ledger.
#pragma once

#include "solver/solver.hpp"

namespace vasco::questions {

/// Its questions are the problem's queries, then its combinations, and then its home spaces.
class ReachCall {
 public:
  ReachCall(const Problem& asked, const ReachOptions& chosen);

  /// Publishes an answer whose evidence the ledger has passed. In the certificate, the claim has the verdict, the
  /// witness if there is one, and the fields of the object that `more` returns.
  void settle(Index question, Answer answer, std::shared_ptr<const solver::Refutation> refutation = nullptr,
              const std::function<Json()>& more = {});
  /// Says why the question stays open, should no limit be the cause. `note` is added to that answer in any case.
  void explain_unknown(Index question, std::string reason, std::string note = {});
  /// Runs the tasks, and gives up what they leave.
  ReachResult run();

  const Problem& problem;
  const ReachOptions& options;
  Budget budget;
  solver::Strategy strategy;
  solver::Ledger ledger;

 private:
  std::vector<Answer> answers_;

 public:
  solver::Solver solver;  // last, so that its tasks end before the rest
};

/// Each adds the tasks for one kind of question. There is no system if the net is not plain.
void ask_queries(ReachCall& call, const std::shared_ptr<const System>& system);
void ask_combination(ReachCall& call, Index question, const Combination& combination,
                     const std::shared_ptr<const System>& system);

}  // namespace vasco::questions
