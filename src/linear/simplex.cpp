#include "linear/simplex.hpp"

#include <algorithm>
#include <limits>
#include <span>

#include "model/terms.hpp"

namespace vasco::linear {

template <class T>
Simplex<T>::Simplex(std::vector<T> costs)
    : structural_(count(costs)),
      columns_(structural_),
      costs_(std::move(costs)),
      lower_(structural_, T{}),
      upper_(structural_),
      standing_(structural_, Standing::at_lower) {}

// A row is stored as variable − terms = 0, so that its own column is a unit vector.
template <class T>
Index Simplex<T>::add_row(const Terms& terms) {
  const Index row = rows();
  Sparse<T>& entries = rows_.emplace_back();
  entries.reserve(terms.size() + 1);
  for (const auto& [variable, factor] : terms) entries.push_back({variable, Scalar<T>::of(-factor)});
  entries.push_back({variables(), Scalar<T>::of(1)});
  columns_.emplace_back();
  for (const auto& [variable, factor] : entries) columns_[variable].push_back({row, factor});
  costs_.emplace_back();
  lower_.emplace_back();
  upper_.emplace_back();
  standing_.push_back(Standing::basic);
  factored_ = false;
  return variables() - 1;
}

template <class T>
void Simplex<T>::set_bounds(Index variable, std::optional<T> lower, std::optional<T> upper) {
  lower_[variable] = std::move(lower);
  upper_[variable] = std::move(upper);
}

template <class T>
void Simplex<T>::load(const Basis& basis) {
  if (basis == standing_) return;
  standing_ = basis;
  standing_.resize(variables(), Standing::basic);
  factored_ = false;
}

template <class T>
bool Simplex<T>::is_fixed(Index variable) const {
  return lower_[variable] && lower_[variable] == upper_[variable];
}

template <class T>
void Simplex<T>::crash() {
  const auto is_open = [&](Index row) {
    return standing_[structural_ + row] == Standing::basic && is_fixed(structural_ + row);
  };
  std::vector<Index> open_rows(structural_);
  std::vector<Index> ready;
  for (Index j = 0; j < structural_; ++j) {
    if (!Scalar<T>::is_zero(costs_[j]) || is_fixed(j)) continue;
    for (const Entry<T>& entry : columns_[j]) open_rows[j] += is_open(entry.index) ? 1 : 0;
    if (open_rows[j] == 1) ready.push_back(j);
  }
  for (std::size_t next = 0; next < ready.size(); ++next) {
    const Index j = ready[next];
    if (open_rows[j] != 1) continue;
    const Index row = std::ranges::find_if(columns_[j], is_open, &Entry<T>::index)->index;
    standing_[j] = Standing::basic;
    standing_[structural_ + row] = Standing::at_lower;
    for (const Entry<T>& entry : rows_[row]) {
      if (entry.index < structural_ && open_rows[entry.index] > 0 && --open_rows[entry.index] == 1) {
        ready.push_back(entry.index);
      }
    }
  }
  factored_ = false;
}

template <class T>
void Simplex<T>::refactor(Budget& budget) {
  factored_ = false;
  std::vector<Index> chosen;
  for (Index j = 0; j < variables(); ++j) {
    if (standing_[j] == Standing::basic) chosen.push_back(j);
  }
  basic_ = factors_.factor(columns_, chosen, rows(), budget);
  for (const Index j : chosen) standing_[j] = Standing::at_lower;
  for (Index row = 0; row < rows(); ++row) {
    if (basic_[row] == kNone) basic_[row] = structural_ + row;
    standing_[basic_[row]] = Standing::basic;
  }
  weights_.resize(variables(), 1);
  moves_.assign(variables(), 0);
  tableau_pattern_.resize(variables() + 1);
  values_.resize(variables());
  tableau_.resize(variables());
  in_tableau_.resize(variables());
  factored_ = true;
}

template <class T>
void Simplex<T>::compute_reduced_costs() {
  pivot_row_.resize(rows());
  for (Index row = 0; row < rows(); ++row) pivot_row_[row] = costs_[basic_[row]];
  factors_.solve_transposed(pivot_row_);
  reduced_costs_ = costs_;
  priced_ = true;
  for (Index row = 0; row < rows(); ++row) {
    if (Scalar<T>::is_zero(pivot_row_[row])) continue;
    for (const auto& [j, factor] : rows_[row]) reduced_costs_[j] -= pivot_row_[row] * factor;
  }
}

template <class T>
void Simplex<T>::set_nonbasic(Index variable, bool high) {
  standing_[variable] = high ? Standing::at_upper : Standing::at_lower;
  const T& value = values_[variable] = (high ? upper_ : lower_)[variable].value_or(T{});
  moves_[variable] = (upper_[variable] != value ? 1 : 0) + (lower_[variable] != value ? 2 : 0);
}

// Puts each variable at the bound that its reduced cost asks for. Where there is none, its cost is shifted.
template <class T>
void Simplex<T>::place_nonbasic() {
  for (Index j = 0; j < variables(); ++j) {
    if (standing_[j] == Standing::basic) continue;
    const std::optional<T>& lower = lower_[j];
    const std::optional<T>& upper = upper_[j];
    const int wish = Scalar<T>::sign(reduced_costs_[j]);
    const bool high = upper && (!lower || wish < 0 || (wish == 0 && standing_[j] == Standing::at_upper));
    set_nonbasic(j, high);
    if ((wish < 0 && !upper) || (wish > 0 && !lower)) reduced_costs_[j] = T{};
  }
}

template <class T>
void Simplex<T>::compute_basic_values() {
  pivot_column_.assign(rows(), T{});
  for (Index j = 0; j < variables(); ++j) {
    if (standing_[j] == Standing::basic || Scalar<T>::is_zero(values_[j])) continue;
    for (const auto& [row, factor] : columns_[j]) pivot_column_[row] -= factor * values_[j];
  }
  factors_.solve(pivot_column_);
  for (Index row = 0; row < rows(); ++row) values_[basic_[row]] = pivot_column_[row];
}

// How far the variable is above its upper bound, or (negative) below its lower bound.
template <class T>
T Simplex<T>::violation(Index variable) const {
  const std::optional<T>& lower = lower_[variable];
  const std::optional<T>& upper = upper_[variable];
  if (lower && values_[variable] < *lower) return values_[variable] - *lower;
  if (upper && values_[variable] > *upper) return values_[variable] - *upper;
  return T{};
}

template <class T>
Index Simplex<T>::choose_leaving(bool least_index, Index suspect) const {
  Index best = kNone;
  double best_score = 0;
  for (Index row = 0; row < rows(); ++row) {
    const T excess = violation(basic_[row]);
    if (Scalar<T>::sign(excess) == 0) continue;
    if (basic_[row] == suspect) return row;
    const double size = Scalar<T>::size(excess);
    const double score = least_index ? -static_cast<double>(basic_[row]) : size * size / weights_[basic_[row]];
    if (best == kNone || score > best_score) {
      best = row;
      best_score = score;
    }
  }
  return best;
}

// The row of the tableau, with the sign that makes it an equation Σ αⱼ xⱼ = 0 whose left side must grow less.
template <class T>
std::size_t Simplex<T>::compute_tableau_row(Index row, int sign) {
  for (const Index j : std::span(tableau_pattern_).first(touched_)) {
    tableau_[j] = T{};
    in_tableau_[j] = 0;
  }
  pivot_row_.assign(rows(), T{});
  pivot_row_[row] = Scalar<T>::of(sign);
  factors_.solve_transposed(pivot_row_);
  std::size_t work = 0;
  std::size_t touched = 0;
  // The hottest loop: it has no branch, and local pointers that the byte stores cannot alias.
  T* const tableau = tableau_.data();
  char* const in_tableau = in_tableau_.data();
  Index* const pattern = tableau_pattern_.data();
  for (Index i = 0; i < rows(); ++i) {
    if (Scalar<T>::is_zero(pivot_row_[i])) continue;
    const T weight = pivot_row_[i];
    work += rows_[i].size();
    for (const auto& [j, factor] : rows_[i]) {
      const Index column = pattern[touched] = j;
      tableau[column] += weight * factor;
      touched += static_cast<std::size_t>(1 - std::exchange(in_tableau[column], 1));
    }
  }
  touched_ = touched;
  return work;
}

template <class T>
std::span<const Index> Simplex<T>::candidates() {
  candidates_.resize(std::max(candidates_.size(), touched_));
  std::size_t found = 0;
  for (const Index j : std::span(tableau_pattern_).first(touched_)) {
    const int sign = Scalar<T>::sign(tableau_[j]);
    candidates_[found] = j;
    found += (moves_[j] & (int{sign < 0} + 2 * int{sign > 0})) != 0 ? 1 : 0;
  }
  return std::span(candidates_).first(found);
}

template <class T>
Index Simplex<T>::choose_entering(std::span<const Index> candidates, bool least_index) const {
  Index best = kNone;
  if constexpr (Scalar<T>::kExact) {
    T least;
    for (const Index j : candidates) {
      T ratio = -reduced_costs_[j] / tableau_[j];
      if (best == kNone || ratio < least || (least_index && j < best && ratio == least)) {
        best = j;
        least = std::move(ratio);
      }
    }
  } else {  // Harris: the largest pivot among the ratios that are nearly least
    double limit = std::numeric_limits<double>::infinity();
    for (const Index j : candidates)
      limit = std::min(limit, (std::abs(reduced_costs_[j]) + 1e-9) / std::abs(tableau_[j]));
    double largest = 0;
    for (const Index j : candidates) {
      const double size = std::abs(tableau_[j]);
      if (std::abs(reduced_costs_[j]) <= limit * size && size > largest) {
        best = j;
        largest = size;
      }
    }
  }
  return best;
}

// Forrest and Goldfarb's recurrence. It uses up the pivot row.
template <class T>
void Simplex<T>::update_weights([[maybe_unused]] Index row, [[maybe_unused]] Index entering) {
  if constexpr (!Scalar<T>::kExact) {
    double weight = 0;
    for (const double value : pivot_row_) weight += value * value;
    const double sign = tableau_[basic_[row]];
    factors_.solve(pivot_row_);
    for (Index i = 0; i < rows(); ++i) {
      if (Scalar<T>::is_zero(pivot_column_[i])) continue;
      const double ratio = pivot_column_[i] / pivot_column_[row];
      double& own = weights_[basic_[i]];
      own = std::clamp(own + ratio * (ratio * weight - 2 * sign * pivot_row_[i]), 1e-4, 1e30);
    }
    weights_[entering] = std::clamp(weight / (pivot_column_[row] * pivot_column_[row]), 1e-4, 1e30);
  }
}

template <class T>
bool Simplex<T>::pivot(Index row, Index entering, const T& excess) {
  pivot_column_.assign(rows(), T{});
  for (const auto& [i, factor] : columns_[entering]) pivot_column_[i] = factor;
  factors_.solve(pivot_column_);
  if (Scalar<T>::sign(pivot_column_[row]) == 0) return false;

  const T dual_step = reduced_costs_[entering] / tableau_[entering];
  if (!Scalar<T>::is_zero(dual_step)) {
    for (const Index j : std::span(tableau_pattern_).first(touched_)) reduced_costs_[j] -= dual_step * tableau_[j];
  }
  const T step = excess / pivot_column_[row];
  for (Index i = 0; i < rows(); ++i) {
    if (!Scalar<T>::is_zero(pivot_column_[i])) values_[basic_[i]] -= step * pivot_column_[i];
  }
  update_weights(row, entering);
  values_[entering] += step;
  set_nonbasic(std::exchange(basic_[row], entering), Scalar<T>::sign(excess) > 0);
  standing_[entering] = Standing::basic;
  moves_[entering] = 0;
  factors_.replace(row, pivot_column_);
  return true;
}

template <class T>
typename Simplex<T>::Status Simplex<T>::solve(Budget& budget, std::size_t most_pivots, Index suspect) {
  if (!factored_) {
    refactor(budget);
    priced_ = false;
    reduced_costs_.assign(variables(), T{});
    if (!Scalar<T>::kExact) compute_reduced_costs();
  }
  place_nonbasic();
  compute_basic_values();
  budget.tick((variables() + factors_.size()) * Scalar<T>::kWork);
  for (pivots_ = 0;; ++pivots_) {
    const bool least_index = Scalar<T>::kExact && pivots_ > 2 * variables() + 50;  // Bland's rule ends any cycling
    const Index row = choose_leaving(least_index, pivots_ == 0 ? suspect : kNone);
    if (row == kNone) return Status::optimal;
    if (pivots_ == most_pivots) return Status::gave_up;
    const T excess = violation(basic_[row]);
    const std::size_t work = compute_tableau_row(row, -Scalar<T>::sign(excess));
    budget.tick((work + rows() + factors_.size() / 2 + 30) * Scalar<T>::kWork);
    const std::span<const Index> options = candidates();
    culprit_ = basic_[row];
    if (options.empty()) return Status::infeasible;
    if (!priced_) {
      compute_reduced_costs();
      place_nonbasic();
      compute_basic_values();
      continue;
    }
    const Index entering = choose_entering(options, least_index);
    if (entering == kNone) return Status::infeasible;
    if (!pivot(row, entering, excess)) {
      factored_ = false;
      return Status::gave_up;
    }
    if (factors_.is_stale()) {
      refactor(budget);
      place_nonbasic();
      compute_basic_values();
    }
  }
}

template <class T>
T Simplex<T>::objective() const {
  T sum{};
  for (const Index j : basic_) sum += costs_[j] * values_[j];
  return sum;
}

template class Simplex<double>;
template class Simplex<Rational>;

}  // namespace vasco::linear
