// Why linear constraints have no integer solution: a tree of case distinctions with Farkas sums at its leaves.
#pragma once

#include <string_view>
#include <vector>

#include "model/json.hpp"
#include "model/terms.hpp"
#include "vasco/budget.hpp"

namespace vasco::linear {

/// The name of a constraint, by which a checker finds it again. docs/certificates.md lists the kinds.
struct Fact {
  std::string_view kind;
  Index first = kNone;
  Index second = kNone;
};

struct Refutation {
  struct Summand {
    Fact fact;
    /// Negative only for an equation.
    Integer weight;
  };
  struct Node {
    enum class Kind { sum, split, cases };
    Kind kind = Kind::sum;
    std::vector<Summand> summands;
    /// The disjunction, or the name that the two sides of the split go by.
    Fact fact;
    Inequality split;
    std::vector<Index> children;
  };

  /// The last node is the root.
  std::vector<Node> nodes;

  /// The nodes under the root, in preorder, up to `most`. A node that is shared is listed for each of its uses.
  [[nodiscard]] std::vector<const Node*> preorder(std::size_t most) const;
  /// Which nodes are under the root.
  [[nodiscard]] std::vector<bool> used() const;
  /// The length of `preorder`, which sharing can make astronomical.
  [[nodiscard]] double unshared_size() const;
  [[nodiscard]] Json to_json(Budget& budget) const;
};

}  // namespace vasco::linear
