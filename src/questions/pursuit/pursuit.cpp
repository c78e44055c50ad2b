#include "questions/pursuit/pursuit.hpp"

#include <algorithm>

#include "check/abstraction.hpp"
#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"

namespace vasco::questions {
namespace {

/// Passing an outcome on comes before any search.
constexpr double kReportWeight = 100;
/// A task's weight grows with the open goals up to this many, as the portfolio's do.
constexpr std::size_t kMostGoalsWeighed = 32;

}  // namespace

Pursuit::Pursuit(solver::Solver& call, std::shared_ptr<const Net> subject, std::vector<Formula> asked,
                 solver::Strategy chosen, Report report)
    : solver(call),
      net(std::move(subject)),
      goals(std::move(asked)),
      strategy(std::move(chosen)),
      report_(std::move(report)),
      open_count_(goals.size()),
      on_close_(goals.size()) {
  while (open_.size() < goals.size()) open_.emplace_back(true);
}

void Pursuit::start() {
  const std::shared_ptr<Pursuit> self = shared_from_this();
  if (goals.empty()) return;
  if (colours::is_folded(*net)) return pursue_in_colours(self);
  if (!net->is_plain()) return pursue_by_thresholds(self);
  delegate(
      std::make_shared<const System>(*net), open_goals(), goals, 1,
      [self](Index goal, solver::Outcome outcome, Budget& budget) { self->offer(goal, std::move(outcome), budget); });
}

void Pursuit::withdraw(Index goal) {
  std::vector<std::function<void()>> below;
  {
    const std::scoped_lock lock(mutex_);
    if (!open_[goal].exchange(false)) return;
    --open_count_;
    below = std::move(on_close_[goal]);
  }
  for (const auto& withdraw_below : below) withdraw_below();
}

void Pursuit::withdraw_all() {
  for (Index goal = 0; goal < goals.size(); ++goal) withdraw(goal);
}

std::vector<Index> Pursuit::open_goals() const {
  std::vector<Index> open;
  for (Index goal = 0; goal < goals.size(); ++goal) {
    if (is_open(goal)) open.push_back(goal);
  }
  return open;
}

void Pursuit::add_task(std::string name, std::function<void(Budget&)> run, double weight, double delay,
                       std::function<bool()> is_ready) {
  const auto current_weight = [self = shared_from_this(), weight] {
    return weight * self->strategy.share * static_cast<double>(std::min(self->open_count_.load(), kMostGoalsWeighed));
  };
  solver.add({.name = std::move(name),
              .run = std::move(run),
              .weight = current_weight,
              .delay = delay,
              .is_ready = std::move(is_ready)});
}

Pursuit::Withdraw Pursuit::withdraw_with(const std::vector<Index>& chosen, Withdraw withdraw_below) {
  for (Index position = 0; position < chosen.size(); ++position) {
    std::unique_lock lock(mutex_);
    if (is_open(chosen[position])) {
      on_close_[chosen[position]].emplace_back([withdraw_below, position] { withdraw_below(position); });
    } else {
      lock.unlock();
      withdraw_below(position);
    }
  }
  return withdraw_below;
}

Pursuit::Withdraw Pursuit::delegate(std::shared_ptr<const Net> other, const std::vector<Index>& chosen,
                                    std::vector<Formula> images, double share, Receive receive) {
  solver::Strategy shared = strategy;
  shared.share *= share;
  auto report = [chosen, receive = std::move(receive)](Index position, solver::Outcome outcome, Budget& budget) {
    receive(chosen[position], std::move(outcome), budget);
    return true;
  };
  const auto below = std::make_shared<Pursuit>(solver, std::move(other), std::move(images), shared, std::move(report));
  below->start();
  // Its tasks keep it alive.
  return withdraw_with(chosen, [weak = std::weak_ptr(below)](Index position) {
    if (const std::shared_ptr<Pursuit> alive = weak.lock()) alive->withdraw(position);
  });
}

// An engine may report from under a lock, so what follows gets a task of its own.
Pursuit::Withdraw Pursuit::delegate(std::shared_ptr<const System> other, const std::vector<Index>& chosen,
                                    std::vector<Formula> images, double share, Receive receive) {
  solver::Strategy shared = strategy;
  shared.share *= share;
  const auto pass_on = [self = shared_from_this(), chosen, receive = std::move(receive)](Index position,
                                                                                         solver::Outcome outcome) {
    if (!outcome.witness && !outcome.refutation) return;
    const auto held = std::make_shared<solver::Outcome>(std::move(outcome));
    self->add_task(
        held->engine,
        [receive, goal = chosen[position], held](Budget& budget) { receive(goal, std::move(*held), budget); },
        kReportWeight);
  };
  const solver::Inquiry inquiry = solver.ask(std::move(other), std::move(images), pass_on, shared);
  return withdraw_with(chosen, [inquiry](Index position) { inquiry.withdraw(position); });
}

void Pursuit::offer(Index goal, solver::Outcome outcome, Budget& budget) {
  if (is_open(goal) && report_(goal, std::move(outcome), budget)) withdraw(goal);
}

void Pursuit::offer_lifted(Index goal, solver::Outcome outcome, Json rule, const std::string& where, Budget& budget) {
  {
    const std::scoped_lock lock(mutex_);
    SharedRefutation& known = lifted_[outcome.refutation];
    if (!known) known = lifted(*outcome.refutation, std::move(rule), where);
    outcome.refutation = known;
  }
  offer(goal, std::move(outcome), budget);
}

std::shared_ptr<const solver::Refutation> lifted(const solver::Refutation& inner, Json rule, const std::string& where) {
  engines::Reason outer{.summary = where + ", " + inner.reason.summary};
  // Only a skeleton has the places of the net above.
  if (rule["rule"].string() == "skeleton") outer.invariants = inner.reason.invariants;
  if (!inner.reason.proof.is_null()) outer.proof = std::move(rule.set("proof", inner.reason.proof));
  return solver::Ledger::lift(inner, std::move(outer));
}

std::function<void()> pursue(solver::Solver& solver, const Net& net, const std::shared_ptr<const System>& system,
                             std::vector<Formula> goals, solver::Solver::OnOutcome on_outcome,
                             const solver::Strategy& strategy, bool unfolds) {
  if (system) {
    const solver::Inquiry inquiry = solver.ask(system, std::move(goals), std::move(on_outcome), strategy);
    return [inquiry] { inquiry.withdraw_all(); };
  }
  const auto reported = std::make_shared<std::deque<std::atomic<bool>>>(goals.size());
  auto report = [&solver, &net, goals, reported, on_outcome = std::move(on_outcome)](
                    Index goal, solver::Outcome outcome, Budget& budget) {
    const auto replays = [&] { checker::check_net_run(net, goals[goal], *outcome.witness, budget); };
    if (outcome.witness && !solver.ledger.passes(outcome.engine, replays)) return false;
    if (!(*reported)[goal].exchange(true)) on_outcome(goal, std::move(outcome));
    return true;
  };
  const std::shared_ptr<const Net> borrowed(std::shared_ptr<const Net>(), &net);
  auto pursuit = std::make_shared<Pursuit>(solver, borrowed, std::move(goals), strategy, std::move(report));
  pursuit->unfolds = unfolds;
  pursuit->start();
  return [weak = std::weak_ptr(pursuit)] {
    if (const std::shared_ptr<Pursuit> alive = weak.lock()) alive->withdraw_all();
  };
}

std::string limits_of_methods(const Net& net) {
  const auto inhibits = [](const colours::ColouredTransition& t) {
    return !t.inhibitors.empty() || !t.total_inhibitors.empty();
  };
  if (colours::is_folded(net) && std::ranges::none_of(net.colouring->source->transitions, inhibits)) {
    return "in a large coloured net only the unfolding is a complete method, and it has fixed limits";
  }
  return "no method is complete with inhibitor or reset arcs on unbounded places, where reachability is undecidable";
}

}  // namespace vasco::questions
