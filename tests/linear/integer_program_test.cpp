#include "linear/integer_program.hpp"

#include <gtest/gtest.h>

#include "check/rules.hpp"
#include "model/random.hpp"

namespace vasco::testing {
namespace {

using linear::IntegerProgram;

std::vector<Affine> identity(Index size) {
  std::vector<Affine> forms;
  for (Index i = 0; i < size; ++i) forms.push_back({{{i, 1}}, 0});
  return forms;
}

// Solves, and verifies the solution or the refutation.
bool has_solution(const Formula& formula, Index size, bool guided = true) {
  Budget budget;
  IntegerProgram program(std::vector<int>(size, 1), identity(size), guided);
  program.require({formula}, "goal");
  const linear::Outcome outcome = program.solve(budget);
  if (outcome.solved()) {
    EXPECT_TRUE(outcome.point.denominator == 1 && formula.holds(outcome.point.numerators));
    EXPECT_TRUE(std::ranges::all_of(outcome.point.numerators, [](const Integer& value) { return value >= 0; }));
  } else {
    EXPECT_NO_THROW(checker::refute_linear({size, identity(size), {{formula}}, {}, {}},
                                           outcome.refutation.to_json(budget), {}, budget));
  }
  return outcome.solved();
}

Formula random_constraint(Index size, Random& random) {
  Terms terms;
  for (Index i = 0; i < size; ++i) terms.push_back({i, random.between(-7, 7)});
  return random.one_in(3) ? Formula::equal(terms, random.between(-9, 9))
                          : Formula::at_most(terms, random.between(-9, 9));
}

TEST(IntegerProgram, AgreesWithEnumerationInABox) {
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    std::vector<Formula> parts;
    for (Index i = 0; i < 3; ++i) parts.push_back(Formula::at_most({{i, 1}}, 4));
    for (int i = random.between(1, 4); i > 0; --i) {
      const Formula constraint = random_constraint(3, random);
      parts.push_back(random.one_in(3) ? constraint || random_constraint(3, random) : constraint);
    }
    const Formula formula = Formula::all(parts);
    bool expected = false;
    for (int n = 0; n < 125; ++n) expected = expected || formula.holds({n % 5, n / 5 % 5, n / 25});
    ASSERT_EQ(has_solution(formula, 3, seed % 2 == 0), expected) << seed;
  }
}

Formula random_tree(int depth, bool all, Random& random) {
  if (depth == 0 || random.one_in(5)) return random_constraint(3, random);
  std::vector<Formula> parts;
  for (int i = random.between(2, 3) + (all ? 1 : 0); i > 0; --i) parts.push_back(random_tree(depth - 1, !all, random));
  return all ? Formula::all(parts) : Formula::any(parts);
}

TEST(IntegerProgram, EndsOnDeeplyNestedDisjunctions) {
  int solved = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Formula formula = random_tree(5, true, random) && Formula::at_most({{0, 1}, {1, 1}, {2, 1}}, 4);
    bool expected = false;
    for (int n = 0; n < 125; ++n) expected = expected || formula.holds({n % 5, n / 5 % 5, n / 25});
    ASSERT_EQ(has_solution(formula, 3), expected) << seed;
    solved += expected ? 1 : 0;
  }
  EXPECT_TRUE(solved > 20 && solved < 280) << solved;
}

// Clauses that share their atoms, and too many cases to list: the search has to split on the atoms.
TEST(IntegerProgram, AgreesWithEnumerationOnManyClauses) {
  constexpr Index kSize = 12;
  int solved = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    std::vector<Formula> clauses;
    for (int i = 0; i < 130; ++i) {
      std::vector<Formula> atoms;
      for (int j = 0; j < 4; ++j) {
        const Formula is_empty = Formula::at_most({{random.below(kSize), 1}}, 0);
        atoms.push_back(random.one_in(2) ? is_empty : !is_empty);
      }
      clauses.push_back(Formula::any(atoms));
    }
    const Formula formula = Formula::all(clauses);
    bool expected = false;
    Marking bits(kSize);
    for (Index n = 0; n < 1U << kSize && !expected; ++n) {
      for (Index i = 0; i < kSize; ++i) bits[i] = (n >> i) & 1U;
      expected = formula.holds(bits);
    }
    ASSERT_EQ(has_solution(formula, kSize), expected) << seed;
    solved += expected ? 1 : 0;
  }
  EXPECT_TRUE(solved > 5 && solved < 38) << solved;
}

TEST(IntegerProgram, EndsWhereOnlyACaseBringsInTheLattice) {
  // x = 5a + 1 + r and x = 5b + s, where r and s are both zero or both one.
  const Formula both_zero = Formula::at_most({{3, 1}, {4, 1}}, 0);
  const Formula both_one = Formula::equal({{3, 1}}, 1) && Formula::equal({{4, 1}}, 1);
  const auto residues = [&](int offset) {
    return Formula::equal({{0, 1}, {1, -5}, {3, -1}}, offset) && Formula::equal({{0, 1}, {2, -5}, {4, -1}}, 0) &&
           (both_zero || both_one);
  };
  EXPECT_FALSE(has_solution(residues(1), 5));
  EXPECT_TRUE(has_solution(residues(5), 5));
}

TEST(IntegerProgram, EndsOnUnboundedConjunctions) {
  int solved = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Index size = 2 + random.below(5);
    std::vector<Formula> parts;
    for (int i = random.between(1, 5); i > 0; --i) parts.push_back(random_constraint(size, random));
    solved += has_solution(Formula::all(parts), size, seed % 2 == 0) ? 1 : 0;
  }
  EXPECT_GT(solved, 300);
  EXPECT_LT(solved, 1200);
}

TEST(IntegerProgram, RefutesAThinPrismThatPlainBranchingNeverLeaves) {
  // The triangle with corners (1/3, 1/3), (2/3, 1/3) and (1/3, 2/3) in x − z and y − z, for any z.
  const Formula prism =
      Formula::all({Formula::at_least({{0, 9}, {1, 1}, {2, -10}}, 3), Formula::at_least({{0, 1}, {1, 9}, {2, -10}}, 3),
                    Formula::at_most({{0, 1}, {1, 1}, {2, -2}}, 1)});
  EXPECT_FALSE(has_solution(prism, 3));
}

TEST(IntegerProgram, SolvesKnapsacksBeyondFloatingPoint) {
  const Integer a = power(10, 20);
  // With a even, the largest sum that a, a + 1 and a + 2 cannot make is a²/2 − 1.
  const auto coins = [&](const Integer& sum) { return Formula::equal({{0, a}, {1, a + 1}, {2, a + 2}}, sum); };
  EXPECT_FALSE(has_solution(coins(a * a / 2 - 1), 3));
  EXPECT_TRUE(has_solution(coins(a * a / 2), 3));
}

TEST(LinearProgram, TheConeMovesExactlyTheUnboundedVariables) {
  Budget budget;
  IntegerProgram program({1, 1, 1, 1}, identity(4));
  program.require({Formula::equal({{0, 2}, {1, -3}}, 1) && Formula::at_most({{2, 1}, {3, 1}}, 5)}, "goal");
  const Marking ray = program.cone(budget).ray;
  EXPECT_TRUE(ray[0] > 0 && 2 * ray[0] == 3 * ray[1] && ray[2] == 0 && ray[3] == 0);
}

}  // namespace
}  // namespace vasco::testing
