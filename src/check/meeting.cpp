#include "check/meeting.hpp"

#include <algorithm>

namespace vasco::checker {

Meeting::Meeting(const Paths& paths, const std::vector<Index>& counters, Index cut, Budget& budget)
    : counters_(counters), budget_(budget), ahead_(paths.nodes), back_(paths.nodes) {
  const std::vector<Index> rank = strong_components(paths.successors(true));
  require(rank[0] < cut && cut <= rank[1], "the cut does not part the ends");
  std::vector<const Paths::Edge*> order;
  for (const Paths::Edge& edge : paths.edges) {
    budget.tick(50 + 10 * counters.size());
    require(rank[edge.from] < rank[edge.to], "the graph has a loop");
    order.push_back(&edge);
    if (edge.from != 0 && edge.to != 1) continue;
    Marking point;
    for (const Index counter : counters) {
      require(range_of(*edge.box, counter).is_point(), "an end of the graph is not one marking");
      point.push_back(range_of(*edge.box, counter).low);
    }
    if (edge.from == 0) ahead_[0].push_back(point);
    if (edge.to == 1) back_[1].push_back(point);  // the edges at the ends have no effect
  }
  std::ranges::sort(ahead_[0]);
  std::ranges::sort(back_[1]);
  std::ranges::sort(order, {}, [&](const Paths::Edge* edge) { return rank[edge->from]; });
  for (const Paths::Edge* edge : order) {
    if (rank[edge->from] < cut) spread(*edge, true);
  }
  for (auto edge = order.rbegin(); edge != order.rend(); ++edge) {
    if (rank[(*edge)->from] >= cut) spread(**edge, false);
  }
}

std::optional<Marking> Meeting::cross(const Paths::Edge& edge, Marking values, bool forward) const {
  for (std::size_t i = 0; i < counters_.size(); ++i) {
    const Range range = range_of(*edge.box, counters_[i]);
    const Integer change = entry(*edge.effect, counters_[i]);
    if (!forward) values[i] -= change;
    if (values[i] < range.low || range.high < OmegaNumber(values[i])) return std::nullopt;
    if (forward) values[i] += change;
  }
  return values;
}

// Adding one effect to all markings keeps their order, so the lists stay sorted by merging.
void Meeting::spread(const Paths::Edge& edge, bool forward) {
  const std::vector<Marking>& from = forward ? ahead_[edge.from] : back_[edge.to];
  std::vector<Marking>& to = forward ? ahead_[edge.to] : back_[edge.from];
  std::vector<Marking> merged;
  merged.reserve(from.size() + to.size());
  auto old = to.begin();
  for (const Marking& values : from) {
    budget_.tick(20 + 10 * values.size());
    std::optional<Marking> next = cross(edge, values, forward);
    if (!next) continue;
    for (; old != to.end() && *old < *next; ++old) merged.push_back(std::move(*old));
    if (old == to.end() || *old != *next) merged.push_back(std::move(*next));
  }
  std::move(old, to.end(), std::back_inserter(merged));
  budget_.tick(merged.size());
  to = std::move(merged);
}

Meeting::Place Meeting::place() const {
  for (Index node = 0; node < ahead_.size(); ++node) {
    auto other = back_[node].begin();
    for (const Marking& values : ahead_[node]) {
      budget_.tick(10);
      while (other != back_[node].end() && *other < values) ++other;
      if (other == back_[node].end()) break;
      if (*other == values) return {node, values};
    }
  }
  return {};
}

}  // namespace vasco::checker
