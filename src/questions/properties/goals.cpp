// The properties that are reachability questions, or a short series of them. The portfolio makes each one complete.
// A net is unbounded, or has an infinite run, exactly if some marking leads to a larger, or at least equal, one
// (Karp and Miller 1969). That is one goal in a net with two copies of each place.
#include <algorithm>

#include "check/properties/progress.hpp"
#include "questions/properties/methods.hpp"

namespace vasco::properties {
namespace {

// The first limit that is tried, for each token of the source.
constexpr int kFirstLimit = 1 << 16;

// The steps of the actions from `first` up to `end`, numbered from 0.
Steps between(const Steps& steps, Index first, Index end) {
  Steps result;
  for (const Step& step : steps) {
    if (step.is_loop()) {
      append(result, between(step.body, first, end), step.repeat);
    } else if (step.transition >= first && step.transition < end) {
      append(result, {Step::fire(step.transition - first)}, step.repeat);
    }
  }
  return result;
}

// Reports a pump if there is one.
solver::Outcome seek_pump(Worker& worker, bool grows) {
  const System& system = worker.system;
  worker.budget.tick(50 * system.size());
  checker::PumpSearch search(system, grows);
  solver::Outcome outcome = worker.decide(std::make_shared<const System>(std::move(search.system)), search.goal);
  if (!outcome.witness) return outcome;
  const Index actions = count(system.actions);
  std::vector<Action> sources;
  for (const Index p : system.open) sources.push_back({{}, {{p, 1}}});
  Witness run{system.initial, between(outcome.witness->steps, 0, actions)};
  add_to(run.source, summary(sources, between(outcome.witness->steps, 2 * actions + 1, kNone)).effect);
  worker.report_pump(run, between(outcome.witness->steps, actions, 2 * actions));
  return outcome;
}

}  // namespace

void seek_deadlock(Worker& worker) {
  const solver::Outcome outcome =
      worker.decide(worker.subject.system, checker::enables_none(worker.system, worker.budget));
  if (outcome.witness) worker.report_deadlock(*outcome.witness);
  if (outcome.refutation)
    worker.prove(Property::deadlock_free, as_proof("refutation", outcome), outcome.refutation->reason.summary);
}

void seek_bad_ending(Worker& worker) {
  worker.budget.tick(50 * worker.system.size());
  const Marking end = worker.study.final_marking.value_or(Marking());
  for (const Formula& goal : {checker::enables_none(worker.system, worker.budget) && !checker::only(end),
                              checker::larger_than(end, worker.subject.all_tokens())}) {
    const solver::Outcome outcome = worker.decide(worker.subject.system, goal);
    if (outcome.witness) return worker.refute(Property::sound, worker.bad_ending(*outcome.witness));
  }
}

void decide_safety(Worker& worker, const std::vector<Terms>& sums) {
  Json list = Json::list();
  for (const Terms& sum : sums) list.push(Json::of(sum));
  Json proof = Json::object({{"rule", "sums"}});
  proof.set("sums", std::move(list));
  const Formula goal = crowded(worker.subject, unbounded_by(worker.subject, sums, worker.budget));
  if (goal.is_false())
    return worker.prove(Property::safe, proof, "each place is in a sum of places that stays at one token");
  const solver::Outcome outcome = worker.decide(worker.subject.system, goal);
  if (outcome.witness) worker.report_crowding(*outcome.witness);
  if (outcome.refutation)
    worker.prove(Property::safe, proof.set("refutation", proof_in(outcome)), outcome.refutation->reason.summary);
}

void seek_crowding(Worker& worker) { decide_safety(worker, {}); }

void seek_growth(Worker& worker) {
  const solver::Outcome outcome = seek_pump(worker, true);
  if (outcome.refutation && worker.system.open.empty()) {
    worker.prove(Property::bounded, as_proof("no-pump", outcome), "no marking leads to a larger one");
  }
}

void seek_endless_run(Worker& worker) {
  const solver::Outcome outcome = seek_pump(worker, false);
  if (outcome.refutation)
    worker.prove(Property::terminating, as_proof("no-pump", outcome), "no marking leads to itself or to a larger one");
}

void seek_limit(Worker& worker) {
  constexpr int kMostRounds = 4;
  const Terms all = sparse(Marking(worker.system.places(), 1));
  Integer limit = (dot(all, worker.system.initial) + 1) * kFirstLimit;
  for (int round = 0; round < kMostRounds && worker.system.open.empty(); ++round, limit *= limit) {
    const solver::Outcome outcome = worker.decide(worker.subject.system, Formula::at_least(all, limit));
    if (outcome.refutation) {
      worker.prove(Property::bounded, as_proof("limit", outcome).set("tokens", limit),
                   "it never holds " + limit.str() + " tokens");
    }
    if (!outcome.witness) return;
  }
}

}  // namespace vasco::properties
