#include <gtest/gtest.h>

#include "questions/bounds/methods.hpp"
#include "support/nets.hpp"

namespace vasco::testing {
namespace {

TEST(Bounds, AgreeWithBruteForce) {
  int infinite = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Problem problem = random_problem(seed);
    problem.bounds = {{"one", {{0, 1}}}, {"sum", normalised({{0, 2}, {count(problem.net.places) - 1, 1}})}};
    const StateSpace space = explore(problem.net, 200);
    const BoundsResult result = find_bounds(problem, {{{}, 1 + static_cast<unsigned>(seed % 2), seed, {}}, {}, true});
    ASSERT_TRUE(result.faults.empty()) << seed << result.faults[0];
    ASSERT_TRUE(check(problem, result.certificate).accepted()) << seed;
    const std::vector<Bound>& found = result.bounds;
    for (std::size_t i = 0; i < found.size(); ++i) {
      Integer seen;
      for (const auto& [marking, distance] : space.markings) seen = std::max(seen, dot(problem.bounds[i].sum, marking));
      const OmegaNumber bound = found[i].bound.value();
      ASSERT_TRUE(space.is_whole ? bound == seen : bound >= seen) << seed << show(problem);
      if (space.is_whole || seed % 4 != 0) continue;
      const auto reaches = [&](const Integer& value) {
        return reach(problem.net, Formula::at_least(problem.bounds[i].sum, value), {{{}, 1, seed, {}}})
            .witness.has_value();
      };
      ASSERT_TRUE(bound.is_omega() ? reaches(seen + 40) : reaches(bound.value()) && !reaches(bound.value() + 1))
          << seed;
      infinite += bound.is_omega() ? 1 : 0;
    }
  }
  EXPECT_GT(infinite, 25);
}

TEST(Bounds, AreExactBeyondAnySearch) {
  const std::vector<Bound> found =
      bounds(parse_problem("a: (-3, 2, 0)\nb: (0, 0, 1)\nsource (1000000000000000000000, 0, 0)"));
  EXPECT_EQ(found[1].bound, OmegaNumber(power(10, 21) / 3 * 2));
  EXPECT_EQ(found[2].bound, OmegaNumber::omega());
}

// Each method alone: the span that it leaves must hold the truth, and the checker must accept all that it offers.
TEST(Bounds, EachMethodAloneAgreesWithBruteForce) {
  for (const auto method : {questions::climb, questions::bound_by_flows, questions::bound_by_equation,
                            questions::bound_by_diagram, questions::bound_by_tree}) {
    int narrowed = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
      const Problem problem = random_problem(seed);
      const StateSpace space = explore(problem.net, 200);
      const BoundsOptions options;
      questions::Tally tally(problem, options);
      try {
        Budget budget = budget_of_work(100'000);
        method(questions::Stage(tally, budget), budget);
      } catch (const LimitReached&) {  // NOLINT(bugprone-empty-catch): what it found is in the tally
      }
      for (Index sum = 0; sum < tally.size(); ++sum) {
        Integer seen;
        for (const auto& [marking, distance] : space.markings) seen = std::max(seen, dot(tally.terms(sum), marking));
        ASSERT_TRUE(tally.span(sum).high >= seen && (!space.is_whole || tally.span(sum).low <= seen)) << seed;
        narrowed += tally.changes(sum) > 0 ? 1 : 0;
      }
      ASSERT_TRUE(tally.run().faults.empty()) << seed << show(problem);
    }
    EXPECT_GT(narrowed, 100);
  }
}

TEST(Bounds, ManySumsShareOneProof) {
  constexpr Index kRing = 300;
  Problem problem;
  for (Index p = 0; p < kRing; ++p) problem.net.add_place("p" + std::to_string(p), p == 0 ? 2 : 0);
  for (Index p = 0; p < kRing; ++p)
    problem.net.add_transition("t" + std::to_string(p), {{p, 1}}, {{(p + 1) % kRing, 1}});
  const BoundsResult result = find_bounds(problem, {{{}, 1, 1, {}}, {}, true});
  for (const Bound& found : result.bounds) ASSERT_TRUE(found.bound == OmegaNumber(2) && found.checked);
  EXPECT_TRUE(check(problem, result.certificate).accepted());
  EXPECT_EQ(result.certificate.find("\"rule\""), result.certificate.rfind("\"rule\""));
}

// A certificate of one net is offered for a net with one more or one less token on an arc.
TEST(Bounds, ACertificateNeverProvesAFalseBound) {
  int rejected = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Problem problem = random_problem(seed);
    const BoundsResult claimed = find_bounds(problem, {{{}, 1, seed, {}}, {}, true});
    Random random(seed);
    Problem changed = problem;
    Transition& transition = changed.net.transitions[random.below(changed.net.transitions.size())];
    Terms& side = random.one_in(2) ? transition.pre : transition.post;
    side = maximum({}, combined(side, {{counters_of(problem.net)[0], random.one_in(2) ? 1 : -1}}));
    const std::vector<Bound> truth = bounds(changed, {{{}, 1, seed, {}}});
    const CheckReport report = check(changed, claimed.certificate);
    for (std::size_t i = 0; i < truth.size(); ++i) {
      if (truth[i].bound == claimed.bounds[i].bound) continue;
      ASSERT_EQ(report.claims[i].status, CheckedClaim::Status::rejected) << seed << show(changed);
      ++rejected;
    }
  }
  EXPECT_GT(rejected, 50);
}

}  // namespace
}  // namespace vasco::testing
