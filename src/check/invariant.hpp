// Rule `invariant`: a list of formulas for each control state, which holds at the sources, which every action keeps,
// and which excludes the goal. By induction on the length of a run, no run ends in the goal.
// The formulas may also speak of history counters. These start at zero and only rise, so they never stop an action.
#pragma once

#include <vector>

#include "check/rules.hpp"

namespace vasco::checker {

/// What a proof claims to be inductive.
struct StateFormulas {
  StateFormulas(const System& system, const Json& proof, Budget& budget);

  /// For each history counter, what the actions add to it. Counter i is variable `places + i`.
  std::vector<Terms> history;
  std::vector<std::vector<Formula>> by_state;
};

/// The effect of the action, followed by what it adds to the history counters.
Terms with_history(Terms effect, Index action, const std::vector<Terms>& history, Index places);
/// Whether the effect raises the left side of no atom, so that the formula stays true.
bool is_plainly_kept(const Formula& formula, const Terms& effect);
/// Holds where the formula is false after the effect.
Formula is_broken_by(const Formula& formula, const Terms& effect);

void check_invariant(const Claim& claim, const Json& proof, Budget& budget);

}  // namespace vasco::checker
