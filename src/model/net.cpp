#include "vasco/net.hpp"

#include <algorithm>
#include <bit>
#include <string_view>

#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco {
namespace {

// The table is flat, since a node of its own for each id would cost more than the rest of validating.
template <class Node>
void require_distinct_ids(const std::vector<Node>& nodes, const std::string& kind) {
  std::vector<const std::string*> seen(std::bit_ceil(2 * nodes.size()));
  for (const Node& node : nodes) {
    std::size_t slot = std::hash<std::string>()(node.id) & (seen.size() - 1);
    for (; seen[slot] != nullptr; slot = (slot + 1) & (seen.size() - 1)) {
      if (*seen[slot] == node.id) throw InputError("two " + kind + " have the id '" + node.id + "'");
    }
    seen[slot] = &node.id;
  }
}

// Returns the number of tokens on control states.
Integer validate_arcs(const Net& net, const Transition& transition, const Terms& arcs) {
  Integer on_states;
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    if (arcs[i].index >= net.places.size() || arcs[i].value <= 0 || (i > 0 && arcs[i - 1].index >= arcs[i].index)) {
      throw InputError("the arcs of '" + transition.id + "' need places of the net, in order, and positive weights");
    }
    if (net.places[arcs[i].index].role == Place::Role::state) on_states += arcs[i].value;
  }
  return on_states;
}

bool is_about_firing(const Net& net, Index index) {
  return colours::is_folded(net) &&
         colours::observable(*net.colouring, index).kind == colours::Observable::Kind::fireable;
}

void validate_goal(const Net& net, const Formula& goal) {
  for_each_atom(goal, [&](const Formula& atom) {
    if (atom.terms().back().index >= colours::observables(net))
      throw InputError("a goal speaks of a place that the net does not have");
    const auto fires = [&](const Term& term) { return is_about_firing(net, term.index); };
    const bool is_literal = atom.terms().size() == 1 && atom.bound() == (atom.terms()[0].value < 0 ? -1 : 0);
    if (!is_literal && std::ranges::any_of(atom.terms(), fires))
      throw InputError("a goal counts a fireable transition");
  });
}

bool are_ordered_places(const Net& net, const std::vector<Index>& places) {
  return std::ranges::adjacent_find(places, std::greater_equal()) == places.end() &&
         (places.empty() || places.back() < net.places.size());
}

// Control states are moved by `pre` and `post` alone.
void validate_special_arcs(const Net& net, const Transition& transition) {
  validate_arcs(net, transition, transition.inhibitors);
  const auto is_state = [&](Index place) { return net.places[place].role == Place::Role::state; };
  if (!are_ordered_places(net, transition.resets) || std::ranges::any_of(transition.resets, is_state)) {
    throw InputError("the reset arcs of '" + transition.id + "' need counters of the net, in order");
  }
}

// A folded net is only the face of its coloured net, which a program cannot edit through it.
void validate_colouring(const Net& net) {
  if (!net.colouring) return;
  const Colouring& colouring = *net.colouring;
  const auto has_arcs = [](const Transition& t) {
    return !t.pre.empty() || !t.post.empty() || !t.inhibitors.empty() || !t.resets.empty();
  };
  const auto is_missing = [](const auto& groups, std::size_t nodes) {
    return std::ranges::any_of(
        groups, [&](const Colouring::Group& group) { return !group.members.empty() && group.members.back() >= nodes; });
  };
  if (is_missing(colouring.places, net.places.size()) || is_missing(colouring.transitions, net.transitions.size())) {
    throw InputError("the net has lost nodes of its coloured net");
  }
  if (!colouring.is_unfolded &&
      (net.initial() != colouring.source->nodes.initial() || std::ranges::any_of(net.places, &Place::at_least) ||
       net.transitions.size() != colouring.transitions.size() || std::ranges::any_of(net.transitions, has_arcs))) {
    throw InputError("a coloured net that is not unfolded cannot be changed");
  }
}

}  // namespace

void validate(const Net& net, const Formula& goal) {
  net.validate();
  validate_goal(net, goal);
}

Index Net::add_place(std::string id, Integer initial, bool at_least) {
  Place& place = places.emplace_back();
  place.id = std::move(id);
  place.initial = std::move(initial);
  place.at_least = at_least;
  return count(places) - 1;
}

Index Net::add_transition(std::string id, Terms pre, Terms post) {
  Transition& transition = transitions.emplace_back();
  transition.id = std::move(id);
  transition.pre = normalised(std::move(pre));
  transition.post = normalised(std::move(post));
  return count(transitions) - 1;
}

bool Net::is_plain() const {
  return (!colouring || colouring->is_unfolded) &&
         std::ranges::all_of(transitions, [](const Transition& t) { return t.inhibitors.empty() && t.resets.empty(); });
}

Marking Net::initial() const {
  Marking marking;
  marking.reserve(places.size());
  for (const Place& place : places) marking.push_back(place.initial);
  return marking;
}

Formula Net::fireable(Index transition) const {
  if (colours::is_folded(*this)) return Formula::at_least({{count(places) + transition, 1}}, 1);
  std::vector<Formula> needs;
  for (const auto& [place, tokens] : transitions.at(transition).pre) {
    needs.push_back(Formula::at_most({{place, -1}}, -tokens));
  }
  for (const auto& [place, limit] : transitions[transition].inhibitors) {
    needs.push_back(Formula::at_most({{place, 1}}, limit - 1));
  }
  return Formula::all(std::move(needs));
}

Formula Net::deadlock() const {
  std::vector<Formula> disabled;
  if (colouring) {
    Budget unmetered;
    for (const Colouring::Group& group : colours::transition_groups(*this))
      disabled.push_back(!colours::fireable(*this, group, unmetered));
  } else {
    for (Index t = 0; t < transitions.size(); ++t) disabled.push_back(!fireable(t));
  }
  return Formula::all(std::move(disabled));
}

Formula Net::exactly(const Marking& marking) {
  std::vector<Formula> values;
  for (Index p = 0; p < marking.size(); ++p) values.push_back(Formula::equal({{p, 1}}, marking[p]));
  return Formula::all(std::move(values));
}

void Net::validate() const {
  require_distinct_ids(places, "places");
  require_distinct_ids(transitions, "transitions");
  Integer marked_states;
  int state_tokens = 0;
  for (const Place& place : places) {
    if (place.initial < 0) throw InputError("place '" + place.id + "' starts below zero");
    if (place.role != Place::Role::state) continue;
    if (place.at_least) throw InputError("control state '" + place.id + "' cannot have a lower bound");
    marked_states += place.initial;
    state_tokens = 1;
  }
  if (marked_states != state_tokens) throw InputError("exactly one control state must be marked");
  for (const Transition& t : transitions) {
    if (validate_arcs(*this, t, t.pre) != state_tokens || validate_arcs(*this, t, t.post) != state_tokens) {
      throw InputError("transition '" + t.id + "' must go from one control state to one control state");
    }
    validate_special_arcs(*this, t);
  }
  validate_colouring(*this);
}

void Problem::validate() const {
  net.validate();
  require_distinct_ids(queries, "queries");
  for (const Query& query : queries) validate_goal(net, query.goal);
  for (const HomeSpaceQuery& query : home_spaces) validate_goal(net, query.goal);
  for (const Combination& combination : combinations) {
    for (const Formula& goal : combination.goals) validate_goal(net, goal);
    for_each_atom(combination.truth, [&](const Formula& atom) {
      if (atom.terms().back().index >= combination.goals.size())
        throw InputError("'" + combination.id + "' speaks of a goal that it does not have");
    });
  }
  for (const Marking& marking : finals) {
    if (marking.size() != net.places.size()) throw InputError("a final marking must give each place a value");
  }
  for (const BoundQuery& query : bounds) {
    if (std::any_of(query.sum.begin(), query.sum.end(), [&](const Term& term) {
          return term.index >= colours::observables(net) || is_about_firing(net, term.index) || term.value <= 0;
        })) {
      throw InputError("bound '" + query.id + "' must be a sum of the net's places with positive weights");
    }
  }
}

}  // namespace vasco
