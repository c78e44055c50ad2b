// Sets of vectors as quasi-reduced multi-valued decision diagrams (Kam, Villa, Brayton and Sangiovanni-Vincentelli
// 1998).
//
// A node is a list of edges to nodes of the next lower level, and stands for its paths. No two nodes have the same
// list, so equal sets are equal numbers. A node's number is its address, and its edges never move. Dead nodes are freed
// by marking and sweeping, and only when the owner asks, so a node needs no protection between two collections.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engines/diagram/memo.hpp"

namespace vasco::engines::diagram {

using Node = Index;
/// The number of a marking of one level's places.
using Value = Index;

inline constexpr Node kEmpty = 0;
/// The set of the empty vector, at level 0.
inline constexpr Node kUnit = 1;

struct Edge {
  Value value;
  Node child;
  friend bool operator==(const Edge&, const Edge&) = default;
};

class Nodes {
 public:
  /// A node has at most this many edges.
  static constexpr Value kMostValues = 100'000;

  explicit Nodes(Budget& budget);

  /// Sorted by value.
  [[nodiscard]] std::span<const Edge> edges(Node node) const {
    const Edge* head = at(node);
    return {head + 1, head->value};
  }
  [[nodiscard]] Node child(Node node, Value value) const;

  /// Edges are collected on this stack, by increasing value. `close` turns those from `first` on into a node, and pops
  /// them.
  std::vector<Edge> stack;
  Node close(std::size_t first);
  /// The node with each child replaced by what `change` makes of its edge.
  template <class Change>
  Node mapped(Node node, const Change& change) {
    const std::size_t first = stack.size();
    budget_.tick(6 * edges(node).size());
    for (const Edge& edge : edges(node)) {
      if (const Node below = change(edge); below != kEmpty) stack.push_back({edge.value, below});
    }
    return close(first);
  }

  Node unite(Node a, Node b) {
    if (a == b || a == kEmpty || b == kEmpty) return std::max(a, b);
    return merge(std::min(a, b), std::max(a, b));
  }

  /// A collection is `start_marking`, `mark` on each root, and `sweep`. `is_marked` holds good until the next `close`.
  void start_marking() { ++epoch_; }
  void mark(Node root);
  [[nodiscard]] bool is_marked(Node node) const { return node <= kUnit || at(node)->child == epoch_; }
  void sweep();
  /// What the nodes that were not freed take, with their tables.
  [[nodiscard]] std::size_t bytes() const { return sizeof(Edge) * (cells_ + 3 * size_) + unions_.bytes(); }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  static constexpr unsigned kBlockBits = 17;
  static constexpr std::size_t kBlockCells = std::size_t{1} << kBlockBits;
  struct Slot {
    Index hash = 0;
    Node node = kEmpty;
  };

  // The head of a node has the shape of an edge: the number of edges, and the last collection that marked it.
  [[nodiscard]] Edge* at(Node node) const { return blocks_[node >> kBlockBits].get() + node % kBlockCells; }
  Node merge(Node a, Node b);
  Node allocate(std::size_t edges);
  void rehash(std::size_t slots);

  Budget& budget_;
  std::vector<std::unique_ptr<Edge[]>> blocks_;
  std::size_t block_used_ = 0;
  std::size_t block_size_ = 0;
  std::vector<std::vector<Node>> freed_;  // by size class
  std::vector<Slot> table_;
  std::size_t size_ = 0;
  std::size_t cells_ = 0;
  Index epoch_ = 0;
  Memo unions_;
};

}  // namespace vasco::engines::diagram
