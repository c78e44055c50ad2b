#include <gtest/gtest.h>

#include "model/random.hpp"
#include "vasco/prerun.hpp"
#include "vasco/wqo/ordinal.hpp"

namespace vasco::testing {
namespace {

using namespace wqo;

// The elements up to a size, and the order by its definition.
std::vector<Index> enumerate(const FiniteSet& order, int /*size*/) { return order.whole(); }
std::vector<Integer> enumerate(const Naturals& /*order*/, int size) {
  std::vector<Integer> all;
  for (int n = 0; n <= size; ++n) all.emplace_back(n);
  return all;
}
std::vector<Marking> enumerate(const Vectors<Naturals>& /*pairs*/, int size) {
  std::vector<Marking> all;
  for (int n = 0; n < (size + 1) * (size + 1); ++n) all.push_back({n / (size + 1), n % (size + 1)});
  return all;
}
template <class W>
auto enumerate(const Words<W>& order, int size) {
  std::vector<typename Words<W>::Element> all(1);
  const auto letters = enumerate(order.letters(), 2);
  for (std::size_t i = 0; all[i].size() < static_cast<std::size_t>(size); ++i) {
    for (const auto& letter : letters) all.emplace_back(typename Words<W>::Element(all[i])).push_back(letter);
  }
  return all;
}
template <class A, class B>
auto enumerate(const Cartesian<A, B>& order, int size) {
  std::vector<typename Cartesian<A, B>::Element> all;
  for (const auto& a : enumerate(order.template component<0>(), size)) {
    for (const auto& b : enumerate(order.template component<1>(), size)) all.emplace_back(a, b);
  }
  return all;
}

// Random downward-closed sets come from removing upward closures, so each has a description to compare with.
template <WellQuasiOrder W>
void check_algebra(const W& order, int size, int seeds) {
  const auto all = enumerate(order, size);
  const auto small = enumerate(order, 2);
  Budget budget;
  for (int seed = 0; seed < seeds; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto pick = [&] { return small[random.below(small.size())]; };
    const auto x = pick();
    const auto y = pick();
    const auto z = pick();
    const DownSet<W> a = order.avoiding(x, budget);
    const DownSet<W> b = remove_above(order, order.avoiding(y, budget), z, budget);
    const DownSet<W> both = intersect(order, a, b, budget);
    const DownSet<W> either = unite(order, a, b, budget);
    bool a_in_b = true;
    for (const auto& e : all) {
      const bool in_a = !order.leq(x, e);
      const bool in_b = !order.leq(y, e) && !order.leq(z, e);
      ASSERT_TRUE(has_element(order, a, e) == in_a && has_element(order, b, e) == in_b) << seed;
      ASSERT_TRUE(has_element(order, both, e) == (in_a && in_b) && has_element(order, either, e) == (in_a || in_b))
          << seed;
      ASSERT_EQ(order.contains(order.principal(x), e), order.leq(e, x));
      a_in_b = a_in_b && (!in_a || in_b);
    }
    ASSERT_EQ(is_subset(order, a, b), a_in_b) << seed;
    // Canonical: one set has one form, however it was made.
    ASSERT_TRUE(both == remove_above(order, remove_above(order, a, z, budget), y, budget)) << seed;
    for (const auto& ideal : either) {
      ASSERT_TRUE(order.contains(ideal, order.sample(ideal, 3)));
      const auto outside = separate(order, ideal, b, budget);
      ASSERT_TRUE(outside ? order.contains(ideal, *outside) && !has_element(order, b, *outside)
                          : has_ideal(order, b, ideal));
    }
    ASSERT_TRUE(refine(
                    order, [&](const auto& ideal) { return separate(order, ideal, both, budget); }, budget) == both);
  }
}

TEST(Wqo, FiniteSets) { check_algebra(FiniteSet{4}, 0, 50); }
TEST(Wqo, Naturals) { check_algebra(Naturals{}, 6, 50); }
TEST(Wqo, Vectors) { check_algebra(Vectors<Naturals>({}, 2), 4, 200); }
TEST(Wqo, Words) { check_algebra(Words<FiniteSet>({3}), 4, 200); }
TEST(Wqo, PairsOfALetterAndAWord) { check_algebra(Cartesian(FiniteSet{2}, Words<FiniteSet>({2})), 4, 100); }
TEST(Wqo, WordsOfVectors) { check_algebra(Words(Vectors<Naturals>({}, 2)), 3, 30); }
TEST(Wqo, WordsOfWords) { check_algebra(Words(Words<FiniteSet>({2})), 3, 30); }

TEST(Wqo, EmbeddingSkipsLettersAndKeepsTheirOrder) {
  const Words<Naturals> words({});
  EXPECT_TRUE(words.leq({1, 3}, {0, 2, 0, 3}));
  EXPECT_FALSE(words.leq({3, 1}, {0, 2, 0, 3}));
  EXPECT_FALSE(words.leq({1, 1}, {5}));
}

TEST(Wqo, AStarAbsorbsItsNeighbours) {
  const Words<FiniteSet> words({2});
  Budget budget;
  EXPECT_TRUE(words.reduced({{false, {1}}, {true, {1, 0}}, {true, {}}, {true, {1}}}, budget) == words.whole()[0]);
}

TEST(Ordinals, SumsAndOrder) {
  const Ordinal omega = Ordinal::omega();
  EXPECT_EQ(1 + omega, omega);
  EXPECT_EQ(natural_sum(1, omega), omega + 1);
  EXPECT_LT(Ordinal::omega_power(2, 100), Ordinal::omega_power(omega));
  const Ordinal large = natural_sum(omega + 3, Ordinal::omega_power(omega + 1, 2) + omega);
  EXPECT_EQ(large.str(), "ω^(ω + 1)·2 + ω·2 + 3");
  EXPECT_EQ(large.norm(), 3);
  EXPECT_EQ(Ordinal::omega_power(omega).step_down(2), Ordinal::omega_power(3));
}

TEST(Ordinals, TheHierarchiesHaveThePapersValues) {
  for (int x = 0; x < 8; ++x) {
    EXPECT_EQ(hardy(Ordinal::omega(), x, 100'000), 2 * x + 1);
    EXPECT_EQ(hardy(Ordinal::omega_power(1, 2), x, 100'000), 4 * x + 3);
    EXPECT_EQ(hardy(Ordinal::omega_power(2), x, 100'000), (2 << x) * (x + 1) - 1);
    EXPECT_EQ(cichon(Ordinal::omega_power(2), x, 100'000), (2 << x) * (x + 1) - 1 - x);
    EXPECT_EQ(hardy(Ordinal::omega(), x, 100, [](const Integer& n) { return 2 * n; }), x << (x + 1));
  }
  EXPECT_FALSE(hardy(Ordinal::omega_power(Ordinal::omega()), 3, 10'000));
}

}  // namespace
}  // namespace vasco::testing
