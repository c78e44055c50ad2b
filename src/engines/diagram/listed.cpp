// A diagram of markings that a search has listed one by one.
//
// The markings are taken in batches. A batch is split by its values on the highest level, each part by the next level,
// and so on, which makes each node once and from the bottom up. The batches are then united.
#include <numeric>

#include "engines/diagram/grouping.hpp"
#include "engines/diagram/layers.hpp"
#include "engines/diagram/ordering.hpp"
#include "engines/diagram/reachable.hpp"
#include "model/deep_stack.hpp"

namespace vasco::engines {
namespace diagram {
namespace {

class Batches {
 public:
  Batches(Levels& levels, Nodes& nodes, Budget& budget)
      : levels_(levels), nodes_(nodes), budget_(budget), parts_(levels.top() + 1), last_(levels.top() + 1) {}

  // Markings that follow each other are alike, so most levels keep their value.
  void add(const Terms& marking) {
    for (const Term& term : marking) parts_[levels_.level_of(term.index)].push_back(term);
    for (Index level = 1; level <= levels_.top(); ++level) {
      if (size_ == 0 || parts_[level] != levels_.marking(level, last_[level]))
        last_[level] = levels_.value_of(level, parts_[level]);
      if (last_[level] >= Nodes::kMostValues) throw LimitReached("memory");
      rows_.push_back(last_[level]);
      parts_[level].clear();
    }
    budget_.tick(5 * (levels_.top() + marking.size()));
    ++size_;
    if (rows_.size() >= kValuesInABatch) flush();
  }

  Node all() {
    flush();
    Node result = kEmpty;
    for (const Node set : partial_) result = nodes_.unite(result, set);
    return result;
  }

 private:
  static constexpr std::size_t kValuesInABatch = std::size_t{1} << 22U;

  Node node_of(std::span<Index> rows, Index level) {
    if (rows.empty() || level == 0) return rows.empty() ? kEmpty : kUnit;
    const auto value_in = [&](Index row) { return rows_[std::size_t{row} * levels_.top() + level - 1]; };
    const std::size_t first = nodes_.stack.size();
    std::ranges::sort(rows, [&](Index a, Index b) {
      budget_.tick(2);
      return value_in(a) < value_in(b);
    });
    while (!rows.empty()) {
      const Value value = value_in(rows[0]);
      const std::span<Index> same(rows.begin(), std::ranges::upper_bound(rows, value, {}, value_in));
      const Node child = node_of(same, level - 1);
      nodes_.stack.push_back({value, child});
      rows = rows.subspan(same.size());
    }
    return nodes_.close(first);
  }

  // As in a binary counter, so that unions are between sets of like size.
  void flush() {
    std::vector<Index> rows(std::exchange(size_, 0));
    std::iota(rows.begin(), rows.end(), 0);
    Node set = node_of(rows, levels_.top());
    rows_.clear();
    for (std::size_t carry = batches_++; carry % 2 == 1; carry /= 2, partial_.pop_back())
      set = nodes_.unite(set, partial_.back());
    partial_.push_back(set);
    if (nodes_.bytes() < collect_at_) return;
    nodes_.start_marking();
    for (const Node kept : partial_) nodes_.mark(kept);
    nodes_.sweep();
    collect_at_ = std::max(collect_at_, 2 * nodes_.bytes());
  }

  Levels& levels_;
  Nodes& nodes_;
  Budget& budget_;
  std::vector<Terms> parts_;  // by level
  std::vector<Value> last_;   // by level
  std::vector<Value> rows_;
  std::size_t size_ = 0;
  std::size_t batches_ = 0;
  std::vector<Node> partial_;
  std::size_t collect_at_ = std::size_t{32} << 20U;
};

}  // namespace
}  // namespace diagram

Json proof_of_markings(const System& system, const std::function<bool(Terms&)>& next, Budget& budget) {
  const System core = diagram::essential(system, budget);
  const diagram::Groups groups = diagram::groups_of(core, diagram::Grouping::processes, budget);
  diagram::Levels levels(diagram::ordered(core, groups, {}, budget), system.places());
  diagram::Nodes nodes(budget);
  diagram::Node all = diagram::kEmpty;
  with_deep_stack(levels.top(), [&] {
    diagram::Batches batches(levels, nodes, budget);
    for (Terms marking; next(marking); marking.clear()) batches.add(marking);
    all = batches.all();
  });
  return diagram::Layers(nodes, levels, all, budget).proof();
}

}  // namespace vasco::engines
