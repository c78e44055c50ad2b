// The facts that linear programs find.
// The state equation forgets where each action fires. Give each action, beside its count, the sum of the markings at
// which it fires. Tokens then balance at every state, and a known fact a·m ≤ b gives a·sum ≤ b·count. If that has no
// solution, Farkas's weights on the balances are a linear function for each state that no action raises. So a product
// such as n · rounds comes out with its coefficient, at a cost that does not depend on n.
#include <algorithm>

#include "klmst/invariants/facts.hpp"
#include "linear/integer_program.hpp"

namespace vasco::klmst {
namespace {

constexpr std::size_t kMostSums = 20'000;
constexpr std::size_t kMostGoalCases = 100;
constexpr std::size_t kMostPlacesForConservedSums = 64;
constexpr std::size_t kMostActionsForStepLimit = 8;
constexpr std::size_t kNodesForStepLimit = 300;

// Visit 0 ends the run, once. Visit 1 + i is the i-th live action. A visit has a count, and for each counter the sum
// of the tokens above what it needs. The last variables are the tokens above the least source.
class Visits {
 public:
  Visits(const Facts& facts, Index last_state, const Formula& goal, Budget& budget)
      : facts_(facts),
        machine_(facts.machine),
        width_(1 + count(machine_.counters)),
        position_(machine_.dimension(), kNone),
        program_(number_variables()) {
    const Index states = machine_.states();
    std::vector<Terms> rows(states * width_);
    for (Index visit = 0; visit <= facts.live.size(); ++visit) {
      const Index t = visit == 0 ? kNone : facts.live[visit - 1];
      const Index state = visit == 0 ? last_state : machine_.source_state[t];
      budget.tick(100 * width_);
      add_marking(rows, state, visit, 1, need_of(visit));
      if (visit > 0) add_marking(rows, machine_.target_state[t], visit, -1, machine_.actions[t].post());
      multiply_facts(state, visit, budget);
    }
    const Index first = machine_.initial_state * width_;
    Index extra = (count(facts.live) + 1) * width_;
    for (const Index p : machine_.system.open) rows[first + position_[p]].push_back({extra++, -1});
    start_ = Marking(rows.size());
    start_[first] = 1;
    for (const Index p : machine_.counters) start_[first + position_[p]] = machine_.system.initial[p];
    for (Index row = 0; row < rows.size(); ++row) {
      budget.tick(100 + 30 * rows[row].size());
      rows[row] = normalised(std::move(rows[row]));
      program_.require_equal(rows[row], start_[row], {"balance", row});
    }
    program_.require_equal({{0, 1}}, 1, {"once"});
    program_.require({goal}, "goal");
  }

  linear::IntegerProgram& program() { return program_; }

  /// By state: the function that a leaf of the refutation gives is at most what it is at the source.
  [[nodiscard]] std::vector<Formula> potentials(const linear::Refutation::Node& leaf) const {
    Terms weights;
    for (const auto& [fact, weight] : leaf.summands) {
      if (fact.kind == "balance") weights.push_back({fact.first, weight});
    }
    std::vector<Inequality> bounds(machine_.states(), {{}, dot(weights, start_)});
    for (const auto& [row, weight] : weights) {
      Inequality& bound = bounds[row / width_];
      if (row % width_ == 0) bound.bound -= weight;
      if (row % width_ > 0) bound.terms.push_back({machine_.counters[row % width_ - 1], weight});
    }
    std::vector<Formula> formulas;
    for (Inequality& bound : bounds) formulas.push_back(Formula::at_most(std::move(bound.terms), bound.bound));
    return formulas;
  }

 private:
  linear::IntegerProgram number_variables() {
    std::vector<Affine> last(machine_.dimension());
    for (Index i = 1; i < width_; ++i) {
      position_[machine_.counters[i - 1]] = i;
      last[machine_.counters[i - 1]].terms = {{i, 1}};
    }
    return {std::vector<int>((facts_.live.size() + 1) * width_ + machine_.system.open.size(), 1), std::move(last)};
  }

  [[nodiscard]] const Terms& need_of(Index visit) const {
    return visit == 0 ? machine_.nothing : machine_.actions[facts_.live[visit - 1]].pre;
  }

  void add_marking(std::vector<Terms>& rows, Index state, Index visit, int sign, const Terms& least) const {
    for (Index i = 0; i < width_; ++i) rows[state * width_ + i].push_back({visit * width_ + i, sign});
    for (const auto& [p, tokens] : least)
      rows[state * width_ + position_[p]].push_back({visit * width_, tokens * sign});
  }

  void multiply_facts(Index state, Index visit, Budget& budget) {
    for (const Facts::Fact& fact : facts_.by_state[state]) {
      for (const Subformula& part : Subformula{fact.formula}.conjuncts()) {
        const Formula& atom = part.formula;
        budget.tick(100 + 50 * atom.terms().size());
        if (!atom.is_atom() || atom.terms().back().index >= machine_.dimension()) continue;
        Terms terms{{visit * width_, -atom.bound()}};
        for (const auto& [p, factor] : atom.terms()) {
          terms.front().value += factor * entry(need_of(visit), p);
          terms.push_back({visit * width_ + position_[p], factor});
        }
        program_.require({normalised(std::move(terms)), 0}, {"known"});
      }
    }
  }

  const Facts& facts_;
  const Machine& machine_;
  Index width_;
  std::vector<Index> position_;
  linear::IntegerProgram program_;
  Marking start_;
};

}  // namespace

bool add_potentials(Facts& facts, Index state, const Formula& goal_there, Budget& budget) {
  if ((facts.live.size() + facts.machine.states()) * facts.machine.counters.size() > kMostSums) return false;
  Visits visits(facts, state, goal_there, budget);
  const linear::Outcome outcome = visits.program().solve(budget, {.nodes = kMostGoalCases, .integral = false});
  if (!outcome.refuted()) return false;
  const std::vector<bool> used = outcome.refutation.used();
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i] || outcome.refutation.nodes[i].summands.empty()) continue;
    budget.tick(100 * facts.by_state.size());
    const std::vector<Formula> potentials = visits.potentials(outcome.refutation.nodes[i]);
    for (Index q = 0; q < potentials.size(); ++q) facts.add(q, potentials[q]);
  }
  return true;
}

void add_conserved_sums(Facts& facts, Budget& budget) {
  const System& system = facts.machine.system;
  if (facts.machine.counters.size() > kMostPlacesForConservedSums) return;
  linear::IntegerProgram weights(std::vector<int>(system.places(), 1), {});
  for (const Index t : facts.live) {
    budget.tick(100);
    weights.require({system.actions[t].effect, 0}, {"action", t});
  }
  for (const Index p : system.open) weights.require({{{p, 1}}, 0}, {"open", p});
  std::vector<bool> is_covered(system.places());
  for (const Index p : facts.machine.counters) {
    if (is_covered[p]) continue;
    const linear::Outcome outcome = weights.solve_with({{{p, -1}}, -1}, budget, {.integral = false});
    if (!outcome.solved()) continue;
    const Terms sum = sparse(outcome.point.numerators);
    for (const Term& term : sum) is_covered[term.index] = true;
    facts.add_everywhere(Formula::at_most(sum, dot(sum, system.initial)));
  }
}

// The limit is the length of the shortest solution that ends in a deadlock. It holds if no other one is that long.
void add_step_limit(Facts& facts, Budget& budget) {
  const System& system = facts.machine.system;
  if (system.actions.size() > kMostActionsForStepLimit || !system.open.empty()) return;
  const Index actions = count(system.actions);
  std::vector<Affine> tokens;
  for (Terms& changes : system.changes()) tokens.push_back({std::move(changes), system.initial[tokens.size()]});
  linear::IntegerProgram program(std::vector<int>(actions, 1), tokens);
  for (const Affine& form : tokens) program.require({scaled(form.terms, -1), form.constant}, {"place"});
  std::vector<Formula> disabled;
  Terms steps;
  for (Index t = 0; t < actions; ++t) {
    std::vector<Formula> lacks;
    for (const auto& [p, need] : system.actions[t].pre) lacks.push_back(Formula::at_most({{p, 1}}, need - 1));
    disabled.push_back(Formula::any(std::move(lacks)));
    steps.push_back({t, 1});
  }
  const Formula deadlock = Formula::all(std::move(disabled));
  const linear::Effort effort{.nodes = kNodesForStepLimit};
  const auto any_end = program.checkpoint();
  program.require({deadlock}, "goal");
  const linear::Outcome stuck = program.solve(budget, effort);
  if (!stuck.solved()) return;
  const Integer limit = dot(steps, program.least_solution(stuck.point.numerators, steps, budget, effort));
  program.rollback(any_end);
  program.require({!deadlock}, "goal");
  program.require_equal(steps, limit, {"length"});
  if (!program.solve(budget, effort).refuted()) return;

  for (Term& term : steps) term.index = facts.add_history({term});
  facts.add_everywhere(Formula::at_most(steps, limit));
  for (Index p = 0; p < system.places(); ++p) {
    Terms balance{{p, 1}};
    for (const auto& [t, change] : tokens[p].terms) balance.push_back({steps[t].index, -change});
    facts.add_everywhere(Formula::equal(balance, system.initial[p]));
  }
}

}  // namespace vasco::klmst
