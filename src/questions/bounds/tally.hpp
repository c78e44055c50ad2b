// What is known of each sum: a value that a run reaches, and one that a proof says it never passes.
//
// Methods report here from any task. Both ends move only on evidence that the ledger has admitted, and a sum is
// settled when they meet or a pump is found.
#pragma once

#include "check/claims.hpp"
#include "solver/solver.hpp"

namespace vasco::questions {

class Tally {
 public:
  struct Span {
    Integer low;
    /// ω while no proof is known.
    OmegaNumber high;
  };
  struct Cap {
    Index sum = 0;
    Integer high;
  };

  Tally(const Problem& problem, const BoundsOptions& options);

  [[nodiscard]] Index size() const { return count(sums_); }
  [[nodiscard]] const Terms& terms(Index sum) const { return sums_[sum].sum; }
  [[nodiscard]] std::vector<Index> open_sums() const;
  [[nodiscard]] Span span(Index sum);
  /// Rises whenever the span narrows. It takes no lock.
  [[nodiscard]] std::uint64_t changes(Index sum) const { return changes_[sum]; }

  /// Raises every sum that the run's last marking raises.
  void note_run(std::string_view author, Witness run, Budget& budget);
  /// The reason must refute that any of the sums passes its cap.
  void note_caps(std::string_view author, const std::vector<Cap>& caps, engines::Reason reason, Budget& budget);
  void note_cap(std::string_view author, const Cap& cap, const std::shared_ptr<const solver::Refutation>& refutation);
  /// The pump must show that each of the sums has no bound.
  void note_pump(std::string_view author, const std::vector<Index>& sums, const checker::Pump& pump, Budget& budget);

  /// Runs the tasks, and gives up what they leave.
  BoundsResult run();

  const Net& net;
  /// Null if the net is not plain.
  const std::shared_ptr<const System> system;

 private:
  struct Known {
    Span span;
    std::shared_ptr<const Witness> run;
    std::shared_ptr<const solver::Refutation> refutation;
  };

  void narrow(std::string_view author, Index sum, const std::function<void(Known&)>& change);
  void settle(Index sum, Bound bound, const std::function<Json()>& claim,
              std::shared_ptr<const solver::Refutation> refutation);
  void look_for_pump(std::string_view author, const Steps& steps, Budget& budget);
  void look_for_net_pump(std::string_view author, Index sum, const Witness& run, Budget& budget);
  /// The value of each sum after the run. Throws InputError if it is no run.
  [[nodiscard]] Marking values_after(const Witness& run, Budget& budget) const;

  const BoundsOptions& options_;
  std::vector<BoundQuery> sums_;
  std::mutex mutex_;
  std::vector<Known> known_;
  std::vector<std::atomic<std::uint64_t>> changes_;
  std::vector<Bound> results_;
  Budget budget_;

 public:
  solver::Ledger ledger;
  solver::Solver solver;  // last, so that its tasks end before the rest
};

}  // namespace vasco::questions
