#include "check/invariant.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "check/control.hpp"

namespace vasco::checker {
namespace {

Integer change_of(const Formula& atom, const Terms& effect) {
  Integer change;
  for (const auto& [variable, value] : effect) change += value * entry(atom.terms(), variable);
  return change;
}

Formula read_formula(const Json& item, std::size_t variables, std::size_t depth, Budget& budget) {
  budget.tick(100);
  require(depth < Formula::kMaxDepth, "a formula is too deep");
  if (item.at(0).is_array()) return Formula::at_most(item.at(0).terms(variables), item.at(1).integer());
  const std::string& kind = item.at(0).string();
  require(kind == "all" || kind == "any", "a formula is malformed");
  std::vector<Formula> parts;
  for (std::size_t i = 1; i < item.items().size(); ++i)
    parts.push_back(read_formula(item.at(i), variables, depth + 1, budget));
  return Formula::junction(kind == "all" ? Formula::Kind::all : Formula::Kind::any, std::move(parts));
}

// Finds the formulas for which `is_plainly_kept` is false, at the cost of the atoms that it touches.
class AtomIndex {
 public:
  AtomIndex(const std::vector<Formula>& formulas, Budget& budget) {
    for (Index i = 0; i < formulas.size(); ++i) {
      for_each_atom(formulas[i], [&](const Formula& atom) {
        budget.tick(30 * atom.terms().size());
        for (const auto& [variable, factor] : atom.terms()) factors_[variable].push_back({count(owners_), factor});
        owners_.push_back(i);
      });
    }
  }

  /// In order.
  [[nodiscard]] std::vector<Index> raised_by(const Terms& effect, Budget& budget) const {
    Terms changes;
    for (const auto& [variable, change] : effect) {
      const auto atoms = factors_.find(variable);
      if (atoms == factors_.end()) continue;
      for (const auto& [atom, factor] : atoms->second) changes.push_back({atom, factor * change});
    }
    budget.tick(10 * (effect.size() + changes.size()));
    std::vector<Index> raised;
    for (const auto& [atom, change] : normalised(std::move(changes))) {
      if (change > 0 && (raised.empty() || raised.back() != owners_[atom])) raised.push_back(owners_[atom]);
    }
    return raised;
  }

 private:
  std::unordered_map<Index, Terms> factors_;  // by variable: its factor in each atom
  std::vector<Index> owners_;                 // by atom: its formula
};

class InvariantChecker {
 public:
  InvariantChecker(const Claim& claim, const Json& proof, Budget& budget)
      : system_(claim.system), control_(system_), invariant_(system_, proof, budget), budget_(budget) {
    constraints_.variables = system_.places() + invariant_.history.size();
    for (Index v = 0; v < constraints_.variables; ++v) constraints_.forms.push_back({{{v, 1}}, 0});
    for (const std::vector<Formula>& formulas : invariant_.by_state) atoms_.emplace_back(formulas, budget);
  }

  void check_sources() const {
    Box sources = control_.sources();
    for (Index v = system_.places(); v < constraints_.variables; ++v) sources.push_back({v, 0, 0});
    for (const Formula& formula : invariant_.by_state[control_.state_in(sparse(system_.initial))]) {
      budget_.tick(100 * formula.size());
      require(!may_hold(!formula, sources), "the invariant may fail at a source");
    }
  }

  void check_action(Index t, const Json& steps) {
    const Action& action = system_.actions[t];
    const Index from = control_.state_in(action.pre);
    const Index to = control_.state_in(action.post());
    const Terms effect = with_history(control_.on_counters(action.effect), t, invariant_.history, system_.places());
    std::size_t next = 0;
    budget_.tick(50 + 5 * invariant_.history.size());
    std::vector<Index> doubtful(from == to ? 0 : invariant_.by_state[to].size());
    std::iota(doubtful.begin(), doubtful.end(), 0);
    if (from == to) doubtful = atoms_[to].raised_by(effect, budget_);
    for (const Index i : doubtful) {
      const Formula& formula = invariant_.by_state[to][i];
      budget_.tick(5 * formula.size());
      refute(from, is_broken_by(formula, effect), control_.on_counters(action.pre), steps.at(next++));
    }
  }

  void check_goal(const Formula& goal, Index state, const Json& step) {
    budget_.tick(50 * goal.size());
    const Formula here = control_.in_state(goal, state);
    if (!here.is_false()) refute(state, here, {}, step);
  }

 private:
  // No marking at or above `least` satisfies both `bad` and the formulas of the state that the step lists.
  void refute(Index state, const Formula& bad, const Terms& least, const Json& step) {
    const std::vector<Formula>& known = invariant_.by_state[state];
    constraints_.goal = {{bad}};
    constraints_.lemmas.clear();
    for (const Index i : step.at(0).indices(known.size())) constraints_.lemmas.push_back(known[i]);
    constraints_.named = [&](const Json& summand, bool& /*is_equation*/) {
      require(summand.at(1).string() == "guard", "unknown constraint");
      const Index p = summand.at(2).index(system_.places());
      return Inequality{{{p, -1}}, -entry(least, p)};
    };
    refute_linear(constraints_, step.at(1), {}, budget_);
  }

  const System& system_;
  Control control_;
  StateFormulas invariant_;
  Budget& budget_;
  Constraints constraints_;
  std::vector<AtomIndex> atoms_;  // by state
};

}  // namespace

StateFormulas::StateFormulas(const System& system, const Json& proof, Budget& budget) {
  const Control control(system);
  for (const Json& item : proof["history"].items()) {
    budget.tick(10 + 10 * item.items().size());
    for (const Term& term : history.emplace_back(item.terms(system.actions.size())))
      require(term.value > 0, "an action lowers a history counter");
  }
  require(proof["formulas"].items().size() == control.states(), "each control state needs a list of formulas");
  for (const Json& items : proof["formulas"].items()) {
    std::vector<Formula>& formulas = by_state.emplace_back();
    for (const Json& item : items.items()) {
      for_each_atom(formulas.emplace_back(read_formula(item, system.places() + history.size(), 1, budget)),
                    [&](const Formula& atom) {
                      require(control.on_counters(atom.terms()) == atom.terms(), "a formula counts a control state");
                    });
    }
  }
}

Terms with_history(Terms effect, Index action, const std::vector<Terms>& history, Index places) {
  for (Index i = 0; i < history.size(); ++i) {
    if (Integer rise = entry(history[i], action); !rise.is_zero()) effect.push_back({places + i, std::move(rise)});
  }
  return effect;
}

bool is_plainly_kept(const Formula& formula, const Terms& effect) {
  if (formula.is_atom()) return change_of(formula, effect) <= 0;
  return std::ranges::all_of(formula.parts(), [&](const Formula& part) { return is_plainly_kept(part, effect); });
}

Formula is_broken_by(const Formula& formula, const Terms& effect) {
  return !map_atoms(formula, [&](const Formula& atom) {
    return Formula::at_most(atom.terms(), atom.bound() - change_of(atom, effect));
  });
}

void check_invariant(const Claim& claim, const Json& proof, Budget& budget) {
  InvariantChecker checker(claim, proof, budget);
  checker.check_sources();
  for (Index t = 0; t < claim.system.actions.size(); ++t)
    at_step("action", t, [&] { checker.check_action(t, proof["actions"].at(t)); });
  for (Index state = 0; state < Control(claim.system).states(); ++state)
    at_step("goal in state", state, [&] { checker.check_goal(claim.goal, state, proof["goal"].at(state)); });
}

}  // namespace vasco::checker
