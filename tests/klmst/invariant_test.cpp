// Inductive invariants: what the search finds, and what the checker's rule accepts.
#include "klmst/invariants/invariant.hpp"

#include <gtest/gtest.h>

#include "check/rules.hpp"
#include "support/engines.hpp"
#include "support/families.hpp"

namespace vasco::testing {
namespace {

std::optional<klmst::InductiveInvariant> invariant_of(const Problem& problem) {
  const System system(problem.net);
  Budget budget = budget_of_work(200'000'000);
  return klmst::find_invariant(klmst::Machine(system), problem.queries[0].goal, budget);
}

bool proves(const Json& proof, const Problem& problem) try {
  Budget budget;
  checker::check_refutation(System(problem.net), problem.queries[0].goal, proof, budget);
  return true;
} catch (const InputError&) {
  return false;
}

// The proof fits the target that is just out of reach, and not its neighbour.
template <class Family>
void expect_invariant(const Family& family) {
  const auto invariant = invariant_of(family(true));
  ASSERT_TRUE(invariant) << show(family(true));
  EXPECT_TRUE(check(family(true), certificate_of(invariant->proof)).accepted()) << show(family(true));
  EXPECT_FALSE(proves(invariant->proof, family(false)));
  EXPECT_FALSE(invariant_of(family(false)));
}

TEST(InductiveInvariants, TakeTheirNumbersFromTheSystem) {
  std::uint64_t seed = 0;
  for (const Integer& n : {Integer(7), power(2, 30), power(2, 31) + 1, power(2, 62) - 1, power(2, 64), power(10, 30)}) {
    ++seed;
    expect_invariant([&](bool beyond) { return families::product(n, beyond, seed); });
    expect_invariant([&](bool beyond) { return families::lock(n, beyond, seed); });
    expect_invariant([&](bool beyond) { return families::quorum(n, beyond, seed); });
    expect_invariant([&](bool beyond) { return families::jugs(n + 1, 3 * n + 2, beyond, seed); });
  }
  for (const int size : {4, 12, 25}) {
    expect_invariant([&](bool beyond) { return families::tower(size, beyond, seed); });
    expect_invariant([&](bool beyond) { return families::remainder(size, beyond, seed); });
  }
}

TEST(InductiveInvariants, AreShownToPeopleAndEndTheClosure) {
  const Problem problem = families::product(power(10, 9), true, 0);
  const Answer answer = reach(problem, {{}, "klmst"}).answers[0];
  EXPECT_TRUE(answer.checked);
  const auto has = [&](const char* text) {
    return std::ranges::any_of(answer.invariants,
                               [&](const std::string& line) { return line.find(text) != std::string::npos; });
  };
  EXPECT_TRUE(has("1000000000*rounds") && has(" in state q")) << ::testing::PrintToString(answer.invariants);
  const Closure words = closure(problem.net, problem.queries[0].goal);
  EXPECT_TRUE(words.checked && words.products.empty());
}

bool holds_in(const klmst::Statement& statement, const Marking& marking) {
  using enum klmst::Statement::Relation;
  if (statement.state != kNone && marking[statement.state].is_zero()) return true;
  const Integer above = dot(statement.terms, marking) - statement.value;
  return statement.relation == congruent ? above % statement.modulus == 0
         : statement.relation == equal   ? above == 0
                                         : above >= 0;
}

TEST(InductiveInvariants, AgreeWithBruteForceAndNeverFitAReachableGoal) {
  int found = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Problem problem = random_problem(seed);
    const auto invariant = invariant_of(problem);
    if (!invariant) continue;
    ++found;
    ASSERT_TRUE(proves(invariant->proof, problem)) << seed << show(problem);
    const StateSpace space = explore(problem.net, 60);
    ASSERT_NE(space.reaches(problem.queries[0].goal), true) << seed;
    for (const auto& entry : space.markings) {
      for (const klmst::Statement& statement : invariant->statements)
        ASSERT_TRUE(holds_in(statement, entry.first)) << seed;
    }
    // The same proof, for a net with one arc or one token changed.
    Random random(seed);
    Terms& post = problem.net.transitions[random.below(problem.net.transitions.size())].post;
    const Index p = random.below(problem.net.places.size());
    if (problem.net.places[p].role != Place::Role::counter) continue;
    if (seed % 2 == 0) post = combined(post, {{p, 1}});
    if (seed % 2 == 1) problem.net.places[p].initial += 1;
    if (explore(problem.net, 60).reaches(problem.queries[0].goal) == true) {
      ASSERT_FALSE(proves(invariant->proof, problem)) << seed;
    }
  }
  EXPECT_GT(found, 500);
}

TEST(InductiveInvariants, AHistoryCounterCannotFall) {
  // With h = −x, the formula x + h ≤ 0 would be kept, and would say that x = 0.
  const Problem problem = parse_problem("a: (1)\nsource (0)\ntarget (>=1)");
  const Json sum = Json::list({"sum", Json::list({1, "goal", 0}), Json::list({1, "lemma", 0, 0})});
  const Json formula = Json::list({Json::list({0, 1, 1, 1}), 0});
  const auto only = [](const Json& item) { return Json(Json::Array{item}); };
  const Json proof = Json::object({{"rule", "invariant"},
                                   {"history", only(Json::list({0, -1}))},
                                   {"formulas", only(only(formula))},
                                   {"actions", only(Json::list())},
                                   {"goal", only(Json::list({only(0), only(sum)}))}});
  EXPECT_NE(check(problem, certificate_of(proof)).claims[0].reason.find("lowers a history counter"), std::string::npos);
}

}  // namespace
}  // namespace vasco::testing
