// Ordinals below ε₀ in Cantor normal form (section 8.3.1), and the hierarchies that they index (section 9.1).
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "vasco/integer.hpp"

namespace vasco::wqo {

class Ordinal {
 public:
  struct Summand;

  Ordinal();
  /// Throws InputError if the number is negative.
  Ordinal(const Integer& finite);  // NOLINT(google-explicit-constructor)
  Ordinal(int finite);             // NOLINT(google-explicit-constructor)
  static Ordinal omega();
  /// ω^exponent · times.
  static Ordinal omega_power(Ordinal exponent, const Integer& times = 1);

  /// By falling exponent.
  [[nodiscard]] const std::vector<Summand>& summands() const { return summands_; }
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool is_limit() const;
  /// For a limit, λ(x) of its fundamental sequence. For a successor, its predecessor. For zero, zero.
  [[nodiscard]] Ordinal step_down(const Integer& x) const;
  /// The largest number that occurs in it (section 9.2).
  [[nodiscard]] Integer norm() const;
  /// As in `ω^(ω + 1)·2 + 3`.
  [[nodiscard]] std::string str() const;

  /// The ordinary sum, in which a larger right side absorbs the left.
  friend Ordinal operator+(Ordinal a, const Ordinal& b);
  friend Ordinal natural_sum(Ordinal a, const Ordinal& b);
  friend std::strong_ordering operator<=>(const Ordinal& a, const Ordinal& b);
  friend bool operator==(const Ordinal& a, const Ordinal& b) { return std::is_eq(a <=> b); }

 private:
  std::vector<Summand> summands_;
};

struct Ordinal::Summand {
  Ordinal exponent;
  Integer times;
};

/// α ⊕ β.
Ordinal natural_sum(Ordinal a, const Ordinal& b);

using Control = std::function<Integer(const Integer&)>;

/// h^α(x), by default for the successor function H. Nothing if it takes more than `most_steps` steps.
std::optional<Integer> hardy(const Ordinal& alpha, const Integer& x, std::uint64_t most_steps, const Control& h = {});
/// h_α(x): how often h^α(x) applies h.
std::optional<Integer> cichon(const Ordinal& alpha, const Integer& x, std::uint64_t most_steps, const Control& h = {});

}  // namespace vasco::wqo
