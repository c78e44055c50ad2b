// A symmetric net, and the names of its colours and bindings.
//
// A transition fires under a binding of its variables that satisfies its guard. It then takes and gives the multisets
// that its arcs have under that binding. Bindings are numbered as colours are, with the first variable leading.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/colours/expression.hpp"
#include "vasco/net.hpp"

namespace vasco::colours {

/// A basic sort: an enumeration, or a range of integers.
struct Sort {
  std::string name;
  Index size = 0;
  /// Of an enumeration. The names differ, and hold no bracket, comma or `=`.
  std::vector<std::string> names;
  std::vector<std::string> ids;
  /// Of a range.
  Integer first;

  [[nodiscard]] bool is_range() const { return names.empty(); }
  [[nodiscard]] std::string name_of(Index value) const { return is_range() ? (first + value).str() : names[value]; }
};

/// The basic sorts of a product. Plain tokens have none.
using Domain = std::vector<Index>;

struct Variable {
  std::string name;
  Index sort = 0;
};

struct ColouredPlace {
  Domain domain;
  /// The size of the domain.
  Colour colours = 1;
  Bag initial;
  /// Whether some transition has it among its `total_inhibitors`.
  bool is_total_tested = false;
};

struct ColouredArc {
  Index place = 0;
  Expression tokens;
};

struct ColouredTransition {
  /// In order.
  std::vector<Index> variables;
  /// All of these must hold.
  std::vector<Expression> guard;
  /// In the order of their places, with at most one for each.
  std::vector<ColouredArc> inputs;
  std::vector<ColouredArc> outputs;
  /// The place must hold fewer tokens of each colour that the arc has.
  std::vector<ColouredArc> inhibitors;
  /// The place must hold fewer tokens of all colours together.
  Terms total_inhibitors;
};

struct ColouredNet {
  std::vector<Sort> sorts;
  std::vector<Variable> variables;
  /// The ids and names of the nodes, and the number of tokens in each place. It has no arcs.
  Net nodes;
  std::vector<ColouredPlace> places;
  std::vector<ColouredTransition> transitions;

  [[nodiscard]] Index values_of(Index variable) const { return sorts[variables[variable].sort].size; }
  [[nodiscard]] Integer number_of(Index transition, const std::vector<Index>& binding) const;
  /// Gives the transition's variables their values. False if no binding has that number.
  bool bind(Index transition, Integer number, std::vector<Index>& binding) const;
  /// As in `[a,3]`, and empty for plain tokens.
  [[nodiscard]] std::string colour_suffix(Index place, Colour colour) const;
  /// As in `[x=a,y=3]`, and empty without variables.
  [[nodiscard]] std::string binding_suffix(Index transition, Integer number) const;
};

bool guard_holds(const ColouredTransition& transition, Evaluator& evaluator);

}  // namespace vasco::colours
