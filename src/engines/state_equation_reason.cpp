// A refutation of the state equation as a proof, and as invariants for people.
#include <algorithm>

#include "engines/state_equation.hpp"

namespace vasco::engines {
namespace {

using Branch = linear::Refutation::Node;
using Relation = Invariant::Relation;

Formula part_at(Subformula formula, Index position) {
  while (formula.position != position) {
    const std::vector<Subformula> parts = formula.parts();
    formula = *std::prev(std::ranges::upper_bound(parts, position, {}, &Subformula::position));
  }
  return formula.formula;
}

// The sum of a Farkas leaf, in places, is an inequality that no action breaks and that the goal does.
void add_invariants(const System& system, const std::vector<Affine>& forms,
                    const std::vector<std::pair<Formula, Integer>>& summands, std::vector<Invariant>& invariants) {
  Integer scale = 1;
  Marking divisors;
  for (const auto& [atom, weight] : summands) {
    const Inequality in_actions = substituted(atom, forms);
    Integer divisor;
    for (const Term& term : in_actions.terms) divisor = gcd(divisor, term.value);
    if (divisor > 1 && !(in_actions.bound % divisor).is_zero()) {
      const Terms terms = scaled(atom.terms(), atom.terms()[0].value.sign());
      invariants.push_back({terms, Relation::congruent, dot(terms, system.initial) % divisor, divisor});
    }
    divisor = divisors.emplace_back(std::max<Integer>(divisor, 1));
    scale *= divisor / gcd(scale, divisor);
  }
  Terms sum;
  for (std::size_t i = 0; i < summands.size(); ++i) {
    const Integer weight = summands[i].second * scale / divisors[i];
    for (const auto& [p, factor] : summands[i].first.terms()) sum.push_back({p, factor * weight});
  }
  sum = normalised(std::move(sum));
  if (sum.empty()) return;
  sum = tightened({sum, 0}).terms;
  const bool is_constant = substituted(Formula::at_most(sum, 0), forms).terms.empty();
  if (is_constant && sum[0].value < 0) sum = scaled(sum, -1);
  invariants.push_back({sum, is_constant ? Relation::equal : Relation::at_least, dot(sum, system.initial), 0});
}

}  // namespace

std::vector<Invariant> StateEquation::invariants(const linear::Refutation& refutation) const {
  constexpr std::size_t kMostNodes = 40;
  const std::vector<const Branch*> nodes = refutation.preorder(kMostNodes + 1);
  if (nodes.size() > kMostNodes) return {};
  std::vector<Invariant> found;
  for (const Branch* node : nodes) {
    if (node->kind != Branch::Kind::sum && node->fact.kind != "goal") return {};
    std::vector<std::pair<Formula, Integer>> summands;
    for (const auto& [fact, weight] : node->summands) {
      if (fact.kind == "lemma") {
        const Formula& trap = lemmas_[fact.first].formula;
        if (!trap.is_atom() || trap.terms().back().index >= system_.places()) return {};
        found.push_back({scaled(trap.terms(), -1), Relation::at_least, 1, 0});
      }
      summands.emplace_back(fact.kind == "place"  ? Formula::at_least({{fact.first, 1}}, 0)
                            : fact.kind == "goal" ? part_at({goal_}, fact.first)
                                                  : lemmas_[fact.first].formula,
                            weight);
    }
    add_invariants(system_, program_.forms(), summands, found);
  }
  std::vector<Invariant> distinct;
  for (Invariant& invariant : found) {
    if (std::ranges::find(distinct, invariant) == distinct.end()) distinct.push_back(std::move(invariant));
  }
  return distinct;
}

std::vector<Invariant> quick_invariants(const System& system, const Formula& goal) try {
  Budget budget;
  budget.on_poll = [&] {
    if (budget.work() > 5'000'000) throw LimitReached("timeout");
  };
  StateEquation equation(system, goal, budget);
  const linear::Outcome outcome = equation.program().solve(
      budget,
      {.nodes = 60, .integral = false, .examine = [&](const linear::Point& point) { return equation.refine(point); }});
  return outcome.refuted() ? equation.reason(outcome.refutation, false).invariants : std::vector<Invariant>();
} catch (const LimitReached&) {
  return {};
}

Reason StateEquation::reason(const linear::Refutation& refutation, bool with_proof) const {
  linear::Refutation renumbered = refutation;
  std::vector<Index> number(lemmas_.size(), kNone);
  Json lemmas = Json::list();
  const auto renumber = [&](linear::Fact& fact) {
    if (fact.kind != "lemma") return;
    if (number[fact.first] == kNone) {
      number[fact.first] = count(lemmas.items());
      lemmas.push(Json::list({lemmas_[fact.first].is_trap ? "trap" : "siphon", Json::of(lemmas_[fact.first].places)}));
    }
    fact.first = number[fact.first];
  };
  const std::vector<bool> used = refutation.used();
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i]) continue;
    Branch& node = renumbered.nodes[i];
    renumber(node.fact);
    for (linear::Refutation::Summand& summand : node.summands) renumber(summand.fact);
  }
  Reason result{lemmas.items().empty() ? "the state equation has no solution"
                                       : "the state equation has no solution that respects its traps and siphons",
                invariants(refutation)};
  if (with_proof) {
    result.proof = Json::object({{"rule", "equation"}});
    result.proof.set("lemmas", std::move(lemmas)).set("refutation", renumbered.to_json(budget_));
  }
  return result;
}

}  // namespace vasco::engines
