// An upward-closed set that holds the goal and all its predecessors, but no source.
#include <algorithm>

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

bool is_at_least(const Terms& marking, const Terms& least) {
  return std::ranges::all_of(least, [&](const Term& term) { return entry(marking, term.index) >= term.value; });
}

// Least markings whose upward closure holds the formula. Only lower bounds on single places count.
std::vector<Terms> least_markings(const Formula& formula, Budget& budget) {
  if (formula.is_atom()) {
    const bool is_lower_bound = formula.terms().size() == 1 && formula.terms()[0].value < 0;
    return {is_lower_bound ? maximum({}, {{formula.terms()[0].index, -formula.bound()}}) : Terms()};
  }
  const bool all = formula.kind() == Formula::Kind::all;
  std::vector<Terms> result(all ? 1 : 0);
  for (const Formula& part : formula.parts()) {
    const std::vector<Terms> options = least_markings(part, budget);
    const std::vector<Terms> before = all ? std::exchange(result, {}) : std::vector<Terms>(1);
    for (const Terms& a : before) {
      budget.tick(50 * options.size());
      for (const Terms& b : options) result.push_back(maximum(a, b));
    }
  }
  return result;
}

// Whether the formula asks a sum to be at least k, and the invariant keeps it below k even if all its weight sits on
// one place of the sum.
bool caps(const Inequality& invariant, const Formula& formula) {
  return formula.is_atom() && std::ranges::all_of(formula.terms(), [&](const Term& term) {
           return term.value < 0 &&
                  entry(invariant.terms, term.index) * -formula.bound() > invariant.bound * -term.value;
         });
}

}  // namespace

void check_upward(const Claim& claim, const Json& proof, Budget& budget) {
  const System& system = claim.system;
  // Each is a sum of places that no action raises, so no reachable marking covers one where it is above its start.
  std::vector<Inequality> invariants;
  for (const Json& item : proof["weights"].items()) {
    at_step("weights", invariants.size(), [&] {
      const Terms terms = item.terms(system.places());
      Marking weights(system.places());
      add_to(weights, terms);
      budget.tick(system.size());
      for (const Term& term : terms) require(term.value > 0, "a weight is negative");
      for (const Index p : system.open) require(weights[p].is_zero(), "a place with a lower bound has a weight");
      for (const Action& action : system.actions) require(dot(action.effect, weights) <= 0, "an action raises the sum");
      invariants.push_back({terms, dot(terms, system.initial)});
    });
  }
  std::vector<Terms> basis;
  std::vector<std::vector<Index>> by_last_place(system.places());
  for (const Json& item : proof["basis"].items()) {
    const Terms& least = basis.emplace_back(maximum({}, item.terms(system.places())));
    const auto above_source = [&](const Term& term) {
      return term.value > system.initial[term.index] && !std::ranges::binary_search(system.open, term.index);
    };
    at_step("basis", basis.size() - 1,
            [&] { require(std::ranges::any_of(least, above_source), "a source covers it"); });
    by_last_place[least.back().index].push_back(count(basis) - 1);
  }
  const auto is_excluded = [&](const Terms& marking) {
    budget.tick(20 + 10 * invariants.size());
    for (const auto& [terms, bound] : invariants) {
      Integer sum;
      for (const auto& [p, tokens] : marking) sum += entry(terms, p) * tokens;
      if (sum > bound) return true;
    }
    return std::ranges::any_of(marking, [&](const Term& term) {
      budget.tick(5 * by_last_place[term.index].size());
      return std::ranges::any_of(by_last_place[term.index], [&](Index b) { return is_at_least(marking, basis[b]); });
    });
  };
  for (const Formula& part : claim.goal.kind() == Formula::Kind::any ? claim.goal.parts() : std::vector{claim.goal}) {
    budget.tick(10 * invariants.size() * part.terms().size());
    if (std::ranges::any_of(invariants, [&](const Inequality& invariant) { return caps(invariant, part); })) continue;
    for (const Terms& least : least_markings(part, budget))
      require(is_excluded(least), "the set misses a part of the goal");
  }
  const std::vector<Terms> changes = system.changes();
  for (std::size_t b = 0; b < basis.size(); ++b) {
    at_step("basis", b, [&] {
      // An action that raises none of its places comes from a marking that covers it.
      for (const Term& term : basis[b]) {
        for (const auto& [t, change] : changes[term.index]) {
          require(change < 0 || is_excluded(system.actions[t].before(basis[b])), "the set misses a predecessor");
        }
      }
    });
  }
}

}  // namespace vasco::checker
