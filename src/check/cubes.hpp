// Sets of markings as cubes, which are conjunctions of bounds on single variables.
//
// The variables are the places, then each other sum that the goal compares, and then one for each conjunction and
// disjunction of the goal, which is 1 where that part holds. The first two kinds are the counters: an action moves each
// of them by a constant, so the markings from which it leads into a cube on counters are a cube again.
#pragma once

#include <map>
#include <unordered_map>

#include "model/json.hpp"
#include "model/system.hpp"

namespace vasco::checker {

/// Side 2v is variable v, and side 2v + 1 is its negative. So an upper bound is a lower bound on the other side.
inline Index side_of(Index variable, int sign) { return 2 * variable + (sign < 0 ? 1 : 0); }
inline Index opposite(Index side) { return side ^ 1U; }
inline Index variable_of(Index side) { return side / 2; }
inline int sign_of(Index side) { return side % 2 == 0 ? 1 : -1; }

/// `side ≥ least`.
struct Literal {
  Index side = 0;
  Integer least;

  Literal operator!() const { return {opposite(side), 1 - least}; }
  friend auto operator<=>(const Literal&, const Literal&) = default;
};

using Cube = std::vector<Literal>;

/// `[side, least, side, least, …]`, on so many variables.
Cube read_cube(const Json& item, Index variables);

class CubeSpace {
 public:
  struct Junction {
    bool is_all = true;
    std::vector<Literal> parts;
    friend auto operator<=>(const Junction&, const Junction&) = default;
  };

  CubeSpace(const System& system, const Formula& wanted, Budget& budget);

  [[nodiscard]] Index counters() const { return count(initial); }
  [[nodiscard]] Index variables() const { return counters() + count(junctions); }
  [[nodiscard]] bool holds_at_start(const Literal& literal) const {
    return initial[variable_of(literal.side)] * sign_of(literal.side) >= literal.least;
  }
  /// The markings from which the action leads into a cube on counters: first what it needs, and then the cube's
  /// literals in their order. A side may stand twice.
  [[nodiscard]] Cube before(Index action, const Cube& cube) const;
  /// Those of them that fail `turning`, which stands first.
  [[nodiscard]] Cube entrance(const Cube& cube, const Literal& turning, Index action) const;
  /// Those that no marking is in: a junction holds, and its parts do not bear that out.
  [[nodiscard]] std::vector<Cube> definitions() const;
  /// `weights ≤ its initial value`, with positive weights on sides. Throws InputError if an action raises the sum.
  [[nodiscard]] Inequality kept(const Terms& weights, Budget& budget) const;

  Index places = 0;
  /// Counter `places + i` is `sums[i]`.
  std::vector<Terms> sums;
  Marking initial;
  /// With effects on all counters. After the system's come one for each open place, which adds a token to it.
  std::vector<Action> actions;
  /// By side of a counter: the actions that raise it, and by how much.
  std::vector<Terms> raisers;
  /// Variable `counters() + i` is `junctions[i]`. They are in postorder, and equal ones are one.
  std::vector<Junction> junctions;
  Literal goal;

 private:
  Literal literal_of(const Formula& atom);
  Literal encode(const Formula& formula, Budget& budget);

  std::unordered_map<Terms, Index, TermsHash> counter_of_sum_;
  std::map<Junction, Index> variable_of_junction_;
};

}  // namespace vasco::checker
