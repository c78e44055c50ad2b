#include "questions/pursuit/bounds.hpp"

#include <algorithm>

#include "check/skeleton.hpp"
#include "model/runs.hpp"

namespace vasco::questions {
namespace {

/// Each try replays the run, so only its first steps are looked at.
constexpr std::size_t kMostPumpSteps = 200;
constexpr std::size_t kLongestWindow = 12;
/// Past this the skeleton is taken to have no bound.
constexpr unsigned kMostSkeletonSquarings = 8;

// Goes along the run, and makes a loop of each step that can be one and lets the rest go on.
std::optional<PumpedRun> pump_steps(const Net& net, const Witness& run, const Terms& sum, Budget& budget) {
  PumpedRun found{{run.source, {}}, {}};
  for (const Step& step : run.steps) {
    found.run.steps.push_back(step);
    while (pump(net, found.run, found.loops, sum, budget) == Pumping::fails && !found.loops.empty())
      found.loops.pop_back();
    found.loops.push_back(count(found.run.steps) - 1);
    const Pumping result = pump(net, found.run, found.loops, sum, budget);
    if (result == Pumping::raises) return found;
    if (result == Pumping::fails) found.loops.pop_back();
  }
  return std::nullopt;
}

// Makes one loop of a few steps in a row, at the end of the run or after one of its first steps.
std::optional<PumpedRun> pump_window(const Net& net, const Witness& run, const Terms& sum, Budget& budget) {
  for (std::size_t end = 2; end <= run.steps.size();
       end = end < 2 * kLongestWindow ? end + 1 : std::max(end + 1, run.steps.size())) {
    for (std::size_t size = 2; size <= std::min(end, kLongestWindow); ++size) {
      const auto first = run.steps.begin() + static_cast<std::ptrdiff_t>(end - size);
      PumpedRun found{{run.source, {run.steps.begin(), first}}, {static_cast<Index>(end - size)}};
      found.run.steps.push_back(Step::loop(1, {first, first + static_cast<std::ptrdiff_t>(size)}));
      if (pump(net, found.run, found.loops, sum, budget) == Pumping::raises) return found;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<PumpedRun> find_pump(const Net& net, const Witness& run, const Terms& sum, Budget& budget) {
  Witness start{run.source, {}};
  if (pump(net, start, {}, sum, budget) == Pumping::raises) return PumpedRun{start, {}};
  start.steps.assign(run.steps.begin(),
                     run.steps.begin() + static_cast<std::ptrdiff_t>(std::min(run.steps.size(), kMostPumpSteps)));
  std::optional<PumpedRun> found = pump_steps(net, start, sum, budget);
  return found ? found : pump_window(net, start, sum, budget);
}

void cap_by_skeleton(solver::Solver& solver, const Net& folded, const Terms& sum,
                     const std::function<void(const Integer&, const solver::Outcome&)>& on_cap, Budget& budget) {
  const checker::Skeleton skeleton(folded, budget);
  if (!skeleton.net().is_plain()) return;
  const auto system = std::make_shared<const System>(skeleton.net());
  Integer possible = -1;
  std::optional<Integer> high;
  solver::Outcome best;
  for (unsigned squarings = 0; high ? possible < *high : squarings < kMostSkeletonSquarings; ++squarings) {
    const Integer value = high ? (possible + *high + 1) / 2 : (possible + 2) * (possible + 2);
    solver::Outcome outcome = solver.decide(system, skeleton.goal(Formula::at_least(sum, value)), budget);
    if (outcome.refutation) {
      high = value - 1;
      best = std::move(outcome);
    } else {
      possible = value;
    }
  }
  if (!high) return;
  best.refutation = lifted(*best.refutation, Json::object({{"rule", "skeleton"}}), kWithoutColours);
  on_cap(*high, best);
}

}  // namespace vasco::questions
