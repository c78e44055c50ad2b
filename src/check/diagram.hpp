// The set of markings that a `diagram` proof lists.
//
// The places are split among levels. A value of a level is a marking of its places, and a node is the set of its paths
// down to node 0. Nothing here relies on equal sets having equal nodes: sharing only saves time.
#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <unordered_map>
#include <vector>

#include "check/rules.hpp"

namespace vasco::checker {

/// A hash table from three numbers to one.
class TripleTable {
 public:
  using Key = std::array<Index, 3>;

  explicit TripleTable(Budget& budget) : budget_(budget) {}
  [[nodiscard]] const Index* find(const Key& key) const {
    const Entry& entry = entries_[slot_of(key)];
    return entry.key[0] == kNone ? nullptr : &entry.value;
  }
  /// The first number of a key must not be kNone.
  Index put(const Key& key, Index value);

 private:
  struct Entry {
    Key key{kNone, 0, 0};
    Index value = 0;
  };
  [[nodiscard]] std::size_t slot_of(const Key& key) const {
    const auto holds_another = [&](const Key& held) {
      return held[0] != kNone && (held[0] != key[0] || held[1] != key[1] || held[2] != key[2]);
    };
    const std::size_t mask = entries_.size() - 1;
    std::size_t slot = hash_step(hash_step(key[0], std::size_t{key[1]} << 32U), key[2]) & mask;
    while (holds_another(entries_[slot].key)) slot = (slot + 1) & mask;
    return slot;
  }

  Budget& budget_;
  std::vector<Entry> entries_ = std::vector<Entry>(64);
  std::size_t puts_ = 0;
};

struct Diagram {
  struct Level {
    std::vector<Index> places;
    /// By value.
    std::vector<Terms> markings;
    std::unordered_map<Terms, Index, TermsHash> values;
    /// Only a level of one place has a period. From the threshold on, a count then stands for itself plus every
    /// multiple of the period.
    Integer threshold;
    Integer period;
    std::vector<Index> nodes;

    [[nodiscard]] bool is_wide(const Terms& marking) const {
      return period > 0 && entry(marking, places[0]) >= threshold;
    }
    /// The value that stands for the marking, or kNone.
    [[nodiscard]] Index value_of(const Terms& marking) const;
  };
  struct Edge {
    Index value = 0;
    Index child = 0;
    friend bool operator==(const Edge&, const Edge&) = default;
  };
  /// No node is empty: kNone is the empty set. Edges are sorted by value.
  struct Node {
    Index level = 0;
    std::vector<Edge> edges;
  };

  Diagram(const Json& proof, Index places, Budget& budget);

  /// Both arguments may be kNone.
  [[nodiscard]] Index child(Index node, Index value) const {
    if (node == kNone) return kNone;
    const std::vector<Edge>& edges = nodes[node].edges;
    if (value < edges.size() && edges[value].value == value) return edges[value].child;
    const auto found = std::ranges::lower_bound(edges, value, {}, &Edge::value);
    return found != edges.end() && found->value == value ? found->child : kNone;
  }

  /// Level 0 has no place.
  std::vector<Level> levels{1};
  std::vector<Index> level_of;
  std::deque<Node> nodes{1};
  Index root = 0;
};

/// Throws InputError unless every action leads from the set into the set, and so does one more token on an open place.
void require_closed(const Diagram& diagram, const System& system, Budget& budget);
/// Throws InputError if a marking of the set may satisfy the goal. It adds nodes as it works.
void require_disjoint(Diagram& diagram, const Formula& goal, Budget& budget);

}  // namespace vasco::checker
