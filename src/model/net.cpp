#include "vasco/net.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_set>

#include "model/colouring.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco {
namespace {

template <class Node>
void require_distinct_ids(const std::vector<Node>& nodes, const std::string& kind) {
  std::unordered_set<std::string_view> seen(nodes.size());
  for (const Node& node : nodes) {
    if (!seen.insert(node.id).second) throw InputError("two " + kind + " have the id '" + node.id + "'");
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

void validate_goal(const Net& net, const Formula& goal) {
  for_each_atom(goal, [&](const Formula& atom) {
    if (atom.terms().back().index >= net.places.size())
      throw InputError("a goal speaks of a place that the net does not have");
  });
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
  for (Index t = 0; t < transitions.size(); ++t) disabled.push_back(!fireable(t));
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
  }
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
    if (std::any_of(query.sum.begin(), query.sum.end(),
                    [&](const Term& term) { return term.index >= net.places.size() || term.value <= 0; })) {
      throw InputError("bound '" + query.id + "' must be a sum of the net's places with positive weights");
    }
  }
}

}  // namespace vasco
