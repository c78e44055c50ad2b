#include "reduce/reduction.hpp"

#include <gtest/gtest.h>

#include "support/nets.hpp"

namespace vasco::testing {
namespace {

Net net_of(const System& system) {
  Net net;
  for (Index p = 0; p < system.places(); ++p)
    net.add_place("p" + std::to_string(p), system.initial[p], std::ranges::binary_search(system.open, p));
  for (const Action& action : system.actions)
    net.add_transition("t" + std::to_string(net.transitions.size()), action.pre, action.post());
  return net;
}

TEST(Reduction, EachRuleAloneKeepsEveryVerdict) {
  for (const reduce::Rule& rule : reduce::kRules) {
    int applied = 0;
    for (std::uint64_t seed = 0; seed < 2500; ++seed) {
      Random random(seed);
      Net net =
          random_net({random.between(3, 6), random.between(3, 7), 1, 0, seed % 4 == 0, true, false, true}, random);
      if (seed % 8 == 1) {  // a twin of the first place
        const Index twin = net.add_place("twin", random.between(0, 2));
        for (Transition& t : net.transitions) {
          t.pre = combined(t.pre, {{twin, entry(t.pre, 0)}});
          t.post = combined(t.post, {{twin, entry(t.post, 0)}});
        }
      }
      const std::vector<Formula> goals{random_goal(net, random, 1), random_goal(net, random, 0)};
      Budget budget;
      const System system(net);
      const reduce::Reduction reduction(system, goals, false, budget, {rule});
      if (reduction.system.size() == system.size()) continue;
      ++applied;
      const StateSpace before = explore(net, 100'000);
      const StateSpace after = explore(net_of(reduction.system), 2000);
      for (std::size_t i = 0; i < goals.size(); ++i) {
        const std::optional<bool> expected = before.reaches(goals[i]);
        ASSERT_EQ(after.reaches(reduction.goals[i]).value_or(false), expected) << rule.name << seed;
      }
    }
    EXPECT_GT(applied, 100) << rule.name;
  }
}

TEST(Reduction, CollapsesALongChainAndLiftsItsRun) {
  constexpr Index kLength = 5000;
  Net net;
  for (Index p = 0; p <= kLength; ++p) net.add_place("p" + std::to_string(p), p == 0 ? 1 : 0);
  for (Index p = 0; p < kLength; ++p) net.add_transition("t" + std::to_string(p), {{p, 1}}, {{p + 1, 1}});
  const Formula goal = Formula::at_least({{kLength, 1}}, 1);
  Budget budget;
  const System system(net);
  const reduce::Reduction reduction(system, {goal}, false, budget);
  ASSERT_EQ(reduction.system.actions.size(), 1U);
  EXPECT_TRUE(is_witness(net, goal, reduction.lift({reduction.system.initial, {Step::fire(0)}}, budget)));
}

}  // namespace
}  // namespace vasco::testing
