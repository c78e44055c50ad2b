// The inverse of a simplex basis, as a sparse LU factorisation followed by one elementary matrix a pivot.
#pragma once

#include <vector>

#include "linear/scalar.hpp"
#include "vasco/budget.hpp"

namespace vasco::linear {

template <class T>
class Factors {
 public:
  /// Factors the columns `chosen`. Returns the column that pivots in each row, or kNone where the unit column does.
  /// Columns that depend on others are left out.
  std::vector<Index> factor(const std::vector<Sparse<T>>& columns, const std::vector<Index>& chosen, Index rows,
                            Budget& budget);
  /// Replaces the basic column of `row` by the one whose `solve` gave `solved`.
  void replace(Index row, const std::vector<T>& solved);

  /// x ← B⁻¹ x.
  void solve(std::vector<T>& x) const;
  /// y ← y B⁻¹.
  void solve_transposed(std::vector<T>& y) const;

  [[nodiscard]] std::size_t size() const { return entries_.size() + etas_.size(); }
  [[nodiscard]] bool is_stale() const { return updates_ > 60 || size() > 3 * fresh_size_ + 2000; }

 private:
  class Elimination;
  struct Eta {
    Index row = 0;
    T pivot{};
    std::size_t first = 0;
    std::size_t last = 0;
  };

  std::vector<Eta> etas_;
  Sparse<T> entries_;
  std::size_t updates_ = 0;
  std::size_t fresh_size_ = 0;
};

}  // namespace vasco::linear
