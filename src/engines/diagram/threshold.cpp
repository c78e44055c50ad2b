// Inductive invariants for unbounded nets. A place is followed exactly up to a threshold, and past that only by its
// residue. The reachable classes are then finite, and hold every reachable marking. Thresholds rise step by step: first
// on all places, and then only on those that the state equation lets grow for ever.
#include <algorithm>
#include <array>

#include "engines/diagram/filter.hpp"
#include "engines/diagram/layers.hpp"
#include "engines/diagram/race.hpp"
#include "engines/state_equation.hpp"

namespace vasco::engines {

void abstract_by_thresholds(const Job& job, Budget& budget) {
  using namespace diagram;
  constexpr std::array<Classes, 10> kSteps = {
      {{2, 1}, {3, 2}, {4, 3}, {6, 1}, {6, 6}, {12, 1}, {12, 12}, {30, 1}, {16, 60}, {120, 1}}};
  constexpr Index kMostPlaces = 1000;
  constexpr int kFewTokens = 8;
  constexpr std::uint64_t kFirstAllowance = 5'000'000;
  const Index places = job.system.places();
  if (places > kMostPlaces) return;
  StateEquation equation(job.system, Formula(), budget);
  const Marking growth = equation.program().evaluate({equation.program().cone(budget).ray, 0});
  const bool grows = std::any_of(growth.begin(), growth.begin() + places, [](const Integer& rate) { return rate > 0; });
  if (!grows && std::ranges::all_of(job.system.initial, [](const Integer& tokens) { return tokens < kFewTokens; }))
    return;  // a plain diagram does better

  System system = job.system;  // not `essential`: a class may enable an action that never fires
  for (const Index p : std::exchange(system.open, {})) system.actions.push_back({{}, {{p, 1}}});
  const Groups groups = groups_of(system, Grouping::none, budget);
  std::uint64_t allowance = kFirstAllowance;
  unsigned orders = 0;
  Groups order = ordered(system, groups, ordering_number(orders), budget);
  for (std::size_t step = 0; step < (grows ? 2 : 1) * kSteps.size();) {
    const Classes last = kSteps.at(step % kSteps.size());
    std::vector<Classes> classes(places);
    for (Index p = 0; p < places; ++p) {
      if (growth[p] > 0 || step < kSteps.size()) classes[p] = last;
    }
    Attempt attempt(system, order, classes, budget);
    const Fixpoint::Outcome outcome = attempt.advance(allowance);
    if (outcome == Fixpoint::Outcome::too_many_values) return;
    if (outcome == Fixpoint::Outcome::paused) {
      allowance *= 3;
      order = ordered(system, groups, ordering_number(++orders), budget);
      continue;
    }
    const Node set = attempt.fixpoint.result();
    if (filtered(attempt.nodes, attempt.levels, set, job.goals[0], Wanted::some, budget) == kEmpty) {
      return job.refute({0}, {"an invariant excludes it, which follows places up to " + std::to_string(last.threshold) +
                                  " and then modulo " + std::to_string(last.period),
                              {},
                              job.wants_proof ? Layers(attempt.nodes, attempt.levels, set, budget).proof() : Json()});
    }
    ++step;
  }
}

}  // namespace vasco::engines
