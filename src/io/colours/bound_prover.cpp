#include "io/colours/bound_prover.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

namespace vasco::io {

// How the search first came to a marking.
struct BoundProver::Visit {
  const std::pair<const Marking, Visit>* parent = nullptr;
  Index transition = kNone;
};

BoundProver::BoundProver(const Net& net, const Extensions& extensions, Budget& budget)
    : system_(net),
      changes_(system_.changes()),
      below_(net.transitions.size()),
      resets_(net.transitions.size()),
      budget_(budget) {
  for (const SpecialArc& arc : extensions.inhibitors) below_[arc.transition].push_back({arc.place, arc.weight});
  for (const SpecialArc& arc : extensions.resets) resets_[arc.transition].push_back(arc.place);
  for (const auto& [place, capacity] : extensions.capacities) {
    for (const auto& [t, change] : changes_[place]) {
      if (change > 0) below_[t].push_back({place, capacity - change + 1});
    }
  }
}

std::optional<Integer> BoundProver::bound(Index place) {
  constexpr std::uint64_t kSeeds = 64;
  if (std::ranges::binary_search(system_.open, place)) return std::nullopt;
  if (std::optional<Integer> found = by_own_inhibitors(place)) return found;
  for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
    if (std::optional<Integer> found = by_weights(place, Random(seed))) return found;
  }
  if (!explored_ && system_.open.empty()) highest_ = explore();
  explored_ = true;
  return highest_ ? std::optional((*highest_)[place]) : std::nullopt;
}

// Whatever fills the place is itself inhibited by it, or empties it first.
std::optional<Integer> BoundProver::by_own_inhibitors(Index place) const {
  Integer most = system_.initial[place];
  for (const auto& [t, change] : changes_[place]) {
    if (change < 0) continue;
    if (std::ranges::find(resets_[t], place) != resets_[t].end()) {
      most = std::max(most, entry(system_.actions[t].pre, place) + change);
      continue;
    }
    const auto arc = std::ranges::find(below_[t], place, &Term::index);
    if (arc == below_[t].end()) return std::nullopt;
    most = std::max(most, arc->value - 1 + change);
  }
  return most;
}

// Raises weights on places until no transition increases the weighted sum. A reset only lowers it further.
std::optional<Integer> BoundProver::by_weights(Index place, Random random) {
  Marking weights(system_.places());
  budget_.tick(weights.size());
  weights[place] = 1;
  std::vector<Index> raised{place};
  for (std::size_t next = 0; next < raised.size(); ++next) {
    if (raised.size() > 4 * weights.size() || std::ranges::binary_search(system_.open, raised[next]))
      return std::nullopt;
    for (const Term& user : changes_[raised[next]]) {
      const Terms& effect = system_.actions[user.index].effect;
      budget_.tick(effect.size());
      const Integer gain = dot(effect, weights);
      if (gain <= 0) continue;
      const Term* input = nullptr;
      std::size_t inputs = 0;
      for (const Term& term : effect) {
        if (term.value < 0 && random.one_in(++inputs)) input = &term;
      }
      if (input == nullptr || !gain.is_small()) return std::nullopt;
      weights[input->index] += ceil_div(gain, -input->value);
      raised.push_back(input->index);
    }
  }
  return dot(sparse(weights), system_.initial) / weights[place];
}

Marking BoundProver::successor(Marking marking, Index transition) const {
  const Action& action = system_.actions[transition];
  for (const Index place : resets_[transition]) marking[place] = entry(action.pre, place);
  add_to(marking, action.effect);
  return marking;
}

// Whether the last steps to a new marking lose nothing, and gain only where they do not look. They then repeat for
// ever.
bool BoundProver::ends_a_pump(const Marking& marking, const Visit& visit) {
  constexpr std::size_t kLongest = 200;
  std::vector<bool> is_tested(marking.size());
  const Visit* last = &visit;
  for (std::size_t steps = 0; steps < kLongest && last->parent != nullptr; ++steps, last = &last->parent->second) {
    budget_.tick(marking.size());
    for (const Term& arc : below_[last->transition]) is_tested[arc.index] = true;
    for (const Index place : resets_[last->transition]) is_tested[place] = true;
    const Marking& before = last->parent->first;
    Index p = 0;
    while (p < marking.size() && (is_tested[p] ? marking[p] == before[p] : marking[p] >= before[p])) ++p;
    if (p == marking.size()) return true;
  }
  return false;
}

std::optional<Marking> BoundProver::explore() {
  constexpr std::size_t kEffort = 20'000'000;
  constexpr std::size_t kCostOfStoring = 50;
  std::unordered_map<Marking, Visit, MarkingHash> seen{{system_.initial, {}}};
  std::vector<const std::pair<const Marking, Visit>*> open{&*seen.begin()};
  Marking highest = system_.initial;
  for (std::size_t work = 0, visits = 0; !open.empty();) {
    const auto* node = open.back();
    const Marking& marking = node->first;
    open.pop_back();
    if (std::has_single_bit(++visits) && ends_a_pump(marking, node->second)) return std::nullopt;
    for (Index p = 0; p < marking.size(); ++p) highest[p] = std::max(highest[p], marking[p]);
    for (Index t = 0; t < below_.size(); ++t) {
      const auto allows = [&](const Term& arc) { return marking[arc.index] < arc.value; };
      const bool fires = covers(marking, system_.actions[t].pre) && std::ranges::all_of(below_[t], allows);
      const std::size_t cost = fires ? marking.size() + kCostOfStoring : 1;
      budget_.tick(cost);
      if ((work += cost) > kEffort) return std::nullopt;
      if (!fires) continue;
      if (const auto [stored, added] = seen.emplace(successor(marking, t), Visit{node, t}); added)
        open.push_back(&*stored);
    }
  }
  return highest;
}

}  // namespace vasco::io
