// Unfoldings: products of a graph with a deterministic automaton that reads runs from one end.
// Propagating values, the Karp–Miller step, bounding edges and peeling a cycle are all of this one form.
#pragma once

#include <optional>
#include <vector>

#include "klmst/graph.hpp"
#include "linear/refutation.hpp"

namespace vasco::klmst {

struct Unfolding {
  struct Node {
    Index image = 0;
    /// Every run that comes here has a marking in this box.
    Box known;
    /// For each edge that leaves the image, the node that follows, or kNone if no run takes it.
    std::vector<Index> moves;
    /// At least this many of the counted edges have been taken.
    Index used = 0;
  };

  /// The unfolding that changes nothing.
  Unfolding(const Graph& graph, Direction reading);

  /// Sends the runs that take `edge` to `node`.
  void redirect(const Graph& graph, Index edge, Index node);
  /// The product, not yet settled.
  [[nodiscard]] Graph apply(const Machine& machine, const Graph& graph, Budget& budget) const;
  [[nodiscard]] Json to_json(const Graph& graph, Budget& budget) const;

  Direction direction;
  Adjacency leaving;
  std::vector<Node> nodes;
  /// No run takes these edges more than `limit` times in all, for the reason given.
  std::vector<Index> counted;
  Index limit = 0;
  linear::Refutation beyond_limit;
};

/// Carries the values that all runs agree on along the edges. Nothing if the graph knows them already.
std::optional<Unfolding> propagate_values(const Machine& machine, const Graph& graph, Direction direction,
                                          Budget& budget);
/// Section 8.2.3: one copy of the witness graph for each number of times that the edges have been taken.
Unfolding count_edges(const Graph& graph, const MarkedWitnessGraph& part, std::vector<Index> edges, Index limit,
                      Budget& budget);
/// Removes edges that no run takes.
Unfolding remove_edges(const Graph& graph, std::vector<Index> edges);
/// Sets the first round of a simple cycle apart, as read in that direction.
Unfolding peel_round(const Graph& graph, const Components& components, Index part, Direction direction, Budget& budget);

}  // namespace vasco::klmst
