// The objects of the decomposition.
//
// The paper works on marked witness graph sequences M₀ a₁ M₁ … aₖ Mₖ. A Graph holds a whole family of them at once:
// its strongly connected components are the witness graphs, and each path of bridges from the start to the end is one
// sequence. Edges are the paper's partial transitions, with a range for each counter in place of a value or ω.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "model/box.hpp"
#include "model/components.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::klmst {

/// A system with its control states taken out of the counters.
struct Machine {
  explicit Machine(const System& from);

  [[nodiscard]] Index dimension() const { return system.places(); }
  [[nodiscard]] const Terms& effect(Index action) const { return action == kNone ? nothing : actions[action].effect; }
  /// A system without control states has one.
  [[nodiscard]] Index states() const { return std::max<Index>(1, count(system.states)); }
  /// What the formula says of the counters while the system is in that state.
  [[nodiscard]] Formula in_state(const Formula& formula, Index state) const;
  [[nodiscard]] bool is_exact(const Box& box) const {
    return box.size() == counters.size() && std::ranges::all_of(box, &Range::is_point);
  }
  /// The values that the counters may start with.
  [[nodiscard]] Box sources() const;

  const System& system;
  std::vector<Index> counters;
  std::vector<Action> actions;
  /// By action, as positions among the states.
  std::vector<Index> source_state;
  std::vector<Index> target_state;
  Index initial_state = 0;
  Terms nothing;
};

enum class Direction : std::uint8_t { forward, backward };

struct Edge {
  Index from = 0;
  Index to = 0;
  /// kNone on the edges from the start and to the end, which change nothing.
  Index action = kNone;
  /// The markings from which it is taken. It includes the action's guard.
  std::shared_ptr<const Box> box;
  /// On a simple cycle whose first and last rounds stand apart as bridges, so that its count is all that matters.
  bool peeled = false;
  /// On the path that the last solution took.
  bool preferred = false;
  /// The forgotten part of a run: up to an edge from the start, and after an edge to the end.
  std::shared_ptr<const Witness> lead;
  std::shared_ptr<const Steps> trail;

  /// The node that it leaves, and that it enters, when read in that direction.
  [[nodiscard]] Index tail(Direction direction) const { return direction == Direction::forward ? from : to; }
  [[nodiscard]] Index head(Direction direction) const { return direction == Direction::forward ? to : from; }
};

inline constexpr Index kStart = 0;
inline constexpr Index kEnd = 1;

inline Index origin(Direction direction) { return direction == Direction::forward ? kStart : kEnd; }
inline const char* name_of(Direction direction) { return direction == Direction::forward ? "forward" : "backward"; }
inline int sign_of(Direction direction) { return direction == Direction::forward ? 1 : -1; }

struct Graph {
  Index nodes = 2;
  std::vector<Edge> edges;
  /// What the last marking must satisfy: atoms and disjunctions.
  std::shared_ptr<const std::vector<Subformula>> goal;

  [[nodiscard]] bool has_preferred_path() const { return std::ranges::any_of(edges, &Edge::preferred); }
  /// For each node, the edges that leave it in that direction.
  [[nodiscard]] Adjacency edges_by_tail(Direction direction) const;
  [[nodiscard]] Adjacency successors(Direction direction) const;
};

/// The markings at the tail of the edge, and at its head.
Box tail_box(const Machine& machine, const Edge& edge, Direction direction);
Box head_box(const Machine& machine, const Edge& edge, Direction direction);

/// Section 8.1: all runs, as one graph for each control state in which the goal can hold.
std::vector<Graph> initial_family(const Machine& machine, const Formula& goal, Budget& budget);
/// Applies the goal to the edges into the end, and drops the edges without a box and all that lies on no path from the
/// start to the end.
void settle(Graph& graph, Budget& budget);

/// A witness graph with the bridges that enter and leave it. In a sequence there is one of each.
struct MarkedWitnessGraph {
  std::vector<Index> nodes;
  std::vector<Index> edges;
  std::vector<Index> entries;
  std::vector<Index> exits;

  [[nodiscard]] bool is_simple_cycle() const { return edges.size() == nodes.size(); }
  /// The one bridge of a sequence by which it is entered in that direction.
  [[nodiscard]] Index port(Direction direction) const { return (direction == Direction::forward ? entries : exits)[0]; }
};

/// The components of a settled graph in topological order: the start first and the end last.
struct Components {
  explicit Components(const Graph& graph);

  [[nodiscard]] bool is_bridge(const Edge& edge) const { return of[edge.from] != of[edge.to]; }
  [[nodiscard]] bool is_sequence() const;

  std::vector<Index> of;  // by node
  std::vector<MarkedWitnessGraph> parts;
};

}  // namespace vasco::klmst
