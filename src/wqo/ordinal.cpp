#include "vasco/wqo/ordinal.hpp"

#include <algorithm>

#include "vasco/budget.hpp"

namespace vasco::wqo {
namespace {

// The value, and the number of applications.
std::optional<std::pair<Integer, Integer>> descend(Ordinal alpha, Integer x, std::uint64_t most_steps,
                                                   const Control& h) {
  if (x < 0) throw InputError("the hierarchies are defined on natural numbers");
  Integer applications;
  for (; !alpha.is_zero(); --most_steps) {
    if (most_steps == 0) return std::nullopt;
    const bool applies = !alpha.is_limit();
    alpha = alpha.step_down(x);
    if (!applies) continue;
    x = h ? h(x) : x + 1;
    applications += 1;
  }
  return std::pair(x, applications);
}

}  // namespace

Ordinal::Ordinal() = default;
Ordinal::Ordinal(const Integer& finite) : Ordinal(omega_power({}, finite)) {}
Ordinal::Ordinal(int finite) : Ordinal(Integer(finite)) {}
Ordinal Ordinal::omega() { return omega_power(1); }

Ordinal Ordinal::omega_power(Ordinal exponent, const Integer& times) {
  if (times < 0) throw InputError("an ordinal cannot be negative");
  Ordinal result;
  if (times > 0) result.summands_.push_back({std::move(exponent), times});
  return result;
}

bool Ordinal::is_zero() const { return summands_.empty(); }
bool Ordinal::is_limit() const { return !is_zero() && !summands_.back().exponent.is_zero(); }

Ordinal Ordinal::step_down(const Integer& x) const {
  if (is_zero()) return {};
  Ordinal result = *this;
  const Ordinal& exponent = summands_.back().exponent;
  if ((result.summands_.back().times -= 1).is_zero()) result.summands_.pop_back();
  if (!exponent.is_zero()) result.summands_.push_back({exponent.step_down(x), exponent.is_limit() ? 1 : x + 1});
  return result;
}

Integer Ordinal::norm() const {
  Integer largest;
  for (const auto& [exponent, times] : summands_) largest = std::max({largest, times, exponent.norm()});
  return largest;
}

std::string Ordinal::str() const {
  std::string text;
  for (const auto& [exponent, times] : summands_) {
    if (!text.empty()) text += " + ";
    if (exponent.is_zero()) return text + times.str();
    const bool is_plain = exponent <= omega();
    text += exponent == 1 ? "ω" : is_plain ? "ω^" + exponent.str() : "ω^(" + exponent.str() + ")";
    if (times != 1) text += "·" + times.str();
  }
  return text.empty() ? "0" : text;
}

Ordinal operator+(Ordinal a, const Ordinal& b) {
  while (!b.is_zero() && !a.is_zero() && a.summands_.back().exponent < b.summands_.front().exponent)
    a.summands_.pop_back();
  return natural_sum(std::move(a), b);
}

Ordinal natural_sum(Ordinal a, const Ordinal& b) {
  for (const Ordinal::Summand& summand : b.summands_) {
    const auto at =
        std::ranges::partition_point(a.summands_, [&](const auto& other) { return other.exponent > summand.exponent; });
    if (at != a.summands_.end() && at->exponent == summand.exponent) {
      at->times += summand.times;
    } else {
      a.summands_.insert(at, summand);
    }
  }
  return a;
}

std::strong_ordering operator<=>(const Ordinal& a, const Ordinal& b) {
  return std::lexicographical_compare_three_way(a.summands_.begin(), a.summands_.end(), b.summands_.begin(),
                                                b.summands_.end(),
                                                [](const Ordinal::Summand& x, const Ordinal::Summand& y) {
                                                  const std::strong_ordering order = x.exponent <=> y.exponent;
                                                  return std::is_eq(order) ? x.times <=> y.times : order;
                                                });
}

std::optional<Integer> hardy(const Ordinal& alpha, const Integer& x, std::uint64_t most_steps, const Control& h) {
  const auto result = descend(alpha, x, most_steps, h);
  return result ? std::optional(result->first) : std::nullopt;
}

std::optional<Integer> cichon(const Ordinal& alpha, const Integer& x, std::uint64_t most_steps, const Control& h) {
  const auto result = descend(alpha, x, most_steps, h);
  return result ? std::optional(result->second) : std::nullopt;
}

}  // namespace vasco::wqo
