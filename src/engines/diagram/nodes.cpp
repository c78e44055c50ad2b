#include "engines/diagram/nodes.hpp"

namespace vasco::engines::diagram {
namespace {

constexpr std::size_t kFirstSlots = 256;
constexpr std::size_t kFirstBlockCells = 1024;

// Nodes take one of four sizes for each power of two, so that a freed one soon fits another.
struct SizeClass {
  std::size_t number = 0;
  std::size_t cells = 0;

  explicit SizeClass(std::size_t edges) {
    const auto shift = static_cast<std::size_t>(std::bit_width(edges / 8));
    number = 4 * shift + (edges >> shift);
    cells = ((edges >> shift) + 1) << shift;
  }
};

}  // namespace

void Memo::rehash(std::size_t slots) {
  const std::vector<Entry> old = std::exchange(entries_, fresh_table<Entry>(slots, budget_));
  mask_ = slots - 1;
  shift_ = std::countl_zero(mask_);
  for (const Entry& entry : old) {
    if (entry.a != kNone) place(entry);
    budget_.tick();
  }
}

Nodes::Nodes(Budget& budget)
    : budget_(budget), freed_(SizeClass(kMostValues).number + 1), table_(kFirstSlots), unions_(budget) {
  for (const Node terminal : {allocate(0), allocate(0)}) *at(terminal) = {0, 0};
}

Node Nodes::child(Node node, Value value) const {
  const std::span<const Edge> all = edges(node);
  if (value < all.size() && all[value].value == value) return all[value].child;
  const auto found = std::ranges::lower_bound(all, value, {}, &Edge::value);
  return found != all.end() && found->value == value ? found->child : kEmpty;
}

Node Nodes::allocate(std::size_t edges) {
  const SizeClass size(edges);
  cells_ += size.cells;
  if (std::vector<Node>& freed = freed_[size.number]; !freed.empty()) {
    const Node node = freed.back();
    freed.pop_back();
    return node;
  }
  if (block_used_ + size.cells > block_size_) {
    if (blocks_.size() == kNone >> kBlockBits) throw LimitReached("memory");
    block_size_ = std::min(kBlockCells, std::max({kFirstBlockCells, 4 * block_size_, size.cells}));
    blocks_.push_back(std::make_unique_for_overwrite<Edge[]>(block_size_));
    block_used_ = 0;
  }
  return static_cast<Node>((blocks_.size() - 1) * kBlockCells + std::exchange(block_used_, block_used_ + size.cells));
}

void Nodes::rehash(std::size_t slots) {
  for (const Slot& old : std::exchange(table_, fresh_table<Slot>(slots, budget_))) {
    budget_.tick();
    if (old.node == kEmpty) continue;
    std::size_t slot = old.hash & (slots - 1);
    while (table_[slot].node != kEmpty) slot = (slot + 1) & (slots - 1);
    table_[slot] = old;
  }
}

Node Nodes::close(std::size_t first) {
  const std::span<const Edge> wanted = std::span(stack).subspan(first);
  if (wanted.empty()) return kEmpty;
  budget_.tick(12 + wanted.size());
  std::size_t wide = 0;
  for (const Edge& edge : wanted) wide = hash_step(wide, std::bit_cast<std::uint64_t>(edge));
  const auto hash = static_cast<Index>(hash_step(wide, 0) >> 32U);
  const std::size_t mask = table_.size() - 1;
  std::size_t slot = hash & mask;
  while (table_[slot].node != kEmpty &&
         (table_[slot].hash != hash || !std::ranges::equal(edges(table_[slot].node), wanted))) {
    slot = (slot + 1) & mask;
  }
  Node node = table_[slot].node;
  if (node == kEmpty) {
    node = allocate(wanted.size());
    *at(node) = {count(wanted), epoch_};
    std::ranges::copy(wanted, at(node) + 1);
    table_[slot] = {hash, node};
    if (8 * ++size_ > 5 * mask) rehash(2 * table_.size());
  }
  stack.resize(first);
  return node;
}

Node Nodes::merge(Node a, Node b) {
  if (const Node known = unions_.find(a, b); known != kNone) return known;
  const std::span<const Edge> left = edges(a);
  const std::span<const Edge> right = edges(b);
  budget_.tick(15 + 2 * (left.size() + right.size()));
  const std::size_t first = stack.size();
  bool is_left = true;
  bool is_right = true;
  auto x = left.begin();
  auto y = right.begin();
  while (x != left.end() && y != right.end()) {
    if (x->value < y->value) {
      stack.push_back(*x++);
      is_right = false;
    } else if (y->value < x->value) {
      stack.push_back(*y++);
      is_left = false;
    } else {
      const Node both = unite(x->child, y->child);
      stack.push_back({x->value, both});
      is_left &= both == (x++)->child;
      is_right &= both == (y++)->child;
    }
  }
  const Node same = is_left && y == right.end() ? a : is_right && x == left.end() ? b : kEmpty;
  if (same != kEmpty) {
    stack.resize(first);
    return unions_.put({a, b, 0, same});
  }
  stack.insert(stack.end(), x, left.end());
  stack.insert(stack.end(), y, right.end());
  return unions_.put({a, b, 0, close(first)});
}

void Nodes::mark(Node root) {
  if (is_marked(root)) return;
  at(root)->child = epoch_;
  budget_.tick(10 + 3 * edges(root).size());
  for (const Edge& edge : edges(root)) mark(edge.child);
}

void Nodes::sweep() {
  unions_.keep_if(
      [&](const Memo::Entry& entry) { return is_marked(entry.a) && is_marked(entry.b) && is_marked(entry.result); });
  for (Slot& slot : table_) {
    budget_.tick(3);
    if (is_marked(slot.node)) continue;
    const SizeClass size(edges(slot.node).size());
    freed_[size.number].push_back(std::exchange(slot.node, kEmpty));
    cells_ -= size.cells;
    --size_;
  }
  rehash(std::max(kFirstSlots, std::bit_ceil(3 * size_)));
}

}  // namespace vasco::engines::diagram
