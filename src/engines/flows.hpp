// Flows: the weighted sums of places that no action changes, and what they exclude.
//
// They say less than the state equation, since they let actions fire backwards. But their linear program has a variable
// for each place and a row for each flow, so it stays small where a net has tens of thousands of actions.
#pragma once

#include <optional>

#include "engines/engine.hpp"
#include "linear/integer_program.hpp"

namespace vasco::engines {

/// A basis of the flows that avoid the open places. Nothing if it would be far larger than the net.
std::optional<std::vector<Terms>> flows_of(const System& system, Budget& budget);

class FlowProgram {
 public:
  /// The system must have no control states.
  FlowProgram(const System& system, std::vector<Terms> flows, Budget& budget);

  /// Looks for a marking of the goal in which each flow has its initial value.
  linear::Outcome solve(const Formula& goal, std::size_t most_nodes);
  /// By the rule `invariant`. The reason has an invariant if one sum of flows is enough.
  [[nodiscard]] Reason reason(linear::Refutation refutation) const;

 private:
  const System& system_;
  std::vector<Terms> flows_;
  Budget& budget_;
  linear::IntegerProgram program_;
  linear::IntegerProgram::Checkpoint without_goal_;
};

/// Works on all goals at once, and only refutes.
void exclude_by_flows(const Job& job, Budget& budget);

}  // namespace vasco::engines
