// The revised dual simplex method with bounded variables, over doubles or exact fractions.
// Costs are not negative, so the empty basis is a valid start, and a tighter bound keeps the last basis valid.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "linear/factors.hpp"
#include "model/terms.hpp"

namespace vasco::linear {

enum class Standing : std::uint8_t { basic, at_lower, at_upper };
using Basis = std::vector<Standing>;

template <class T>
class Simplex {
 public:
  enum class Status { optimal, infeasible, gave_up };

  /// One variable for each cost, with the bounds [0, ∞).
  explicit Simplex(std::vector<T> costs);

  /// Adds an unbounded variable that equals `terms`, and returns it.
  Index add_row(const Terms& terms);
  void set_bounds(Index variable, std::optional<T> lower, std::optional<T> upper);
  [[nodiscard]] Index variables() const { return static_cast<Index>(columns_.size()); }

  [[nodiscard]] const Basis& basis() const { return standing_; }
  /// Rows that are newer than the basis become basic.
  void load(const Basis& basis);
  /// Brings variables without cost into the basis, in place of equations, where that keeps it triangular.
  void crash();

  /// `suspect` is a variable to look at first, since another run found that it cannot be brought within its bounds.
  Status solve(Budget& budget, std::size_t most_pivots, Index suspect = kNone);
  /// After `infeasible`: that variable.
  [[nodiscard]] Index culprit() const { return culprit_; }
  [[nodiscard]] std::size_t pivots() const { return pivots_; }
  [[nodiscard]] const std::vector<T>& values() const { return values_; }
  [[nodiscard]] const T& reduced_cost(Index variable) const { return reduced_costs_[variable]; }
  [[nodiscard]] T objective() const;
  /// After `infeasible`: weights y on the rows such that Σ yᵢ (variableᵢ − termsᵢ) is positive within the bounds.
  [[nodiscard]] const std::vector<T>& farkas() const { return pivot_row_; }

 private:
  [[nodiscard]] Index rows() const { return static_cast<Index>(rows_.size()); }
  [[nodiscard]] bool is_fixed(Index variable) const;
  void refactor(Budget& budget);
  void compute_reduced_costs();
  void place_nonbasic();
  void compute_basic_values();
  [[nodiscard]] T violation(Index variable) const;
  [[nodiscard]] Index choose_leaving(bool least_index, Index suspect) const;
  std::size_t compute_tableau_row(Index row, int sign);
  void set_nonbasic(Index variable, bool high);
  std::span<const Index> candidates();
  Index choose_entering(std::span<const Index> candidates, bool least_index) const;
  void update_weights(Index row, Index entering);
  bool pivot(Index row, Index entering, const T& excess);

  Index structural_;
  std::vector<Sparse<T>> columns_;
  std::vector<Sparse<T>> rows_;
  std::vector<T> costs_;
  std::vector<std::optional<T>> lower_;
  std::vector<std::optional<T>> upper_;
  Basis standing_;
  std::vector<Index> basic_;  // by row
  std::vector<T> values_;
  std::vector<T> reduced_costs_;
  /// By variable: how it may move from where it stands. Bit 0 is up and bit 1 is down.
  std::vector<std::uint8_t> moves_;
  /// By basic variable: the squared length of its row of the inverse (dual steepest edge). Exact runs leave them at
  /// one.
  std::vector<double> weights_;
  Factors<T> factors_;
  bool factored_ = false;
  /// Whether the reduced costs belong to this basis. An exact run mostly only confirms a basis, and needs none.
  bool priced_ = false;
  Index culprit_ = kNone;
  std::size_t pivots_ = 0;

  std::vector<T> pivot_row_;
  std::vector<T> pivot_column_;
  std::vector<T> tableau_;
  std::vector<char> in_tableau_;
  std::vector<Index> tableau_pattern_;  // its first `touched_` entries
  std::size_t touched_ = 0;
  std::vector<Index> candidates_;
};

}  // namespace vasco::linear
