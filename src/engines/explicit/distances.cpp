#include "engines/explicit/distances.hpp"

#include <algorithm>

namespace vasco::engines {

bool Distances::can_measure(const Formula& atom) {
  Integer weight;
  for (const Term& term : atom.terms()) weight += abs(term.value);
  return weight < kTokenLimit / 2;
}

std::int64_t Distances::bound_of(const Formula& atom) {
  constexpr std::int64_t kBeyondAnySum = std::int64_t{1} << 61;
  const Integer& bound = atom.bound();
  return bound.is_small() ? std::clamp(bound.small(), -kBeyondAnySum, kBeyondAnySum) : bound.sign() * kBeyondAnySum;
}

std::optional<Distances> Distances::of(const std::vector<Formula>& goals, const std::vector<Tokens>& marking,
                                       Budget& budget) {
  Distances result;
  std::vector<Node>& nodes = result.nodes_;
  std::vector<Formula>& formulas = result.formulas_ = goals;
  std::size_t size = 0;
  for (const Formula& goal : goals) size += goal.size();
  nodes.reserve(size);
  formulas.reserve(size);
  nodes.resize(goals.size());
  for (Index at = 0; at < formulas.size(); ++at) {
    const Formula formula = formulas[at];
    nodes[at].kind = formula.kind();
    nodes[at].first = count(formulas);
    formulas.insert(formulas.end(), formula.parts().begin(), formula.parts().end());
    nodes[at].last = count(formulas);
    nodes.resize(formulas.size(), {.parent = at});
    if (!can_measure(formula)) return std::nullopt;
    nodes[at].excess = -bound_of(formula);
    for (const auto& [place, factor] : formula.terms()) nodes[at].excess += factor.small() * marking[place];
    budget.tick(30 + 4 * formula.terms().size());
  }
  for (Index at = count(nodes); at-- > 0;) {
    Node& node = nodes[at];
    budget.tick(5);
    node.distance = formulas[at].is_atom() ? clamped(node.excess) : result.from_parts(node);
    node.breadth = count(formulas[at].terms());
    for (Index part = node.first; part < node.last; ++part) node.breadth += nodes[part].breadth;
    if (node.kind == Formula::Kind::all && node.last > node.first) node.breadth /= node.last - node.first;
  }
  result.announced_.resize(goals.size());
  for (Index goal = 0; goal < goals.size(); ++goal) result.announce(goal);
  result.uses_ = {marking.size(), [&](const auto& add) {
                    for (Index at = 0; at < formulas.size(); ++at) {
                      for (const Term& term : formulas[at].terms())
                        add(term.index, {at, static_cast<Tokens>(term.value.small())});
                    }
                  }};
  return result;
}

std::int64_t Distances::from_parts(const Node& node) const {
  const bool all = node.kind == Formula::Kind::all;
  std::int64_t distance = all ? 0 : node.first < node.last ? nodes_[node.first].distance : kFar;
  for (Index part = node.first; part < node.last; ++part) {
    distance = all ? distance + nodes_[part].distance : std::min(distance, nodes_[part].distance);
  }
  return distance;
}

void Distances::announce(Index goal) {
  if (to(goal) > 0 || announced_[goal]) return;
  announced_[goal] = true;
  arrivals_.push_back(goal);
}

void Distances::propagate(Index node, std::int64_t distance) {
  for (;;) {
    const std::int64_t old = std::exchange(nodes_[node].distance, distance);
    if (old == distance) return;
    if (nodes_[node].parent == kNone) return announce(node);
    node = nodes_[node].parent;
    const Node& parent = nodes_[node];
    work += 2;
    if (parent.kind == Formula::Kind::all) {
      distance = parent.distance + distance - old;
    } else if (distance > parent.distance) {
      if (old != parent.distance) return;
      distance = from_parts(parent);
      work += (parent.last - parent.first) / 2;
    }
  }
}

}  // namespace vasco::engines
