// Looks up what can fire in a decision diagram of the reachable markings.
// What cannot is proved by the diagram itself. That everything can has no proof rule, since a checked diagram may hold
// too much, and a run to each of thousands of rare transitions can take minutes. So that answer is unchecked: it waits
// until the tours have had their turn, and is never given for a certificate.
#include <algorithm>
#include <unordered_map>

#include "engines/diagram/reachable.hpp"
#include "questions/properties/methods.hpp"
#include "questions/properties/wanderer.hpp"

namespace vasco::properties {
namespace {

using engines::ReachableSet;

// Seconds for each unit of weight that the other methods get before an unchecked answer counts.
constexpr double kTurnOfProofs = 0.12;
// Liveness is probed at the ends of so many walks, each this much longer than the last.
constexpr int kProbes = 3;
constexpr std::size_t kProbeLength = 10'000;

Json as_refutation(ReachableSet& set) { return Json::object({{"rule", "refutation"}}).set("refutation", set.proof()); }

// The first group of transitions that no marking of the set enables, or kNone.
Index first_dead(ReachableSet& set, const Subject& subject, Budget& budget) {
  std::unordered_map<Terms, bool, TermsHash> is_covered;
  const auto can_fire = [&](Index t) {
    const Terms& need = subject.system->actions[t].pre;
    budget.tick(50 + 50 * need.size());
    const auto [known, is_new] = is_covered.try_emplace(need);
    if (is_new) known->second = set.find(set.all(), checker::above(need)).has_value();
    return known->second;
  };
  const auto dead = std::ranges::find_if(subject.transitions,
                                         [&](const auto& group) { return std::ranges::none_of(group, can_fire); });
  return dead == subject.transitions.end() ? kNone : static_cast<Index>(dead - subject.transitions.begin());
}

void answer_unchecked(const Study& study, Index question, Verdict verdict, const std::string& reason) {
  if (study.needs_proofs) return;
  const Finding finding{.verdict = verdict, .method = "diagram", .reason = reason};
  study.solver.add(
      {.name = "diagram",
       .run = [deliver = study.deliver, question, finding](Budget& /*budget*/) { deliver(question, finding, {}); },
       .weight = [] { return 1.0; },
       .delay = kTurnOfProofs});
}

void look_for_stable_place(Worker& worker, ReachableSet& set, Index question) {
  for (Index group = 0; group < worker.subject.places.size(); ++group) {
    if (set.find(set.all(), checker::changed(worker.subject, group))) continue;
    const Json proof = Json::object({{"rule", "constant"}, {"place", group}}).set("proof", as_refutation(set));
    return worker.settle(question, true, proof,
                         {.reason = "by a diagram of all reachable markings", .stable = worker.subject.places[group]});
  }
  answer_unchecked(worker.study, question, Verdict::violated,
                   "every place changes within a diagram of all reachable markings");
}

}  // namespace

void look_in_diagram(Worker& worker) {
  const std::unique_ptr<ReachableSet> set = ReachableSet::of(worker.system, worker.budget);
  if (!set) return;
  for (const Index question : worker.study.open(Property::stable_place)) look_for_stable_place(worker, *set, question);
  for (const Index question : worker.study.open(Property::quasi_live)) {
    if (const Index group = first_dead(*set, worker.subject, worker.budget); group != kNone) {
      worker.report_never_firing(worker.death(std::nullopt, {group}, as_refutation(*set)));
    } else {
      answer_unchecked(worker.study, question, Verdict::holds,
                       "each transition is enabled within a diagram of all reachable markings");
    }
  }
}

void probe_with_diagrams(Worker& worker) {
  const auto wanderer = Wanderer::on(worker.subject.system, worker.seed(), worker.budget);
  for (int probe = 1; wanderer && probe <= kProbes; ++probe) {
    wanderer->restart();
    wanderer->stroll(probe * std::min(kProbeLength, 10 * worker.system.actions.size()));
    const Subject there = worker.subject.from(wanderer->marking());
    const std::unique_ptr<ReachableSet> set = ReachableSet::of(*there.system, worker.budget);
    if (!set) return;
    const Index group = first_dead(*set, there, worker.budget);
    if (group != kNone)
      return worker.refute(Property::live, worker.death(wanderer->run(), {group}, as_refutation(*set)));
  }
}

}  // namespace vasco::properties
