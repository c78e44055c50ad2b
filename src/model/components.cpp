#include "model/components.hpp"

#include <algorithm>

#include "model/terms.hpp"

namespace vasco {

std::vector<Index> strong_components(const Adjacency& successors) {
  const Index size = count(successors);
  std::vector<Index> component(size, kNone);
  std::vector<Index> order(size, kNone);
  std::vector<Index> low(size);
  std::vector<Index> next_edge(size);
  std::vector<Index> open;
  std::vector<Index> path;
  Index visited = 0;
  Index found = 0;
  for (Index root = 0; root < size; ++root) {
    if (order[root] == kNone) path.push_back(root);
    while (!path.empty()) {
      const Index node = path.back();
      if (order[node] == kNone) {
        order[node] = low[node] = visited++;
        open.push_back(node);
      }
      if (next_edge[node] < successors[node].size()) {
        const Index next = successors[node][next_edge[node]++];
        if (order[next] == kNone) path.push_back(next);
        if (component[next] == kNone) low[node] = std::min(low[node], order[next]);
        continue;
      }
      path.pop_back();
      if (!path.empty()) low[path.back()] = std::min(low[path.back()], low[node]);
      if (low[node] != order[node]) continue;
      for (; component[node] == kNone; open.pop_back()) component[open.back()] = found;
      ++found;
    }
  }
  for (Index& number : component) number = found - 1 - number;
  return component;
}

std::vector<bool> reachable_from(const Adjacency& successors, Index from) {
  std::vector<bool> seen(successors.size());
  std::vector<Index> open{from};
  seen[from] = true;
  while (!open.empty()) {
    const Index node = open.back();
    open.pop_back();
    for (const Index next : successors[node]) {
      if (!seen[next]) open.push_back(next);
      seen[next] = true;
    }
  }
  return seen;
}

}  // namespace vasco
