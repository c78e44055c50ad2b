// The proof of a decomposition, gathered in any order and written out as the certificate's steps.
// A graph that was dropped as seen before points to its twin. The first of them in preorder gets a name and the
// proof, and the others cite that name, so the proof is no larger than the work that found it.
// A node that nobody filled in yields no step, and the checker rejects the whole: a lost branch cannot go unnoticed.
#pragma once

#include <deque>
#include <vector>

#include "klmst/graph.hpp"
#include "model/json.hpp"

namespace vasco::klmst {

class ProofTree {
 public:
  struct Node {
    /// The steps that bring its graph into normal form, and those from there to its children.
    std::vector<Json> normalising;
    std::vector<Json> rules;
    std::vector<Index> children;
    /// The node with the same normal form, which has the rules and the children.
    Index twin = kNone;
  };

  /// Nodes are numbered from zero, and the roots come first.
  void add_node() { nodes_.emplace_back(); }
  Node& operator[](Index node) { return nodes_[node]; }
  /// Moves the rules out, in preorder.
  Json take_steps(Index roots, Budget& budget);

 private:
  std::deque<Node> nodes_;
};

/// The step that ends a branch whose runs are part of the result.
Json keep_rule(const Machine& machine, const Graph& graph, Budget& budget);

}  // namespace vasco::klmst
