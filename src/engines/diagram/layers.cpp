#include "engines/diagram/layers.hpp"

#include <deque>

#include "engines/diagram/relation.hpp"

namespace vasco::engines::diagram {
namespace {

// The ways to put the tokens on that many places.
Integer spreads(const Integer& tokens, Index places, Budget& budget) {
  const Integer fewer = std::min(tokens, Integer(places - 1));
  Integer ways = 1;
  for (Integer i = 1; i <= fewer; i += 1) {
    ways = ways * (tokens + places - i) / i;
    budget.tick(100);
  }
  return ways;
}

// A need is an action that takes it away. The markings that cover it are as many as those that it leads to, and that is
// still so where a place stands for several.
class Counter {
 public:
  Counter(const std::vector<Layers::Layer>& layers, Levels& levels, const std::vector<Action>& takers,
          const std::vector<Index>& widths, Budget& budget)
      : layers_(layers),
        levels_(levels),
        widths_(widths),
        budget_(budget),
        relation_(levels, takers, Relation::Copies::counted, budget),
        weights_(layers.size()),
        sizes_(layers.size()),
        known_(budget) {}

  Integer total() {
    sizes_[0] = {1};
    std::vector<Integer> below{relation_.starting_at(0) == kNone ? 0 : relation_.copies(relation_.starting_at(0))};
    for (Index level = 1; level < layers_.size(); ++level) {
      const Rule rule = relation_.starting_at(level);
      std::vector<Integer> here(layers_[level].size());
      for (Index node = 0; node < here.size(); ++node) {
        for (const Edge& edge : layers_[level][node]) add(here[node], level, edge.value, below[edge.child]);
        if (rule != kNone) here[node] += pairs(rule, level, node);
      }
      below = std::move(here);
    }
    return below[0];
  }

 private:
  void add(Integer& sum, Index level, Value value, const Integer& paths) {
    if (paths.is_zero()) return;
    budget_.tick(paths.is_small() ? 4 : 60);
    if (widths_.empty()) {
      sum += paths;
      return;
    }
    std::vector<Integer>& weights = weights_[level];
    if (value >= weights.size()) weights.resize(levels_.values(level));
    if (weights[value].is_zero()) {
      weights[value] = 1;
      for (const auto& [p, tokens] : levels_.marking(level, value))
        weights[value] *= spreads(tokens, widths_[p], budget_);
    }
    sum += weights[value] * paths;
  }

  // The number of markings in a node. The levels are filled as they are needed.
  const Integer& size(Index level, Index node) {
    for (; sized_ < level; ++sized_) {
      const Layers::Layer& layer = layers_[sized_ + 1];
      sizes_[sized_ + 1].resize(layer.size());
      for (Index i = 0; i < layer.size(); ++i) {
        for (const Edge& edge : layer[i])
          add(sizes_[sized_ + 1][i], sized_ + 1, edge.value, sizes_[sized_][edge.child]);
      }
    }
    return sizes_[level][node];
  }

  // The pairs of a marking in the node and an action of the rule that it enables.
  Integer pairs(Rule rule, Index level, Index node) {
    if (relation_.level(rule) == 0) return size(level, node) * relation_.copies(rule);
    budget_.tick(10);
    if (const Index known = known_.find(rule, level, node); known != kNone) return results_[known];
    Integer sum;
    for (const Edge& edge : layers_[level][node]) {
      budget_.tick(2);
      if (relation_.level(rule) < level) {
        add(sum, level, edge.value, pairs(rule, level - 1, edge.child));
        continue;
      }
      for (Index at = relation_.row(rule, edge.value); relation_.move(at).rest != kNone; ++at) {
        const Move move = relation_.move(at);
        add(sum, level, move.to, pairs(move.rest, level - 1, edge.child));
      }
    }
    known_.put({rule, level, node, count(results_)});
    return results_.emplace_back(std::move(sum));
  }

  const std::vector<Layers::Layer>& layers_;
  Levels& levels_;
  const std::vector<Index>& widths_;
  Budget& budget_;
  Relation relation_;
  std::vector<std::vector<Integer>> weights_;  // by level and value; zero until it is known
  std::vector<std::vector<Integer>> sizes_;    // by level and node
  Index sized_ = 0;
  Memo known_;
  std::deque<Integer> results_;
};

}  // namespace

Layers::Layers(const Nodes& nodes, Levels& levels, Node set, Budget& budget)
    : levels_(levels), budget_(budget), layers_(levels.top() + 1) {
  std::vector<Node> here{set};
  Memo positions(budget);
  for (Index level = levels.top(); level > 0; --level) {
    Layer& layer = layers_[level];
    std::vector<Node> below;
    std::vector<bool> occurs(levels.values(level));
    for (const Node node : here) {
      for (const auto& [value, child] : nodes.edges(node)) {
        Index position = positions.find(child, 0);
        if (position == kNone) {
          position = positions.put({child, 0, 0, count(below)});
          below.push_back(child);
        }
        layer.edges.push_back({value, position});
        occurs[value] = true;
      }
      layer.starts.push_back(count(layer.edges));
      budget.tick(10 + 10 * nodes.edges(node).size());
    }
    for (Value value = 0; value < occurs.size(); ++value) {
      if (occurs[value]) layer.values.push_back(value);
    }
    here = std::move(below);
  }
}

Integer Layers::greatest(const Terms& sum) const {
  if (sum.empty()) return 0;
  const auto level_of = [&](const Term& term) { return levels_.level_of(term.index); };
  const Index bottom = level_of(std::ranges::min(sum, {}, level_of));
  const Index top = level_of(std::ranges::max(sum, {}, level_of));
  std::vector<Integer> below;
  for (Index level = bottom; level <= top; ++level) {
    const Layer& layer = layers_[level];
    std::vector<Integer> shares(levels_.values(level));
    for (const Value value : layer.values) shares[value] = levels_.share(sum, level, value);
    budget_.tick(20 + 8 * layer.values.size());
    if (bottom == top) return shares[std::ranges::max(layer.values, {}, [&](Value value) { return shares[value]; })];
    std::vector<Integer> here(layer.size());
    for (Index node = 0; node < layer.size(); ++node) {
      budget_.tick(3 * layer[node].size());
      for (const Edge& edge : layer[node]) {
        Integer path = level == bottom ? shares[edge.value] : shares[edge.value] + below[edge.child];
        if (&edge == layer[node].data() || path > here[node]) here[node] = std::move(path);
      }
    }
    below = std::move(here);
  }
  return std::ranges::max(below);
}

Integer Layers::count_covering(const std::vector<Terms>& needs, const std::vector<Index>& widths) const {
  std::vector<Action> takers;
  for (const Terms& need : needs) takers.push_back({need, widths.empty() ? Terms() : scaled(need, -1)});
  return Counter(layers_, levels_, takers, widths, budget_).total();
}

// A level of one place is written with its tokens as values, and any other with the list of its markings.
Json Layers::proof() const {
  constexpr std::size_t kManyEdges = 100'000;
  Json order = Json::list();
  Json classes = Json::list();
  Json::Array nodes;
  std::size_t first_below = 0;
  for (Index level = 1; level < layers_.size(); ++level) {
    const Layer& layer = layers_[level];
    const std::vector<Index>& places = levels_.places_at(level);
    if (layer.edges.size() > kManyEdges) budget_.reserve(2 * layer.edges.size() * sizeof(Json));
    std::vector<Integer> written(levels_.values(level));
    Json markings = Json::list();
    for (const Value value : layer.values) {
      const Terms& marking = levels_.marking(level, value);
      written[value] = places.size() == 1 ? entry(marking, places[0]) : Integer(markings.items().size());
      if (places.size() > 1) markings.push(Json::of(marking));
      budget_.tick(30);
    }
    order.push(places.size() == 1 ? Json(places[0])
                                  : std::move(Json::list({Json::of(places)}).push(std::move(markings))));
    if (const Classes& wide = levels_.classes_at(level); wide.period > 0)
      classes.push(Json::list({places[0], wide.threshold, wide.period}));
    const std::size_t first = nodes.size() + 1;
    std::vector<Edge> edges;
    for (Index node = 0; node < layer.size(); ++node) {
      edges.assign(layer[node].begin(), layer[node].end());
      std::ranges::sort(edges, {}, [&](const Edge& edge) -> const Integer& { return written[edge.value]; });
      Json::Array listed;
      listed.reserve(2 * edges.size());
      for (const Edge& edge : edges) {
        listed.emplace_back(written[edge.value]);
        listed.emplace_back(first_below + edge.child);
      }
      nodes.emplace_back(std::move(listed));
      budget_.tick(20 + 20 * edges.size());
    }
    first_below = first;
  }
  Json proof = Json::object({{"rule", "diagram"}});
  proof.set("order", std::move(order)).set("classes", std::move(classes)).set("nodes", std::move(nodes));
  return proof;
}

}  // namespace vasco::engines::diagram
