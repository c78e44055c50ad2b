#include "check/paths.hpp"

#include <algorithm>

namespace vasco::checker {

Adjacency Paths::successors(bool forward) const {
  Adjacency lists(nodes);
  for (const Edge& edge : edges) lists[forward ? edge.from : edge.to].push_back(forward ? edge.to : edge.from);
  return lists;
}

// Parts of the goal are the same only if they are one object, and so come from one root.
bool Paths::equals(const Paths& other) const {
  const auto same_part = [](const Subformula& a, const Subformula& b) {
    return a.position == b.position && &a.formula.terms() == &b.formula.terms();
  };
  return edges == other.edges && std::ranges::equal(goal, other.goal, same_part);
}

void Paths::settle(Budget& budget) {
  const std::optional<Box> bounds = box_around(goal);
  for (Edge& edge : edges) {
    budget.tick(50 + (edge.to == 1 ? 10 * goal.size() : 0));
    if (edge.to != 1) continue;
    std::optional<Box> box = bounds ? intersection(*edge.box, *bounds) : std::nullopt;
    const auto is_possible = [&](const Subformula& part) { return may_hold(part.formula, *box); };
    edge.box = box && std::ranges::all_of(goal, is_possible) ? shared(std::move(*box)) : nullptr;
  }
  std::erase_if(edges, [](const Edge& edge) { return edge.box == nullptr; });
  const std::vector<bool> reached = reachable_from(successors(true), 0);
  const std::vector<bool> useful = reachable_from(successors(false), 1);
  std::erase_if(edges, [&](const Edge& edge) { return !reached[edge.from] || !useful[edge.to]; });
  std::vector<Index> number(std::exchange(nodes, 0));
  for (Index node = 0; node < number.size(); ++node) {
    if (node < 2 || (reached[node] && useful[node])) number[node] = nodes++;
  }
  for (Edge& edge : edges) {
    edge.from = number[edge.from];
    edge.to = number[edge.to];
  }
}

FlowConstraints::FlowConstraints(const Paths& paths, const std::vector<Index>& counters, Index places, Budget& budget)
    : paths_(paths),
      component_(strong_components(paths.successors(true))),
      at_node_(paths.nodes),
      at_component_(paths.nodes),
      excesses_(paths.edges.size()) {
  constraints_ = {
      paths.edges.size(), std::vector<Affine>(places), paths.goal, {}, [this](const Json& summand, bool& is_equation) {
        return named(summand, is_equation);
      }};
  for (Index e = 0; e < paths.edges.size(); ++e) {
    const Paths::Edge& edge = paths.edges[e];
    at_node_[edge.from].push_back(e);
    if (edge.from != edge.to) at_node_[edge.to].push_back(e);
    at_component_[component_[edge.from]].push_back(e);
    if (component_[edge.from] == component_[edge.to]) continue;
    at_component_[component_[edge.to]].push_back(e);
    budget.tick(20 * counters.size());
    for (const Index counter : counters) {
      if (!range_of(*edge.box, counter).is_point()) excesses_[e].push_back({counter, constraints_.variables++});
      if (edge.to == 1) add_tokens(constraints_.forms[counter].terms, e, counter, 1);
    }
  }
}

void FlowConstraints::refute(const Json& steps, const Inequality& extra, Budget& budget) const {
  refute_linear(constraints_, steps, extra, budget);
}

Index FlowConstraints::excess(Index edge, Index counter) const {
  const Integer variable = entry(excesses_[edge], counter);
  require(variable > 0, "the edge is no bridge, or it fixes the counter");
  return static_cast<Index>(variable.small());
}

void FlowConstraints::add_tokens(Terms& terms, Index edge, Index counter, int sign) const {
  const Range range = range_of(*paths_.edges[edge].box, counter);
  terms.push_back({edge, range.low * sign});
  if (!range.is_point()) terms.push_back({excess(edge, counter), sign});
}

Inequality FlowConstraints::named(const Json& summand, bool& is_equation) const {
  const std::string& kind = summand.at(1).string();
  if (kind == "range") {
    const Index e = summand.at(2).index(paths_.edges.size());
    const Range range = range_of(*paths_.edges[e].box, summand.at(3).index(constraints_.forms.size()));
    require(range.high.is_finite(), "the range has no upper end");
    return {{{e, range.low - range.high.value()}, {excess(e, range.counter), 1}}, 0};
  }
  is_equation = true;
  const Index node = summand.at(2).index(paths_.nodes);
  Terms terms;
  if (kind == "node") {
    for (const Index e : at_node_[node])
      terms.push_back({e, int{paths_.edges[e].from == node} - int{paths_.edges[e].to == node}});
    return {normalised(std::move(terms)), int{node == 0} - int{node == 1}};
  }
  require(kind == "tokens" && node > 1, "unknown constraint");
  const Index counter = summand.at(3).index(constraints_.forms.size());
  for (const Index e : at_component_[component_[node]]) {
    const Paths::Edge& edge = paths_.edges[e];
    const bool enters = component_[edge.to] == component_[node];
    if (enters) terms.push_back({e, entry(*edge.effect, counter)});
    if (component_[edge.from] != component_[edge.to]) add_tokens(terms, e, counter, enters ? 1 : -1);
  }
  return {normalised(std::move(terms)), 0};
}

}  // namespace vasco::checker
