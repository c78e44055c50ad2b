// Karp and Miller's construction (1969) on a vector addition system with states.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"
#include "vasco/omega.hpp"

namespace vasco::cover {

struct Vass {
  struct Move {
    Index to = 0;
    /// An index into `actions`.
    Index action = 0;
  };
  std::vector<Action> actions;
  /// By state.
  std::vector<std::vector<Move>> moves;
};

struct Node {
  Index state = 0;
  OmegaVector values;
  Index parent = kNone;
  /// The action from the parent.
  Index action = kNone;
  Index depth = 0;
  /// For each move of the state, the node that it leads to, or kNone.
  std::vector<Index> successors;
};

bool is_all_omega(const OmegaVector& values);

/// The Karp–Miller graph: every run from the root follows a path in it, and agrees with all finite values on the way.
/// Nothing if it has more than `most_nodes` nodes, or a node without any finite value.
std::optional<std::vector<Node>> karp_miller_graph(const Vass& vass, Index state, OmegaVector values,
                                                   std::size_t most_nodes, Budget& budget);

/// The Karp–Miller tree without the nodes that an earlier one covers. Once complete, its nodes have the same
/// downward closure as the reachable configurations.
class CoverabilityTree {
 public:
  enum class Result { found, complete, too_large };

  CoverabilityTree(const Vass& vass, Index state, OmegaVector values);

  /// Grows the tree, most ω first, until `wanted` accepts a node. That node is then the last.
  Result grow(const std::function<bool(const Node&)>& wanted, std::size_t most_nodes, Budget& budget);
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// The nodes that no other covers.
  [[nodiscard]] std::vector<Index> maximal_nodes() const;
  /// Actions that lead from the root to the node's state, at or above `least`, which that node must cover.
  /// `least` becomes what they need at the root, where only its ω entries can be short.
  Steps word_to(Index last, Terms& least, Budget& budget) const;
  Steps word_to_last(Terms& least, Budget& budget) const { return word_to(count(nodes_) - 1, least, budget); }
  /// The actions to the last node, and after each the loops that turned values into ω. `loops` gets their positions.
  Steps path_to_last(std::vector<Index>& loops, Budget& budget) const;

 private:
  bool add(Node node, Budget& budget);

  const Vass& vass_;
  std::vector<Node> nodes_;
  struct Maximal {
    std::uint64_t support = 0;
    Index node = 0;
  };
  std::vector<std::vector<Maximal>> maximal_;  // by state
  std::vector<bool> covered_;
  std::vector<std::pair<std::size_t, Index>> open_;
};

}  // namespace vasco::cover
