#include "solver/solver.hpp"

#include <stdexcept>

#include "model/cores.hpp"
#include "solver/portfolio.hpp"

namespace vasco::solver {

std::function<void(Index, Outcome)> Reply::into(std::shared_ptr<Reply> reply) {
  return [reply = std::move(reply)](Index /*goal*/, Outcome found) {
    reply->outcome = std::move(found);
    reply->is_in = true;
  };
}

void Inquiry::withdraw(Index goal) const {
  if (const auto portfolio = portfolio_.lock()) portfolio->close(goal);
}

void Inquiry::withdraw_all() const {
  const auto portfolio = portfolio_.lock();
  for (Index goal = 0; portfolio && goal < portfolio->size(); ++goal) portfolio->close(goal);
}

Solver::Solver(const SolveOptions& options, Ledger& books, Budget& budget)
    : ledger(books),
      options_(options),
      cores_(cores_for(options.threads)),
      hard_wins_(engine_table().size()),
      scheduler_(cores_, options.seed.has_value(), budget) {}

void Solver::add(Task task) {
  task.run = [this, name = task.name, run = std::move(task.run)](Budget& budget) {
    try {
      run(budget);
    } catch (const std::logic_error& error) {
      ledger.report_fault(name, error.what());
    }
  };
  scheduler_.add(std::move(task));
}

Inquiry Solver::ask(std::shared_ptr<const System> system, std::vector<Formula> goals, OnOutcome on_outcome,
                    const Strategy& strategy) {
  const auto portfolio =
      std::make_shared<Portfolio>(*this, std::move(system), std::move(goals), std::move(on_outcome), strategy);
  portfolio->start();
  return Inquiry(portfolio);
}

Outcome Solver::decide(std::shared_ptr<const System> system, const Formula& goal, Budget& budget,
                       const Strategy& strategy) {
  const auto reply = std::make_shared<Reply>();
  const Inquiry inquiry = ask(std::move(system), {goal}, Reply::into(reply), strategy);
  try {
    wait([reply] { return reply->is_in.load(); }, budget);
  } catch (...) {
    inquiry.withdraw_all();
    throw;
  }
  return std::move(reply->outcome);
}

Outcome Solver::decide(const System& system, const Formula& goal, Budget& budget, const Strategy& strategy) {
  budget.tick(10 * system.size());
  return decide(std::make_shared<const System>(system), goal, budget, strategy);
}

bool Solver::settle(Index question, const Ledger::Entry& entry) {
  const bool is_first = ledger.settle(question, entry);
  if (ledger.open_count() == 0) scheduler_.stop();
  return is_first;
}

std::string Solver::run() {
  const auto heartbeat = [&](std::vector<std::string> names) {
    if (!options_.on_progress) return;
    ledger.tell([&] { options_.on_progress({ledger.size() - ledger.open_count(), ledger.size(), std::move(names)}); });
  };
  try {
    if (ledger.open_count() > 0) scheduler_.run(heartbeat);
  } catch (const LimitReached& limit) {
    scheduler_.stop();
    return limit.what();
  } catch (const CallbackFailed& failure) {
    scheduler_.stop();
    std::rethrow_exception(failure.error);
  }
  scheduler_.stop();
  return scheduler_.ran_out_of_memory() ? "memory" : "";
}

std::vector<EngineStatistics> Solver::statistics(const std::vector<std::string>& answered) {
  std::map<std::string, EngineStatistics> by_name;
  for (const auto& [name, usage] : scheduler_.usage_by_name()) {
    by_name[name] = {.seconds = usage.seconds, .longest_gap = usage.longest_gap};
  }
  for (const std::string& name : answered) ++by_name[name].answers;
  std::vector<EngineStatistics> result;
  for (const auto& [name, statistics] : by_name) result.emplace_back(statistics).engine = name;
  return result;
}

}  // namespace vasco::solver
