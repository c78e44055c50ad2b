// What holds of every reachable marking by linear arithmetic. All solvers of one space share it.
#pragma once

#include <optional>

#include "check/cubes.hpp"
#include "engines/sat/processes.hpp"

namespace vasco::engines::sat {

class LinearFacts {
 public:
  /// A sum of counters that no action raises.
  struct Cap {
    Terms weights;
    /// As `CubeSpace::kept` gives it.
    Inequality sum;
    /// Some clause rests on it, so a proof must list it.
    bool is_in_use = false;
    /// The clauses of a process say all that it does.
    bool is_in_clauses = false;
  };

  LinearFacts(const System& system, const checker::CubeSpace& space, Budget& budget);

  std::vector<Cap> caps;
  /// Those that are clauses from the start.
  std::vector<Process> processes;
  /// By side of a counter: a bound that always holds.
  std::vector<std::optional<Integer>> floors;
  /// Cubes that pass one of the caps.
  std::vector<checker::Cube> lessons;
};

}  // namespace vasco::engines::sat
