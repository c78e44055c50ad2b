#include "klmst/unfolding.hpp"

#include <algorithm>
#include <set>

namespace vasco::klmst {
namespace {

Box only_points(Box box) {
  std::erase_if(box, [](const Range& range) { return !range.is_point(); });
  return box;
}

// Adds a copy of each node of the component, and returns the number of the first. The copies still move as the
// originals.
Index add_copy(Unfolding& unfolding, const MarkedWitnessGraph& part, Budget& budget) {
  budget.tick(30 * (part.nodes.size() + part.edges.size()));
  const Index first = count(unfolding.nodes);
  for (const Index node : part.nodes) unfolding.nodes.push_back(unfolding.nodes[node]);
  return first;
}

Index position_in(const std::vector<Index>& sorted, Index item) {
  const auto found = std::ranges::lower_bound(sorted, item);
  return found != sorted.end() && *found == item ? static_cast<Index>(found - sorted.begin()) : kNone;
}

// Whether every inner node has one marking, on all its edges. That is common, and far cheaper to see than to derive.
bool knows_all_markings(const Machine& machine, const Graph& graph, Budget& budget) {
  std::vector<const Box*> markings(graph.nodes);
  for (const Edge& edge : graph.edges) {
    budget.tick(5 + edge.box->size());
    const Box*& known = markings[edge.from];
    if (!machine.is_exact(*edge.box) || (edge.from != kStart && known != nullptr && *known != *edge.box)) return false;
    known = edge.box.get();
  }
  return std::ranges::all_of(graph.edges, [&](const Edge& edge) {
    budget.tick(10 + 4 * edge.box->size());
    return edge.to == kEnd || head_box(machine, edge, Direction::forward) == *markings[edge.to];
  });
}

}  // namespace

Unfolding::Unfolding(const Graph& graph, Direction reading)
    : direction(reading), leaving(graph.edges_by_tail(reading)), nodes(graph.nodes) {
  for (Index node = 0; node < graph.nodes; ++node) {
    nodes[node].image = node;
    for (const Index e : leaving[node]) nodes[node].moves.push_back(graph.edges[e].head(direction));
  }
}

void Unfolding::redirect(const Graph& graph, Index edge, Index node) {
  const Index tail = graph.edges[edge].tail(direction);
  nodes[tail].moves[position_in(leaving[tail], edge)] = node;
}

Graph Unfolding::apply(const Machine& machine, const Graph& graph, Budget& budget) const {
  Graph result{count(nodes), {}, graph.goal};
  for (Index at = 0; at < nodes.size(); ++at) {
    const Node& node = nodes[at];
    for (std::size_t i = 0; i < node.moves.size(); ++i) {
      if (node.moves[i] == kNone) continue;
      Edge edge = graph.edges[leaving[node.image][i]];
      budget.tick(30 + 4 * node.known.size());
      if (!node.known.empty()) {
        std::optional<Box> box = intersection(tail_box(machine, edge, direction), node.known);
        if (!box) continue;
        if (direction == Direction::backward) box = shifted(*box, machine.effect(edge.action), -1);
        if (*box != *edge.box) edge.box = std::make_shared<const Box>(std::move(*box));
      }
      edge.from = direction == Direction::forward ? at : node.moves[i];
      edge.to = direction == Direction::forward ? node.moves[i] : at;
      result.edges.push_back(std::move(edge));
    }
  }
  return result;
}

Json Unfolding::to_json(const Graph& graph, Budget& budget) const {
  Json::Array listed(nodes.size());
  for (Index at = 0; at < nodes.size(); ++at) {
    const Node& node = nodes[at];
    budget.tick(20 + 10 * (node.moves.size() + node.known.size()));
    const auto head = [&](Index e) { return graph.edges[e].head(direction); };
    if (node.image == at && node.known.empty() && std::ranges::equal(node.moves, leaving[at], {}, {}, head)) continue;
    Json::Array values;
    values.reserve(2 * node.known.size());
    for (const Range& range : node.known) {
      values.emplace_back(range.counter);
      values.emplace_back(range.low);
    }
    Json::Array moves(node.moves.size());
    for (std::size_t i = 0; i < moves.size(); ++i) {
      if (node.moves[i] != kNone) moves[i] = node.moves[i];
    }
    listed[at] = Json::list({node.image, node.used, Json(), Json()});
    listed[at].items()[2] = std::move(values);
    listed[at].items()[3] = std::move(moves);
  }
  Json rule = Json::list({"unfold", name_of(direction)});
  rule.push(std::move(listed));
  if (!counted.empty()) rule.push(Json::of(counted)).push(limit).push(beyond_limit.to_json(budget));
  return rule;
}

// Constant propagation: a node knows a value if every edge that can enter it gives that value.
std::optional<Unfolding> propagate_values(const Machine& machine, const Graph& graph, Direction direction,
                                          Budget& budget) {
  if (knows_all_markings(machine, graph, budget)) return std::nullopt;
  Unfolding unfolding(graph, direction);
  std::vector<Box> tails;
  tails.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) {
    budget.tick(30 + 4 * edge.box->size());
    tails.push_back(tail_box(machine, edge, direction));
  }
  const std::vector<Index> rank = strong_components(graph.successors(direction));
  std::vector<bool> reached(graph.nodes);
  reached[origin(direction)] = true;
  for (std::set<std::pair<Index, Index>> open{{0, origin(direction)}}; !open.empty();) {
    const Index node = open.extract(open.begin()).value().second;
    for (const Index e : unfolding.leaving[node]) {
      const Index head = graph.edges[e].head(direction);
      Box& known = unfolding.nodes[head].known;
      budget.tick(10 + 4 * unfolding.nodes[node].known.size());
      if (head <= kEnd || (reached[head] && known.empty())) continue;
      const std::optional<Box> here = intersection(tails[e], unfolding.nodes[node].known);
      if (!here) continue;
      Box there = only_points(shifted(*here, machine.effect(graph.edges[e].action), sign_of(direction)));
      if (!reached[head]) {
        known = std::move(there);
      } else if (std::erase_if(known, [&](const Range& range) { return range_of(there, range.counter) != range; }) ==
                 0) {
        continue;
      }
      reached[head] = true;
      open.emplace(rank[head], head);
    }
  }
  bool changed = false;
  for (Index node = 0; node < graph.nodes; ++node) {
    Unfolding::Node& copy = unfolding.nodes[node];
    bool adds_something = false;
    for (std::size_t i = 0; i < copy.moves.size() && !copy.known.empty(); ++i) {
      budget.tick(10 + 4 * copy.known.size());
      const Box& tail = tails[unfolding.leaving[node][i]];
      const std::optional<Box> box = intersection(tail, copy.known);
      if (!box) copy.moves[i] = kNone;
      adds_something = adds_something || box != tail;
    }
    if (!adds_something) copy.known.clear();
    changed = changed || adds_something;
  }
  return changed ? std::optional(std::move(unfolding)) : std::nullopt;
}

Unfolding count_edges(const Graph& graph, const MarkedWitnessGraph& part, std::vector<Index> edges, Index limit,
                      Budget& budget) {
  // What an edge of the result takes in all: in the graph, in its linear system and in the proof.
  constexpr std::size_t kBytesPerEdge = 1000;
  constexpr std::size_t kFewEdges = 10'000;
  const std::size_t new_edges = (std::size_t{limit} + 1) * (part.edges.size() + part.exits.size());
  if (new_edges + graph.edges.size() >= kNone) throw LimitReached("memory");
  if (new_edges > kFewEdges) budget.reserve(new_edges * kBytesPerEdge);
  Unfolding unfolding(graph, Direction::forward);
  std::ranges::sort(edges);
  for (Index used = 0; used <= limit; ++used) {
    const Index first = add_copy(unfolding, part, budget);
    for (Index at = first; at < unfolding.nodes.size(); ++at) {
      Unfolding::Node& node = unfolding.nodes[at];
      node.used = used;
      for (std::size_t i = 0; i < node.moves.size(); ++i) {
        const Index position = position_in(part.nodes, node.moves[i]);
        if (position == kNone) continue;
        const bool counts = std::ranges::binary_search(edges, unfolding.leaving[node.image][i]);
        node.moves[i] = !counts ? first + position : used < limit ? first + count(part.nodes) + position : kNone;
      }
    }
  }
  for (const Index e : part.entries)
    unfolding.redirect(graph, e, graph.nodes + position_in(part.nodes, graph.edges[e].to));
  unfolding.counted = std::move(edges);
  unfolding.limit = limit;
  return unfolding;
}

Unfolding remove_edges(const Graph& graph, std::vector<Index> edges) {
  Unfolding unfolding(graph, Direction::forward);
  for (const Index e : edges) unfolding.redirect(graph, e, kNone);
  unfolding.counted = std::move(edges);
  return unfolding;
}

Unfolding peel_round(const Graph& graph, const Components& components, Index part, Direction direction,
                     Budget& budget) {
  Unfolding unfolding(graph, direction);
  const MarkedWitnessGraph& cycle = components.parts[part];
  for (const Index e : direction == Direction::forward ? cycle.entries : cycle.exits) {
    const Index door = graph.edges[e].head(direction);
    const Index first = add_copy(unfolding, cycle, budget);
    for (Index at = first; at < unfolding.nodes.size(); ++at) {
      for (Index& move : unfolding.nodes[at].moves) {
        if (components.of[move] == part && move != door) move = first + position_in(cycle.nodes, move);
      }
    }
    unfolding.redirect(graph, e, first + position_in(cycle.nodes, door));
  }
  return unfolding;
}

}  // namespace vasco::klmst
