// Inductive invariants for unbounded nets. A place is followed exactly up to a threshold, and past that only by its
// residue. The reachable classes are then finite, and hold every reachable marking. Thresholds rise step by step: first
// on all places, and then only on those that the state equation lets grow for ever.
#include <algorithm>
#include <array>

#include "engines/diagram/saturation.hpp"
#include "engines/diagram/selection.hpp"
#include "engines/state_equation.hpp"

namespace vasco::engines {

void abstract_by_thresholds(const Job& job, Budget& budget) {
  constexpr std::array<Classes, 10> kSteps = {
      {{2, 1}, {3, 2}, {4, 3}, {6, 1}, {6, 6}, {12, 1}, {12, 12}, {30, 1}, {16, 60}, {120, 1}}};
  constexpr Index kMostPlaces = 1000;
  const std::optional<FastNet> net = FastNet::of(job.system);
  if (!net || net->places() > kMostPlaces) return;
  StateEquation equation(job.system, Formula(), budget);
  const Marking growth = equation.program().evaluate({equation.program().cone(budget).ray, 0});
  const bool grows =
      std::any_of(growth.begin(), growth.begin() + net->places(), [](const Integer& rate) { return rate > 0; });
  if (!grows && std::ranges::all_of(net->initial, [](Tokens tokens) { return tokens < 8; }))
    return;  // a plain diagram does better

  std::uint64_t allowance = 5'000'000;
  unsigned variant = 0;
  std::vector<Index> order = variable_order(*net, variant, budget);
  for (std::size_t step = 0; step < (grows ? 2 : 1) * kSteps.size();) {
    const Classes last = kSteps.at(step % kSteps.size());
    std::vector<Classes> classes(net->places());
    for (Index p = 0; p < classes.size(); ++p) {
      if (growth[p] > 0 || step < kSteps.size()) classes[p] = last;
    }
    Forest forest(order, budget, classes);
    const std::uint64_t most_work = budget.work() + allowance;
    const std::optional<Forest::Node> set = reachable_set(forest, *net, most_work, budget);
    if (set && select_some(forest, *set, job.goals[0], budget) == Forest::kEmpty) {
      return job.refute({0}, {"an invariant excludes it, which follows places up to " + std::to_string(last.threshold) +
                                  " and then modulo " + std::to_string(last.period),
                              {},
                              job.wants_proof ? forest.proof(*set) : Json()});
    }
    if (set) {
      ++step;
    } else if (budget.work() < most_work) {
      return;
    } else {
      allowance *= 3;
      order = variable_order(*net, ++variant, budget);
    }
  }
}

}  // namespace vasco::engines
