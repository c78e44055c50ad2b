#include "klmst/graph.hpp"

#include <algorithm>

namespace vasco::klmst {
namespace {

// Narrows the box to the goal's bounds on single counters. False if the goal cannot hold in it.
bool meet_goal(Edge& edge, const std::vector<Subformula>& goal, const Box& bounds, Budget& budget) {
  std::optional<Box> box = intersection(*edge.box, bounds);
  if (!box) return false;
  for (const Subformula& part : goal) {
    budget.tick(4 * part.formula.size());
    if (!may_hold(part.formula, *box)) return false;
  }
  if (*box != *edge.box) edge.box = std::make_shared<const Box>(std::move(*box));
  return true;
}

void trim(Graph& graph) {
  const std::vector<bool> reached = reachable_from(graph.successors(Direction::forward), kStart);
  const std::vector<bool> useful = reachable_from(graph.successors(Direction::backward), kEnd);
  std::erase_if(graph.edges, [&](const Edge& edge) { return !reached[edge.from] || !useful[edge.to]; });
  std::vector<Index> number(graph.nodes);
  graph.nodes = 0;
  for (Index node = 0; node < number.size(); ++node) {
    if (node <= kEnd || (reached[node] && useful[node])) number[node] = graph.nodes++;
  }
  for (Edge& edge : graph.edges) {
    edge.from = number[edge.from];
    edge.to = number[edge.to];
  }
}

}  // namespace

Machine::Machine(const System& from) : system(from), actions(from.actions) {
  std::vector<Index> state_of(dimension(), kNone);
  for (Index state = 0; state < system.states.size(); ++state) {
    state_of[system.states[state]] = state;
    if (system.initial[system.states[state]] > 0) initial_state = state;
  }
  for (Index p = 0; p < dimension(); ++p) {
    if (state_of[p] == kNone) counters.push_back(p);
  }
  const auto is_state = [&](const Term& term) { return state_of[term.index] != kNone; };
  const auto state_in = [&](const Terms& arcs) {
    return system.states.empty() ? 0 : state_of[std::ranges::find_if(arcs, is_state)->index];
  };
  for (Action& action : actions) {
    source_state.push_back(state_in(action.pre));
    target_state.push_back(system.states.empty() ? 0 : state_in(action.post()));
    std::erase_if(action.pre, is_state);
    std::erase_if(action.effect, is_state);
  }
}

Formula Machine::in_state(const Formula& formula, Index state) const {
  if (system.states.empty()) return formula;
  return map_atoms(formula, [&](const Formula& atom) {
    Terms terms = atom.terms();
    std::erase_if(terms, [&](const Term& term) { return std::ranges::binary_search(system.states, term.index); });
    return Formula::at_most(std::move(terms), atom.bound() - entry(atom.terms(), system.states[state]));
  });
}

Box Machine::sources() const {
  Box box;
  for (const Index p : counters) {
    const bool open = std::ranges::binary_search(system.open, p);
    if (!open || system.initial[p] > 0) box.push_back({p, system.initial[p], open ? OmegaNumber() : system.initial[p]});
  }
  return box;
}

Adjacency Graph::edges_by_tail(Direction direction) const {
  Adjacency lists(nodes);
  for (Index e = 0; e < edges.size(); ++e) lists[edges[e].tail(direction)].push_back(e);
  return lists;
}

Adjacency Graph::successors(Direction direction) const {
  Adjacency lists(nodes);
  for (const Edge& edge : edges) {
    if (edge.from != edge.to) lists[edge.tail(direction)].push_back(edge.head(direction));
  }
  return lists;
}

Box tail_box(const Machine& machine, const Edge& edge, Direction direction) {
  return direction == Direction::forward ? *edge.box : shifted(*edge.box, machine.effect(edge.action));
}

Box head_box(const Machine& machine, const Edge& edge, Direction direction) {
  return direction == Direction::backward ? *edge.box : shifted(*edge.box, machine.effect(edge.action));
}

std::vector<Graph> initial_family(const Machine& machine, const Formula& goal, Budget& budget) {
  const Index states = machine.states();
  Graph whole{
      2 + states, {{kStart, 2 + machine.initial_state, kNone, std::make_shared<const Box>(machine.sources())}}, {}};
  for (Index t = 0; t < machine.actions.size(); ++t) {
    budget.tick(50);
    whole.edges.push_back({2 + machine.source_state[t], 2 + machine.target_state[t], t,
                           std::make_shared<const Box>(box_above(machine.actions[t].pre))});
  }
  std::vector<Graph> family;
  for (Index state = 0; state < states; ++state) {
    budget.tick(50 * goal.size() + 10);
    const Formula here = machine.in_state(goal, state);
    if (here.is_false()) continue;
    Graph& graph = family.emplace_back(whole);
    graph.edges.push_back({2 + state, kEnd, kNone, std::make_shared<const Box>()});
    graph.goal = std::make_shared<const std::vector<Subformula>>(Subformula{here}.conjuncts());
    settle(graph, budget);
  }
  return family;
}

void settle(Graph& graph, Budget& budget) {
  const std::optional<Box> bounds = box_around(*graph.goal);
  for (Edge& edge : graph.edges) {
    if (edge.to == kEnd && edge.box && !(bounds && meet_goal(edge, *graph.goal, *bounds, budget))) edge.box = nullptr;
  }
  std::erase_if(graph.edges, [](const Edge& edge) { return edge.box == nullptr; });
  budget.tick(50 * (graph.nodes + graph.edges.size()));
  trim(graph);
}

Components::Components(const Graph& graph) : of(strong_components(graph.successors(Direction::forward))) {
  parts.resize(*std::ranges::max_element(of) + 1);
  for (Index node = 0; node < graph.nodes; ++node) parts[of[node]].nodes.push_back(node);
  for (Index e = 0; e < graph.edges.size(); ++e) {
    const Edge& edge = graph.edges[e];
    (is_bridge(edge) ? parts[of[edge.from]].exits : parts[of[edge.from]].edges).push_back(e);
    if (is_bridge(edge)) parts[of[edge.to]].entries.push_back(e);
  }
}

bool Components::is_sequence() const {
  return std::ranges::all_of(parts, [](const MarkedWitnessGraph& part) { return part.exits.size() <= 1; });
}

}  // namespace vasco::klmst
