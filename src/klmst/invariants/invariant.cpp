#include "klmst/invariants/invariant.hpp"

#include <array>

#include "klmst/invariants/induction.hpp"

namespace vasco::klmst {
namespace {

constexpr int kMostTraps = 40;
constexpr std::size_t kLargestNegatedGoal = 8;

// Adds shapes, the cheap and readable ones first, until the facts exclude the goal.
class InvariantSearch {
 public:
  InvariantSearch(const Machine& machine, const Formula& goal, Budget& budget)
      : facts_(machine), induction_(facts_, budget), goal_(goal), budget_(budget) {}

  std::optional<InductiveInvariant> run() {
    add_ranges(facts_, goal_, budget_);
    add_equations(facts_, budget_);
    std::map<Index, linear::Refutation> exclusions;
    for (Index state = 0; state < facts_.machine.states(); ++state) {
      budget_.tick(50 * goal_.size());
      const Formula here = facts_.machine.in_state(goal_, state);
      if (here.is_false()) continue;
      linear::Outcome outcome = exclude(state, here);
      if (!outcome.refuted()) return std::nullopt;
      exclusions[state] = std::move(outcome.refutation);
    }
    // It now follows from the rest, and it is the shortest reason why the actions that need the goal never fire.
    if (facts_.assumes_no_goal && goal_.size() <= kLargestNegatedGoal) facts_.add_everywhere(!goal_);
    return induction_.prove(exclusions);
  }

 private:
  using Source = void (*)(Facts&, Budget&);

  linear::Outcome exclude(Index state, const Formula& goal) {
    linear::Outcome outcome = induction_.meet(state, goal);
    const auto try_source = [&](Source source) {
      if (outcome.refuted() || std::ranges::find(tried_, source) != tried_.end()) return;
      tried_.push_back(source);
      const std::size_t before = facts_.by_state[state].size();
      source(facts_, budget_);
      if (facts_.by_state[state].size() > before) outcome = induction_.meet(state, goal);
    };
    try_source(add_congruences);
    for (; traps_ < kMostTraps && outcome.solved() && add_trap(facts_, state, outcome.point.numerators, budget_);
         ++traps_)
      outcome = induction_.meet(state, goal);
    try_source(add_precedences);
    try_source(add_conserved_sums);
    if (!outcome.refuted() && add_potentials(facts_, state, goal, budget_)) outcome = induction_.meet(state, goal);
    try_source(add_step_limit);
    return outcome;
  }

  Facts facts_;
  Induction induction_;
  const Formula& goal_;
  Budget& budget_;
  std::vector<Source> tried_;
  int traps_ = 0;
};

}  // namespace

std::optional<InductiveInvariant> find_invariant(const Machine& machine, const Formula& goal, Budget& budget) {
  return InvariantSearch(machine, goal, budget).run();
}

}  // namespace vasco::klmst
