#include "linear/linear_program.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <stdexcept>

namespace vasco::linear {
namespace {

// Unequal costs keep the dual simplex from stalling on ties.
template <class T>
std::vector<T> perturbed(const std::vector<int>& costs) {
  std::vector<T> result;
  result.reserve(costs.size());
  for (std::size_t j = 0; j < costs.size(); ++j) {
    const std::size_t noise = hash_step(j, 1) % 1024;
    if constexpr (Scalar<T>::kExact) {
      result.emplace_back(Integer(costs[j]) * (16 + noise / 256));
    } else {
      result.push_back(costs[j] * (1 + static_cast<double>(noise) / 16384));
    }
  }
  return result;
}

// The least denominator that makes `value` whole, by continued fractions. Zero if there is no small one.
double denominator_of(double value) {
  double previous = 0;
  double current = 1;
  for (double rest = value - std::floor(value); current < 1e6;) {
    if (std::abs(value * current - std::round(value * current)) < 1e-6) return current;
    rest = 1 / rest;
    previous = std::exchange(current, std::floor(rest) * current + previous);
    rest -= std::floor(rest);
  }
  return 0;
}

std::optional<Point> rounded(std::span<const double> values) {
  double scale = 1;
  for (const double value : values) {
    if (value == 0) continue;
    if (!std::isfinite(value)) return std::nullopt;
    scale *= denominator_of(value * scale);
    if (scale == 0 || scale > 1e8) return std::nullopt;
  }
  Point point{Marking(values.size()), std::llround(scale)};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] == 0) continue;
    if (std::abs(values[i] * scale) > 1e15) return std::nullopt;
    point.numerators[i] = std::llround(values[i] * scale);
  }
  return point;
}

Point over_one_denominator(std::span<const Rational> values, Budget& budget) {
  Point point;
  for (const Rational& value : values) {
    point.denominator *= value.denominator() / gcd(point.denominator, value.denominator());
    budget.tick(point.denominator.is_small() ? 4 : 100);
  }
  for (const Rational& value : values) {
    budget.tick(point.denominator.is_small() ? 4 : 100);
    point.numerators.push_back(value.numerator() * (point.denominator / value.denominator()));
  }
  return point;
}

// Most entries of a vertex are zero.
Integer value_at(const Terms& row, const Point& point) {
  Integer sum;
  for (const auto& [variable, factor] : row) {
    if (!point.numerators[variable].is_zero()) sum += factor * point.numerators[variable];
  }
  return sum;
}

template <class T, class Bound>
std::optional<T> value_of(const std::optional<Bound>& bound) {
  return bound ? std::optional(Scalar<T>::of(bound->value)) : std::nullopt;
}

}  // namespace

LinearProgram::LinearProgram(std::vector<int> costs, bool guided)
    : costs_(std::move(costs)),
      bounds_(costs_.size(), {Bound{}, std::nullopt}),
      guide_(perturbed<double>(costs_)),
      guided_(guided) {}

Terms LinearProgram::form(Index variable) const {
  return variable < variables() ? Terms{{variable, 1}} : rows_[variable - variables()];
}

Index LinearProgram::variable_for(Terms terms) {
  if (terms.size() == 1) return terms.front().index;
  const std::size_t hash = TermsHash()(terms);
  for (auto [known, end] = rows_by_hash_.equal_range(hash); known != end; ++known) {
    if (rows_[known->second] == terms) return variables() + known->second;
  }
  rows_by_hash_.emplace(hash, count(rows_));
  rows_.push_back(std::move(terms));
  bounds_.emplace_back();
  return guide_.add_row(rows_.back());
}

void LinearProgram::set_bounds(Index variable, Bounds bounds) {
  guide_.set_bounds(variable, value_of<double>(bounds.lower), value_of<double>(bounds.upper));
  bounds_[variable] = std::move(bounds);
}

LinearProgram::Literal LinearProgram::literal(Inequality inequality) {
  auto [terms, limit] = tightened(std::move(inequality));
  if (terms.empty()) return {0, 0, limit};
  const int sign = terms.front().value.sign();
  return {variable_for(sign > 0 ? std::move(terms) : scaled(std::move(terms), -1)), sign, limit};
}

bool LinearProgram::excludes(const Literal& literal) const {
  if (literal.sign == 0) return literal.limit < 0;
  const std::optional<Bound>& opposite =
      literal.sign > 0 ? bounds_[literal.variable].lower : bounds_[literal.variable].upper;
  return opposite && opposite->value * literal.sign > literal.limit;
}

void LinearProgram::assume(const Literal& literal, Index label) {
  if (contradictory_) return;
  const auto& [variable, sign, limit] = literal;
  Bounds bounds = sign == 0 ? Bounds() : bounds_[variable];
  std::optional<Bound>& same = sign > 0 ? bounds.upper : bounds.lower;
  const std::optional<Bound>& opposite = sign > 0 ? bounds.lower : bounds.upper;
  if (excludes(literal)) {
    contradictory_ = true;
    conflict_ = {{label, 1}};
    if (opposite && opposite->label != kNone) conflict_.push_back({opposite->label, 1});
  } else if (sign != 0 && !(same && same->value * sign <= limit)) {
    same = Bound{limit * sign, label};
    trail_.emplace_back(variable, bounds_[variable]);
    set_bounds(variable, std::move(bounds));
  }
}

LinearProgram::Checkpoint LinearProgram::checkpoint() const {
  return {trail_.size(), started_ ? guide_.basis() : Basis(), contradictory_};
}

void LinearProgram::rollback(const Checkpoint& checkpoint) {
  for (; trail_.size() > checkpoint.trail; trail_.pop_back()) set_bounds(trail_.back().first, trail_.back().second);
  if (!checkpoint.basis.empty()) guide_.load(checkpoint.basis);
  contradictory_ = checkpoint.contradictory;
}

bool LinearProgram::accept_point(Point point, Budget& budget) {
  for (Index v = 0; v < bounds_.size(); ++v) {
    const auto& [lower, upper] = bounds_[v];
    if (!lower && !upper) continue;
    const Integer value = v < variables() ? point.numerators[v] : value_at(rows_[v - variables()], point);
    budget.tick(v < variables() ? 1 : rows_[v - variables()].size());
    if ((lower && value < lower->value * point.denominator) || (upper && value > upper->value * point.denominator)) {
      return false;
    }
  }
  point_ = std::move(point);
  return true;
}

bool LinearProgram::accept_farkas(const Marking& weights, Budget& budget) {
  Marking factors(variables());
  for (Index row = 0; row < rows_.size(); ++row) {
    if (weights[row].is_zero()) continue;
    add_to(factors, rows_[row], -weights[row]);
    budget.tick(rows_[row].size());
  }
  factors.insert(factors.end(), weights.begin(), weights.end());
  conflict_.clear();
  Integer least;
  for (Index v = 0; v < factors.size(); ++v) {
    if (factors[v].is_zero()) continue;
    const std::optional<Bound>& bound = factors[v] > 0 ? bounds_[v].lower : bounds_[v].upper;
    if (!bound) return false;
    least += factors[v] * bound->value;
    if (bound->label != kNone) conflict_.push_back({bound->label, abs(factors[v])});
  }
  return least > 0;
}

std::optional<bool> LinearProgram::solve_exactly(const Basis& start, std::size_t most_pivots, Budget& budget) {
  if (!exact_) exact_ = std::make_unique<Simplex<Rational>>(perturbed<Rational>(costs_));
  for (Index v = 0; v < bounds_.size(); ++v) {
    budget.tick(10);
    if (v == exact_->variables()) budget.tick(20 * form(exact_->add_row(form(v))).size());
    exact_->set_bounds(v, value_of<Rational>(bounds_[v].lower), value_of<Rational>(bounds_[v].upper));
  }
  exact_->load(start);
  const auto status = exact_->solve(budget, most_pivots, guide_.culprit());
  if (status == Simplex<Rational>::Status::gave_up) return std::nullopt;
  const bool feasible = status == Simplex<Rational>::Status::optimal;
  guide_.load(exact_->basis());
  const bool verified =
      feasible ? accept_point(over_one_denominator(std::span(exact_->values()).first(variables()), budget), budget)
               : accept_farkas(over_one_denominator(exact_->farkas(), budget).numerators, budget);
  if (!verified) throw std::logic_error("the exact simplex gave a result that does not verify");
  return feasible;
}

// The numbers at such a vertex are often too large for doubles, so the guide has no say.
std::optional<bool> LinearProgram::solve_as_suggested(Budget& budget) {
  constexpr std::size_t kMostPivots = 12;
  Basis basis;
  for (const auto& [lower, upper] : bounds_)
    basis.push_back(lower && upper && lower->value == upper->value ? Standing::at_lower : Standing::basic);
  for (const Index variable : std::exchange(suggested_zeros_, {})) basis[variable] = Standing::at_lower;
  const std::optional<bool> feasible = solve_exactly(basis, kMostPivots, budget);
  started_ = started_ || feasible.has_value();
  if (feasible.value_or(false) && !std::ranges::all_of(point_.numerators, &Integer::is_small)) guided_ = false;
  return feasible;
}

bool LinearProgram::solve(Budget& budget) {
  if (contradictory_) return false;
  if (const auto feasible = suggested_zeros_.empty() ? std::nullopt : solve_as_suggested(budget)) return *feasible;
  if (!std::exchange(started_, true)) guide_.crash();
  if (guided_) {
    const auto status = guide_.solve(budget, 5 * bounds_.size() + 100);
    if (status == Simplex<double>::Status::optimal) {
      std::optional<Point> point = rounded(std::span(guide_.values()).first(variables()));
      if (point && accept_point(std::move(*point), budget)) return true;
    } else if (status == Simplex<double>::Status::infeasible) {
      const std::optional<Point> weights = rounded(guide_.farkas());
      if (weights && accept_farkas(weights->numerators, budget)) return false;
    }
  }
  const std::optional<bool> feasible = solve_exactly(guide_.basis(), std::numeric_limits<std::size_t>::max(), budget);
  if (!feasible) throw std::logic_error("the exact simplex gave up");
  return *feasible;
}

// In an equation whose moving variables all have one sign, none can move. This settles a long chain in linear time.
void LinearProgram::find_still_variables(std::vector<int>& sides) const {
  std::vector<Terms> columns(variables());
  std::vector<std::array<Index, 2>> moving(rows_.size());  // with a negative factor, and with a positive one
  std::vector<Index> due;
  for (Index row = 0; row < rows_.size(); ++row) {
    if (!bounds_[variables() + row].lower || !bounds_[variables() + row].upper) continue;
    for (const auto& [v, factor] : rows_[row]) {
      columns[v].push_back({row, factor});
      moving[row].at(factor > 0 ? 1 : 0) += sides[v] != 0 ? 1 : 0;
    }
    if (moving[row][0] == 0 || moving[row][1] == 0) due.push_back(row);
  }
  for (std::size_t next = 0; next < due.size(); ++next) {
    for (const Term& term : rows_[due[next]]) {
      if (std::exchange(sides[term.index], 0) == 0) continue;
      for (const auto& [row, factor] : columns[term.index]) {
        if (--moving[row].at(factor > 0 ? 1 : 0) == 0) due.push_back(row);
      }
    }
  }
}

// Asks for a direction that moves every one-sided form. A conflict names forms that no direction moves.
Cone LinearProgram::cone(Budget& budget) const {
  LinearProgram directions(costs_, guided_);
  for (const Terms& row : rows_) {
    budget.tick(50 + 20 * row.size());
    directions.variable_for(row);
  }
  std::vector<int> sides;
  for (const auto& [lower, upper] : bounds_) sides.push_back(int{lower.has_value()} - int{upper.has_value()});
  find_still_variables(sides);
  budget.tick(100 * bounds_.size());
  const Bounds zero{Bound{}, Bound{}};
  for (Index v = 0; v < bounds_.size(); ++v) {
    if (sides[v] == 0 && (bounds_[v].lower || bounds_[v].upper)) directions.set_bounds(v, zero);
    if (sides[v] > 0) directions.set_bounds(v, {Bound{1, v}, std::nullopt});
    if (sides[v] < 0) directions.set_bounds(v, {std::nullopt, Bound{-1, v}});
  }
  while (!directions.solve(budget)) {
    for (const Term& still : directions.conflict()) {
      sides[still.index] = 0;
      directions.set_bounds(still.index, zero);
    }
  }
  Cone cone{directions.point().numerators, {}, {}, {}};
  for (Index v = 0; v < bounds_.size(); ++v) {
    const auto& [lower, upper] = bounds_[v];
    if (sides[v] > 0 && lower) cone.slack.push_back({scaled(form(v), -1), -lower->value});
    if (sides[v] < 0 && upper) cone.slack.push_back({form(v), upper->value});
    if (sides[v] == 0 && (lower || upper)) {
      (lower && upper && lower->value == upper->value ? cone.equations : cone.bounded).push_back(form(v));
    }
  }
  return cone;
}

}  // namespace vasco::linear
