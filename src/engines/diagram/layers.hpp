// One set, copied out of the store level by level, for the questions that visit each of its nodes once.
//
// Every node of a layer lies on a path from the root to the bottom. So a sum is greatest in the whole set where it is
// greatest among the nodes of its highest level, and a count is a sum over the edges, from the bottom up.
#pragma once

#include <span>
#include <vector>

#include "engines/diagram/levels.hpp"
#include "model/json.hpp"

namespace vasco::engines::diagram {

class Layers {
 public:
  /// The set must not be empty.
  Layers(const Nodes& nodes, Levels& levels, Node set, Budget& budget);

  [[nodiscard]] Integer greatest(const Terms& sum) const;
  /// As `ReachableSet::count`.
  [[nodiscard]] Integer count_covering(const std::vector<Terms>& needs, const std::vector<Index>& widths) const;
  /// The certificate's rule for a set that is closed under firing.
  [[nodiscard]] Json proof() const;

  /// The nodes of a level. A child is a position in the layer below.
  struct Layer {
    std::vector<Index> starts{0};
    std::vector<Edge> edges;
    /// Those that occur, in order.
    std::vector<Value> values;

    [[nodiscard]] Index size() const { return count(starts) - 1; }
    std::span<const Edge> operator[](Index node) const {
      return {edges.data() + starts[node], edges.data() + starts[node + 1]};
    }
  };

 private:
  Levels& levels_;
  Budget& budget_;
  std::vector<Layer> layers_;
};

}  // namespace vasco::engines::diagram
