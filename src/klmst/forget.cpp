#include "klmst/forget.hpp"

#include <algorithm>
#include <set>

namespace vasco::klmst {
namespace {

class ExactPart {
 public:
  ExactPart(const Machine& machine, const Graph& graph, Direction direction, Budget& budget)
      : machine_(machine),
        graph_(graph),
        direction_(direction),
        budget_(budget),
        leaving_(graph.edges_by_tail(direction)),
        way_in_(graph.nodes, kNone) {}

  std::optional<Forgetting> forget() {
    // Forgetting the last steps forgets the goal, so every edge into the end has to be known to meet it.
    const auto exact = [&](Index e) { return is_exact(graph_.edges[e]); };
    if (direction_ == Direction::backward && !std::ranges::all_of(leaving_[kEnd], exact)) return std::nullopt;
    std::vector<Index> nodes = explore();
    if (nodes.empty()) return std::nullopt;
    Graph result{graph_.nodes, {}, graph_.goal};
    if (direction_ == Direction::backward) result.goal = std::make_shared<const std::vector<Subformula>>();
    std::set<std::pair<Index, Box>> seen;
    for (const Edge& edge : graph_.edges) {
      budget_.tick(20);
      if (way_in_[edge.head(direction_)] != kNone) continue;
      if (way_in_[edge.tail(direction_)] == kNone) {
        result.edges.push_back(edge);
      } else if (Box box = head_box(machine_, edge, direction_); seen.emplace(edge.head(direction_), box).second) {
        result.edges.push_back(shortcut(edge, std::move(box)));
      }
    }
    return Forgetting{std::move(nodes), std::move(result)};
  }

 private:
  [[nodiscard]] bool is_exact(const Edge& edge) const { return machine_.is_exact(*edge.box); }

  // The nodes that exact edges lead to, and that no edge leaves with any other marking.
  std::vector<Index> explore() {
    std::vector<Index> order{origin(direction_)};
    std::vector<bool> tried(graph_.nodes);
    for (std::size_t next = 0; next < order.size(); ++next) {
      for (const Index e : leaving_[order[next]]) {
        const Index head = graph_.edges[e].head(direction_);
        if (head <= kEnd || tried[head] || !is_exact(graph_.edges[e])) continue;
        tried[head] = true;
        const Box here = head_box(machine_, graph_.edges[e], direction_);
        budget_.tick((here.size() + 10) * leaving_[head].size());
        if (std::ranges::all_of(leaving_[head],
                                [&](Index out) { return tail_box(machine_, graph_.edges[out], direction_) == here; })) {
          way_in_[head] = e;
          order.push_back(head);
        }
      }
    }
    order.erase(order.begin());
    return order;
  }

  Edge shortcut(Edge edge, Box box) {
    std::vector<Index> word;
    const Edge* outer = &edge;
    for (; outer->tail(direction_) != origin(direction_); outer = &graph_.edges[way_in_[outer->tail(direction_)]]) {
      if (outer->action != kNone) word.push_back(outer->action);
    }
    budget_.tick(20 * word.size());
    if (direction_ == Direction::forward) {
      Witness lead = outer->lead ? *outer->lead : Witness{machine_.system.initial, {}};
      for (const Range& range : outer->lead ? Box() : *outer->box) lead.source[range.counter] = range.low;
      std::ranges::reverse(word);
      append(lead.steps, compressed(word));
      edge.lead = std::make_shared<const Witness>(std::move(lead));
      edge.from = kStart;
    } else {
      Steps trail = compressed(word);
      if (outer->trail) append(trail, *outer->trail);
      edge.trail = std::make_shared<const Steps>(std::move(trail));
      edge.to = kEnd;
    }
    edge.action = kNone;
    edge.peeled = false;
    edge.box = std::make_shared<const Box>(std::move(box));
    return edge;
  }

  const Machine& machine_;
  const Graph& graph_;
  Direction direction_;
  Budget& budget_;
  Adjacency leaving_;
  std::vector<Index> way_in_;
};

}  // namespace

std::optional<Forgetting> forget_exact_part(const Machine& machine, const Graph& graph, Direction direction,
                                            Budget& budget) {
  return ExactPart(machine, graph, direction, budget).forget();
}

}  // namespace vasco::klmst
