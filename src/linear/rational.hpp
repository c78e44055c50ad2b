// Exact fractions, for the simplex method.
#pragma once

#include <compare>
#include <utility>

#include "vasco/integer.hpp"

namespace vasco::linear {

class Rational {
 public:
  Rational() = default;
  explicit Rational(Integer whole) : numerator_(std::move(whole)) {}
  Rational(Integer numerator, Integer denominator)
      : numerator_(std::move(numerator)), denominator_(std::move(denominator)) {
    if (denominator_ == 1) return;
    const Integer common = gcd(numerator_, denominator_) * denominator_.sign();
    if (common == 1) return;
    numerator_ /= common;
    denominator_ /= common;
  }

  [[nodiscard]] const Integer& numerator() const { return numerator_; }
  [[nodiscard]] const Integer& denominator() const { return denominator_; }

  Rational operator-() const {
    Rational result = *this;
    result.numerator_ = -numerator_;
    return result;
  }
  friend Rational operator+(const Rational& a, const Rational& b) {
    if (a.denominator_ == b.denominator_) return {a.numerator_ + b.numerator_, a.denominator_};
    return {a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_, a.denominator_ * b.denominator_};
  }
  friend Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  friend Rational operator*(const Rational& a, const Rational& b) {
    return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
  }
  friend Rational operator/(const Rational& a, const Rational& b) {
    return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
  }
  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }

  friend bool operator==(const Rational&, const Rational&) = default;
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
  }

 private:
  Integer numerator_;
  Integer denominator_ = 1;
};

}  // namespace vasco::linear
