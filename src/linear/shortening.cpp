#include "linear/shortening.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace vasco::linear {
namespace {

// The vectors here are dense.
constexpr Index kMostDenseVariables = 300;
constexpr int kHarmlessFactor = 100;
// Each pass gains about the precision of a double.
constexpr int kMostPasses = 8;
constexpr double kLeastSquaredLength = 1e-6;

using Dense = std::vector<double>;

double product_of(const Terms& terms, const Dense& vector) {
  double sum = 0;
  for (const auto& [index, value] : terms) sum += value.to_double() * vector[index];
  return sum;
}

Integer nearest_integer(double value) {
  constexpr int kBits = 60;
  if (!std::isfinite(value)) return 0;
  int exponent = 0;
  std::frexp(value, &exponent);
  const int shift = std::max(0, exponent - kBits);
  return Integer(std::llround(std::ldexp(value, -shift))) * power(2, static_cast<std::uint64_t>(shift));
}

// The part of an equation that is orthogonal to those before it.
struct Normal {
  const Terms* equation = nullptr;
  Dense vector;
  double squared_length = 0;
};

std::vector<Normal> orthogonalised(const std::vector<Terms>& equations, Index variables, Budget& budget) {
  std::vector<Normal> normals;
  for (const Terms& equation : equations) {
    budget.tick((normals.size() + 1) * variables / 2);
    Dense vector(variables);
    for (const auto& [index, value] : equation) vector[index] = value.to_double();
    for (const Normal& earlier : normals) {
      const double share =
          std::inner_product(vector.begin(), vector.end(), earlier.vector.begin(), 0.0) / earlier.squared_length;
      for (Index j = 0; j < variables; ++j) vector[j] -= share * earlier.vector[j];
    }
    const double squared_length = std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0);
    if (squared_length > kLeastSquaredLength) normals.push_back({&equation, std::move(vector), squared_length});
  }
  return normals;
}

Integer largest_factor(const Terms& form) {
  Integer largest;
  for (const Term& term : form) largest = std::max(largest, abs(term.value));
  return largest;
}

}  // namespace

void shorten_forms(std::vector<Terms>& forms, const std::vector<Terms>& equations, Index variables, Budget& budget) {
  const auto is_long = [](const Terms& form) { return largest_factor(form) > kHarmlessFactor; };
  if (variables > kMostDenseVariables || std::ranges::none_of(forms, is_long)) return;
  const std::vector<Normal> normals = orthogonalised(equations, variables, budget);
  for (Terms& form : forms) {
    for (int pass = 0; pass < kMostPasses && is_long(form); ++pass) {
      Terms shorter = form;
      for (auto normal = normals.rbegin(); normal != normals.rend(); ++normal) {
        budget.tick(50 + 10 * shorter.size());
        const Integer times = nearest_integer(product_of(shorter, normal->vector) / normal->squared_length);
        if (!times.is_zero()) shorter = combined(shorter, *normal->equation, -times);
      }
      if (largest_factor(shorter) >= largest_factor(form)) break;
      form = std::move(shorter);
    }
  }
}

}  // namespace vasco::linear
