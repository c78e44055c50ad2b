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
  // Common factors are taken out before multiplying, where they are cheaper to find (Knuth, volume 2, 4.5.1).
  friend Rational operator+(const Rational& a, const Rational& b) {
    if (a.numerator_.is_zero()) return b;
    if (a.denominator_ == b.denominator_) return {a.numerator_ + b.numerator_, a.denominator_};
    const Integer shared = common_factor(a.denominator_, b.denominator_);
    const Integer rest_of_a = without(a.denominator_, shared);
    const Integer sum = a.numerator_ * without(b.denominator_, shared) + b.numerator_ * rest_of_a;
    const Integer common = common_factor(sum, shared);
    return in_lowest_terms(without(sum, common), rest_of_a * without(b.denominator_, common));
  }
  friend Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  friend Rational operator*(const Rational& a, const Rational& b) {
    if (a.denominator_ == 1 && b.denominator_ == 1) return Rational(a.numerator_ * b.numerator_);
    const Integer first = common_factor(a.numerator_, b.denominator_);
    const Integer second = common_factor(b.numerator_, a.denominator_);
    return in_lowest_terms(without(a.numerator_, first) * without(b.numerator_, second),
                           without(a.denominator_, second) * without(b.denominator_, first));
  }
  friend Rational operator/(const Rational& a, const Rational& b) {
    return a * in_lowest_terms(b.denominator_ * b.numerator_.sign(), abs(b.numerator_));
  }
  Rational& operator+=(const Rational& other) { return *this = *this + other; }
  Rational& operator-=(const Rational& other) { return *this = *this - other; }

  friend bool operator==(const Rational&, const Rational&) = default;
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
  }

 private:
  static Integer common_factor(const Integer& a, const Integer& b) { return a == 1 || b == 1 ? 1 : gcd(a, b); }
  static Integer without(const Integer& number, const Integer& factor) {
    return factor == 1 ? number : number / factor;
  }
  static Rational in_lowest_terms(Integer numerator, Integer denominator) {
    Rational result(std::move(numerator));
    result.denominator_ = std::move(denominator);
    return result;
  }

  Integer numerator_;
  Integer denominator_ = 1;
};

}  // namespace vasco::linear
