// The natural numbers with ω on top, and vectors of them: the paper's partial configurations.
#pragma once

#include <compare>
#include <string>
#include <utility>
#include <vector>

#include "vasco/integer.hpp"

namespace vasco {

class OmegaNumber {
 public:
  /// The default value is ω.
  OmegaNumber() = default;
  /// `value` must not be negative.
  OmegaNumber(Integer value) : value_(std::move(value)) {}  // NOLINT(google-explicit-constructor)
  OmegaNumber(int value) : value_(value) {}                 // NOLINT(google-explicit-constructor)
  static OmegaNumber omega() { return {}; }

  [[nodiscard]] bool is_omega() const { return value_ == -1; }
  [[nodiscard]] bool is_finite() const { return !is_omega(); }
  /// Defined for finite numbers only.
  [[nodiscard]] const Integer& value() const { return value_; }
  [[nodiscard]] std::string str() const { return is_omega() ? "ω" : value_.str(); }

  /// ω absorbs any change. A finite result must not be negative.
  OmegaNumber& operator+=(const Integer& change) {
    if (is_finite()) value_ += change;
    return *this;
  }
  friend bool operator==(const OmegaNumber&, const OmegaNumber&) = default;
  friend std::strong_ordering operator<=>(const OmegaNumber& a, const OmegaNumber& b) {
    return a.is_omega() || b.is_omega() ? a.is_omega() <=> b.is_omega() : a.value_ <=> b.value_;
  }

 private:
  Integer value_ = -1;
};

using OmegaVector = std::vector<OmegaNumber>;

/// As in `(1, ω, 0)`.
inline std::string to_string(const OmegaVector& vector) {
  std::string text = "(";
  for (const OmegaNumber& entry : vector) text += (text.size() > 1 ? ", " : "") + entry.str();
  return text + ")";
}

}  // namespace vasco
