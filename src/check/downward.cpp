// A downward-closed set that holds the sources and all their successors, but no marking of the goal.
//
// The set is given by its largest elements, which may have ω. Firing is monotone, so it is enough to fire from those.
#include <algorithm>

#include "check/rules.hpp"
#include "model/box.hpp"

namespace vasco::checker {
namespace {

class DownwardSet {
 public:
  DownwardSet(const Json& items, Index places, Budget& budget) : budget_(budget) {
    for (const Json& item : items.items()) {
      OmegaVector& top = tops.emplace_back(places, OmegaNumber(0));
      for (const auto& [p, tokens] : item.at(0).terms(places)) {
        require(tokens > 0, "a count is negative");
        top[p] = tokens;
      }
      for (const Index p : item.at(1).indices(places)) top[p] = OmegaNumber::omega();
      supports_.push_back(support_of(top));
    }
  }

  [[nodiscard]] bool holds(const OmegaVector& marking) const {
    const std::uint64_t support = support_of(marking);
    budget_.tick(tops.size());
    for (std::size_t i = 0; i < tops.size(); ++i) {
      if ((support & ~supports_[i]) == 0 && std::ranges::equal(marking, tops[i], std::less_equal<>())) return true;
    }
    return false;
  }

  std::vector<OmegaVector> tops;

 private:
  // A quick test: a marking is not below one that lacks some of its bits.
  [[nodiscard]] std::uint64_t support_of(const OmegaVector& marking) const {
    budget_.tick(4 * marking.size());
    std::uint64_t bits = 0;
    for (std::size_t p = 0; p < marking.size(); ++p) bits |= std::uint64_t{marking[p] != 0} << (p % 64);
    return bits;
  }

  Budget& budget_;
  std::vector<std::uint64_t> supports_;
};

}  // namespace

void check_downward(const Claim& claim, const Json& proof, Budget& budget) {
  const System& system = claim.system;
  const DownwardSet set(proof["tops"], system.places(), budget);
  OmegaVector sources(system.initial.begin(), system.initial.end());
  for (const Index p : system.open) sources[p] = OmegaNumber::omega();
  require(set.holds(sources), "the set misses a source");
  for (const OmegaVector& top : set.tops) {
    Box below;
    for (Index p = 0; p < system.places(); ++p) below.push_back({p, 0, top[p]});
    budget.tick(10 * claim.goal.size() + system.size());
    require(!may_hold(claim.goal, below), "the set may meet the goal");
    const auto has = [&](const Term& arc) { return top[arc.index].is_omega() || top[arc.index].value() >= arc.value; };
    for (const Action& action : system.actions) {
      if (!std::ranges::all_of(action.pre, has)) continue;
      OmegaVector next = top;
      for (const auto& [p, change] : action.effect) next[p] += change;
      require(set.holds(next), "the set misses a successor");
    }
  }
}

}  // namespace vasco::checker
