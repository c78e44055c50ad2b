// The characteristic system L_ξ of section 7.3.2, for a whole family of sequences at once.
//
// Variable e counts the edge e. Each bridge has one more variable for each counter that it does not fix: the tokens
// above its lower bound, or zero if the bridge is not taken. Edges obey Kirchhoff's law at each node, and tokens are
// conserved in each component.
#pragma once

#include <vector>

#include "klmst/graph.hpp"
#include "linear/integer_program.hpp"

namespace vasco::klmst {

class CharacteristicSystem {
 public:
  /// An entry or exit value that is not fixed.
  struct Excess {
    Index edge = 0;
    Range range;
    Index variable = 0;
  };

  CharacteristicSystem(const Machine& machine, const Graph& graph, const Components& components, bool guided,
                       Budget& budget);

  linear::IntegerProgram& program() { return program_; }
  [[nodiscard]] const std::vector<Excess>& excesses(Index bridge) const { return excesses_[bridge]; }
  /// In a long sequence of single loops, lets the simplex method start where each loop runs until a counter is empty.
  /// An unrolled loop is mostly at its extreme there, and pivoting there one loop at a time would be quadratic.
  void try_greedy_basis(const Components& components, Budget& budget);
  /// The marking from which the solution takes the bridge.
  [[nodiscard]] Marking marking_before(Index bridge, const Marking& solution) const;

 private:
  linear::IntegerProgram number_variables(const Components& components, bool guided);
  void add_tokens(std::vector<Terms>& rows, Index bridge, int sign, bool after) const;

  const Machine& machine_;
  const Graph& graph_;
  std::vector<std::vector<Excess>> excesses_;
  linear::IntegerProgram program_;
};

}  // namespace vasco::klmst
