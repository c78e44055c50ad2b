// A smaller net in which exactly the same goals are reachable, with a way back for runs and for proofs.
#pragma once

#include <array>
#include <memory>
#include <string_view>
#include <vector>

#include "reduce/draft.hpp"

namespace vasco::reduce {

struct Rule {
  std::string_view name;
  void (*apply)(Draft&);
};

inline constexpr std::array<Rule, 6> kRules = {{{"bounds", apply_bounds},
                                                {"useless", drop_useless_actions},
                                                {"idle", forget_idle_places},
                                                {"fusion", fuse_actions},
                                                {"parallel", forget_parallel_places},
                                                {"subsumed", drop_subsumed_actions}}};

class Reduction {
 public:
  /// Applies the rules until they gain next to nothing. `original` must outlive the reduction.
  Reduction(const System& original, std::vector<Formula> wanted, bool with_proof, Budget& budget,
            const std::vector<Rule>& rules = {kRules.begin(), kRules.end()});
  /// Reduces further, for some of the earlier one's goals. Runs and proofs lead back through both.
  Reduction(std::shared_ptr<const Reduction> earlier, std::vector<Formula> wanted, bool with_proof, Budget& budget);

  /// A run of the original that reaches the same goals.
  [[nodiscard]] Witness lift(const Witness& witness, Budget& budget) const;
  [[nodiscard]] Steps lift(const Steps& reduced, Budget& budget) const;
  /// The certificate's reduction steps.
  [[nodiscard]] Json steps() const;

  System system;
  std::vector<Formula> goals;
  /// The number of each place in the system that this one started from.
  std::vector<Index> places;

 private:
  [[nodiscard]] Steps unfuse(const Steps& reduced, Budget& budget) const;

  std::shared_ptr<const Reduction> earlier_;
  Json steps_;
  const System& original_;
  std::vector<Index> actions_;
  std::vector<std::pair<Index, Index>> fusions_;
};

}  // namespace vasco::reduce
