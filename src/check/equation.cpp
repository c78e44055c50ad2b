// The state equation, with lemmas about traps and siphons.
#include <algorithm>

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

// Once the places hold a token they keep one, unless an action takes from them and gives nothing back.
Formula trap_lemma(const System& system, const std::vector<bool>& inside) {
  const auto is_inside = [&](const Term& arc) { return inside[arc.index]; };
  Terms tokens;
  Terms leaks;
  Terms feeds;
  for (Index p = 0; p < system.places(); ++p) {
    if (inside[p]) tokens.push_back({p, 1});
  }
  for (Index t = 0; t < system.actions.size(); ++t) {
    if (std::ranges::any_of(system.actions[t].post(), is_inside)) {
      feeds.push_back({system.places() + t, 1});
    } else if (std::ranges::any_of(system.actions[t].pre, is_inside)) {
      leaks.push_back({system.places() + t, 1});
    }
  }
  const Formula never_marked = dot(tokens, system.initial) > 0 ? Formula::constant(false) : Formula::at_most(feeds, 0);
  return Formula::any({Formula::at_least(tokens, 1), Formula::at_least(leaks, 1), never_marked});
}

// An action that needs more than the places start with waits for one that fills them and needs no more.
Formula siphon_lemma(const System& system, const std::vector<bool>& inside) {
  for (const Index p : system.open) require(!inside[p], "a siphon has a place with a lower bound");
  Terms waiting;
  Terms starters;
  for (Index t = 0; t < system.actions.size(); ++t) {
    const Action& action = system.actions[t];
    if (std::ranges::any_of(
            action.pre, [&](const Term& arc) { return inside[arc.index] && arc.value > system.initial[arc.index]; })) {
      waiting.push_back({system.places() + t, 1});
    } else if (std::ranges::any_of(action.effect,
                                   [&](const Term& arc) { return inside[arc.index] && arc.value > 0; })) {
      starters.push_back({system.places() + t, 1});
    }
  }
  return Formula::at_most(waiting, 0) || Formula::at_least(starters, 1);
}

}  // namespace

std::vector<Formula> lemmas_of(const System& system, const Json& lemmas, Budget& budget) {
  std::vector<Formula> result;
  for (const Json& lemma : lemmas.items()) {
    at_step("lemma", result.size(), [&] {
      budget.tick(10 * system.size());
      std::vector<bool> inside(system.places());
      for (const Index p : lemma.at(1).indices(system.places())) inside[p] = true;
      const std::string& kind = lemma.at(0).string();
      require(kind == "trap" || kind == "siphon", "unknown rule");
      result.push_back(kind == "trap" ? trap_lemma(system, inside) : siphon_lemma(system, inside));
    });
  }
  return result;
}

void check_equation(const Claim& claim, const Json& proof, Budget& budget) {
  const System& system = claim.system;
  Constraints constraints{
      system.actions.size() + system.open.size(), {}, {{claim.goal}}, lemmas_of(system, proof["lemmas"], budget), {}};
  std::vector<Terms> changes = system.changes_with_sources();
  for (Index p = 0; p < system.places(); ++p) constraints.forms.push_back({std::move(changes[p]), system.initial[p]});
  for (Index t = 0; t < system.actions.size(); ++t) constraints.forms.push_back({{{t, 1}}, 0});
  constraints.named = [&](const Json& summand, bool& /*is_equation*/) {
    require(summand.at(1).string() == "place", "unknown constraint");
    const Affine& tokens = constraints.forms[summand.at(2).index(system.places())];
    return Inequality{scaled(tokens.terms, -1), tokens.constant};
  };
  refute_linear(constraints, proof["refutation"], {}, budget);
}

}  // namespace vasco::checker
