#include "engines/plans/plans.hpp"

#include <gtest/gtest.h>

#include "support/engines.hpp"

namespace vasco::testing {
namespace {

TEST(Plans, FindEveryRunOfASmallNetAndThenEnd) {
  int reached = 0;
  int ended = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Problem problem = random_problem(seed);
    const StateSpace space = explore(problem.net, 100);
    if (!space.is_whole) continue;
    const bool truth = space.reaches(problem.queries[0].goal).value();
    const Decision decision = decide(engines::search_by_plans, problem, {}, false, UINT64_MAX);
    ASSERT_EQ(decision.witness.has_value(), truth) << seed << show(problem);
    ASSERT_TRUE(!truth || is_witness(problem.net, problem.queries[0].goal, *decision.witness)) << seed;
    ++(truth ? reached : ended);
  }
  EXPECT_GT(reached, 100);
  EXPECT_GT(ended, 100);
}

// Each step forward has a twin that starts over, so a random walk would need 2^300 tries. The goal's distance says
// nothing on the way.
TEST(Plans, FollowALongChainPastItsTraps) {
  constexpr Index kLength = 300;
  Net net;
  for (Index p = 0; p <= kLength; ++p) net.add_place("p" + std::to_string(p), p == 0 ? 1 : 0);
  const Index failures = net.add_place("failures");
  for (Index p = 0; p < kLength; ++p) {
    net.add_transition("back" + std::to_string(p), {{p, 1}}, {{0, 1}, {failures, 1}});
    net.add_transition("on" + std::to_string(p), {{p, 1}}, {{p + 1, 1}});
  }
  const Problem problem{net, {{"target", Formula::at_least({{kLength, 1}}, 1)}}};
  const Witness run = decide(engines::search_by_plans, problem, {}, false, 300'000).witness.value();
  EXPECT_TRUE(is_witness(net, problem.queries[0].goal, run));
  EXPECT_EQ(length(run.steps), kLength);
}

}  // namespace
}  // namespace vasco::testing
