#include "klmst/characteristic_system.hpp"

namespace vasco::klmst {

linear::IntegerProgram CharacteristicSystem::number_variables(const Components& components, bool guided) {
  std::vector<int> costs;
  for (const Edge& edge : graph_.edges) costs.push_back(components.is_bridge(edge) ? 0 : 1);
  std::vector<Terms> last(machine_.dimension());
  for (Index e = 0; e < graph_.edges.size(); ++e) {
    const Edge& edge = graph_.edges[e];
    if (!components.is_bridge(edge)) continue;
    for (const Index counter : machine_.counters) {
      Range range = range_of(*edge.box, counter);
      if (range.is_point()) continue;
      excesses_[e].push_back({e, std::move(range), count(costs)});
      costs.push_back(edge.from == kStart ? 1 : 0);
    }
    if (edge.to == kEnd) add_tokens(last, e, 1, false);
  }
  std::vector<Affine> forms;
  forms.reserve(last.size());
  for (Terms& terms : last) forms.push_back({normalised(std::move(terms)), 0});
  return {std::move(costs), std::move(forms), guided};
}

void CharacteristicSystem::add_tokens(std::vector<Terms>& rows, Index bridge, int sign, bool after) const {
  const Edge& edge = graph_.edges[bridge];
  for (const Range& range : *edge.box) rows[range.counter].push_back({bridge, range.low * sign});
  for (const Excess& excess : excesses_[bridge]) rows[excess.range.counter].push_back({excess.variable, sign});
  if (!after) return;
  for (const auto& [counter, change] : machine_.effect(edge.action)) rows[counter].push_back({bridge, change * sign});
}

CharacteristicSystem::CharacteristicSystem(const Machine& machine, const Graph& graph, const Components& components,
                                           bool guided, Budget& budget)
    : machine_(machine), graph_(graph), excesses_(graph.edges.size()), program_(number_variables(components, guided)) {
  std::vector<Terms> flows(graph.nodes);
  for (Index e = 0; e < graph.edges.size(); ++e) {
    if (graph.edges[e].from == graph.edges[e].to) continue;
    flows[graph.edges[e].from].push_back({e, 1});
    flows[graph.edges[e].to].push_back({e, -1});
  }
  for (Index node = 0; node < graph.nodes; ++node) {
    budget.tick(100);
    if (node != kEnd) program_.require_equal(flows[node], node == kStart ? 1 : 0, {"node", node});
  }
  std::vector<Terms> rows(machine.dimension());
  for (const MarkedWitnessGraph& part : components.parts) {
    for (const Index e : part.exits) {
      budget.tick(10 + 50 * excesses_[e].size());
      for (const auto& [bridge, range, variable] : excesses_[e]) {
        if (range.high.is_omega()) continue;
        program_.require({{{bridge, range.low - range.high.value()}, {variable, 1}}, 0},
                         {"range", bridge, range.counter});
      }
    }
    if (part.nodes[0] <= kEnd) continue;
    for (const Index e : part.entries) add_tokens(rows, e, 1, true);
    for (const Index e : part.exits) add_tokens(rows, e, -1, false);
    for (const Index e : part.edges) {
      for (const auto& [counter, change] : machine.effect(graph.edges[e].action)) rows[counter].push_back({e, change});
    }
    for (const Index counter : machine.counters) {
      budget.tick(100 + 20 * rows[counter].size());
      program_.require_equal(normalised(std::exchange(rows[counter], {})), 0, {"tokens", part.nodes[0], counter});
    }
  }
  for (const Subformula& part : *graph.goal) {
    budget.tick(50);
    program_.require(part, "goal");
  }
}

void CharacteristicSystem::try_greedy_basis(const Components& components, Budget& budget) {
  constexpr std::size_t kFewestLoops = 32;
  std::vector<Index> emptied;
  for (const MarkedWitnessGraph& part : components.parts) {
    budget.tick(20);
    if (part.edges.size() > 1) return;
    if (part.edges.empty()) continue;
    const Terms& effect = machine_.effect(graph_.edges[part.edges[0]].action);
    const std::vector<Excess>& at_exit = excesses_[part.exits[0]];
    const auto lowered =
        std::ranges::find_if(at_exit, [&](const Excess& excess) { return entry(effect, excess.range.counter) < 0; });
    if (lowered != at_exit.end()) emptied.push_back(lowered->variable);
  }
  if (emptied.size() >= kFewestLoops) program_.suggest_zeros(std::move(emptied));
}

Marking CharacteristicSystem::marking_before(Index bridge, const Marking& solution) const {
  Marking marking(machine_.dimension());
  for (const Range& range : *graph_.edges[bridge].box) marking[range.counter] = range.low;
  for (const Excess& excess : excesses_[bridge]) marking[excess.range.counter] += solution[excess.variable];
  return marking;
}

}  // namespace vasco::klmst
