#include "io/pnml_document.hpp"

#include "io/net_builder.hpp"
#include "io/source.hpp"

namespace vasco::io {

Index PnmlDocument::intern(std::string_view id) {
  // Arcs come in runs that share a node, and a look at a recent id is cheaper than one into a large table.
  for (const Index recent : recent_) {
    if (recent != kNone && ids.name(recent) == id) return recent;
  }
  const Index number = ids.intern(id);
  if (number == nodes.size()) nodes.emplace_back();
  recent_[lookups_++ % recent_.size()] = number;
  return number;
}

PnmlDocument::Node PnmlDocument::follow(Index id, std::size_t line, Budget& budget) {
  Index at = id;
  for (std::size_t hops = 0; nodes[at].kind > Kind::transition; ++hops) {
    if (hops > nodes.size()) fail(file, line, "the reference " + cite(ids.name(id)) + " leads round in a circle");
    budget.tick();
    at = nodes[at].index;
  }
  if (nodes[at].kind == Kind::undeclared) fail(file, line, "no place or transition has the id " + cite(ids.name(at)));
  if (at != id && (nodes[id].kind == Kind::place_reference) != (nodes[at].kind == Kind::place)) {
    fail(file, line, "the reference " + cite(ids.name(id)) + " leads to the wrong kind of node");
  }
  return nodes[id] = nodes[at];
}

void PnmlDocument::connect(const Arc& arc, Net& net, Extensions& extensions, Budget& budget) {
  const Node source = follow(arc.source, arc.line, budget);
  const Node target = follow(arc.target, arc.line, budget);
  if (source.kind == target.kind) {
    fail(file, arc.line,
         "the arc from " + cite(ids.name(arc.source)) + " to " + cite(ids.name(arc.target)) + " joins two " +
             (source.kind == Kind::place ? "places" : "transitions"));
  }
  const bool is_input = source.kind == Kind::place;
  const Index place = is_input ? source.index : target.index;
  const Index t = is_input ? target.index : source.index;
  if (t == kNone) return;  // its subprocess has arcs of its own
  const auto add = [&](ArcKind kind) { add_arc(kind, {place, t, arc.weight, arc.line}, net, extensions); };
  switch (arc.type) {
    case ArcType::normal: return add(is_input ? ArcKind::input : ArcKind::output);
    case ArcType::inhibitor: return add(ArcKind::inhibitor);
    case ArcType::read: return add(ArcKind::read);
    case ArcType::reset: return add(ArcKind::reset);
    case ArcType::both_ways: add(ArcKind::input); return add(ArcKind::output);
  }
}

Marking PnmlDocument::final_marking(const FinalMarking& marking, const Net& net, Budget& budget) {
  Marking tokens(net.places.size());
  budget.tick(50 * tokens.size());
  for (const auto& [id, value] : marking.tokens) {
    const Node node = follow(id, marking.line, budget);
    if (node.kind != Kind::place)
      fail(file, marking.line, "a final marking names the transition " + cite(ids.name(id)));
    tokens[node.index] += value;
  }
  return tokens;
}

Problem PnmlDocument::resolve(Budget& budget) {
  Problem problem;
  Net& net = problem.net;
  problem.warnings = std::move(warnings);
  net.places = std::move(places);
  net.transitions = std::move(transitions);
  for (const Index id : substituted) nodes[id].index = kNone;
  if (!substituted.empty()) {
    std::erase_if(net.transitions, [&](const Transition& t) { return substituted.contains(ids.find(t.id)); });
    for (Index t = 0; t < net.transitions.size(); ++t) nodes[ids.find(net.transitions[t].id)].index = t;
  }
  Extensions extensions;
  extensions.capacities = std::move(capacities);
  for (; !arcs.empty(); arcs.pop_front()) {
    budget.tick(10);
    connect(arcs.front(), net, extensions, budget);
  }
  std::vector<Formula> targets;
  if (final_markings.empty() && final_marking_in_places) final_markings.push_back(*final_marking_in_places);
  for (const FinalMarking& marking : final_markings) {
    targets.push_back(Net::exactly(problem.finals.emplace_back(final_marking(marking, net, budget))));
  }
  if (!targets.empty()) problem.queries.push_back({"target", Formula::any(std::move(targets))});
  apply(net, extensions, file, budget);
  fill_in_complements(net, problem.finals, budget);
  return problem;
}

}  // namespace vasco::io
