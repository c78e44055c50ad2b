// A layered layout, after Sugiyama, Tagawa and Toda: break the cycles, give each node a column, order the columns so
// that few edges cross, and move each node towards its neighbours.
// An edge that passes a column has a slot of its own there, so it runs through no node.
#include <algorithm>
#include <cmath>

#include "explain/layout.hpp"
#include "model/components.hpp"
#include "model/terms.hpp"

namespace vasco::page {
namespace {

/// Past this many slots for passing edges, the longest edges are drawn straight.
constexpr std::size_t kMostPassingSlots = 30'000;
constexpr int kOrderingSweeps = 12;
constexpr int kPlacingSweeps = 16;
constexpr double kEdgeGap = 10;
/// How much harder a passing edge insists on being straight than a node on being central.
constexpr double kStraightness = 3;
/// Edges leave a node at most this far above or below its centre.
constexpr double kPortSpread = 9;

std::vector<Index> columns_of(const Figure& figure, const std::vector<Index>& order) {
  std::vector<Index> position(order.size());
  for (Index i = 0; i < order.size(); ++i) position[order[i]] = i;
  Adjacency later(order.size());
  std::vector<std::size_t> earlier(order.size());
  for (const Figure::Edge& edge : figure.edges) {
    const auto [first, second] = std::minmax(position[edge.from], position[edge.to]);
    later[order[first]].push_back(order[second]);
    ++earlier[order[second]];
  }
  std::vector<Index> column(order.size());
  for (const Index node : order) {
    for (const Index next : later[node]) column[next] = std::max(column[next], column[node] + 1);
  }
  // A node with more edges ahead than behind shortens them by moving up to its nearest successor.
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    if (later[*node].size() <= earlier[*node]) continue;
    column[*node] = column[std::ranges::min(later[*node], {}, [&](Index next) { return column[next]; })] - 1;
  }
  return column;
}

class Layers {
 public:
  explicit Layers(Figure& figure) : figure_(figure), slots_(figure.nodes.size()), chains_(figure.edges.size()) {
    const std::vector<Index> order = flow_order(figure);
    const std::vector<Index> column = columns_of(figure, order);
    columns_.resize(std::ranges::max(column) + 1);
    for (const Index node : order) {
      slots_[node] = {.column = column[node], .height = figure.nodes[node].height + kRowGap};
      columns_[column[node]].push_back(node);
    }
    const Index longest = longest_routed_span();
    for (Index e = 0; e < figure.edges.size(); ++e) {
      if (span(figure.edges[e]) <= longest) add_chain(e);
    }
  }

  void order() {
    number_rows();
    Adjacency best = columns_;
    std::size_t fewest = crossings();
    for (int sweep = 0; sweep < kOrderingSweeps && fewest > 0; ++sweep) {
      for_each_column(sweep, [&](std::vector<Index>& column, bool rightwards) { sort_column(column, rightwards); });
      if (const std::size_t now = crossings(); now < fewest) {
        fewest = now;
        best = columns_;
      }
    }
    columns_ = std::move(best);
  }

  void place() {
    for (int sweep = 0; sweep < kPlacingSweeps; ++sweep)
      for_each_column(sweep, [&](std::vector<Index>& column, bool rightwards) { settle(column, rightwards); });
    double left = 0;
    for (const std::vector<Index>& column : columns_) {
      double width = 0;
      double climb = 0;
      for (const Index slot : column) {
        if (is_node(slot)) width = std::max(width, figure_.nodes[slot].width);
        for (const Index next : slots_[slot].right) climb = std::max(climb, std::abs(slots_[next].y - slots_[slot].y));
      }
      for (const Index slot : column) {
        if (is_node(slot)) figure_.nodes[slot].centre = {left + width / 2, slots_[slot].y};
      }
      extents_.emplace_back(left, left + width);
      left += width + kColumnGap + std::min(climb / 4, 3 * kColumnGap);  // steep edges need room to be told apart
    }
  }

  void route() {
    for (Index e = 0; e < figure_.edges.size(); ++e) {
      Figure::Edge& edge = figure_.edges[e];
      const std::vector<Index>& chain = chains_[e];
      if (chain.empty()) {
        edge.route = {figure_.nodes[edge.from].centre, figure_.nodes[edge.to].centre};
        continue;
      }
      edge.route = {figure_.nodes[chain.front()].centre};
      for (std::size_t i = 0; i + 1 < chain.size(); ++i) {
        const Point from{extents_[slots_[chain[i]].column].second, port(chain[i], chain[i + 1])};
        const Point to{extents_[slots_[chain[i + 1]].column].first, port(chain[i + 1], chain[i])};
        const double middle = (from.x + to.x) / 2;
        edge.route.push_back(from);
        add_curve(edge.route, {middle, from.y}, {middle, to.y}, to);
      }
      edge.route.push_back(figure_.nodes[chain.back()].centre);
      if (chain.front() != edge.from) std::ranges::reverse(edge.route);
    }
  }

 private:
  /// A node, or an edge that passes the column. The nodes come first.
  struct Slot {
    Index column = 0;
    double height = kEdgeGap;
    Index row = 0;
    double y = 0;
    std::vector<Index> left;
    std::vector<Index> right;
  };

  [[nodiscard]] bool is_node(Index slot) const { return slot < figure_.nodes.size(); }

  [[nodiscard]] Index span(const Figure::Edge& edge) const {
    const auto [low, high] = std::minmax(slots_[edge.from].column, slots_[edge.to].column);
    return high - low;
  }

  [[nodiscard]] Index longest_routed_span() const {
    for (Index longest = count(columns_);; longest /= 2) {
      std::size_t passing = 0;
      for (const Figure::Edge& edge : figure_.edges) passing += span(edge) <= longest ? span(edge) - 1 : 0;
      if (passing <= kMostPassingSlots) return longest;
    }
  }

  void add_chain(Index e) {
    const Figure::Edge& edge = figure_.edges[e];
    const bool is_forward = slots_[edge.from].column < slots_[edge.to].column;
    const Index last = is_forward ? edge.to : edge.from;
    std::vector<Index>& chain = chains_[e];
    chain = {is_forward ? edge.from : edge.to};
    for (Index column = slots_[chain[0]].column + 1; column < slots_[last].column; ++column) {
      chain.push_back(count(slots_));
      columns_[column].push_back(count(slots_));
      slots_.push_back({.column = column});
    }
    chain.push_back(last);
    for (std::size_t i = 0; i + 1 < chain.size(); ++i) {
      slots_[chain[i]].right.push_back(chain[i + 1]);
      slots_[chain[i + 1]].left.push_back(chain[i]);
    }
  }

  template <class Visit>
  void for_each_column(int sweep, const Visit& visit) {
    const bool rightwards = sweep % 2 == 0;
    for (std::size_t i = 0; i < columns_.size(); ++i)
      visit(columns_[rightwards ? i : columns_.size() - 1 - i], rightwards);
  }

  void number_rows() {
    for (const std::vector<Index>& column : columns_) {
      for (Index row = 0; row < column.size(); ++row) slots_[column[row]].row = row;
    }
  }

  // By the mean row of the neighbours in the column just visited.
  void sort_column(std::vector<Index>& column, bool rightwards) {
    std::vector<std::pair<double, Index>> keyed;
    for (const Index slot : column) {
      const std::vector<Index>& neighbours = rightwards ? slots_[slot].left : slots_[slot].right;
      double sum = 0;
      for (const Index neighbour : neighbours) sum += slots_[neighbour].row;
      const double above = keyed.empty() ? -1 : keyed.back().first;
      keyed.emplace_back(neighbours.empty() ? above : sum / static_cast<double>(neighbours.size()), slot);
    }
    std::ranges::stable_sort(keyed, {}, &std::pair<double, Index>::first);
    for (Index row = 0; row < column.size(); ++row) {
      column[row] = keyed[row].second;
      slots_[column[row]].row = row;
    }
  }

  // An edge crosses those that start above it and end below it.
  [[nodiscard]] std::size_t crossings() const {
    std::size_t total = 0;
    for (const std::vector<Index>& column : columns_) {
      std::vector<Index> ends;
      for (const Index slot : column) {
        for (const Index next : slots_[slot].right)
          total += ends.end() - std::ranges::upper_bound(ends, slots_[next].row);
        for (const Index next : slots_[slot].right)
          ends.insert(std::ranges::upper_bound(ends, slots_[next].row), slots_[next].row);
      }
    }
    return total;
  }

  // The median height of the neighbours in the column just visited, or of the others if there are none.
  [[nodiscard]] double wish(const Slot& slot, bool rightwards) const {
    const bool looks_left = rightwards ? !slot.left.empty() : slot.right.empty();
    std::vector<double> heights;
    for (const Index neighbour : looks_left ? slot.left : slot.right) heights.push_back(slots_[neighbour].y);
    if (heights.empty()) return slot.y;
    std::ranges::sort(heights);
    return (heights[heights.size() / 2] + heights[(heights.size() - 1) / 2]) / 2;
  }

  // The heights nearest to the wishes that keep the order and the gaps: slots that would collide move as one block.
  void settle(const std::vector<Index>& column, bool rightwards) {
    struct Block {
      double shift = 0;
      double weight = 0;
      std::size_t size = 0;
    };
    std::vector<Block> blocks;
    std::vector<double> packed;
    double bottom = 0;
    for (const Index slot : column) {
      packed.push_back(bottom + slots_[slot].height / 2);
      bottom += slots_[slot].height;
      Block block{wish(slots_[slot], rightwards) - packed.back(), is_node(slot) ? 1 : kStraightness, 1};
      for (; !blocks.empty() && blocks.back().shift > block.shift; blocks.pop_back()) {
        const Block& above = blocks.back();
        const double weight = above.weight + block.weight;
        block = {(above.shift * above.weight + block.shift * block.weight) / weight, weight, above.size + block.size};
      }
      blocks.push_back(block);
    }
    std::size_t row = 0;
    for (const Block& block : blocks) {
      for (const std::size_t end = row + block.size; row < end; ++row)
        slots_[column[row]].y = packed[row] + block.shift;
    }
  }

  [[nodiscard]] double port(Index slot, Index towards) const {
    const double offset = std::clamp((slots_[towards].y - slots_[slot].y) / 4, -kPortSpread, kPortSpread);
    return slots_[slot].y + (is_node(slot) ? offset : 0);
  }

  Figure& figure_;
  std::vector<Slot> slots_;
  Adjacency columns_;
  /// For each edge its slots from left to right, or none if it is drawn straight.
  Adjacency chains_;
  std::vector<std::pair<double, double>> extents_;
};

}  // namespace

void lay_out_in_layers(Figure& figure) {
  if (figure.nodes.empty()) return;
  Layers layers(figure);
  layers.order();
  layers.place();
  layers.route();
}

}  // namespace vasco::page
