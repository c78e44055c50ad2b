#include "engines/sat/unary.hpp"

#include <algorithm>

namespace vasco::engines::sat {
namespace {

// A counter may get this far from its start.
constexpr int kWidestSwing = 12;
// A place may pass the numbers that concern it by so many tokens, and a sum by so much.
constexpr int kSpareTokens = 1;
constexpr int kSpareOfSum = 3;

}  // namespace

Unary::Unary(Integer low, const Integer& start, const Integer& high) : low_(std::move(low)) {
  for (Integer value = low_; value < high; value += 1)
    rungs_.push_back(start > value ? SatSolver::kTrue : -SatSolver::kTrue);
}

int Unary::at_least(const Integer& value) const {
  const Integer rung = value - low_ - 1;
  if (rung < 0) return SatSolver::kTrue;
  return rung < rungs_.size() ? rungs_[static_cast<std::size_t>(rung.small())] : -SatSolver::kTrue;
}

int Unary::has_room_for(const Integer& change) const {
  return change < 0 ? at_least(low_ - change) : -at_least(low_ + rungs_.size() - change + 1);
}

// A rise keeps each rung that was true, and a fall each that was false, whether the action fires or not.
void Unary::add_if(int fires, const Integer& change, SatSolver& solver) {
  const Unary old = *this;
  const int sign = change.sign();
  for (std::size_t i = 0; i < rungs_.size(); ++i) {
    const int same = sign * old.rungs_[i];
    const int moved = sign * old.at_least(low_ + i + 1 - change);
    if (same == moved || same == SatSolver::kTrue) continue;
    const int now = solver.new_variable();
    solver.add({-same, now});
    solver.add({-fires, -moved, now});
    solver.add({-now, moved});
    solver.add({-now, same, fires});
    rungs_[i] = sign * now;
  }
}

std::vector<Unary> windows_for(const checker::CubeSpace& space, const std::vector<Process>& processes, Budget& budget) {
  Marking lows = space.initial;
  Marking highs = space.initial;
  const auto include = [&](Index counter, const Integer& value) {
    budget.tick(5);
    lows[counter] = std::min(lows[counter], value);
    highs[counter] = std::max(highs[counter], value);
  };
  for (const Action& action : space.actions) {
    for (const auto& [p, needed] : action.pre) include(p, needed);
    for (const auto& [v, change] : action.effect)
      include(v, v < space.places ? abs(change) : space.initial[v] + change);
  }
  const auto include_bound = [&](const checker::Literal& literal) {
    const Index variable = checker::variable_of(literal.side);
    if (variable < space.counters()) include(variable, literal.least * checker::sign_of(literal.side));
  };
  include_bound(space.goal);
  for (const checker::CubeSpace::Junction& junction : space.junctions)
    std::ranges::for_each(junction.parts, include_bound);
  for (Index v = 0; v < space.counters(); ++v) {
    lows[v] = std::max(v < space.places ? 0 : lows[v] - kSpareOfSum, space.initial[v] - kWidestSwing);
    highs[v] = std::min(highs[v] + (v < space.places ? kSpareTokens : kSpareOfSum), space.initial[v] + kWidestSwing);
  }
  for (const Process& process : processes) {
    for (const Index p : process.places) highs[p] = 1;
  }
  std::vector<Unary> counters;
  for (Index v = 0; v < space.counters(); ++v) counters.emplace_back(lows[v], space.initial[v], highs[v]);
  return counters;
}

}  // namespace vasco::engines::sat
