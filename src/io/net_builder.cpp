#include "io/net_builder.hpp"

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
