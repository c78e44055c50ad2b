#include <gtest/gtest.h>

#include "model/box.hpp"
#include "support/nets.hpp"

namespace vasco::testing {
namespace {

TEST(Integer, AgreesWithWideArithmeticAroundTheWordLimit) {
  __extension__ using Wide = __int128;
  const auto exact = [](Wide value) {
    return Integer(static_cast<std::int64_t>(value >> 64)) * power(2, 64) + static_cast<std::uint64_t>(value);
  };
  std::vector<std::int64_t> values{INT64_MAX, INT64_MIN};
  for (const int bits : {0, 1, 31, 32, 61, 62}) {
    for (const int offset : {-1, 0, 1})
      values.insert(values.end(), {(std::int64_t{1} << bits) + offset, -(std::int64_t{1} << bits) + offset});
  }
  for (const std::int64_t a : values) {
    EXPECT_EQ(Integer(a).str(), std::to_string(a));
    EXPECT_EQ(Integer::parse(std::to_string(a)), Integer(a));
    for (const std::int64_t b : values) {
      EXPECT_EQ(Integer(a) + b, exact(Wide{a} + b));
      EXPECT_EQ(Integer(a) - b, exact(Wide{a} - b));
      EXPECT_EQ(Integer(a) * b, exact(Wide{a} * b));
      EXPECT_EQ(Integer(a) < b, a < b);
      if (b == 0) continue;
      EXPECT_EQ(Integer(a) / b, exact(Wide{a} / b - (Wide{a} % b != 0 && (a < 0) != (b < 0) ? 1 : 0)));
      EXPECT_TRUE((Integer(a) % gcd(a, b)).is_zero());
    }
  }
}

TEST(Integer, ReadsOnlyDecimalNumbers) {
  EXPECT_EQ(power(2, 100).str(), "1267650600228229401496703205376");
  for (const char* text : {"", "-", "1 ", "0x10", "1.0", "1e3"}) EXPECT_FALSE(Integer::parse(text)) << text;
  EXPECT_THROW(Integer(1) / 0, std::domain_error);
}

TEST(Runs, ReplayingACompressedWordAgreesWithFiringIt) {
  int fired = 0;
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const Net net = random_net({.counters = 2, .actions = 2, .guards = true}, random);
    std::vector<Index> word(random.below(14));
    std::optional<Marking> expected = net.initial();
    for (Index& t : word) {
      t = random.below(2);
      if (expected) expected = fire(net, *expected, t);
    }
    ASSERT_EQ(replay(net, {net.initial(), compressed(word)}), expected) << seed;
    ASSERT_EQ(length(compressed(word)), word.size());
    fired += expected ? 1 : 0;
  }
  EXPECT_GT(fired, 300);
}

TEST(Runs, ReplayRefusesWrongSourcesAndNegativeRepeats) {
  const Net net = example("figure1.vas").net;
  EXPECT_TRUE(replay(net, {{0, 2}, {{0, power(2, 100), {}}}}));
  EXPECT_FALSE(replay(net, {{1, 2}, {}}));
  EXPECT_FALSE(replay(net, {{0, 2}, {{1, -1, {}}}}));
  EXPECT_FALSE(replay(net, {{0, 2}, {Step::fire(7)}}));
}

TEST(Formula, NegationPrintingAndSimplificationKeepItsMeaning) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const Net net = random_net({}, random);
    const Formula goal = random_goal(net, random, 3);
    const Marking marking{random.between(1, 4), random.between(0, 2), 2};
    const Box box{{0, 1, {}}, {1, 0, 2}, {2, 2, 2}};
    const bool holds = goal.holds(marking);
    ASSERT_NE((!goal).holds(marking), holds);
    ASSERT_EQ(parse_target(net, to_string(net, goal)).holds(marking), holds) << to_string(net, goal);
    ASSERT_EQ(simplified(goal, box).holds(marking), holds);
    ASSERT_TRUE(may_hold(goal, box) || !holds);
  }
}

TEST(Formula, RefusesToNestWithoutLimit) {
  const Formula atom = Formula::at_most({{0, 1}}, 1);
  Formula deep = atom;
  EXPECT_THROW(for (int i = 0; i < 1000; ++i) deep = (deep && atom) || atom, InputError);
}

TEST(Net, RefusesNonsense) {
  Net net;
  net.add_place("p");
  net.add_transition("t", {{1, 1}}, {});
  EXPECT_THROW(net.validate(), InputError);
  net.transitions[0].pre = {{0, -1}};
  EXPECT_THROW(net.validate(), InputError);
  net.transitions.clear();
  EXPECT_THROW(reach(net, Formula::at_most({{3, 1}}, 0)), InputError);
}

}  // namespace
}  // namespace vasco::testing
