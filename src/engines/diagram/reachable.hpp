// The reachable markings of a system as a decision diagram, and what can be asked of them.
//
// This is all that the rest of vasco sees of diagrams. Every answer is exact, but only `proof` and the runs can be
// checked. An object works under the budget that built it, on one thread, and is of no use once that budget has thrown.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class ReachableSet {
 public:
  /// Some of the reachable markings. Equal sets have equal numbers, which stay valid as long as this object.
  using Set = Index;
  static constexpr Set kEmpty = 0;

  /// Tries ever more orders for ever longer. Nothing if a source has a lower bound, or a place takes too many values.
  /// On an unbounded system it may also run until the budget ends it.
  static std::unique_ptr<ReachableSet> of(const System& system, Budget& budget);
  ~ReachableSet();

  [[nodiscard]] Set all() const;
  /// The markings of the set that satisfy the formula.
  Set where(Set set, const Formula& formula);
  /// One of them, which is cheaper.
  std::optional<Marking> find(Set set, const Formula& formula);
  /// Some of them, and none only if there is none. Nothing if that would take more work.
  std::optional<Set> try_some(Set set, const Formula& formula, std::uint64_t most_work);

  /// The greatest value of the sum in a reachable marking.
  Integer greatest(const Terms& sum);
  /// A run from the source to the marking, if it is reachable.
  std::optional<Witness> run_to(const Marking& marking);
  /// The rule `diagram`. It refutes every goal that no reachable marking satisfies.
  Json proof();

  /// The number of pairs of a marking of the set and one of the `needs` that it covers. One empty need counts markings.
  /// With `widths`, place p stands for `widths[p]` places, over which its tokens may lie in any way.
  Integer count(Set set, const std::vector<Terms>& needs, const std::vector<Index>& widths = {});
  /// The markings of the set, or `most` of them.
  std::vector<Marking> list(Set set, std::size_t most);

 private:
  struct Parts;
  explicit ReachableSet(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

/// The rule `diagram` for markings that hold the source and are closed under firing.
/// `next` sets its argument to the marked places of one more marking, in order, or returns false.
Json proof_of_markings(const System& system, const std::function<bool(Terms&)>& next, Budget& budget);

}  // namespace vasco::engines
