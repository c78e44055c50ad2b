// Steps that settle the whole tree at once, where unrolling would take a step for each round of a loop:
// a run over learnt loops, or an inductive invariant.
// They are tried beside the other steps, each time with twice the work, and get about a third of all work. So they
// cost an easy question nothing, and a hard one a constant factor. The decomposition is complete without them.
#pragma once

#include <atomic>
#include <optional>

#include "klmst/invariants/invariant.hpp"
#include "klmst/step.hpp"

namespace vasco::klmst {

class Leaps {
 public:
  struct Result {
    std::optional<Witness> witness;
    std::optional<InductiveInvariant> invariant;
  };

  Leaps(const Machine& machine, Formula goal, bool seeks_runs, std::uint64_t seed)
      : machine_(machine), goal_(std::move(goal)), random_(seed), seeks_runs_(seeks_runs) {}

  /// These three are for any thread. The other steps report their work and their efforts. A try is due once they have
  /// had their share, and when an effort is higher than ever, in which case `note_effort` returns true.
  void note_work(std::uint64_t work) { other_work_ += work; }
  bool note_effort(std::size_t effort);
  /// It may be called from a poll of the budget.
  Result try_if_due(Budget& budget);
  /// One try, with twice the work of the last.
  Result try_again(Budget& budget);
  /// Lets the search for an invariant run to its end, for a caller that has nothing else to do.
  Result finish_invariant(Budget& budget);
  /// Whether more work would find nothing more.
  [[nodiscard]] bool is_exhausted() const { return !seeks_runs_ && !seeks_invariant_; }

 private:
  static constexpr std::uint64_t kFirstAllowance = 200'000;

  std::optional<Witness> seek_run(Budget& budget);

  const Machine& machine_;
  Formula goal_;
  Random random_;
  bool seeks_runs_;
  bool seeks_invariant_ = true;
  std::uint64_t allowance_ = kFirstAllowance;
  std::size_t attempts_ = 0;
  std::atomic<std::uint64_t> other_work_ = 0;
  std::atomic<std::size_t> highest_effort_ = kFirstEffort;
  std::atomic<bool> is_called_ = false;
  std::atomic<bool> is_busy_ = false;
};

}  // namespace vasco::klmst
