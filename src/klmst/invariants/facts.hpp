// What is known to hold in each control state, and the sources of such facts.
// A source adds only facts that, with those before them, are inductive under the live actions. An action is not live if
// the facts disable it, or if it needs the goal to hold already: a shortest run to the goal has no use for it.
// Nothing rests on this, since `prove` derives every step again.
#pragma once

#include <optional>
#include <vector>

#include "klmst/invariants/invariant.hpp"

namespace vasco::klmst {

struct Facts {
  struct Fact {
    Formula formula;
    std::optional<Statement> statement;
  };

  explicit Facts(const Machine& of) : machine(of), by_state(of.states()) {}

  /// Each says `formula` of the counters, and `terms` of the counters and the control states.
  void add(Index state, const Formula& formula);
  void add_equation(Index state, const Terms& terms, const Integer& value);
  void add_everywhere(const Formula& formula);
  /// A counter that starts at zero, and that each action raises by its entry. Returns its index in formulas.
  Index add_history(Terms by_action);
  [[nodiscard]] Index variables() const { return machine.dimension() + count(history); }

  const Machine& machine;
  std::vector<std::vector<Fact>> by_state;
  std::vector<Terms> history;
  std::vector<Index> live;
  /// Whether an action was left out because it needs the goal.
  bool assumes_no_goal = false;
};

/// A range for each counter, with thresholds from the guards. It comes first, and finds the live actions.
void add_ranges(Facts& facts, const Formula& goal, Budget& budget);
/// All linear equations that follow from the effects (Karr 1976).
void add_equations(Facts& facts, Budget& budget);
/// All congruences that follow from the effects (Granger 1991).
void add_congruences(Facts& facts, Budget& budget);
/// "This counter has not risen, or that one keeps the tokens that the rise left there."
void add_precedences(Facts& facts, Budget& budget);
/// Sums with positive weights that no action raises.
void add_conserved_sums(Facts& facts, Budget& budget);
/// A marked trap that is empty in the marking, if there is one.
bool add_trap(Facts& facts, Index state, const Marking& marking, Budget& budget);
/// A linear function for each state that no action raises, and that is too high where the goal holds in `state`.
bool add_potentials(Facts& facts, Index state, const Formula& goal_there, Budget& budget);
/// The state equation, and a limit on the number of steps if all runs get stuck after just that many.
void add_step_limit(Facts& facts, Budget& budget);

}  // namespace vasco::klmst
