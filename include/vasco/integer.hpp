// Integers of any size: one machine word until a result leaves it, and a heap number past that.
#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace vasco {

class Integer {
 public:
  Integer() = default;
  template <std::integral T>
  Integer(T value) {  // NOLINT(google-explicit-constructor): a number stands for itself
    if (__builtin_mul_overflow(value, 2, &word_)) word_ = widen(static_cast<std::uint64_t>(value), value < T{});
  }
  Integer(const Integer& other) : word_(other.is_small() ? other.word_ : other.clone()) {}
  Integer(Integer&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Integer& operator=(const Integer& other) {
    if (both_small(*this, other)) {
      word_ = other.word_;
      return *this;
    }
    return *this = Integer(other);
  }
  Integer& operator=(Integer&& other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Integer() {
    if (!is_small()) release();
  }

  /// Reads an optional sign and decimal digits, and nothing else.
  static std::optional<Integer> parse(std::string_view text);
  [[nodiscard]] std::string str() const;

  /// Whether the value lies in [-2^62, 2^62). Only then is `small()` defined.
  [[nodiscard]] bool is_small() const { return (word_ & 1) == 0; }
  [[nodiscard]] std::int64_t small() const { return word_ >> 1; }
  [[nodiscard]] bool is_zero() const { return word_ == 0; }
  [[nodiscard]] int sign() const { return is_small() ? int{word_ > 0} - int{word_ < 0} : compare(*this, {}); }
  [[nodiscard]] double to_double() const { return is_small() ? static_cast<double>(small()) : big_to_double(); }
  [[nodiscard]] std::size_t hash() const { return is_small() ? static_cast<std::size_t>(small()) : big_hash(); }

  friend Integer operator+(const Integer& a, const Integer& b) {
    std::int64_t word = 0;
    return both_small(a, b) && !__builtin_add_overflow(a.word_, b.word_, &word) ? raw(word) : slow(Op::add, a, b);
  }
  friend Integer operator-(const Integer& a, const Integer& b) {
    std::int64_t word = 0;
    return both_small(a, b) && !__builtin_sub_overflow(a.word_, b.word_, &word) ? raw(word) : slow(Op::sub, a, b);
  }
  friend Integer operator*(const Integer& a, const Integer& b) {
    std::int64_t word = 0;
    return both_small(a, b) && !__builtin_mul_overflow(a.word_, b.small(), &word) ? raw(word) : slow(Op::mul, a, b);
  }
  /// Division rounds towards minus infinity, so a remainder has the sign of the divisor.
  friend Integer operator/(const Integer& a, const Integer& b) {
    if (!both_small(a, b) || b.is_zero()) return slow(Op::div, a, b);
    const std::int64_t rest = a.small() % b.small();
    return a.small() / b.small() - std::int64_t{rest != 0 && (rest < 0) != (b.word_ < 0)};
  }
  friend Integer operator%(const Integer& a, const Integer& b) { return a - a / b * b; }
  Integer operator-() const { return Integer() - *this; }
  Integer& operator+=(const Integer& other) { return *this = *this + other; }
  Integer& operator-=(const Integer& other) { return *this = *this - other; }
  Integer& operator*=(const Integer& other) { return *this = *this * other; }
  Integer& operator/=(const Integer& other) { return *this = *this / other; }

  friend bool operator==(const Integer& a, const Integer& b) {
    return a.word_ == b.word_ || ((a.word_ & b.word_ & 1) != 0 && compare(a, b) == 0);
  }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return both_small(a, b) ? a.word_ <=> b.word_ : compare(a, b) <=> 0;
  }
  friend Integer gcd(const Integer& a, const Integer& b);

 private:
  enum class Op { add, sub, mul, div, gcd };
  struct View;

  static bool both_small(const Integer& a, const Integer& b) { return ((a.word_ | b.word_) & 1) == 0; }
  static Integer raw(std::int64_t word) {
    Integer result;
    result.word_ = word;
    return result;
  }
  static std::int64_t widen(std::uint64_t bits, bool negative);
  static Integer slow(Op op, const Integer& a, const Integer& b);
  static int compare(const Integer& a, const Integer& b);
  [[nodiscard]] std::int64_t clone() const;
  void release() noexcept;
  [[nodiscard]] double big_to_double() const;
  [[nodiscard]] std::size_t big_hash() const;

  std::int64_t word_ = 0;  // twice a small value, or one plus the address of a large one
};

Integer gcd(const Integer& a, const Integer& b);
inline Integer abs(const Integer& a) { return a.sign() < 0 ? -a : a; }
inline Integer ceil_div(const Integer& a, const Integer& b) { return -(-a / b); }
Integer power(Integer base, std::uint64_t exponent);
std::ostream& operator<<(std::ostream& out, const Integer& value);

}  // namespace vasco
