#include "io/extensions.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_set>

#include "io/source.hpp"
#include "model/random.hpp"
#include "model/system.hpp"

namespace vasco::io {
namespace {

// Three proofs of a bound, each with a fixed effort, so that a file always gives the same net.
class BoundProver {
 public:
  BoundProver(const Net& net, const Extensions& extensions, Budget& budget)
      : system_(net), changes_(system_.changes()), below_(net.transitions.size()), budget_(budget) {
    for (const SpecialArc& arc : extensions.inhibitors) below_[arc.transition].push_back({arc.place, arc.weight});
    for (const auto& [place, capacity] : extensions.capacities) {
      for (const auto& [t, change] : changes_[place]) {
        if (change > 0) below_[t].push_back({place, capacity - change + 1});
      }
    }
  }

  std::optional<Integer> bound(Index place) {
    if (std::optional<Integer> found = by_own_inhibitors(place)) return found;
    for (std::uint64_t seed = 0; seed < 64; ++seed) {
      if (std::optional<Integer> found = by_weights(place, Random(seed))) return found;
    }
    if (!explored_) highest_ = explore();
    explored_ = true;
    return highest_ ? std::optional((*highest_)[place]) : std::nullopt;
  }

 private:
  // Whatever fills the place is itself inhibited by it.
  [[nodiscard]] std::optional<Integer> by_own_inhibitors(Index place) const {
    Integer most = system_.initial[place];
    for (const auto& [t, change] : changes_[place]) {
      if (change < 0) continue;
      const auto arc =
          std::find_if(below_[t].begin(), below_[t].end(), [&](const Term& a) { return a.index == place; });
      if (arc == below_[t].end()) return std::nullopt;
      most = std::max(most, arc->value - 1 + change);
    }
    return most;
  }

  // Raises weights on places until no transition increases the weighted sum.
  std::optional<Integer> by_weights(Index place, Random random) {
    Marking weights(system_.places());
    weights[place] = 1;
    std::vector<Index> raised{place};
    for (std::size_t next = 0; next < raised.size(); ++next) {
      if (raised.size() > 4 * weights.size()) return std::nullopt;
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

  std::optional<Marking> explore() {
    constexpr std::size_t kEffort = 20'000'000;
    std::unordered_set<Marking, MarkingHash> seen{system_.initial};
    std::vector<const Marking*> open{&*seen.begin()};
    Marking highest = system_.initial;
    for (std::size_t work = 0; !open.empty();) {
      const Marking& marking = *open.back();
      open.pop_back();
      for (Index p = 0; p < marking.size(); ++p) highest[p] = std::max(highest[p], marking[p]);
      for (Index t = 0; t < below_.size(); ++t) {
        const auto allows = [&](const Term& arc) { return marking[arc.index] < arc.value; };
        const bool fires = covers(marking, system_.actions[t].pre) && std::ranges::all_of(below_[t], allows);
        const std::size_t cost = fires ? marking.size() + 50 : 1;
        budget_.tick(cost);
        if ((work += cost) > kEffort) return std::nullopt;
        if (!fires) continue;
        Marking next = marking;
        add_to(next, system_.actions[t].effect);
        if (const auto [stored, added] = seen.insert(std::move(next)); added) open.push_back(&*stored);
      }
    }
    return highest;
  }

  System system_;
  std::vector<Terms> changes_;
  std::vector<Terms> below_;
  Budget& budget_;
  bool explored_ = false;
  std::optional<Marking> highest_;
};

void require_tokens(Transition& transition, Index place, const Integer& tokens) {
  const Integer missing = tokens - entry(transition.pre, place);
  if (missing <= 0) return;
  transition.pre = combined(transition.pre, {{place, missing}});
  transition.post = combined(transition.post, {{place, missing}});
}

std::map<Index, Integer> prove_bounds(const Net& net, const Extensions& extensions, const std::string& file,
                                      Budget& budget) {
  std::map<Index, Integer> bounds;
  for (const auto& [place, capacity] : extensions.capacities) bounds[place] = capacity;
  BoundProver prover(net, extensions, budget);
  for (const SpecialArc& arc : extensions.inhibitors) {
    if (bounds.contains(arc.place)) continue;
    const std::optional<Integer> bound = prover.bound(arc.place);
    if (!bound) {
      fail(file, arc.line,
           "the inhibitor arc from " + cite(net.places[arc.place].name()) + " to " +
               cite(net.transitions[arc.transition].name()) +
               " is not supported: the place is not provably bounded. Give it a capacity");
    }
    bounds[arc.place] = *bound;
  }
  return bounds;
}

}  // namespace

void apply(Net& net, const Extensions& extensions, const std::string& file, Budget& budget) {
  if (!extensions.resets.empty()) fail(file, extensions.resets.front().line, "a reset arc is not supported");
  for (Transition& transition : net.transitions) {
    transition.pre = normalised(std::move(transition.pre));
    transition.post = normalised(std::move(transition.post));
  }
  for (const SpecialArc& arc : extensions.reads) require_tokens(net.transitions[arc.transition], arc.place, arc.weight);
  if (extensions.inhibitors.empty() && extensions.capacities.empty()) return;

  std::unordered_set<std::string> ids;
  for (const Place& place : net.places) ids.insert(place.id);
  const std::vector<Terms> changes = System(net).changes();
  std::map<Index, Index> complements;
  const std::map<Index, Integer> bounds = prove_bounds(net, extensions, file, budget);
  for (const auto& [place, bound] : bounds) {
    std::string id = net.places[place].id + "_room";
    while (!ids.insert(id).second) id += '_';
    const Index room = complements[place] = net.add_place(id, bound - net.places[place].initial);
    net.places[room].role = Place::Role::complement;
    for (const auto& [t, change] : changes[place]) {
      (change > 0 ? net.transitions[t].pre : net.transitions[t].post).push_back({room, abs(change)});
    }
  }
  for (const SpecialArc& arc : extensions.inhibitors) {
    require_tokens(net.transitions[arc.transition], complements[arc.place], bounds.at(arc.place) - arc.weight + 1);
  }
}

}  // namespace vasco::io
