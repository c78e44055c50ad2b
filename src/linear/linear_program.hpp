// Linear inequalities over variables that are not negative, solved exactly.
// A floating-point simplex proposes. Its point or Farkas vector is rounded and verified in integers, and
// where that fails an exact simplex goes on from its basis.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "linear/simplex.hpp"
#include "model/terms.hpp"

namespace vasco::linear {

/// A rational point, over one denominator.
struct Point {
  Marking numerators;
  Integer denominator = 1;
};

/// The directions in which the solutions go on for ever.
struct Cone {
  /// A direction that changes every form that any direction changes.
  Marking ray;
  /// The forms that have one value on all solutions by their own bounds, and the other bounded ones.
  std::vector<Terms> equations;
  std::vector<Terms> bounded;
  /// The inequalities that enough of `ray` satisfies.
  std::vector<Inequality> slack;
};

class LinearProgram {
 public:
  struct Checkpoint {
    std::size_t trail = 0;
    Basis basis;
    bool contradictory = false;
  };

  /// Solutions tend to keep the costs small. `guided` turns floating point on.
  explicit LinearProgram(std::vector<int> costs, bool guided = true);

  /// A tightened inequality as `sign · variable ≤ limit`, on a variable that stands for its terms. Without terms the
  /// sign is 0.
  struct Literal {
    Index variable = 0;
    int sign = 0;
    Integer limit;
  };
  Literal literal(Inequality inequality);
  /// Whether the bounds on its own variable rule it out.
  [[nodiscard]] bool excludes(const Literal& literal) const;
  [[nodiscard]] bool implies(const Literal& literal) const {
    return excludes({literal.variable, -literal.sign, -literal.limit - 1});
  }
  /// `conflict` speaks of the tightened inequality by its label.
  void assume(const Literal& literal, Index label);
  void assume(Inequality inequality, Index label) { assume(literal(std::move(inequality)), label); }
  [[nodiscard]] Checkpoint checkpoint() const;
  void rollback(const Checkpoint& checkpoint);

  /// The first solve tries the vertex at which these variables are zero and the equations give all others.
  void suggest_zeros(std::vector<Index> variables) { suggested_zeros_ = std::move(variables); }
  [[nodiscard]] bool is_contradictory() const { return contradictory_; }
  bool solve(Budget& budget);
  [[nodiscard]] const Point& point() const { return point_; }
  /// Weights by label. The weighted sum of those inequalities has no negative factor, but a negative bound.
  [[nodiscard]] const Terms& conflict() const { return conflict_; }

  [[nodiscard]] Cone cone(Budget& budget) const;
  [[nodiscard]] Index variables() const { return count(costs_); }

 private:
  struct Bound {
    Integer value;
    Index label = kNone;
  };
  struct Bounds {
    std::optional<Bound> lower;
    std::optional<Bound> upper;
  };

  Index variable_for(Terms terms);
  [[nodiscard]] Terms form(Index variable) const;
  void set_bounds(Index variable, Bounds bounds);
  bool accept_point(Point point, Budget& budget);
  bool accept_farkas(const Marking& weights, Budget& budget);
  /// Nothing if it needs more pivots.
  std::optional<bool> solve_exactly(const Basis& start, std::size_t most_pivots, Budget& budget);
  std::optional<bool> solve_as_suggested(Budget& budget);
  void find_still_variables(std::vector<int>& sides) const;

  std::vector<int> costs_;
  std::vector<Terms> rows_;
  std::unordered_multimap<std::size_t, Index> rows_by_hash_;
  std::vector<Bounds> bounds_;
  std::vector<std::pair<Index, Bounds>> trail_;
  Simplex<double> guide_;
  std::unique_ptr<Simplex<Rational>> exact_;
  std::vector<Index> suggested_zeros_;
  bool guided_;
  bool started_ = false;
  bool contradictory_ = false;
  Point point_;
  Terms conflict_;
};

}  // namespace vasco::linear
