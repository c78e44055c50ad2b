// Finds the parts of a net with one way in and one way out (as Vanhatalo, Völzer and Koehler 2008 do for workflows).
// All paths from a fork meet again in its immediate post-dominator, which the iteration of Cooper, Harvey and Kennedy
// (2001) finds. What lies between the two is only a candidate: the step `block` decides by playing it through.
#include <algorithm>
#include <set>

#include "questions/properties/shrinker.hpp"

namespace vasco::properties {
namespace {

constexpr std::size_t kMostBlockPlaces = 150;

// Nodes are the places, then the actions, and last an exit that follows every place where tokens rest.
Adjacency flow_of(const checker::Shrinking& net, Budget& budget) {
  const Index places = count(net.initial());
  const Index exit = places + count(net.entries());
  Adjacency next(exit + 1);
  for (Index t = 0; t < net.entries().size(); ++t) {
    const Action& action = net.entries()[t].action;
    budget.tick(30 + 10 * action.pre.size());
    for (const Term& arc : action.pre) next[arc.index].push_back(places + t);
    for (const Term& arc : action.post()) next[places + t].push_back(arc.index);
  }
  for (Index p = 0; p < places; ++p) {
    const Marking& resting = net.final_marking() ? *net.final_marking() : net.initial();
    if (next[p].empty() || resting[p] > 0) next[p].push_back(exit);
  }
  return next;
}

// Of the nodes that lead to the last one.
std::vector<Index> postorder_backwards(const Adjacency& next, Budget& budget) {
  Adjacency previous(next.size());
  for (Index node = 0; node < next.size(); ++node) {
    budget.tick(10 + 10 * next[node].size());
    for (const Index other : next[node]) previous[other].push_back(node);
  }
  return postorder(previous, {count(next) - 1}, budget);
}

// By node: its immediate post-dominator, or kNone.
std::vector<Index> post_dominators(const Adjacency& next, const std::vector<Index>& order, Budget& budget) {
  std::vector<Index> number(next.size());
  for (Index i = 0; i < order.size(); ++i) number[order[i]] = i;
  std::vector<Index> meeting(next.size(), kNone);
  meeting.back() = order.back();
  const auto common = [&](Index a, Index b) {
    while (a != b) {
      budget.tick();
      Index& earlier = number[a] < number[b] ? a : b;
      earlier = meeting[earlier];
    }
    return a;
  };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (auto node = order.rbegin() + 1; node != order.rend(); ++node) {
      budget.tick(10);
      Index found = kNone;
      for (const Index other : next[*node]) {
        if (meeting[other] != kNone) found = found == kNone ? other : common(found, other);
      }
      if (std::exchange(meeting[*node], found) != found) has_changed = true;
    }
  }
  return meeting;
}

// The places from the fork's outputs up to the node `end`. Empty if they are too many.
std::vector<Index> places_between(checker::Shrinking& net, const Terms& outputs, Index end,
                                  const std::vector<Index>& heir) {
  const Index places = count(net.initial());
  Index last_action = end < places ? kNone : end - places;
  while (last_action != kNone && heir[last_action] != kNone) last_action = heir[last_action];
  std::set<Index> inside;
  std::vector<Index> open;
  const auto include = [&](const Terms& arcs) {
    for (const Term& arc : arcs) {
      if (arc.index != end && inside.insert(arc.index).second) open.push_back(arc.index);
    }
  };
  for (include(outputs); !open.empty();) {
    if (inside.size() > kMostBlockPlaces) return {};
    const Index place = open.back();
    open.pop_back();
    for (const Index t : net.around(place)) {
      const Action& action = net.entries()[t].action;
      if (entry(action.pre, place).is_zero()) continue;
      if (action.pre.size() > kMostBlockPlaces) return {};
      include(action.pre);
      if (t != last_action) include(action.post());
    }
  }
  return {inside.begin(), inside.end()};
}

}  // namespace

std::vector<Index> postorder(const Adjacency& next, const std::vector<Index>& roots, Budget& budget) {
  std::vector<Index> order;
  std::vector<bool> is_seen(next.size());
  std::vector<std::pair<Index, Index>> path;  // a node, and how many of its edges are done
  const auto enter = [&](Index node) {
    if (!is_seen[node]) path.emplace_back(node, 0);
    is_seen[node] = true;
  };
  for (const Index root : roots) {
    for (enter(root); !path.empty();) {
      budget.tick(5);
      auto& [node, done] = path.back();
      if (done < next[node].size()) {
        enter(next[node][done++]);
      } else {
        order.push_back(node);
        path.pop_back();
      }
    }
  }
  return order;
}

void find_blocks(checker::Shrinking& net, const std::function<void(const std::vector<Index>&)>& take, Budget& budget) {
  const Index places = count(net.initial());
  const Adjacency next = flow_of(net, budget);
  const std::vector<Index> order = postorder_backwards(next, budget);
  const std::vector<Index> meeting = post_dominators(next, order, budget);
  const Index exit = order.back();
  std::vector<Index> depth(next.size());
  std::vector<Index> forks;
  for (auto node = order.rbegin() + 1; node != order.rend(); ++node) {
    depth[*node] = depth[meeting[*node]] + 1;
    if (*node >= places && next[*node].size() > 1 && meeting[*node] != exit) forks.push_back(*node);
  }
  // An inner part ends further from the exit than the part around it.
  std::ranges::stable_sort(forks, std::greater(), [&](Index fork) { return depth[fork]; });
  std::vector<Index> heir(net.entries().size(), kNone);  // by entry of a block: what has replaced it
  for (const Index fork : forks) {
    Index t = fork - places;
    while (heir[t] != kNone) t = heir[t];
    const Terms outputs = net.entries()[t].action.post();
    if (outputs.size() < 2) continue;
    const std::vector<Index> inside = places_between(net, outputs, meeting[fork], heir);
    if (!inside.empty()) take(inside);
    for (Index added = count(heir); added < net.entries().size(); ++added) {
      heir.push_back(kNone);
      heir[net.entries()[added].word.front()] = added;
    }
  }
}

}  // namespace vasco::properties
