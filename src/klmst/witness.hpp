// From solutions of the characteristic system to runs.
#pragma once

#include <optional>
#include <vector>

#include "klmst/characteristic_system.hpp"
#include "model/random.hpp"

namespace vasco::klmst {

/// A sequence with its characteristic system.
struct SequenceView {
  const Machine& machine;
  const Graph& graph;
  const Components& components;
  CharacteristicSystem& system;
};

/// The run along a path of edges from the start to the end, from the least marking of the first.
Witness run_along(const Machine& machine, const Graph& graph, const std::vector<Index>& path);

/// Tries to fire the solution as it is.
std::optional<Witness> run_of_solution(const SequenceView& sequence, const Marking& solution, std::size_t effort,
                                       Random& random, Budget& budget);

/// What shows a sequence to be perfect.
struct Perfection {
  struct Pumps {
    Steps forward;
    Steps backward;
  };
  Marking solution;
  /// A solution of the homogeneous system that is positive wherever one can be.
  Marking ray;
  /// By component. A simple cycle that stays symbolic has none.
  std::vector<std::optional<Pumps>> pumps;
};

/// Lemma 7.3: the run σ₊ⁿ σⁿ w σ₋ⁿ in each witness graph. It embeds the sample prerun for `size`: every ω is at least
/// `size` there, and the edges of all witness graphs occur in any order, `size` times over.
Witness pumped_run(const SequenceView& sequence, const Perfection& perfection, const Integer& size, Budget& budget);

}  // namespace vasco::klmst
