// The checker's own graphs of runs. A graph stands for the runs that follow a path from node 0 to node 1, take each
// edge from a marking in its box, and end in the goal.
#pragma once

#include <memory>
#include <vector>

#include "check/rules.hpp"
#include "model/box.hpp"
#include "model/components.hpp"

namespace vasco::checker {

inline std::shared_ptr<const Box> shared(Box box) { return std::make_shared<const Box>(std::move(box)); }

struct Paths {
  struct Edge {
    Index from = 0;
    Index to = 0;
    const Terms* effect = nullptr;
    std::shared_ptr<const Box> box;

    friend bool operator==(const Edge& a, const Edge& b) {
      return a.from == b.from && a.to == b.to && a.effect == b.effect && *a.box == *b.box;
    }
  };

  Index nodes = 2;
  std::vector<Edge> edges;
  std::vector<Subformula> goal;

  [[nodiscard]] Adjacency successors(bool forward) const;
  [[nodiscard]] bool equals(const Paths& other) const;
  /// Applies the goal to the edges into node 1, and drops what lies on no path.
  void settle(Budget& budget);
};

/// The linear constraints that the edge counts and the markings at the bridges of any run of a graph satisfy.
class FlowConstraints {
 public:
  FlowConstraints(const Paths& paths, const std::vector<Index>& counters, Index places, Budget& budget);

  void refute(const Json& steps, const Inequality& extra, Budget& budget) const;
  /// The variable for the tokens by which the counter exceeds its lower bound at a bridge.
  [[nodiscard]] Index excess(Index edge, Index counter) const;

 private:
  void add_tokens(Terms& terms, Index edge, Index counter, int sign) const;
  [[nodiscard]] Inequality named(const Json& summand, bool& is_equation) const;

  const Paths& paths_;
  std::vector<Index> component_;
  Adjacency at_node_;
  Adjacency at_component_;
  /// By edge: the counter as index, and the variable as value.
  std::vector<Terms> excesses_;
  Constraints constraints_;
};

}  // namespace vasco::checker
