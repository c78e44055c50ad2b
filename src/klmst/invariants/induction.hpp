// From facts to the proof of rule `invariant`.
// It starts from the facts that exclude the goal. Each action must keep each of them, and the refutations that show
// it name further facts, until the set is closed. So the invariant holds no fact that its proof does not use.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "klmst/invariants/facts.hpp"
#include "linear/integer_program.hpp"

namespace vasco::klmst {

class Induction {
 public:
  Induction(const Facts& facts, Budget& budget) : facts_(facts), budget_(budget), programs_(facts.by_state.size()) {}

  /// Looks for a marking in that state that satisfies both the facts so far and the formula.
  linear::Outcome meet(Index state, const Formula& formula, const Terms& least = {});
  /// `exclusions` has, for each state in which the goal is not false, the refutation that `meet` gave for it.
  /// Nothing if a step cannot be shown.
  std::optional<InductiveInvariant> prove(const std::map<Index, linear::Refutation>& exclusions);

 private:
  struct Program {
    linear::IntegerProgram constraints;
    Index variables = 0;
    Index facts = 0;
  };
  using FactName = std::pair<Index, Index>;

  linear::IntegerProgram& program_at(Index state);
  void need_facts_of(Index state, const linear::Refutation& refutation);
  bool show_kept(const FactName& fact, Index action, const Terms& effect);
  [[nodiscard]] Json write_step(Index state, linear::Refutation refutation) const;
  [[nodiscard]] Json write_proof(const std::map<Index, linear::Refutation>& exclusions) const;
  [[nodiscard]] std::vector<Statement> statements() const;

  const Facts& facts_;
  Budget& budget_;
  std::vector<std::optional<Program>> programs_;
  /// The facts of the invariant by state and number, with their positions among those of their state.
  std::map<FactName, Index> needed_;
  std::vector<FactName> unproved_;
  /// By action and by the number of a fact at its target.
  std::map<std::pair<Index, Index>, linear::Refutation> steps_;
};

}  // namespace vasco::klmst
