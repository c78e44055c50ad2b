// The rule `progress`: some targets can be reached from every reachable marking.
// Weights give each marking a rank. A move is a word that lowers the rank, and an arrival is a word into a target.
// If every reachable marking outside the targets enables one or the other, then moves lead to a target, since ranks
// are natural numbers. Without weights this is the method of needs, which Dickson's lemma makes complete for liveness.
#pragma once

#include <vector>

#include "check/properties/subject.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

struct Progress {
  struct Arrival {
    Index target = 0;
    Steps word;
  };

  /// By place. None is negative.
  Marking weights;
  /// Each single action that lowers the rank is a move too.
  std::vector<Steps> moves;
  std::vector<Arrival> arrivals;

  /// The markings outside the targets that enable no move and no arrival.
  [[nodiscard]] Formula stuck(const System& system, const std::vector<Formula>& targets, Budget& budget) const;
};

void check_progress(const System& system, const std::vector<Formula>& targets, const Json& proof, Budget& budget);

/// The markings that enable an action but none of its cycles: words without effect that start with it.
Formula without_way_back(const System& system, Index action, const std::vector<Steps>& cycles);
/// The rule `cycles`: every firing can be undone, so every run can.
void check_cycles(const System& system, const Json& proof, Budget& budget);

/// A net that runs the system, keeps a copy of the marking, and runs on. Its goal is to cover that copy.
/// Places p and `places + p` are the copy and the marking. Actions t and `actions + t` fire before and after the copy.
struct PumpSearch {
  /// With `grows`, the marking must be larger than the copy. Otherwise one firing since the copy is enough.
  PumpSearch(const System& original, bool grows);

  System system;
  Formula goal;
};

}  // namespace vasco::checker
