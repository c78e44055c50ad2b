// Inductive invariants in linear arithmetic, one for each control state.
// Every unreachable target has one (Leroux 2010). This search knows a few shapes, takes their numbers from the system
// and from linear programs, and adds shapes until the goal is excluded. It keeps only what the proof needs.
#pragma once

#include <optional>
#include <vector>

#include "klmst/graph.hpp"
#include "klmst/invariants/statement.hpp"
#include "model/json.hpp"

namespace vasco::klmst {

struct InductiveInvariant {
  /// Of the certificate's rule `invariant`.
  Json proof;
  /// The whole invariant, or nothing if a part of it has no such form.
  std::vector<Statement> statements;
};

/// Nothing if none of the shapes excludes the goal.
std::optional<InductiveInvariant> find_invariant(const Machine& machine, const Formula& goal, Budget& budget);

}  // namespace vasco::klmst
