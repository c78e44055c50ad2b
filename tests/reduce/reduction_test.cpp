#include "reduce/reduction.hpp"

#include <gtest/gtest.h>

#include "check/rules.hpp"
#include "support/engines.hpp"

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

// A sparse net, with one of the shapes that a rule looks for.
Net reducible_net(std::uint64_t seed, Random& random) {
  Net net =
      random_net({random.between(3, 6), random.between(3, 7), 1, 0, seed % 4 == 0, true, seed % 16 == 7, true}, random);
  const auto place = [&] { return random.below(net.places.size()); };
  const auto add = [&](Terms pre, Terms post) {
    net.add_transition("t" + std::to_string(net.transitions.size()), std::move(pre), std::move(post));
  };
  if (seed % 8 == 1) {  // a twin of the first place
    const Index twin = net.add_place("twin", random.between(0, 2));
    for (Transition& t : net.transitions) {
      t.pre = combined(t.pre, {{twin, entry(t.pre, 0)}});
      t.post = combined(t.post, {{twin, entry(t.post, 0)}});
    }
  }
  if (seed % 4 == 2) {  // a ring, and an action with heavy arcs
    const std::array ring{place(), place(), place()};
    for (std::size_t i = 0; i < ring.size(); ++i) add({{ring.at(i), 1}}, {{ring.at((i + 1) % ring.size()), 1}});
    add({{place(), 2}, {place(), 1}}, {{place(), 2}});
  }
  if (seed % 8 == 3 || seed % 16 == 2) add({}, {{place(), random.between(1, 3)}, {place(), random.between(0, 1)}});
  return net;
}

Formula goal_for(const Net& net, Random& random) {
  if (random.one_in(8)) return net.deadlock();
  return random.one_in(8) ? random_marking_goal(net, random) : random_goal(net, random, random.between(0, 1));
}

// A run of the reduced net must lift, and a run of the net must leave one in the reduced net. True if it was reduced.
bool expect_same_verdicts(const Net& net, const std::vector<Formula>& goals, const std::vector<reduce::Rule>& rules) {
  constexpr std::size_t kMostMarkings = 150;
  Budget budget;
  const System system(net);
  const reduce::Reduction reduction(system, goals, true, budget, rules);
  if (reduction.steps().items().empty() ||
      (reduction.system.size() == system.size() && reduction.system.initial == system.initial))
    return false;
  const StateSpace before = explore(net, kMostMarkings);
  const Net reduced = net_of(reduction.system);
  const StateSpace after = explore(reduced, 2 * kMostMarkings);
  for (std::size_t i = 0; i < goals.size(); ++i) {
    const checker::Claim claim =
        checker::claim_of(system, goals[i], Json::object({{"reductions", reduction.steps()}}), budget);
    EXPECT_TRUE(claim.system.actions == reduction.system.actions && claim.system.initial == reduction.system.initial);
    EXPECT_EQ(to_string(reduced, claim.goal), to_string(reduced, reduction.goals[i]));
    const std::optional<bool> expected = before.reaches(goals[i]);
    const std::optional<bool> found = after.reaches(reduction.goals[i]);
    EXPECT_TRUE(!expected || !found || expected == found) << i;
    if (found != true) continue;
    const Problem problem{reduced, {{"target", reduction.goals[i]}}};
    const Witness run = decide(engines::exhaust, problem, {}, false, 50'000'000).witness.value();
    EXPECT_TRUE(is_witness(net, goals[i], reduction.lift(run, budget))) << i;
  }
  return true;
}

int count_reduced(const std::vector<reduce::Rule>& rules, std::uint64_t seeds) {
  int applied = 0;
  for (std::uint64_t seed = 0; seed < seeds && !::testing::Test::HasFailure(); ++seed) {
    Random random(seed);
    const Net net = reducible_net(seed, random);
    std::vector<Formula> goals{goal_for(net, random)};
    if (random.one_in(2)) goals.push_back(goal_for(net, random));
    SCOPED_TRACE(seed);
    applied += expect_same_verdicts(net, goals, rules) ? 1 : 0;
  }
  return applied;
}

class EachRule : public ::testing::TestWithParam<std::size_t> {};

TEST_P(EachRule, AloneKeepsEveryVerdictAndLiftsEveryRun) {
  EXPECT_GT(count_reduced({reduce::kRules.at(GetParam())}, 2500), 100);
}

INSTANTIATE_TEST_SUITE_P(Reduction, EachRule, ::testing::Range<std::size_t>(0, reduce::kRules.size()),
                         [](const auto& test) { return std::string(reduce::kRules.at(test.param).name); });

TEST(Reduction, AllRulesTogetherKeepEveryVerdictAndLiftEveryRun) {
  EXPECT_GT(count_reduced({reduce::kRules.begin(), reduce::kRules.end()}, 4000), 3000);
}

// The checker gets steps at random, and not those that the rules chose.
TEST(Reduction, NoStepThatTheCheckerAcceptsLosesARun) {
  std::map<std::string, int> accepted;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const Net net = reducible_net(seed, random);
    const Formula goal = goal_for(net, random);
    if (explore(net, 100).reaches(goal) != true) continue;
    const System system(net);
    Json steps = Json::list();
    for (int attempt = 0; attempt < 12; ++attempt) {
      const std::string rule = std::array{"hasten", "delay", "advance", "join", "merge"}.at(random.below(5));
      Json subject = random.below(net.places.size());
      if (rule == "join" || rule == "merge") subject = Json::list({subject});
      if (rule == "merge" || (rule == "join" && random.one_in(3))) subject.push(random.below(net.places.size()));
      Json longer = steps;
      longer.push(Json::list({rule, subject}));
      try {
        Budget budget;
        const checker::Claim claim = checker::claim_of(system, goal, Json::object({{"reductions", longer}}), budget);
        ASSERT_NE(explore(net_of(claim.system), 100).reaches(claim.goal), false) << seed << longer.dump();
      } catch (const InputError&) {
        continue;
      }
      steps = std::move(longer);
      ++accepted[rule];
    }
  }
  EXPECT_EQ(accepted.size(), 5U);
  for (const auto& [rule, times] : accepted) EXPECT_GT(times, 50) << rule;
}

TEST(Reduction, CollapsesALongChainAndLiftsItsRun) {
  constexpr Index kLength = 5000;
  Net net;
  for (Index p = 0; p <= kLength; ++p) net.add_place("p" + std::to_string(p), p == 0 ? 1 : 0);
  for (Index p = 0; p < kLength; ++p) net.add_transition("t" + std::to_string(p), {{p, 1}}, {{p + 1, 1}});
  const Formula goal = Formula::equal({{kLength, 1}}, 1);
  Budget budget;
  const System system(net);
  const reduce::Reduction reduction(system, {goal}, false, budget);
  ASSERT_EQ(reduction.system.actions.size(), 1U);
  EXPECT_TRUE(is_witness(net, goal, reduction.lift({reduction.system.initial, {Step::fire(0)}}, budget)));
}

// A supply that forks and joins 60 times, a ring, and tokens that are advanced, all with numbers past 64 bits.
TEST(Reduction, LiftsOpeningsWithLargeNumbersToShortRuns) {
  const Integer many = power(2, 100);
  Net net;
  const auto add = [&](Terms pre, Terms post) {
    net.add_transition("t" + std::to_string(net.transitions.size()), std::move(pre), std::move(post));
  };
  Terms supply;
  for (int stage = 0; stage < 60; ++stage) {
    const Terms next{{net.add_place("l" + std::to_string(stage)), 1}, {net.add_place("r" + std::to_string(stage)), 3}};
    add(std::exchange(supply, next), next);
  }
  const Index waiting = net.add_place("waiting", many);
  const Index left = net.add_place("left");
  const Index right = net.add_place("right", many);
  const Index done = net.add_place("done");
  add({{waiting, 1}}, {{left, 1}});
  add({{left, 1}}, {{right, 1}});
  add({{right, 1}}, {{left, 1}});
  add(combined(scaled(supply, many), {{right, 2 * many}}), {{done, 1}});
  const Formula goal = Formula::equal({{done, 1}}, 1);
  Budget budget;
  const System system(net);
  const reduce::Reduction reduction(system, {goal}, false, budget);
  ASSERT_EQ(reduction.system.actions.size(), 1U);
  const Witness lifted = reduction.lift({reduction.system.initial, {Step::fire(0)}}, budget);
  EXPECT_TRUE(is_witness(net, goal, lifted));
  EXPECT_LT(lifted.steps.size(), 100U);
}

}  // namespace
}  // namespace vasco::testing
