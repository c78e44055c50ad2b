// Least upper bounds. Walks raise the low ends and the state equation lowers the high ones. A decision diagram or the
// Karp–Miller tree gives all at once, and reachability questions close what gaps are left.
#include <algorithm>
#include <array>

#include "model/colouring.hpp"
#include "questions/bounds/methods.hpp"
#include "questions/pursuit/bounds.hpp"

namespace vasco {
namespace questions {
namespace {

struct Method {
  const char* name;
  void (*run)(const Stage&, Budget&);
  /// For each open sum, up to `kMostWeighedSums`.
  double weight = 0;
  double delay_ms = 0;
};

constexpr std::array kMethods = {
    Method{.name = "flows", .run = bound_by_flows, .weight = 6},
    Method{.name = "equation", .run = bound_by_equation, .weight = 2, .delay_ms = 0.05},
    Method{.name = "walk", .run = climb, .weight = 1.5},
    Method{.name = "diagram", .run = bound_by_diagram, .weight = 2, .delay_ms = 0.2},
    Method{.name = "tree", .run = bound_by_tree, .weight = 0.15},
};
constexpr double kStageWeight = 5;
constexpr std::size_t kMostWeighedSums = 16;

std::function<double()> for_each_open_sum(const Tally& tally, double weight) {
  return
      [&tally, weight] { return weight * static_cast<double>(std::min(tally.ledger.open_count(), kMostWeighedSums)); };
}

void add_skeleton_caps(Tally& tally) {
  const auto next = std::make_shared<std::atomic<Index>>(0);
  const auto run = [&tally, next](Budget& budget) {
    for (Index sum = (*next)++; sum < tally.size(); sum = (*next)++) {
      const auto note = [&](const Integer& high, const solver::Outcome& outcome) {
        tally.note_cap(outcome.engine, {sum, high}, outcome.refutation);
      };
      if (tally.ledger.is_open(sum)) cap_by_skeleton(tally.solver, tally.net, tally.terms(sum), note, budget);
    }
  };
  for (std::size_t i = 0; i < std::min<std::size_t>(tally.size(), kMostWeighedSums); ++i)
    tally.solver.add({.name = "skeleton", .run = run, .weight = for_each_open_sum(tally, kStageWeight)});
}

// In a net that is not plain, the probes do all the rest.
void add_methods(Tally& tally, Budget& budget) {
  if (colours::is_folded(tally.net)) add_skeleton_caps(tally);
  if (!tally.system) return;
  const auto stage = std::make_shared<const Stage>(tally, budget);
  for (const Method& method : kMethods) {
    tally.solver.add({.name = method.name,
                      .run = [stage, &method](Budget& own) { method.run(*stage, own); },
                      .weight = for_each_open_sum(tally, method.weight),
                      .delay = method.delay_ms / 1000});
  }
}

}  // namespace
}  // namespace questions

bool BoundsResult::complete() const {
  return std::ranges::all_of(bounds, [](const Bound& result) { return result.bound.has_value(); });
}

BoundsResult find_bounds(const Problem& problem, const BoundsOptions& options) {
  problem.validate();
  questions::Tally tally(problem, options);
  tally.solver.add({.name = "reduce",
                    .run = [&](Budget& budget) { questions::add_methods(tally, budget); },
                    .weight = questions::for_each_open_sum(tally, questions::kStageWeight)});
  questions::add_probes(tally);
  BoundsResult result = tally.run();
  if (options.on_finish) options.on_finish(result);
  return result;
}

std::vector<Bound> bounds(const Problem& problem, const BoundsOptions& options) {
  return find_bounds(problem, options).bounds;
}

}  // namespace vasco
