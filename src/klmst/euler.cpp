#include "klmst/euler.hpp"

#include <algorithm>

#include "model/components.hpp"

namespace vasco::klmst {
namespace {

struct Cycle {
  std::vector<Index> edges;
  Integer times;
};

// Splits the counts into one simple path and simple cycles.
class FlowSplitter {
 public:
  FlowSplitter(std::vector<Passage>& passages, Index nodes, Budget& budget)
      : passages_(passages), leaving_(nodes), depth_(nodes, kNone), budget_(budget) {
    for (Index e = count(passages); e-- > 0;) leaving_[passages[e].from].push_back(e);
  }

  // Follows edges with counts left, and cuts out each cycle that closes, until it is at `to` or has nowhere to go.
  std::vector<Index> walk(Index from, Index to) {
    std::vector<Index> path;
    depth_[from] = 0;
    for (Index at = from; at != to;) {
      std::vector<Index>& options = leaving_[at];
      while (!options.empty() && passages_[options.back()].times.is_zero()) options.pop_back();
      if (options.empty()) break;
      budget_.tick(10);
      path.push_back(options.back());
      at = passages_[options.back()].to;
      if (depth_[at] == kNone) {
        depth_[at] = count(path);
      } else {
        cut_cycle(path, depth_[at]);
      }
    }
    depth_[from] = kNone;
    for (const Index e : path) {
      passages_[e].times -= 1;
      depth_[passages_[e].to] = kNone;
    }
    return path;
  }

  std::vector<Cycle> cycles;

 private:
  void cut_cycle(std::vector<Index>& path, Index first) {
    Cycle cycle{{path.begin() + first, path.end()}, passages_[path.back()].times};
    for (const Index e : cycle.edges) cycle.times = std::min(cycle.times, passages_[e].times);
    for (const Index e : cycle.edges) {
      passages_[e].times -= cycle.times;
      if (e != cycle.edges.back()) depth_[passages_[e].to] = kNone;
    }
    budget_.tick(10 * cycle.edges.size());
    path.resize(first);
    cycles.push_back(std::move(cycle));
  }

  std::vector<Passage>& passages_;
  Adjacency leaving_;
  std::vector<Index> depth_;
  Budget& budget_;
};

}  // namespace

// Each cycle is spliced in at the first of its nodes that the path meets: all rounds but one as a repeat, and the last
// one edge by edge, so that further cycles can be spliced into it.
std::optional<Steps> euler_path(std::vector<Passage> passages, Index nodes, Index from, Index to, Budget& budget) {
  FlowSplitter splitter(passages, nodes, budget);
  std::vector<Index> ahead = splitter.walk(from, to);
  std::ranges::reverse(ahead);
  for (Index node = 0; node < nodes; ++node) splitter.walk(node, kNone);
  std::vector<Cycle>& cycles = splitter.cycles;
  Adjacency through(nodes);
  for (Index c = count(cycles); c-- > 0;) {
    for (const Index e : cycles[c].edges) through[passages[e].from].push_back(c);
  }
  std::vector<std::size_t> waiting(nodes);
  for (Index node = 0; node < nodes; ++node) waiting[node] = through[node].size();
  Steps steps;
  std::size_t spliced = 0;
  for (Index at = from;;) {
    budget.tick(20);
    if (through[at].empty()) {
      if (ahead.empty()) break;
      append(steps, {Step::fire(ahead.back())});
      at = passages[ahead.back()].to;
      ahead.pop_back();
      continue;
    }
    Cycle cycle = std::exchange(cycles[through[at].back()], {});
    through[at].pop_back();
    if (cycle.edges.empty()) continue;
    ++spliced;
    std::rotate(cycle.edges.begin(), std::ranges::find_if(cycle.edges, [&](Index e) { return passages[e].from == at; }),
                cycle.edges.end());
    Steps round;
    bool hosts = false;
    for (const Index e : cycle.edges) {
      round.push_back(Step::fire(e));
      hosts = (--waiting[passages[e].from] > 0 && passages[e].from != at) || hosts;
    }
    append(steps, std::move(round), hosts ? cycle.times - 1 : cycle.times);
    if (hosts) ahead.insert(ahead.end(), cycle.edges.rbegin(), cycle.edges.rend());
  }
  return spliced == cycles.size() ? std::optional(std::move(steps)) : std::nullopt;
}

}  // namespace vasco::klmst
