#include "solver/portfolio.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "engines/shortest.hpp"
#include "engines/state_equation.hpp"

namespace vasco::solver {
namespace {

bool is_small(const System& system) {
  return system.places() - system.states.size() <= kSmallCounters && system.actions.size() <= kSmallActions;
}

double part_left(const System& reduced, const System& before) {
  return static_cast<double>(reduced.size()) / static_cast<double>(before.size());
}

}  // namespace

Portfolio::Portfolio(Solver& solver, std::shared_ptr<const System> system, std::vector<Formula> goals,
                     Solver::OnOutcome on_outcome, Strategy strategy)
    : solver_(solver),
      system_(std::move(system)),
      goals_(std::move(goals)),
      on_outcome_(std::move(on_outcome)),
      strategy_(std::move(strategy)),
      is_small_(is_small(*system_)),
      first_slice_(std::min(kShortestSlice + kSlicePerArc * static_cast<double>(system_->size()), kLongestFirstSlice)),
      states_(goals_.size()),
      open_count_(goals_.size()) {}

bool Portfolio::close(Index goal) {
  if (states_[goal].exchange(State::closed) == State::closed) return false;
  --open_count_;
  return true;
}

std::vector<Formula> Portfolio::formulas(const std::vector<Index>& goals) const {
  std::vector<Formula> result;
  for (const Index goal : goals) result.push_back(goals_[goal]);
  return result;
}

std::function<double()> Portfolio::weight(const std::vector<Index>& goals, double each) const {
  if (goals.size() > kManyGoals)
    return [this, each] { return each * static_cast<double>(std::min(open_count_.load(), kManyGoals)); };
  return [this, goals, each] {
    return each * static_cast<double>(std::ranges::count_if(goals, [&](Index goal) { return is_open(goal); }));
  };
}

std::atomic<int>& Portfolio::hard_wins(const EngineRow& row) {
  return solver_.hard_wins_[static_cast<std::size_t>(&row - engine_table().data())];
}

void Portfolio::reach(const Scope& scope, Index position, std::string_view engine, Witness witness, Budget& budget) {
  const Index goal = scope.goals[position];
  if (!is_open(goal)) return;
  if (scope.reduction) witness = scope.reduction->lift(witness, budget);
  if (!solver_.ledger.admit(engine, *system_, goals_[goal], witness)) return;
  if (!strategy_.shortest) {
    if (close(goal)) on_outcome_(goal, {.witness = std::move(witness), .engine = std::string(engine)});
    return;
  }
  if (State open = State::open; !states_[goal].compare_exchange_strong(open, State::shortening)) return;
  const auto shorten = [this, goal, found = std::move(witness)](const Worker& worker) {
    Witness shortest = engines::shortest_run(*system_, goals_[goal], found, worker.budget);
    if (solver_.ledger.admit(worker.name, *system_, goals_[goal], shortest) && close(goal))
      on_outcome_(goal, {.witness = std::move(shortest), .engine = std::string(worker.name)});
  };
  add_task(
      "shortest", shorten, [] { return kShortestWeight; }, 0);
}

void Portfolio::refute(const Scope& scope, const std::vector<Index>& positions, engines::Reason reason,
                       const Worker& worker) {
  std::vector<Index> goals;
  for (const Index position : positions) {
    if (is_open(scope.goals[position])) goals.push_back(scope.goals[position]);
  }
  if (goals.empty()) return;
  worker.is_checking = true;
  if (scope.reduction) {
    if (reason.proof.is_object()) reason.proof.set("reductions", scope.reduction->steps());
    reason.invariants.clear();  // they speak of another net
    if (scope.reduction->system.size() < system_->size() && worker.name != "reduce")
      reason.summary = "in the reduced net, " + reason.summary;
  }
  if (strategy_.find_invariants && reason.invariants.empty() && positions.size() == 1 && is_auto())
    reason.invariants = engines::quick_invariants(*system_, goals_[goals[0]]);
  const auto refutation =
      solver_.ledger.admit(worker.name, *system_, Formula::any(formulas(goals)), std::move(reason), worker.budget);
  worker.is_checking = false;
  for (const Index goal : goals) {
    if (refutation && close(goal)) on_outcome_(goal, {.refutation = refutation, .engine = std::string(worker.name)});
  }
}

void Portfolio::run_engine(const EngineRow& row, const Scope& scope, const Worker& worker) {
  const auto note_win = [&] { hard_wins(row) += is_auto() && worker.budget.work() > kHardWork ? 1 : 0; };
  engines::Job job{.system = shown_to(row.name, scope.reduction ? scope.reduction->system : *system_),
                   .goals = scope.reduction ? scope.reduction->goals : formulas(scope.goals),
                   .wants_proof = solver_.ledger.wants_proofs(),
                   .seed = hash_step(solver_.seed(), 2 * scope.goals[0] + (scope.reduction ? 1 : 0)),
                   .threads = strategy_.own_threads};
  job.is_open = [&](Index position) { return is_open(scope.goals[position]); };
  job.reach = [&](Index position, Witness witness) {
    note_win();
    Budget unmetered;  // an engine may report under a lock, or from a thread of its own
    reach(scope, position, row.name, std::move(witness), unmetered);
  };
  job.refute = [&](const std::vector<Index>& positions, engines::Reason reason) {
    note_win();
    refute(scope, positions, std::move(reason), worker);
  };
  row.engine(job, worker.budget);
}

void Portfolio::add_task(std::string_view name, std::function<void(const Worker&)> run, std::function<double()> weight,
                         double delay) {
  const auto is_checking = std::make_shared<std::atomic<bool>>(false);
  solver_.add({.name = std::string(name),
               .run =
                   [name, is_checking, busy = busy_, run = std::move(run)](Budget& budget) {
                     run({name, budget, *is_checking});
                   },
               .weight =
                   [self = shared_from_this(), is_checking, weight = std::move(weight)] {
                     return weight() * self->strategy_.share * (*is_checking ? kCheckingBoost : 1);
                   },
               .delay = delay,
               .first_slice = first_slice_});
}

void Portfolio::add_engine(const EngineRow& row, const Scope& scope) {
  const bool small = is_small_ || (scope.reduction && goals_.size() == 1 && is_small(scope.reduction->system));
  const EngineRow::Share& share = small ? row.small : row.large;
  if (share.weight == 0 && is_auto()) return;
  add_task(
      row.name, [this, &row, scope](const Worker& worker) { run_engine(row, scope, worker); },
      [open = weight(scope.goals, share.weight > 0 ? share.weight : 1), &wins = hard_wins(row),
       is_outdone = scope.is_outdone] { return *is_outdone ? 0 : open() * std::min(1 + wins, kMostWinBoost); },
      (share.delay_ms + (!small && size() == 1 ? row.lone_delay_ms : 0)) / 1000);
}

void Portfolio::add_engines(const Scope& scope, bool shared) {
  for (const EngineRow& row : engine_table()) {
    const bool as_given =
        !reduces() || row.on == EngineRow::On::given || (row.on == EngineRow::On::small_as_given && is_small_);
    if (row.goals == EngineRow::Goals::many && scope.goals.size() <= kManyGoals) continue;
    if (row.goals == EngineRow::Goals::several && (size() == 1 || size() > kManyGoals || !scope.reduction)) continue;
    if ((is_auto() || strategy_.engine == row.name) && (row.goals != EngineRow::Goals::each) == shared &&
        as_given == !scope.reduction) {
      add_engine(row, scope);
    }
  }
}

// The goals of `earlier` are narrowed to `positions`, and its net is reduced for those.
Portfolio::Scope Portfolio::reduce(const Scope& earlier, std::vector<Index> positions, const Worker& worker) {
  std::erase_if(positions, [&](Index position) { return !is_open(earlier.goals[position]); });
  if (positions.empty()) return {};
  std::vector<Index> goals;
  std::vector<Formula> wanted;
  for (const Index position : positions) {
    goals.push_back(earlier.goals[position]);
    wanted.push_back(earlier.reduction ? earlier.reduction->goals[position] : goals_[goals.back()]);
  }
  const bool with_proof = solver_.ledger.wants_proofs();
  Scope scope{goals, earlier.reduction
                         ? std::make_shared<const reduce::Reduction>(earlier.reduction, std::move(wanted), with_proof,
                                                                     worker.budget)
                         : std::make_shared<const reduce::Reduction>(shown_to("reduce", *system_), std::move(wanted),
                                                                     with_proof, worker.budget)};
  const reduce::Reduction& reduction = *scope.reduction;
  std::vector<Index> refuted;
  for (Index i = 0; i < goals.size() && (is_auto() || strategy_.engine == "reduce"); ++i) {
    if (reduction.goals[i].is_false()) refuted.push_back(i);
    if (reduction.goals[i].holds(reduction.system.initial))
      reach(scope, i, "reduce", {reduction.system.initial, {}}, worker.budget);
  }
  refute(scope, refuted,
         {"the target needs a place to rise or fall that never does", {}, Json::object({{"rule", "false"}})}, worker);
  return scope;
}

// Gives each goal its own net and engines: the first few at once, and the others one after the other.
void Portfolio::add_single_goals(const std::shared_ptr<const Scope>& all, double delay) {
  const auto serve = [this, all](Index position, const Worker& worker) {
    if (all->goals[position] >= kManyGoals) add_engines({{all->goals[position]}, nullptr}, false);
    const Scope scope = reduces() ? reduce(*all, {position}, worker) : Scope();
    if (scope.goals.empty()) return;
    add_engines(scope, false);
    if (size() == 1) add_engines(scope, true);
  };
  const bool is_huge =
      size() > 1 && reduces() && (all->reduction ? all->reduction->system : *system_).size() > kHugeNet;
  const Index at_once = is_huge ? 0 : std::min<Index>(count(all->goals), kManyGoals);
  for (Index position = 0; position < at_once && reduces(); ++position) {
    add_task(
        "reduce", [serve, position](const Worker& worker) { serve(position, worker); },
        weight({all->goals[position]}, kReductionWeight), delay);
  }
  const auto feed = [this, all, serve, at_once](const Worker& worker) {
    for (Index position = at_once; position < all->goals.size(); ++position) {
      if (!is_open(all->goals[position])) continue;
      worker.budget.tick(10 * Budget::kQuantum);
      serve(position, worker);
    }
  };
  if (all->goals.size() > at_once)
    add_task("reduce", feed, weight(all->goals, is_huge ? kHugeFeederWeight : kFeederWeight), delay);
}

// The goals that are hard are few, and need less of the net than all did. That matters most to a decision diagram.
void Portfolio::add_renewal(const std::shared_ptr<const Scope>& shared, double delay) {
  const auto renew = [this, shared, delay](const Worker& worker) {
    std::vector<Index> positions(shared->goals.size());
    std::iota(positions.begin(), positions.end(), 0);
    const auto renewed = std::make_shared<const Scope>(reduce(*shared, std::move(positions), worker));
    if (renewed->goals.empty()) return;
    const bool is_better = part_left(renewed->reduction->system, shared->reduction->system) < kWorthwhileRenewal;
    if (is_better) {
      *shared->is_outdone = true;
      add_engines(*renewed, true);
    }
    const double next = kRenewalBackoff * delay;
    if (renewed->goals.size() > 1 && next <= kLastRenewal) add_renewal(is_better ? renewed : shared, next);
  };
  add_task("reduce", renew, weight(shared->goals, kRenewalWeight), delay);
}

// Once memory or faults have ended every task, the complete engine gets it all, for one goal at a time.
void Portfolio::add_last_resort(Index first) {
  const auto run = [this, first](Budget& /*budget*/) {
    for (Index goal = first; goal < size() && is_auto(); ++goal) {
      if (!is_open(goal)) continue;
      add_engine(engine_table().back(), {{goal}, nullptr});
      return add_last_resort(goal + 1);
    }
    for (Index goal = 0; goal < size(); ++goal) {
      if (close(goal)) on_outcome_(goal, {});
    }
  };
  solver_.add({.name = is_auto() ? "klmst" : strategy_.engine,
               .run = run,
               .weight = [self = shared_from_this()] { return self->open_count_ > 0 ? 1.0 : 0.0; },
               .is_ready = [this] { return busy_.use_count() == 1; }});
}

void Portfolio::start() {
  std::vector<Index> goals(size());
  if (goals.empty()) return;
  std::iota(goals.begin(), goals.end(), 0);
  const double head_start = is_small_    ? kSmallHeadStart
                            : size() > 1 ? kLargeHeadStart + kHeadStartPerArc * static_cast<double>(system_->size())
                                         : 0;
  for (const Index goal : std::span(goals).first(std::min(size(), kManyGoals))) add_engines({{goal}, nullptr}, false);
  const auto given = std::make_shared<const Scope>(Scope{goals, nullptr});
  add_engines(*given, true);
  const auto reduce_for_all = [this, given](const Worker& worker) {
    const auto shared = std::make_shared<const Scope>(reduce(*given, given->goals, worker));
    if (shared->goals.empty()) return;
    add_engines(*shared, true);
    if (is_small_) return;
    add_single_goals(part_left(shared->reduction->system, *system_) < kWorthwhileReduction ? shared : given, 0);
    add_renewal(shared, kFirstRenewal);
  };
  if (size() > 1 && reduces()) add_task("reduce", reduce_for_all, weight(goals, kReductionWeight), head_start);
  if (size() == 1 || !reduces() || is_small_) add_single_goals(given, head_start);
  add_last_resort(0);
}

}  // namespace vasco::solver
