#include "cover/karp_miller.hpp"

#include <algorithm>
#include <unordered_map>

namespace vasco::cover {
namespace {

constexpr std::size_t kNodesPerTable = 50'000;
constexpr std::size_t kMostTables = 256;

bool is_below(const OmegaVector& a, const OmegaVector& b) { return std::ranges::equal(a, b, std::less_equal<>()); }

std::size_t omegas(const OmegaVector& values) {
  return static_cast<std::size_t>(std::ranges::count_if(values, &OmegaNumber::is_omega));
}

bool enables(const OmegaVector& values, const Action& action) {
  return std::ranges::all_of(action.pre, [&](const Term& need) {
    return values[need.index].is_omega() || values[need.index].value() >= need.value;
  });
}

// A loop from an ancestor, and the values that it raises just before they turn into ω.
struct Acceleration {
  Index ancestor = 0;
  Terms raised;
};

// Fires the action and compares with the ancestors. It looks at all of them only where the depth is a power of two,
// which keeps long chains near linear and still ends every branch, by Dickson's lemma.
Node successor(const Vass& vass, const std::vector<Node>& nodes, Index parent, const Vass::Move& move, Budget& budget,
               std::vector<Acceleration>* record = nullptr) {
  Node node{move.to, nodes[parent].values, parent, move.action, nodes[parent].depth + 1, {}};
  for (const auto& [counter, change] : vass.actions[move.action].effect) node.values[counter] += change;
  const std::size_t reach = std::size_t{32} << static_cast<unsigned>(__builtin_ctz(node.depth));
  std::size_t looked = 0;
  for (Index at = parent; at != kNone && looked < reach; at = nodes[at].parent, ++looked) {
    const Node& ancestor = nodes[at];
    if (ancestor.state != node.state || !is_below(ancestor.values, node.values)) continue;
    Terms raised;
    for (Index i = 0; i < node.values.size(); ++i) {
      if (node.values[i].is_omega() || ancestor.values[i] == node.values[i]) continue;
      raised.push_back({i, node.values[i].value()});
      node.values[i] = OmegaNumber::omega();
    }
    if (record != nullptr && !raised.empty()) record->push_back({at, std::move(raised)});
  }
  budget.tick(30 + node.values.size() + looked * (2 + node.values.size() / 8));
  return node;
}

// The actions from the ancestor to the node, last first.
Steps word_back(const std::vector<Node>& nodes, Index node, Index ancestor) {
  Steps word;
  for (; node != ancestor; node = nodes[node].parent) word.push_back(Step::fire(nodes[node].action));
  return word;
}

std::size_t hash_of(const Node& node) {
  std::size_t hash = node.state;
  for (const OmegaNumber& value : node.values) hash = hash_step(hash, value.value().hash());
  return hash;
}

}  // namespace

bool is_all_omega(const OmegaVector& values) { return std::ranges::all_of(values, &OmegaNumber::is_omega); }

std::optional<std::vector<Node>> karp_miller_graph(const Vass& vass, Index state, OmegaVector values,
                                                   std::size_t most_nodes, Budget& budget) {
  std::vector<Node> nodes{{state, std::move(values)}};
  // One table would take too long to grow between two polls.
  std::vector<std::unordered_multimap<std::size_t, Index>> tables(1 +
                                                                  std::min(most_nodes / kNodesPerTable, kMostTables));
  const auto table_for = [&](std::size_t hash) -> auto& { return tables[(hash >> 32U) % tables.size()]; };
  table_for(hash_of(nodes[0])).emplace(hash_of(nodes[0]), 0);
  for (Index next = 0; next < nodes.size(); ++next) {
    if (nodes.size() > most_nodes || is_all_omega(nodes[next].values)) {
      for (; !nodes.empty(); nodes.pop_back()) budget.tick(10);  // so does freeing it all
      for (; !tables.empty(); tables.pop_back()) budget.tick(10 * tables.back().size());
      return std::nullopt;
    }
    for (const Vass::Move& move : vass.moves[nodes[next].state]) {
      Index target = kNone;
      if (enables(nodes[next].values, vass.actions[move.action])) {
        Node node = successor(vass, nodes, next, move, budget);
        const std::size_t hash = hash_of(node);
        for (auto [same, end] = table_for(hash).equal_range(hash); same != end; ++same) {
          const Node& other = nodes[same->second];
          if (other.state == node.state && other.values == node.values) target = same->second;
        }
        if (target == kNone) {
          table_for(hash).emplace(hash, target = count(nodes));
          nodes.push_back(std::move(node));
        }
      }
      nodes[next].successors.push_back(target);
    }
    budget.tick(vass.moves[nodes[next].state].size());
  }
  return nodes;
}

CoverabilityTree::CoverabilityTree(const Vass& vass, Index state, OmegaVector values)
    : vass_(vass), maximal_(vass.moves.size()) {
  Budget unlimited;
  add({state, std::move(values)}, unlimited);
}

bool CoverabilityTree::add(Node node, Budget& budget) {
  std::uint64_t support = 0;
  for (std::size_t i = 0; i < node.values.size(); ++i) support |= std::uint64_t{node.values[i] != 0} << (i % 64);
  std::vector<Maximal>& maximal = maximal_[node.state];
  std::size_t compared = 0;
  const auto below = [&](const OmegaVector& a, const OmegaVector& b) { return ++compared, is_below(a, b); };
  const bool is_new = std::none_of(maximal.rbegin(), maximal.rend(), [&](const Maximal& other) {
    return (support & ~other.support) == 0 && below(node.values, nodes_[other.node].values);
  });
  budget.tick(maximal.size() / 2 + compared * (2 + node.values.size() / 8));
  if (!is_new) return false;
  std::erase_if(maximal, [&](const Maximal& other) {
    return covered_[other.node] = (other.support & ~support) == 0 && below(nodes_[other.node].values, node.values);
  });
  maximal.push_back({support, count(nodes_)});
  open_.emplace_back(omegas(node.values), kNone - count(nodes_));
  std::push_heap(open_.begin(), open_.end());
  covered_.push_back(false);
  nodes_.push_back(std::move(node));
  return true;
}

CoverabilityTree::Result CoverabilityTree::grow(const std::function<bool(const Node&)>& wanted, std::size_t most_nodes,
                                                Budget& budget) {
  if (wanted(nodes_.back())) return Result::found;
  while (!open_.empty()) {
    if (nodes_.size() > most_nodes) return Result::too_large;
    std::pop_heap(open_.begin(), open_.end());
    const Index next = kNone - open_.back().second;
    open_.pop_back();
    const std::vector<Vass::Move>& moves = vass_.moves[nodes_[next].state];
    for (std::size_t i = 0; i < moves.size() && !covered_[next]; ++i) {
      budget.tick();
      if (enables(nodes_[next].values, vass_.actions[moves[i].action]) &&
          add(successor(vass_, nodes_, next, moves[i], budget), budget) && wanted(nodes_.back())) {
        return Result::found;
      }
    }
  }
  return Result::complete;
}

std::vector<Index> CoverabilityTree::maximal_nodes() const {
  std::vector<Index> result;
  for (const std::vector<Maximal>& list : maximal_) {
    for (const Maximal& item : list) result.push_back(item.node);
  }
  return result;
}

Steps CoverabilityTree::path_to_last(std::vector<Index>& loops, Budget& budget) const {
  std::vector<Index> path;
  for (Index at = count(nodes_) - 1; at != 0; at = nodes_[at].parent) path.push_back(at);
  Steps steps;
  for (auto at = path.rbegin(); at != path.rend(); ++at) {
    const Node& node = nodes_[*at];
    std::vector<Acceleration> accelerations;
    successor(vass_, nodes_, node.parent, {node.state, node.action}, budget, &accelerations);
    steps.push_back(Step::fire(node.action));
    for (const Acceleration& loop : accelerations) {
      loops.push_back(count(steps));
      steps.push_back(Step::loop(1, reversed(word_back(nodes_, *at, loop.ancestor))));
      budget.tick(20 * steps.back().body.size());
    }
  }
  return steps;
}

// Walks back to the root. Each loop is repeated just often enough for what the rest of the word needs.
Steps CoverabilityTree::word_to(Index last, Terms& least, Budget& budget) const {
  Steps backwards;
  for (Index at = last; at != 0; at = nodes_[at].parent) {
    const Node& node = nodes_[at];
    std::vector<Acceleration> accelerations;
    successor(vass_, nodes_, node.parent, {node.state, node.action}, budget, &accelerations);
    for (auto loop = accelerations.rbegin(); loop != accelerations.rend(); ++loop) {
      Steps word = word_back(nodes_, at, loop->ancestor);
      const Action once = summary(vass_.actions, reversed(word));
      budget.tick(20 * word.size());
      Integer times;
      for (const auto& [counter, value] : loop->raised) {
        times = std::max(times, ceil_div(entry(least, counter) - value, entry(once.effect, counter)));
      }
      least = once.repeated(times).before(least);
      append(backwards, std::move(word), times);
    }
    least = vass_.actions[node.action].before(least);
    append(backwards, {Step::fire(node.action)});
  }
  return reversed(std::move(backwards));
}

}  // namespace vasco::cover
