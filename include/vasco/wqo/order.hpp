// Well quasi orders with effective ideals (section 4), and their downward-closed sets.
//
// An order is a value with an Element type and an Ideal type. Equal ideals have equal representations.
// Orders compose: Words<Cartesian<FiniteSet, Naturals>> is an order too.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "vasco/budget.hpp"

namespace vasco::wqo {

template <class W>
concept WellQuasiOrder = std::totally_ordered<typename W::Ideal> &&
    requires(const W order, const typename W::Element x, const typename W::Ideal ideal, Budget& budget) {
  { order.leq(x, x) } -> std::same_as<bool>;
  /// ↓x.
  { order.principal(x) } -> std::same_as<typename W::Ideal>;
  { order.contains(ideal, x) } -> std::same_as<bool>;
  /// Whether the first ideal is a subset of the second.
  { order.subset(ideal, ideal) } -> std::same_as<bool>;
  /// These three give downward-closed sets in canonical form: all elements, an intersection, and the complement of ↑x.
  { order.whole() } -> std::same_as<std::vector<typename W::Ideal>>;
  { order.intersect(ideal, ideal, budget) } -> std::same_as<std::vector<typename W::Ideal>>;
  { order.avoiding(x, budget) } -> std::same_as<std::vector<typename W::Ideal>>;
  /// An element that grows with the number. Each element of the ideal is below some sample.
  { order.sample(ideal, std::size_t{}) } -> std::same_as<typename W::Element>;
  /// Some elements strictly below x. There are none only if x is minimal.
  { order.below(x) } -> std::same_as<std::vector<typename W::Element>>;
};

/// A union of ideals. In canonical form they are incomparable and sorted (fact 4.5).
template <class W>
using DownSet = std::vector<typename W::Ideal>;

/// Corollary 4.4: an ideal lies in a union only if it lies in one of its parts.
template <class W>
bool has_ideal(const W& order, const DownSet<W>& set, const typename W::Ideal& ideal) {
  return std::ranges::any_of(set, [&](const auto& part) { return order.subset(ideal, part); });
}

template <class W>
bool has_element(const W& order, const DownSet<W>& set, const typename W::Element& x) {
  return std::ranges::any_of(set, [&](const auto& part) { return order.contains(part, x); });
}

template <class W>
bool is_subset(const W& order, const DownSet<W>& small, const DownSet<W>& large) {
  return std::ranges::all_of(small, [&](const auto& ideal) { return has_ideal(order, large, ideal); });
}

template <class W>
DownSet<W> canonical(const W& order, DownSet<W> set, Budget& budget) {
  DownSet<W> kept;
  for (auto& ideal : set) {
    budget.tick(20 * kept.size() + 1);
    if (has_ideal(order, kept, ideal)) continue;
    std::erase_if(kept, [&](const auto& other) { return order.subset(other, ideal); });
    kept.push_back(std::move(ideal));
  }
  std::sort(kept.begin(), kept.end());
  return kept;
}

template <class W>
DownSet<W> unite(const W& order, DownSet<W> a, const DownSet<W>& b, Budget& budget) {
  a.insert(a.end(), b.begin(), b.end());
  return canonical(order, std::move(a), budget);
}

template <class W>
DownSet<W> intersect(const W& order, const DownSet<W>& a, const DownSet<W>& b, Budget& budget) {
  DownSet<W> parts;
  for (const auto& x : a) {
    for (const auto& y : b) std::ranges::move(order.intersect(x, y, budget), std::back_inserter(parts));
  }
  return canonical(order, std::move(parts), budget);
}

/// Corollary 4.11: the set without ↑x.
template <class W>
DownSet<W> remove_above(const W& order, DownSet<W> set, const typename W::Element& x, Budget& budget) {
  const auto cut = std::partition(set.begin(), set.end(), [&](const auto& ideal) { return !order.contains(ideal, x); });
  const DownSet<W> rest = intersect(order, DownSet<W>(cut, set.end()), order.avoiding(x, budget), budget);
  set.erase(cut, set.end());
  return unite(order, std::move(set), rest, budget);
}

/// An element of the ideal outside the set, from which `below` leads only into the set. Nothing if there is none.
template <WellQuasiOrder W>
std::optional<typename W::Element> separate(const W& order, const typename W::Ideal& ideal, const DownSet<W>& set,
                                            Budget& budget) {
  if (has_ideal(order, set, ideal)) return std::nullopt;
  const auto is_outside = [&](const auto& x) {
    budget.tick(100 * set.size() + 100);
    return !has_element(order, set, x);
  };
  auto element = order.sample(ideal, 1);
  for (std::size_t size = 2; !is_outside(element); size *= 2) element = order.sample(ideal, size);
  for (;;) {
    auto smaller = order.below(element);
    const auto next = std::ranges::find_if(smaller, is_outside);
    if (next == smaller.end()) return element;
    element = std::move(*next);
  }
}

/// The abstraction refinement procedure of section 5.2. It finds the canonical form of a downward-closed set D.
/// `oracle` takes an ideal, and returns nothing if it lies in D, and otherwise one of its elements outside D.
template <WellQuasiOrder W, std::invocable<const typename W::Ideal&> Oracle>
DownSet<W> refine(const W& order, const Oracle& oracle, Budget& budget) {
  DownSet<W> set = order.whole();
  DownSet<W> confirmed;
  for (;;) {
    const auto open = std::ranges::find_if(set, [&](const auto& ideal) { return !has_ideal(order, confirmed, ideal); });
    if (open == set.end()) return set;
    if (const std::optional<typename W::Element> outside = oracle(*open)) {
      set = remove_above(order, std::move(set), *outside, budget);
    } else {
      confirmed.push_back(*open);
    }
  }
}

}  // namespace vasco::wqo
