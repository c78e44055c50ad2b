// The decomposition one step at a time: marked witness graph sequences (section 7.3) and dec(ξ) (section 8.2).
// Functions that take limits throw LimitReached. Vectors list the counters, as in prerun.hpp.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "vasco/prerun.hpp"
#include "vasco/wqo/ordinal.hpp"

namespace vasco {

struct WitnessGraph {
  struct Edge {
    Index from = 0;
    Index action = 0;
    Index to = 0;
  };
  std::vector<OmegaVector> states;
  std::vector<Edge> edges;
};

/// It may be left at another state than the one at which it is entered.
struct MarkedWitnessGraph {
  OmegaVector input;
  Index entry = 0;
  WitnessGraph graph;
  Index exit = 0;
  OmegaVector output;
};

/// What L_ξ says of a sequence.
struct CharacteristicSolutions {
  bool exist = false;
  /// If they exist, for each marked witness graph: whether each edge count is unbounded, and whether all ω are at its
  /// input and its output.
  std::vector<std::vector<bool>> unbounded_edges;
  std::vector<bool> unbounded_input;
  std::vector<bool> unbounded_output;
};

class Sequence {
 public:
  /// Ξ₀: sequences that together have all runs to the goal.
  static std::vector<Sequence> initial_family(const Net& net, const Formula& goal, const Limits& limits = {});

  /// M₀ … Mₖ, and the actions a₁ … aₖ between them.
  [[nodiscard]] std::vector<MarkedWitnessGraph> graphs() const;
  [[nodiscard]] std::vector<Index> actions() const;
  /// I_ξ, with its product reduced.
  [[nodiscard]] PrerunIdeal ideal() const;
  [[nodiscard]] wqo::Ordinal rank() const;

  [[nodiscard]] CharacteristicSolutions characteristic_solutions(const Limits& limits = {}) const;
  [[nodiscard]] bool is_forward_pumpable(std::size_t graph, const Limits& limits = {}) const;
  [[nodiscard]] bool is_backward_pumpable(std::size_t graph, const Limits& limits = {}) const;
  [[nodiscard]] bool is_perfect(const Limits& limits = {}) const;

  /// Sequences of lower rank with the same runs. Throws InputError if this one is perfect.
  [[nodiscard]] std::vector<Sequence> decompose(const Limits& limits = {}) const;
  /// A run that embeds the ideal's sample of that size. Throws InputError if the sequence is not perfect.
  [[nodiscard]] Witness pumped_run(const Integer& size, const Limits& limits = {}) const;

 private:
  struct Data;
  explicit Sequence(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  std::shared_ptr<const Data> data_;
};

}  // namespace vasco
