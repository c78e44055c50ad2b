// Finite sets under equality, and the natural numbers.
#pragma once

#include <cstdint>

#include "vasco/omega.hpp"
#include "vasco/wqo/order.hpp"

namespace vasco::wqo {

/// The numbers below `size`, all incomparable. The ideals are the singletons.
struct FiniteSet {
  using Element = std::uint32_t;
  using Ideal = std::uint32_t;
  std::uint32_t size = 0;

  static bool leq(Element a, Element b) { return a == b; }
  static Ideal principal(Element x) { return x; }
  static bool contains(Ideal ideal, Element x) { return ideal == x; }
  static bool subset(Ideal a, Ideal b) { return a == b; }
  [[nodiscard]] std::vector<Ideal> whole() const {
    std::vector<Ideal> all(size);
    for (Ideal i = 0; i < size; ++i) all[i] = i;
    return all;
  }
  static std::vector<Ideal> intersect(Ideal a, Ideal b, Budget& /*budget*/) {
    return std::vector<Ideal>(a == b ? 1 : 0, a);
  }
  [[nodiscard]] std::vector<Ideal> avoiding(Element x, Budget& /*budget*/) const {
    std::vector<Ideal> others = whole();
    std::erase(others, x);
    return others;
  }
  static Element sample(Ideal ideal, std::size_t /*size*/) { return ideal; }
  static std::vector<Element> below(Element /*x*/) { return {}; }
};

/// The ideals are ↓n and ↓ω.
struct Naturals {
  using Element = Integer;
  using Ideal = OmegaNumber;

  static bool leq(const Element& a, const Element& b) { return a <= b; }
  static Ideal principal(const Element& x) { return x; }
  static bool contains(const Ideal& ideal, const Element& x) { return ideal.is_omega() || x <= ideal.value(); }
  static bool subset(const Ideal& a, const Ideal& b) { return a <= b; }
  static std::vector<Ideal> whole() { return {Ideal::omega()}; }
  static std::vector<Ideal> intersect(const Ideal& a, const Ideal& b, Budget& /*budget*/) { return {std::min(a, b)}; }
  static std::vector<Ideal> avoiding(const Element& x, Budget& /*budget*/) {
    return x.is_zero() ? std::vector<Ideal>() : std::vector<Ideal>{x - 1};
  }
  static Element sample(const Ideal& ideal, std::size_t size) { return ideal.is_omega() ? size : ideal.value(); }
  static std::vector<Element> below(const Element& x) {
    std::vector<Element> smaller;
    for (Element step = x; step > 0; step /= 2) smaller.push_back(x - step);
    return smaller;
  }
};

static_assert(WellQuasiOrder<FiniteSet> && WellQuasiOrder<Naturals>);

}  // namespace vasco::wqo
