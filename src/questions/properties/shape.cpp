#include "questions/properties/shape.hpp"

#include <algorithm>

#include "model/components.hpp"
#include "model/terms.hpp"

namespace vasco::properties {
namespace {

bool is_own(const Net& net, Index place) { return net.places[place].role != Place::Role::complement; }

std::vector<Index> marked_places(const Net& net, const Marking& marking) {
  std::vector<Index> places;
  for (const Term& term : sparse(marking)) {
    if (is_own(net, term.index)) places.push_back(term.index);
  }
  return places;
}

// Nodes are the places, then the transitions, and last one that leads to each of `first`.
std::vector<bool> nodes_from(const Net& net, const std::vector<Index>& first, bool is_forward) {
  const Index places = count(net.places);
  Adjacency next(places + net.transitions.size());
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    for (const Term& arc : is_forward ? transition.pre : transition.post) {
      if (is_own(net, arc.index)) next[arc.index].push_back(places + t);
    }
    for (const Term& arc : is_forward ? transition.post : transition.pre) next[places + t].push_back(arc.index);
  }
  next.push_back(first);
  return reachable_from(next, count(next) - 1);
}

Departure nodes_off_path(const Net& net, const std::vector<Index>& starts, const std::vector<Index>& ends) {
  const std::vector<bool> after_start = nodes_from(net, starts, true);
  const std::vector<bool> before_end = nodes_from(net, ends, false);
  const Index places = count(net.places);
  Departure departure{.kind = Departure::Kind::off_path};
  for (Index node = 0; node < places + net.transitions.size(); ++node) {
    if (after_start[node] && before_end[node]) continue;
    if (node >= places) departure.transitions.push_back(node - places);
    if (node < places && is_own(net, node)) departure.places.push_back(node);
  }
  return departure;
}

}  // namespace

std::vector<Departure> departures_of(const Net& net, const Marking& final_marking) {
  using enum Departure::Kind;
  const std::vector<Index> starts = marked_places(net, net.initial());
  const std::vector<Index> ends = marked_places(net, final_marking);
  const bool has_start = starts.size() == 1 && net.places[starts[0]].initial == 1;
  const bool has_end = ends.size() == 1 && final_marking[ends[0]] == 1;
  std::vector<Departure> departures;
  if (!has_start) departures.push_back({.kind = start, .places = starts});
  if (!has_end) departures.push_back({.kind = end, .places = ends});
  const auto add_transitions = [&](Departure::Kind kind, const auto& departs) {
    Departure departure{.kind = kind};
    for (Index t = 0; t < net.transitions.size(); ++t) {
      if (departs(net.transitions[t])) departure.transitions.push_back(t);
    }
    if (!departure.transitions.empty()) departures.push_back(std::move(departure));
  };
  const auto is_heavy = [&](const Term& arc) { return arc.value > 1 && is_own(net, arc.index); };
  if (has_start) add_transitions(into_start, [&](const Transition& t) { return entry(t.post, starts[0]) > 0; });
  if (has_end) add_transitions(out_of_end, [&](const Transition& t) { return entry(t.pre, ends[0]) > 0; });
  if (Departure off = nodes_off_path(net, starts, ends); !off.places.empty() || !off.transitions.empty())
    departures.push_back(std::move(off));
  add_transitions(weights, [&](const Transition& t) {
    return std::ranges::any_of(t.pre, is_heavy) || std::ranges::any_of(t.post, is_heavy);
  });
  return departures;
}

}  // namespace vasco::properties
