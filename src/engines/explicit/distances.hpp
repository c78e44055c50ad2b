// How far a marking is from each goal, kept up to date as tokens move. Zero means that the goal holds.
// An atom is as far as its sum is above its bound, a conjunction adds its parts, and a disjunction takes the nearest.
#pragma once

#include <optional>
#include <vector>

#include "engines/explicit/fast_net.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class Distances {
 public:
  /// Nothing if a sum could leave 64 bits.
  static std::optional<Distances> of(const std::vector<Formula>& goals, const std::vector<Tokens>& marking,
                                     Budget& budget);

  static bool can_measure(const Formula& atom);
  /// The atom's bound, or one that no sum of such an atom can tell from it.
  static std::int64_t bound_of(const Formula& atom);

  [[nodiscard]] std::int64_t to(Index goal) const { return nodes_[goal].distance; }
  /// Calls `visit` with each goal that holds now, but only the first time that it does.
  template <class Visit>
  void for_each_arrival(const Visit& visit) {
    for (; !arrivals_.empty(); arrivals_.pop_back()) {
      const Index goal = arrivals_.back();
      if ((announced_[goal] = to(goal) == 0)) visit(goal);
    }
  }
  /// For a goal that is one atom and holds: tightens it until it just fails.
  void tighten(Index goal) {
    nodes_[goal].distance = nodes_[goal].excess = 1;
    announced_[goal] = false;
  }
  /// Nodes updated. The caller clears it.
  std::size_t work = 0;

  void shift(Index place, Tokens change) {
    for (const FastArc& use : uses_[place]) {
      Node& atom = nodes_[use.index];
      atom.excess += std::int64_t{use.weight} * change;
      if (const std::int64_t distance = clamped(atom.excess); distance != atom.distance) propagate(use.index, distance);
    }
    work += uses_[place].size();
  }
  void shift(std::span<const FastArc> effect, Tokens sign) {
    for (const FastArc& arc : effect) shift(arc.index, arc.weight * sign);
  }
  /// The distance to the goal after the effect.
  std::int64_t peek(Index goal, std::span<const FastArc> effect) {
    shift(effect, 1);
    const std::int64_t distance = to(goal);
    shift(effect, -1);
    return distance;
  }

  /// Calls `visit` with the terms of false atoms, at least one of which must come true before the goal holds.
  template <class Visit>
  void for_each_obstacle(Index node, const Visit& visit) const {
    const Node& at = nodes_[node];
    if (at.kind == Formula::Kind::at_most) return visit(formulas_[node].terms());
    Index smallest = kNone;
    for (Index part = at.first; part < at.last; ++part) {
      if (at.kind == Formula::Kind::any) for_each_obstacle(part, visit);
      if (nodes_[part].distance > 0 && (smallest == kNone || nodes_[part].breadth < nodes_[smallest].breadth))
        smallest = part;
    }
    if (at.kind == Formula::Kind::all && smallest != kNone) for_each_obstacle(smallest, visit);
  }

 private:
  static constexpr std::int64_t kFar = std::int64_t{1} << 31;
  struct Node {
    std::int64_t distance = 0;
    std::int64_t excess = 0;
    Index parent = kNone;
    Index first = 0;
    Index last = 0;
    /// About how many places its obstacles have.
    Index breadth = 0;
    Formula::Kind kind = Formula::Kind::all;
  };

  Distances() = default;
  static std::int64_t clamped(std::int64_t excess) { return excess < 0 ? 0 : excess < kFar ? excess : kFar; }
  void announce(Index goal);
  void propagate(Index node, std::int64_t distance);
  [[nodiscard]] std::int64_t from_parts(const Node& node) const;

  std::vector<Index> arrivals_;
  std::vector<bool> announced_;  // by goal: it is among the arrivals, or has been visited
  std::vector<Node> nodes_;      // the goals first
  std::vector<Formula> formulas_;
  FlatLists<FastArc> uses_;  // by place: atoms and factors
};

}  // namespace vasco::engines
