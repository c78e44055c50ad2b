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
  /// It may put a word before every run, so a part of a run cannot be lifted alone.
  bool has_openings = false;
};

inline constexpr std::array kRules = {Rule{.name = "bounds", .apply = apply_bounds},
                                      Rule{.name = "useless", .apply = drop_useless_actions},
                                      Rule{.name = "idle", .apply = forget_idle_places},
                                      Rule{.name = "supplied", .apply = forget_supplied_places, .has_openings = true},
                                      Rule{.name = "advance", .apply = advance_tokens, .has_openings = true},
                                      Rule{.name = "fusion", .apply = fuse_actions},
                                      Rule{.name = "emptied", .apply = fuse_at_emptied_places},
                                      Rule{.name = "merge", .apply = merge_places, .has_openings = true},
                                      Rule{.name = "parallel", .apply = forget_parallel_places},
                                      Rule{.name = "subsumed", .apply = drop_subsumed_actions}};

class Reduction {
 public:
  /// Applies the rules until they gain next to nothing. `original` must outlive the reduction.
  Reduction(const System& original, std::vector<Formula> wanted, bool with_proof, Budget& budget,
            const std::vector<Rule>& rules = {kRules.begin(), kRules.end()});
  /// Reduces further, for some of the earlier one's goals. Runs and proofs lead back through both.
  Reduction(std::shared_ptr<const Reduction> earlier, std::vector<Formula> wanted, bool with_proof, Budget& budget);

  /// A run of the original that reaches the same goals.
  [[nodiscard]] Witness lift(const Witness& witness, Budget& budget) const;
  /// Only where no rule has openings.
  [[nodiscard]] Steps lift(const Steps& reduced, Budget& budget) const;
  /// The certificate's reduction steps.
  [[nodiscard]] Json steps() const;

  System system;
  std::vector<Formula> goals;
  /// The number of each place in the system that this one started from.
  std::vector<Index> places;

 private:
  [[nodiscard]] Steps unfuse(const Steps& reduced, Budget& budget) const;
  [[nodiscard]] Steps opened(Steps rest, Budget& budget) const;

  std::shared_ptr<const Reduction> earlier_;
  Json steps_;
  const System& original_;
  Recipes recipes_{0};
  /// By action.
  std::vector<Index> recipe_of_;
  std::vector<Opening> openings_;
};

}  // namespace vasco::reduce
