#include "klmst/pumping.hpp"

#include <algorithm>

namespace vasco::klmst {
namespace {

// The Karp–Miller graph of a simple cycle that lowers a counter is its one run, with no ancestor to compare.
std::vector<cover::Node> walk_down(const cover::Vass& vass, Index state, OmegaVector values, Budget& budget) {
  std::vector<cover::Node> nodes;
  for (bool goes_on = true; goes_on;) {
    budget.tick(30 + values.size());
    const cover::Vass::Move& move = vass.moves[state][0];
    const Action& action = vass.actions[move.action];
    goes_on = std::ranges::all_of(action.pre,
                                  [&](const Term& need) { return values[need.index] >= OmegaNumber(need.value); });
    nodes.push_back({.state = state, .values = values, .successors = {goes_on ? count(nodes) + 1 : kNone}});
    for (const auto& [counter, change] : action.effect) values[counter] += goes_on ? change : 0;
    state = move.to;
  }
  return nodes;
}

}  // namespace

Pumping::Pumping(const Machine& machine, const Graph& graph, const MarkedWitnessGraph& part, Direction direction)
    : machine_(machine),
      graph_(graph),
      part_(part),
      direction_(direction),
      port_(head_box(machine, graph.edges[part.port(direction)], direction)),
      door_(state_of(graph.edges[part.port(direction)].head(direction))) {
  for (const Range& range : port_) {
    if (range.is_point() && !part.edges.empty() &&
        !range_of(*graph.edges[part.edges[0]].box, range.counter).is_point()) {
      counters_.push_back(range.counter);
    }
  }
}

Index Pumping::state_of(Index node) const {
  const auto found = std::ranges::lower_bound(part_.nodes, node);
  return found != part_.nodes.end() && *found == node ? static_cast<Index>(found - part_.nodes.begin()) : kNone;
}

cover::Vass Pumping::project(const std::vector<Index>& tracked) const {
  const auto kept = [&](const Terms& terms) {
    Terms result;
    for (const auto& [counter, value] : terms) {
      const auto found = std::ranges::lower_bound(tracked, counter);
      if (found != tracked.end() && *found == counter)
        result.push_back({static_cast<Index>(found - tracked.begin()), value});
    }
    return result;
  };
  cover::Vass vass;
  vass.moves.resize(part_.nodes.size());
  for (const Index e : part_.edges) {
    const Edge& edge = graph_.edges[e];
    vass.moves[state_of(edge.tail(direction_))].push_back({state_of(edge.head(direction_)), count(vass.actions)});
    const Action action{kept(machine_.actions[edge.action].pre), kept(machine_.effect(edge.action))};
    vass.actions.push_back(direction_ == Direction::forward ? action : action.reversed());
  }
  return vass;
}

OmegaVector Pumping::values(const std::vector<Index>& tracked) const {
  OmegaVector result;
  for (const Index counter : tracked) result.push_back(range_of(port_, counter).high);
  return result;
}

Steps Pumping::way_home(const cover::Vass& vass, Index state) const {
  std::vector<cover::Vass::Move> way_in(vass.moves.size(), {kNone, kNone});
  std::vector<Index> order{state};
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const auto& [to, action] : vass.moves[order[next]]) {
      if (to == state || way_in[to].action != kNone) continue;
      way_in[to] = {order[next], action};
      order.push_back(to);
    }
  }
  Steps backwards;
  for (Index at = door_; at != state; at = way_in[at].to) backwards.push_back(Step::fire(way_in[at].action));
  return reversed(std::move(backwards));
}

// Whether the graph is a simple cycle that lowers a counter, and still goes round for more than that many steps. No
// marking on the way covers an earlier one, so there is no pump, and each step makes a node.
bool Pumping::is_long_descent(const cover::Vass& vass, const OmegaVector& start, std::size_t most_nodes) const {
  if (!part_.is_simple_cycle()) return false;
  Steps round;
  for (Index at = door_; round.size() < vass.moves.size(); at = vass.moves[at][0].to)
    round.push_back(Step::fire(vass.moves[at][0].action));
  const Action once = summary(vass.actions, round);
  const auto is_met = [&](const Term& need) { return start[need.index] >= OmegaNumber(need.value); };
  return std::ranges::any_of(once.effect, [](const Term& change) { return change.value < 0; }) &&
         std::ranges::all_of(once.repeated(most_nodes / round.size() + 1).pre, is_met);
}

Pumping::Verdict Pumping::find_pump(std::size_t most_nodes, Budget& budget) const {
  if (counters_.empty()) return {true, Steps()};
  budget.tick(50 * part_.edges.size());
  const cover::Vass vass = project(counters_);
  const OmegaVector start = values(counters_);
  if (is_long_descent(vass, start, 0)) return {true, {}};
  cover::CoverabilityTree tree(vass, door_, start);
  const auto result =
      tree.grow([](const cover::Node& node) { return cover::is_all_omega(node.values); }, most_nodes, budget);
  if (result != cover::CoverabilityTree::Result::found)
    return {result == cover::CoverabilityTree::Result::complete, {}};

  const Steps home = way_home(vass, tree.nodes().back().state);
  Terms above;
  for (Index i = 0; i < start.size(); ++i) above.push_back({i, start[i].value() + 1});
  Terms least = summary(vass.actions, home).before(above);
  Steps cycle = tree.word_to_last(least, budget);
  append(cycle, home);
  cycle = renamed(std::move(cycle), part_.edges);
  return {true, direction_ == Direction::forward ? cycle : reversed(cycle)};
}

std::optional<Unfolding> Pumping::unfold(const std::vector<Index>& tracked, std::size_t most_nodes,
                                         Budget& budget) const {
  budget.tick(50 * part_.edges.size());
  const cover::Vass vass = project(tracked);
  const OmegaVector start = values(tracked);
  if (is_long_descent(vass, start, std::min<std::size_t>(most_nodes, kNone / 2))) return std::nullopt;
  const std::optional<std::vector<cover::Node>> nodes =
      is_long_descent(vass, start, 0) ? walk_down(vass, door_, start, budget)
                                      : cover::karp_miller_graph(vass, door_, start, most_nodes, budget);
  if (!nodes) return std::nullopt;
  Unfolding unfolding(graph_, direction_);
  for (const cover::Node& found : *nodes) {
    Unfolding::Node node = unfolding.nodes[part_.nodes[found.state]];
    budget.tick(20 + tracked.size() + 4 * node.moves.size());
    node.known = box_of(found.values);
    for (Range& range : node.known) range.counter = tracked[range.counter];
    auto successor = found.successors.begin();
    for (Index& move : node.moves) {
      if (state_of(move) == kNone) continue;
      move = *successor == kNone ? kNone : graph_.nodes + *successor;
      ++successor;
    }
    unfolding.nodes.push_back(std::move(node));
  }
  unfolding.redirect(graph_, part_.port(direction_), graph_.nodes);
  return unfolding;
}

}  // namespace vasco::klmst
