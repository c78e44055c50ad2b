// Sets of markings as quasi-reduced multi-valued decision diagrams. Level i ≥ 1 is the place `order[i - 1]`.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engines/explicit/fast_net.hpp"
#include "model/json.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

/// Remembers results by a pair of numbers. It may forget any of them.
class Memo {
 public:
  explicit Memo(Budget& budget) : budget_(budget) {}
  /// kNone if it is not known.
  [[nodiscard]] Index find(Index a, Index b) const {
    const Entry& entry = entries_[slot(a, b)];
    return entry.a == a && entry.b == b ? entry.result : kNone;
  }
  Index put(Index a, Index b, Index result);

 private:
  struct Entry {
    Index a = kNone;
    Index b = 0;
    Index result = kNone;
  };
  [[nodiscard]] std::size_t slot(Index a, Index b) const {
    return (hash_step(std::size_t{a} << 32U, b) >> 20U) & (entries_.size() - 1);
  }

  Budget& budget_;
  std::vector<Entry> entries_ = std::vector<Entry>(1024);
  std::size_t puts_ = 0;
};

/// From the threshold on, a value stands for itself plus every multiple of the period.
struct Classes {
  Tokens threshold = kTokenLimit;
  Tokens period = 1;

  [[nodiscard]] bool are_exact() const { return threshold == kTokenLimit; }
  [[nodiscard]] Tokens of(Tokens tokens) const {
    return tokens < threshold ? tokens : threshold + (tokens - threshold) % period;
  }
};

class Forest {
 public:
  using Node = Index;
  static constexpr Node kEmpty = 0;
  /// The set of the marking without places, at level 0.
  static constexpr Node kUnit = 1;
  /// Each level is a frame of recursion.
  static constexpr std::size_t kMostLevels = 5000;

  struct Edge {
    Tokens tokens = 0;
    Node child = kEmpty;
    friend bool operator==(const Edge&, const Edge&) = default;
  };

  /// `classes` is by place. Without it, all values are exact.
  Forest(std::vector<Index> order, Budget& budget, std::vector<Classes> classes = {});

  [[nodiscard]] const Classes& classes_at(Index level) const { return classes_[place_at(level)]; }

  [[nodiscard]] Index levels() const { return count(order_); }
  [[nodiscard]] Index level_of(Index place) const { return level_of_[place]; }
  [[nodiscard]] Index place_at(Index level) const { return order_[level - 1]; }
  [[nodiscard]] std::size_t size() const { return headers_.size(); }
  /// Sorted by tokens. They stay where they are as the forest grows.
  [[nodiscard]] std::span<const Edge> edges(Node node) const { return {headers_[node].edges, headers_[node].size}; }
  [[nodiscard]] Node child(Node node, Tokens tokens) const;

  /// Edges are collected on this stack. `close` turns those from `first` on into a node, and pops them.
  std::vector<Edge> stack;
  Node close(std::size_t first);

  Node singleton(const std::vector<Tokens>& marking);
  Node unite(Node a, Node b);
  [[nodiscard]] bool contains(Node set, const std::vector<Tokens>& marking) const;
  /// The certificate's rule for a set that is closed under firing.
  [[nodiscard]] Json proof(Node set) const;

 private:
  struct Header {
    const Edge* edges = nullptr;
    Index size = 0;
    Index hash = 0;
  };
  void grow_table();

  std::vector<Index> order_;
  std::vector<Index> level_of_;
  std::vector<Classes> classes_;
  Budget& budget_;
  std::vector<Header> headers_{2};
  std::vector<std::vector<Edge>> blocks_;
  std::vector<Node> table_ = std::vector<Node>(1024);
  Memo unions_;
};

/// Orders that put the places of an action near each other. Each `variant` gives another.
std::vector<Index> variable_order(const FastNet& net, unsigned variant, Budget& budget);

}  // namespace vasco::engines
