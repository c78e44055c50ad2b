#include "io/net_builder.hpp"

#include <span>

#include "io/source.hpp"

namespace vasco::io {

void add_arc(ArcKind kind, SpecialArc arc, Net& net, Extensions& extensions) {
  Transition& transition = net.transitions[arc.transition];
  switch (kind) {
    case ArcKind::input: transition.pre.push_back({arc.place, std::move(arc.weight)}); break;
    case ArcKind::output: transition.post.push_back({arc.place, std::move(arc.weight)}); break;
    case ArcKind::read: extensions.reads.push_back(std::move(arc)); break;
    case ArcKind::inhibitor: extensions.inhibitors.push_back(std::move(arc)); break;
    case ArcKind::reset: extensions.resets.push_back(std::move(arc)); break;
  }
}

std::optional<Box> enabling_box(const Transition& transition) {
  Box below;
  for (const auto& [place, limit] : transition.inhibitors) {
    if (limit <= 0) return std::nullopt;
    below.push_back({place, 0, limit - 1});
  }
  return intersection(box_above(transition.pre), below);
}

void fill_in_complements(const Net& net, std::vector<Marking>& markings, Budget& budget) {
  if (markings.empty() || markings.front().size() == net.places.size()) return;
  NameTable ids;
  for (const Place& place : net.places) ids.intern(place.id);
  for (const Place& room : std::span(net.places).subspan(markings.front().size())) {
    const Index place = ids.find(std::string_view(room.id).substr(0, room.id.rfind("_room")));
    const Integer bound = room.initial + net.places.at(place).initial;
    budget.tick(markings.size());
    for (Marking& marking : markings) marking.push_back(std::max<Integer>(bound - marking[place], 0));
  }
}

Index NetBuilder::add_place(std::string_view name, std::size_t line) {
  if (places_.intern(name) != net().places.size()) fail(file_, line, cite(name) + " is declared twice");
  return net().add_place(std::string(name));
}

Index NetBuilder::add_transition(std::string_view name, std::size_t line) {
  if (transitions_.intern(name) != net().transitions.size()) fail(file_, line, cite(name) + " is declared twice");
  net().transitions.emplace_back().id = name;
  return count(net().transitions) - 1;
}

Index NetBuilder::place(std::string_view name, std::size_t line) const {
  const Index found = find_place(name);
  if (found == kNone) fail(file_, line, "unknown place " + cite(name) + places_.suggestion(name));
  return found;
}

Index NetBuilder::transition(std::string_view name, std::size_t line) const {
  const Index found = find_transition(name);
  if (found == kNone) fail(file_, line, "unknown transition " + cite(name) + transitions_.suggestion(name));
  return found;
}

Problem NetBuilder::finish(Budget& budget) {
  apply(net(), extensions_, file_, budget);
  return std::move(problem);
}

}  // namespace vasco::io
