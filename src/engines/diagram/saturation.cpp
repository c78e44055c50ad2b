#include "engines/diagram/saturation.hpp"

#include <algorithm>
#include <map>

namespace vasco::engines {
namespace {

using Node = Forest::Node;

struct GaveUp {};

class Saturation {
 public:
  Saturation(Forest& forest, const FastNet& net, std::uint64_t most_work, Budget& budget)
      : forest_(forest), most_work_(most_work), budget_(budget), by_top_(forest.levels() + 1), memo_(budget) {
    std::map<std::tuple<Index, Tokens, Tokens, Index>, Index> shared;
    for (Index t = 0; t < net.actions; ++t) {
      if (net.effect[t].empty()) continue;
      std::map<Index, std::pair<Tokens, Tokens>> arcs;
      for (const FastArc& arc : net.pre[t]) arcs[forest.level_of(arc.index)].first = arc.weight;
      for (const FastArc& arc : net.effect[t]) arcs[forest.level_of(arc.index)].second = arc.weight;
      Index rest = 0;
      for (const auto& [level, arc] : arcs) {
        const auto [known, is_new] = shared.try_emplace({level, arc.first, arc.second, rest}, count(links_));
        if (is_new) links_.push_back({level, arc.first, arc.second, rest});
        rest = known->second;
      }
      by_top_[links_[rest].level].push_back(rest);
      budget.tick(200);
    }
  }

  Node from(const std::vector<Tokens>& marking) {
    Node node = Forest::kUnit;
    for (Index level = 1; level <= forest_.levels(); ++level) {
      forest_.stack.push_back({forest_.classes_at(level).of(marking[forest_.place_at(level)]), node});
      node = close_saturated(level, forest_.stack.size() - 1);
    }
    return node;
  }

 private:
  static constexpr Tokens kMostEdges = 1 << 16;
  // An action from one level down. Actions that agree below a level share their links, and so their results.
  struct Link {
    Index level = 0;
    Tokens needed = 0;
    Tokens change = 0;
    Index rest = 0;
  };

  // Whether the link can fire from some value of the class.
  [[nodiscard]] bool allows(const Link& link, Tokens tokens) const {
    return tokens >= link.needed || tokens >= forest_.classes_at(link.level).threshold;
  }

  // Adds the set under each class that the link can lead to, among the edges from `first` on.
  void add_image(std::size_t first, const Link& link, Tokens tokens, Node image, bool is_due) {
    const Classes classes = forest_.classes_at(link.level);
    if (tokens + link.change >= kTokenLimit) throw GaveUp();
    for (Tokens from = tokens;; from += classes.period) {
      budget_.tick();
      if (from < link.needed) continue;
      const std::size_t at = edge_for(first, classes.of(from + link.change));
      const Node both = forest_.unite(forest_.stack[at].child, image);
      if (std::exchange(forest_.stack[at].child, both) != both && is_due) due_.push_back(forest_.stack[at]);
      if (tokens < classes.threshold || from + link.change >= classes.threshold) return;
    }
  }

  Node fire(Index link, Node node, Index level) {
    if (link == 0) return node;
    if (const Node known = memo_.find(link, node); known != kNone) return known;
    if (budget_.work() > most_work_) throw GaveUp();
    const Link here = links_[link].level == level ? links_[link] : Link{level, 0, 0, link};
    const std::size_t first = forest_.stack.size();
    budget_.tick(15 + 3 * forest_.edges(node).size());
    for (const auto& [tokens, child] : forest_.edges(node)) {
      if (!allows(here, tokens)) continue;
      const Node image = fire(here.rest, child, level - 1);
      if (image == Forest::kEmpty) continue;
      if (here.needed == 0 && here.change == 0) {
        forest_.stack.push_back({tokens, image});
      } else {
        add_image(first, here, tokens, image, false);
      }
    }
    return memo_.put(link, node, close_saturated(level, first));
  }

  // The edge for that many tokens among those from `first` on. It is added if it is missing.
  std::size_t edge_for(std::size_t first, Tokens tokens) {
    std::vector<Forest::Edge>& stack = forest_.stack;
    auto at = std::ranges::lower_bound(stack.begin() + static_cast<std::ptrdiff_t>(first), stack.end(), tokens, {},
                                       &Forest::Edge::tokens);
    if (at == stack.end() || at->tokens != tokens) {
      if (stack.size() - first > kMostEdges) throw GaveUp();
      budget_.tick(static_cast<std::size_t>(stack.end() - at) / 8);
      at = stack.insert(at, {tokens, Forest::kEmpty});
    }
    return static_cast<std::size_t>(at - stack.begin());
  }

  Node close_saturated(Index level, std::size_t first) {
    std::vector<Forest::Edge>& stack = forest_.stack;
    if (by_top_[level].empty()) return forest_.close(first);
    const std::size_t base = due_.size();
    for (std::size_t i = first; i < stack.size(); ++i) due_.push_back({stack[i].tokens, stack[i].child});
    while (due_.size() > base) {
      const auto [tokens, seen] = due_.back();
      due_.pop_back();
      if (stack[edge_for(first, tokens)].child != seen) continue;  // a later entry has its larger set
      for (const Index link : by_top_[level]) {
        const Link& top = links_[link];
        if (!allows(top, tokens)) continue;
        budget_.tick(8);
        const Node image = fire(top.rest, stack[edge_for(first, tokens)].child, level - 1);
        if (image != Forest::kEmpty) add_image(first, top, tokens, image, true);
      }
    }
    return forest_.close(first);
  }

  Forest& forest_;
  std::uint64_t most_work_;
  Budget& budget_;
  std::vector<Link> links_{1};
  std::vector<std::vector<Index>> by_top_;
  std::vector<Forest::Edge> due_;
  Memo memo_;
};

}  // namespace

std::optional<Forest::Node> reachable_set(Forest& forest, const FastNet& net, std::uint64_t most_work, Budget& budget) {
  try {
    return Saturation(forest, net, most_work, budget).from(net.initial);
  } catch (const GaveUp&) {
    return std::nullopt;
  }
}

}  // namespace vasco::engines
