#include <gtest/gtest.h>

#include "support/nets.hpp"
#include "support/planted.hpp"

namespace vasco::testing {
namespace {

// A faulty engine may search for ever. Running out of time gives `unknown`, which every assertion here allows.
constexpr double kPatience = 0.02;

class FaultIn : public ::testing::TestWithParam<std::string> {};

TEST_P(FaultIn, NeverFalsifiesAVerdict) {
  int caught = 0;
  for (std::uint64_t seed = 0; seed < 4000 && caught < 15; ++seed) {
    const Problem problem = random_problem(seed);
    const StateSpace space = explore(problem.net, 60);
    if (space.reaches(problem.queries[0].goal) != true) continue;
    const PlantedFault fault(GetParam(), static_cast<Index>(seed));
    const ReachResult alone =
        reach(problem, {{{.timeout = kPatience}, 1, seed, {}}, GetParam(), GetParam() == "reduce"});
    ASSERT_NE(alone.answers[0].verdict, Verdict::unreachable) << seed << show(problem);
    if (alone.faults.empty()) continue;
    ++caught;
    ASSERT_NE(alone.faults[0].find(GetParam()), std::string::npos);
    ASSERT_EQ(reach(problem, {{{}, 1, seed, {}}}).answers[0].verdict, Verdict::reachable) << "the others go on";
  }
  EXPECT_EQ(caught, 15);
}

INSTANTIATE_TEST_SUITE_P(Engines, FaultIn,
                         ::testing::Values("klmst", "reduce", "search", "equation", "flows", "leap", "backward", "pdr",
                                           "diagram", "threshold", "exhaust"),
                         [](const auto& test) { return test.param; });

TEST(Faults, NeverFalsifyABound) {
  std::size_t caught = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Problem problem = random_problem(seed);
    const std::vector<Bound> truth = bounds(problem, {{{}, 1, seed, {}}});
    const PlantedFault fault(std::array{"equation", "flows", "diagram", "tree", "reduce", "walk", "all"}.at(seed % 7),
                             static_cast<Index>(seed / 7));
    const BoundsResult result = find_bounds(problem, {{{.timeout = kPatience}, 1, seed, {}}});
    for (std::size_t i = 0; i < truth.size(); ++i)
      ASSERT_TRUE(!result.bounds[i].bound || result.bounds[i].bound == truth[i].bound) << seed << show(problem);
    caught += result.faults.size();
  }
  EXPECT_GT(caught, 20U);
}

// This shows that the planted faults are real ones.
TEST(Faults, GetThroughWithoutTheCheck) {
  const PlantedFault fault("klmst", 0);
  ReachOptions options{{}, "klmst"};
  options.checking.enabled = false;
  const Answer answer = reach(example("figure1.vas"), options).answers[0];
  EXPECT_EQ(answer.verdict, Verdict::unreachable);
  EXPECT_FALSE(answer.checked);
}

}  // namespace
}  // namespace vasco::testing
