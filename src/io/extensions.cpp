#include "io/extensions.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "io/colours/bound_prover.hpp"
#include "io/source.hpp"
#include "model/colouring.hpp"

namespace vasco::io {
namespace {

using PlaceBounds = std::map<Index, Integer>;

void require_tokens(Transition& transition, Index place, const Integer& tokens) {
  const Integer missing = tokens - entry(transition.pre, place);
  if (missing <= 0) return;
  transition.pre = combined(transition.pre, {{place, missing}});
  transition.post = combined(transition.post, {{place, missing}});
}

// Gives each of these places a complement, and each inhibitor arc from one of them a read arc from that.
void add_complements(Net& net, const PlaceBounds& bounds, const std::vector<SpecialArc>& inhibitors) {
  std::unordered_set<std::string> ids;
  for (const Place& place : net.places) ids.insert(place.id);
  const std::vector<Terms> changes = System(net).changes();
  std::map<Index, Index> complements;
  for (const auto& [place, bound] : bounds) {
    std::string id = net.places[place].id + "_room";
    while (!ids.insert(id).second) id += '_';
    const Index room = complements[place] = net.add_place(id, bound - net.places[place].initial);
    net.places[room].role = Place::Role::complement;
    for (const auto& [t, change] : changes[place]) {
      (change > 0 ? net.transitions[t].pre : net.transitions[t].post).push_back({room, abs(change)});
    }
  }
  for (const SpecialArc& arc : inhibitors) {
    if (!bounds.contains(arc.place)) continue;
    require_tokens(net.transitions[arc.transition], complements[arc.place], bounds.at(arc.place) - arc.weight + 1);
  }
}

// A complement cannot follow a reset, so the capacity of such a place becomes inhibitor arcs.
void spell_out_capacities(const Net& net, Extensions& extensions) {
  std::map<Index, std::set<Index>> emptied_by;
  for (const SpecialArc& arc : extensions.resets) emptied_by[arc.place].insert(arc.transition);
  const std::vector<Terms> changes = System(net).changes();
  std::erase_if(extensions.capacities, [&](const Term& capacity) {
    const Index place = capacity.index;
    if (!emptied_by.contains(place)) return false;
    for (const auto& [t, change] : changes[place]) {
      if (emptied_by[place].contains(t)) {
        if (entry(net.transitions[t].post, place) > capacity.value) extensions.inhibitors.push_back({place, t, 0});
      } else if (change > 0) {
        extensions.inhibitors.push_back({place, t, capacity.value - change + 1});
      }
    }
    return true;
  });
}

// One place without a bound leaves the net not plain, so the search ends there.
PlaceBounds prove_bounds(const Net& net, const Extensions& extensions, Budget& budget) {
  PlaceBounds bounds;
  for (const auto& [place, capacity] : extensions.capacities) bounds[place] = capacity;
  if (!extensions.resets.empty()) return bounds;
  BoundProver prover(net, extensions, budget);
  for (const SpecialArc& arc : extensions.inhibitors) {
    if (bounds.contains(arc.place)) continue;
    const std::optional<Integer> bound = prover.bound(arc.place);
    if (!bound) break;
    bounds[arc.place] = *bound;
  }
  return bounds;
}

// Leaves the arcs of the places that have no complement with their transitions.
void attach_special_arcs(Net& net, const Extensions& extensions, const PlaceBounds& bounds) {
  for (const SpecialArc& arc : extensions.inhibitors) {
    if (bounds.contains(arc.place)) continue;
    Transition& transition = net.transitions[arc.transition];
    if (arc.weight <= 0) require_tokens(transition, arc.place, 1);  // it never fires
    transition.inhibitors.push_back({arc.place, std::max<Integer>(arc.weight, 1)});
  }
  for (const SpecialArc& arc : extensions.resets) net.transitions[arc.transition].resets.push_back(arc.place);
  for (Transition& transition : net.transitions) {
    keep_least_limits(transition.inhibitors);
    std::vector<Index>& resets = transition.resets;
    std::sort(resets.begin(), resets.end());
    resets.erase(std::unique(resets.begin(), resets.end()), resets.end());
  }
}

Extensions detach_special_arcs(Net& net) {
  Extensions extensions;
  for (Index t = 0; t < net.transitions.size(); ++t) {
    Transition& transition = net.transitions[t];
    for (const auto& [place, limit] : std::exchange(transition.inhibitors, {}))
      extensions.inhibitors.push_back({place, t, limit});
    for (const Index place : std::exchange(transition.resets, {})) extensions.resets.push_back({place, t, 0});
  }
  return extensions;
}

// One transition for each choice of how many tokens the reset arcs find. It takes them, and is inhibited by more.
std::vector<Transition> split_resets(const Net& net, Transition whole, const PlaceBounds& bounds, std::size_t most,
                                     Budget& budget) {
  const std::vector<Index> resets = std::exchange(whole.resets, {});
  std::vector<Transition> members{whole};
  for (const Index place : resets) {
    const Integer taken = entry(whole.pre, place);
    const Integer highest = std::max(taken, bounds.at(place));
    if ((highest - taken + 1) * members.size() > most) {
      throw LimitReached("the reset arcs of " + cite(whole.name()) + " need too many plain transitions");
    }
    std::vector<Transition> finer;
    for (const Transition& member : members) {
      for (Integer found = taken; found <= highest; found += 1) {
        budget.tick(100 + member.pre.size() + member.post.size());
        Transition& copy = finer.emplace_back(member);
        copy.id += '[' + net.places[place].id + '=' + found.str() + ']';
        copy.display = whole.name();
        copy.pre = maximum(copy.pre, {{place, found}});
        copy.inhibitors.push_back({place, found + 1});
      }
    }
    members = std::move(finer);
  }
  return members;
}

void split_all_resets(Net& net, const PlaceBounds& bounds, Budget& budget) {
  constexpr std::size_t kMostAdded = 1'000'000;
  const auto groups = std::make_shared<Colouring>();
  for (Index p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    if (place.role != Place::Role::complement) groups->places.push_back({place.id, place.name(), {p}});
  }
  std::vector<Transition> transitions;
  for (const Transition& whole : net.transitions) {
    groups->transitions.push_back({whole.id, whole.name(), {}});
    const std::size_t room = kMostAdded + groups->transitions.size() - transitions.size();
    for (Transition& member : split_resets(net, whole, bounds, room, budget)) {
      groups->transitions.back().members.push_back(count(transitions));
      transitions.push_back(std::move(member));
    }
  }
  net.transitions = std::move(transitions);
  net.colouring = groups;
}

}  // namespace

void keep_least_limits(Terms& inhibitors) {
  std::sort(inhibitors.begin(), inhibitors.end());
  const auto same_place = [](const Term& a, const Term& b) { return a.index == b.index; };
  inhibitors.erase(std::unique(inhibitors.begin(), inhibitors.end(), same_place), inhibitors.end());
}

void apply(Net& net, const Extensions& extensions, const std::string& /*file*/, Budget& budget) {
  for (Transition& transition : net.transitions) {
    transition.pre = normalised(std::move(transition.pre));
    transition.post = normalised(std::move(transition.post));
  }
  // A read arc gives back what it takes, which a reset must not do.
  std::set<std::pair<Index, Index>> emptied;
  for (const SpecialArc& arc : extensions.resets) emptied.emplace(arc.transition, arc.place);
  for (const SpecialArc& arc : extensions.reads) {
    Transition& transition = net.transitions[arc.transition];
    if (emptied.contains({arc.transition, arc.place})) {
      transition.pre = maximum(transition.pre, {{arc.place, arc.weight}});
    } else {
      require_tokens(transition, arc.place, arc.weight);
    }
  }
  if (extensions.inhibitors.empty() && extensions.capacities.empty() && extensions.resets.empty()) return;

  Extensions arcs = extensions;
  spell_out_capacities(net, arcs);
  const PlaceBounds bounds = prove_bounds(net, arcs, budget);
  add_complements(net, bounds, arcs.inhibitors);
  attach_special_arcs(net, arcs, bounds);
}

void complement_bounded_places(Net& net, Budget& budget) {
  constexpr std::size_t kLargest = 2'000;
  if (net.places.size() <= kLargest && !net.is_plain()) apply(net, detach_special_arcs(net), {}, budget);
}

std::map<Index, Integer> remove_special_arcs(Net& net, Budget& budget) {
  const Extensions arcs = detach_special_arcs(net);
  BoundProver prover(net, arcs, budget);
  PlaceBounds bounds;
  for (const auto* list : {&arcs.inhibitors, &arcs.resets}) {
    for (const SpecialArc& arc : *list) {
      if (bounds.contains(arc.place)) continue;
      const std::optional<Integer> bound = prover.bound(arc.place);
      if (!bound) {
        throw InputError(std::string("this needs a plain net, but the ") +
                         (list == &arcs.resets ? "reset" : "inhibitor") + " arc of " +
                         cite(net.transitions[arc.transition].name()) + " is on " + cite(net.places[arc.place].name()) +
                         ", which is not provably bounded. Give it a capacity, or ask 'reach' or 'bounds'");
      }
      bounds[arc.place] = *bound;
    }
  }
  attach_special_arcs(net, arcs, {});
  if (!arcs.resets.empty()) split_all_resets(net, bounds, budget);
  add_complements(net, bounds, detach_special_arcs(net).inhibitors);
  return bounds;
}

}  // namespace vasco::io
