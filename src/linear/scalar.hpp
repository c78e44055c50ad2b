// The two number types of the simplex method: doubles, which guide, and fractions, which decide.
#pragma once

#include <cmath>
#include <vector>

#include "linear/rational.hpp"
#include "vasco/formula.hpp"

namespace vasco::linear {

template <class T>
struct Scalar;

template <>
struct Scalar<double> {
  static constexpr bool kExact = false;
  static constexpr std::size_t kWork = 1;
  static double of(const Integer& value) { return value.to_double(); }
  static bool is_zero(double value) { return std::abs(value) < 1e-11; }
  /// Zero for anything that may be rounding error.
  static int sign(double value) { return int{value > 1e-7} - int{value < -1e-7}; }
  static double size(double value) { return std::abs(value); }
};

template <>
struct Scalar<Rational> {
  static constexpr bool kExact = true;
  static constexpr std::size_t kWork = 8;
  static Rational of(const Integer& value) { return Rational(value); }
  static bool is_zero(const Rational& value) { return value.numerator().is_zero(); }
  static int sign(const Rational& value) { return value.numerator().sign(); }
  static double size(const Rational& value) {
    return std::abs(value.numerator().to_double() / value.denominator().to_double());
  }
};

template <class T>
struct Entry {
  Index index = 0;
  T value{};
};

template <class T>
using Sparse = std::vector<Entry<T>>;

}  // namespace vasco::linear
