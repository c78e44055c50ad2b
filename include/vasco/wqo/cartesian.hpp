// Dickson's lemma: products of orders, component by component. An ideal is a product of ideals.
#pragma once

#include <tuple>

#include "vasco/wqo/order.hpp"

namespace vasco::wqo {
namespace detail {

// All that tuples and vectors share. `Self::each(visit, values...)` calls `visit` with the order of each component and
// that component of each value, while it returns true. `Self::blank<T>()` is a value of the right length.
template <class Self, class ElementType, class IdealType>
class Componentwise {
 public:
  using Element = ElementType;
  using Ideal = IdealType;

  [[nodiscard]] bool leq(const Element& a, const Element& b) const {
    return self().each([](const auto& order, const auto& x, const auto& y) { return order.leq(x, y); }, a, b);
  }
  [[nodiscard]] bool contains(const Ideal& ideal, const Element& element) const {
    return self().each([](const auto& order, const auto& i, const auto& x) { return order.contains(i, x); }, ideal,
                       element);
  }
  [[nodiscard]] bool subset(const Ideal& a, const Ideal& b) const {
    return self().each([](const auto& order, const auto& i, const auto& j) { return order.subset(i, j); }, a, b);
  }
  [[nodiscard]] Ideal principal(const Element& element) const {
    auto ideal = self().template blank<Ideal>();
    for_each([](const auto& order, auto& i, const auto& x) { i = order.principal(x); }, ideal, element);
    return ideal;
  }
  [[nodiscard]] Element sample(const Ideal& ideal, std::size_t size) const {
    auto element = self().template blank<Element>();
    for_each([&](const auto& order, auto& x, const auto& i) { x = order.sample(i, size); }, element, ideal);
    return element;
  }
  [[nodiscard]] std::vector<Element> below(Element element) const {
    std::vector<Element> smaller;
    for_each(
        [&](const auto& order, auto& x) {
          for (auto& lower : order.below(x)) {
            std::swap(x, lower);
            smaller.push_back(element);
            std::swap(x, lower);
          }
        },
        element);
    return smaller;
  }
  [[nodiscard]] std::vector<Ideal> whole() const {
    return combinations([](const auto& order, std::size_t /*position*/) { return order.whole(); });
  }
  [[nodiscard]] std::vector<Ideal> intersect(const Ideal& a, const Ideal& b, Budget& budget) const {
    budget.tick(50);
    return combinations([&](const auto& order, std::size_t /*position*/, const auto& i,
                            const auto& j) { return order.intersect(i, j, budget); },
                        a, b);
  }
  /// Some component avoids that of the element, and the others are free.
  [[nodiscard]] std::vector<Ideal> avoiding(const Element& element, Budget& budget) const {
    std::vector<Ideal> parts;
    for (std::size_t chosen = 0; chosen < self().size(); ++chosen) {
      const auto options = [&](const auto& order, std::size_t position, const auto& x) {
        return position == chosen ? order.avoiding(x, budget) : order.whole();
      };
      std::ranges::move(combinations(options, element), std::back_inserter(parts));
    }
    return canonical(self(), std::move(parts), budget);
  }

 private:
  [[nodiscard]] const Self& self() const { return static_cast<const Self&>(*this); }

  template <class Visit, class... Values>
  void for_each(const Visit& visit, Values&... values) const {
    self().each([&](auto&&... arguments) { return visit(arguments...), true; }, values...);
  }

  // Every choice of one of `options` for each component, in order.
  template <class Options, class... Values>
  [[nodiscard]] std::vector<Ideal> combinations(const Options& options, const Values&... values) const {
    auto scratch = self().template blank<Ideal>();
    std::vector<Ideal> result{scratch};
    std::size_t position = 0;
    for_each(
        [&](const auto& order, auto& component, const auto&... parts) {
          const auto choices = options(order, position++, parts...);
          for (Ideal& prefix : std::exchange(result, {})) {
            assign(scratch, prefix);
            for (const auto& choice : choices) {
              component = choice;
              result.push_back(scratch);
            }
          }
        },
        scratch, values...);
    return result;
  }

  // Keeps references into `to` valid.
  void assign(Ideal& to, const Ideal& from) const {
    for_each([](const auto& /*order*/, auto& a, const auto& b) { a = b; }, to, from);
  }
};

}  // namespace detail

/// Tuples.
template <WellQuasiOrder... Orders>
class Cartesian : public detail::Componentwise<Cartesian<Orders...>, std::tuple<typename Orders::Element...>,
                                               std::tuple<typename Orders::Ideal...>> {
 public:
  explicit Cartesian(Orders... parts) : orders_(std::move(parts)...) {}

  template <std::size_t I>
  [[nodiscard]] const auto& component() const {
    return std::get<I>(orders_);
  }
  static constexpr std::size_t size() { return sizeof...(Orders); }
  template <class Value>
  static Value blank() {
    return {};
  }
  template <std::size_t I = 0, class Visit, class... Values>
  bool each(const Visit& visit, Values&... values) const {  // NOLINT(modernize-use-nodiscard)
    if constexpr (I == size()) {
      return true;
    } else {
      return visit(std::get<I>(orders_), std::get<I>(values)...) && each<I + 1>(visit, values...);
    }
  }

 private:
  std::tuple<Orders...> orders_;
};

/// Vectors of one length over one order.
template <WellQuasiOrder W>
class Vectors
    : public detail::Componentwise<Vectors<W>, std::vector<typename W::Element>, std::vector<typename W::Ideal>> {
 public:
  Vectors(W entries, std::size_t length) : entries_(std::move(entries)), length_(length) {}

  [[nodiscard]] std::size_t size() const { return length_; }
  template <class Value>
  [[nodiscard]] Value blank() const {
    return Value(length_);
  }
  template <class Visit, class... Values>
  bool each(const Visit& visit, Values&... values) const {  // NOLINT(modernize-use-nodiscard)
    for (std::size_t i = 0; i < length_; ++i) {
      if (!visit(entries_, values[i]...)) return false;
    }
    return true;
  }

 private:
  W entries_;
  std::size_t length_;
};

}  // namespace vasco::wqo
