#include <gtest/gtest.h>

#include <future>

#include "support/nets.hpp"

namespace vasco::testing {
namespace {

Problem hopeless() { return example("too-hard.vas"); }

ReachOptions one_thread(std::uint64_t seed = 1) { return {{{}, 1, seed, {}}}; }

TEST(Reach, AnswersSeveralQueriesWithACertificate) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Problem problem = random_problem(seed);
    Random random(seed);
    for (int i = seed % 20 == 0 ? 80 : 4; i > 0; --i)
      problem.queries.push_back({"q" + std::to_string(i), random_goal(problem.net, random), i % 2 == 0});
    ReachOptions options{{{}, 1 + static_cast<unsigned>(seed % 3), seed, {}}, "auto", seed % 7 != 0, seed % 2 == 0};
    std::size_t reported = 0;
    options.on_answer = [&](const Answer& /*answer*/) { ++reported; };
    const ReachResult result = reach(problem, options);
    ASSERT_TRUE(result.complete() && result.faults.empty() && reported == problem.queries.size());
    const StateSpace space = explore(problem.net);
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      const bool reached = result.answers[i].witness.has_value();
      ASSERT_EQ(reached, space.reaches(problem.queries[i].goal).value_or(reached)) << seed;
      ASSERT_EQ(result.answers[i].verdict, problem.queries[i].invariant
                                               ? (reached ? Verdict::violated : Verdict::holds)
                                               : (reached ? Verdict::reachable : Verdict::unreachable));
    }
    ASSERT_TRUE(!options.certificate || check(problem, result.certificate).accepted()) << seed;
  }
}

TEST(Reach, EachEngineAloneGetsToEveryOneOfManyQueries) {
  Problem problem = parse_problem("a: (-1, 1)\nsource (50, 0)");
  for (int i = 0; i < 100; ++i) problem.queries.push_back({std::to_string(i), Formula::at_least({{1, 1}}, i)});
  for (const char* engine : {"klmst", "equation", "search", "backward", "diagram", "exhaust"}) {
    const std::vector<Answer> answers = reach(problem, {{{}, 2, 1, {}}, engine}).answers;
    for (std::size_t i = 0; i < answers.size(); ++i)
      ASSERT_EQ(answers[i].verdict, i <= 50 ? Verdict::reachable : Verdict::unreachable) << engine;
  }
}

TEST(Reach, FindsShortestRuns) {
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    const Problem problem = random_problem(seed);
    const Formula& goal = problem.queries[0].goal;
    int shortest = INT32_MAX;
    for (const auto& [marking, distance] : explore(problem.net, 150).markings) {
      if (goal.holds(marking)) shortest = std::min(shortest, distance);
    }
    if (shortest == INT32_MAX) continue;
    ReachOptions options = one_thread();
    options.shortest = true;
    const Integer found = length(reach(problem, options).answers[0].witness.value().steps);
    // Brute force tries only a few of the sources with a lower bound.
    ASSERT_TRUE(found == shortest || (found < shortest && std::ranges::any_of(problem.net.places, &Place::at_least)))
        << seed << show(problem);
    ++compared;
  }
  EXPECT_GT(compared, 1000);
}

TEST(Reach, ProvesAHugeRunShortest) {
  ReachOptions options = one_thread();
  options.shortest = true;
  const Problem problem = parse_problem("a: (1)\nb: (7)\nsource (0)\ntarget (7000000000000000000000003)");
  EXPECT_EQ(length(reach(problem, options).answers[0].witness.value().steps), power(10, 24) + 3);
}

TEST(Reach, OneThreadWithASeedRepeatsItself) {
  Random random(5);
  Problem problem{random_net({40, 90, 1, 0, true, true, false, true}, random), {}, {}, {}};
  for (int i = 0; i < 12; ++i) problem.queries.push_back({"q" + std::to_string(i), random_goal(problem.net, random)});
  const auto transcript = [&] {
    std::string text;
    ReachOptions options = one_thread(9);
    options.on_answer = [&](Answer answer) {
      answer.seconds = 0;
      text += to_json(problem.net, answer);
    };
    reach(problem, options);
    return text;
  };
  const std::string first = transcript();
  for (int i = 0; i < 4; ++i) EXPECT_EQ(transcript(), first);
}

TEST(Reach, NamesASmallInvariant) {
  const Problem problem =
      parse_problem("counters free busy\ntake: (-1, 1)\ngive: (1, -1)\nsource (1, 0)\ntarget (>=1, >=1)");
  EXPECT_EQ(reach(problem, one_thread()).answers[0].invariants, std::vector<std::string>{"free + busy = 1"});
}

TEST(Reach, EachLimitGivesUnknownAndKeepsTheOtherAnswers) {
  Problem problem = hopeless();
  problem.queries.push_back({"easy", Formula::constant(true)});
  ReachOptions options;
  std::atomic<bool> cancel = false;
  options.limits.cancel = &cancel;
  options.on_answer = [&](const Answer& /*answer*/) { cancel = true; };
  const ReachResult result = reach(problem, options);
  EXPECT_EQ(result.answers[0].reason, "interrupted");
  EXPECT_EQ(result.answers[1].verdict, Verdict::reachable);
  EXPECT_EQ(reach(hopeless(), {{{.timeout = 0.1}}}).answers[0].reason, "timeout");
  EXPECT_EQ(reach(hopeless(), {{{.memory = 1}}}).answers[0].reason, "memory");
}

// The net is too large to count as small, so it is reduced for all goals, and then again for those that stay open.
TEST(Reach, AnIncompleteEngineEndsOnSeveralGoals) {
  constexpr Index kPlaces = 30;
  Problem problem;
  for (Index p = 0; p < kPlaces; ++p) problem.net.add_place("p" + std::to_string(p), p == 0 ? 2 : 0);
  for (Index p = 0; p < kPlaces; ++p)
    problem.net.add_transition("t" + std::to_string(p), {{p, 2}}, {{(p + 1) % kPlaces, 2}});
  for (const Index p : {5, 15, 25}) problem.queries.push_back({std::to_string(p), Formula::at_least({{p, 1}}, 1)});
  for (const std::string engine : {"reduce", "flows"}) {
    for (const Answer& answer : reach(problem, {one_thread(), engine}).answers)
      EXPECT_EQ(answer.reason, "the engine '" + engine + "' cannot decide it");
  }
}

TEST(Reach, AnIncompleteEngineSaysSo) {
  const Answer answer = reach(example("figure1.vas"), {{}, "reduce"}).answers[0];
  EXPECT_EQ(answer.verdict, Verdict::unknown);
  EXPECT_EQ(answer.reason, "the engine 'reduce' cannot decide it");
  EXPECT_THROW(reach(hopeless(), {{}, "magic"}), InputError);
}

TEST(Reach, RunsOnSeveralThreadsAtOnce) {
  const Problem problem = example("figure1.vas");
  std::vector<std::future<Verdict>> calls;
  for (int i = 0; i < 8; ++i)
    calls.push_back(std::async(std::launch::async, [&] { return reach(problem).answers[0].verdict; }));
  for (std::future<Verdict>& call : calls) EXPECT_EQ(call.get(), Verdict::reachable);
}

TEST(Reach, ChecksUnlessToldNotTo) {
  const Problem problem = example("mutex.vas");
  ReachOptions options = one_thread();
  EXPECT_TRUE(reach(problem, options).answers[0].checked);
  options.checking.enabled = false;
  EXPECT_FALSE(reach(problem, options).answers[0].checked);
  EXPECT_TRUE(reach(example("figure1.vas"), options).answers[0].checked);
}

TEST(Reach, PassesOnWhatACallbackThrows) {
  ReachOptions options;
  options.on_answer = [](const Answer& /*answer*/) { throw std::out_of_range("the caller's own"); };
  EXPECT_THROW(reach(example("figure1.vas"), options), std::out_of_range);
}

TEST(Reach, CombinesQuestions) {
  int decided = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Problem problem = random_problem(seed);
    Random random(seed);
    const StateSpace space = explore(problem.net);
    if (!space.is_whole) continue;
    Combination combination{.id = "mix"};
    Marking truths;
    std::vector<Formula> literals;
    for (Index i = 0; i < 3; ++i) {
      truths.emplace_back(space.reaches(combination.goals.emplace_back(random_goal(problem.net, random))).value());
      literals.push_back(random.one_in(2) ? Formula::at_least({{i, 1}}, 1) : Formula::at_most({{i, 1}}, 0));
    }
    combination.truth = (literals[0] && literals[1]) || literals[2];
    problem.combinations = {combination};
    const ReachResult result = reach(problem, {{{}, 2, seed, {}}, "auto", true, true});
    ASSERT_EQ(result.answers[1].verdict, combination.truth.holds(truths) ? Verdict::holds : Verdict::violated) << seed;
    ASSERT_TRUE(check(problem, result.certificate).accepted()) << seed;
    problem.combinations[0].truth = !combination.truth;
    ASSERT_FALSE(check(problem, result.certificate).accepted()) << seed;
    ++decided;
  }
  EXPECT_GT(decided, 50);
}

}  // namespace
}  // namespace vasco::testing
