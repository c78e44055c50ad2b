// The methods that narrow the spans of a tally. Each is one task.
#pragma once

#include "questions/bounds/tally.hpp"
#include "reduce/reduction.hpp"

namespace vasco::questions {

/// The net that the methods share, reduced so that every value of every sum is kept, and the way back to the tally.
class Stage {
 public:
  Stage(Tally& sums, Budget& budget);

  [[nodiscard]] const System& system(std::string_view method) const;
  /// The sum is these terms, plus the tokens of its places that never change.
  [[nodiscard]] const Terms& terms(Index sum) const { return sums_[sum].terms; }
  [[nodiscard]] const Integer& fixed(Index sum) const { return sums_[sum].constant; }
  [[nodiscard]] Formula at_least(Index sum, const Integer& value) const {
    return Formula::at_least(terms(sum), value - fixed(sum));
  }

  void note_run(std::string_view method, const Witness& run, Budget& budget) const;
  void note_caps(std::string_view method, const std::vector<Tally::Cap>& caps, engines::Reason reason,
                 Budget& budget) const;
  void note_pump(std::string_view method, const std::vector<Index>& sums, checker::Pump pump, Budget& budget) const;

  Tally& tally;

 private:
  std::optional<reduce::Reduction> reduction_;
  std::vector<Affine> sums_;
};

/// Random walks that keep a record for each sum.
void climb(const Stage& stage, Budget& budget);
/// The largest value that the flows allow.
void bound_by_flows(const Stage& stage, Budget& budget);
/// The largest value that the state equation allows, and a run to it if its solution fires.
void bound_by_equation(const Stage& stage, Budget& budget);
void bound_by_diagram(const Stage& stage, Budget& budget);
/// The Karp–Miller tree. It always ends, and finds each ω.
void bound_by_tree(const Stage& stage, Budget& budget);
/// Reachability questions about the values in each span. They settle each finite bound.
void add_probes(Tally& tally);

}  // namespace vasco::questions
