// Runs through nested loops, and graphs that are settled from both ends.
#include "klmst/loops/loops.hpp"

#include <gtest/gtest.h>

#include <set>

#include "check/rules.hpp"
#include "support/engines.hpp"
#include "support/families.hpp"

namespace vasco::testing {
namespace {

std::size_t written_size(const Steps& steps) {
  std::size_t size = steps.size();
  for (const Step& step : steps) size += written_size(step.body);
  return size;
}

void expect_run(const Problem& problem, std::size_t most_steps, std::uint64_t work = 30'000'000) {
  const Decision decision = decide(engines::decompose, problem, {}, false, work);
  ASSERT_TRUE(decision.witness) << show(problem);
  EXPECT_TRUE(is_witness(problem.net, problem.queries[0].goal, *decision.witness)) << show(problem);
  EXPECT_LE(written_size(decision.witness->steps), most_steps) << to_string(problem.net, decision.witness->steps);
}

TEST(NestedLoops, CostAndWitnessDoNotGrowWithTheNumbers) {
  std::uint64_t seed = 0;
  for (const Integer& n :
       {Integer(5000), power(2, 30), power(2, 31) + 1, power(2, 62) - 1, power(2, 64), power(10, 30)}) {
    for (int order = 0; order < 3; ++order, ++seed) {
      expect_run(families::product(n, false, seed), 20);
      expect_run(families::doubling(n, true, false, seed), 200);
      expect_run(families::lock(n, false, seed), 60);
      expect_run(families::quorum(n, false, seed), 10);
    }
  }
}

TEST(NestedLoops, ATowerIsClimbedThoughItsLeastSolutionDoesNotFire) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) expect_run(families::tower(60, false, seed), 200);
}

// The work of a refutation, with the checker's.
std::uint64_t work_to_refute(const Problem& problem) {
  const System system(problem.net);
  engines::Job job{system, {problem.queries[0].goal}, true};
  Budget budget = budget_of_work(2'000'000'000);
  job.reach = [](Index /*goal*/, const Witness& /*run*/) { ADD_FAILURE(); };
  job.refute = [&](const std::vector<Index>& /*goals*/, const engines::Reason& reason) {
    EXPECT_NO_THROW(checker::check_refutation(system, job.goals[0], reason.proof, budget));
  };
  engines::decompose(job, budget);
  return budget.work();
}

TEST(NestedLoops, UnrollingCostsTheSameForEachRound) {
  expect_run(families::doubling(500, false, false, 0), 2001);
  EXPECT_LT(work_to_refute(families::doubling(800, false, true, 1)),
            32 * work_to_refute(families::doubling(50, false, true, 1)));
}

klmst::Errand two_loops(Random& random) {
  const int a = random.between(1, 30);
  const int b = random.between(1, 30);
  klmst::Errand errand{.passages = {{0, 0, random.between(1, 40)}, {0, 0, random.between(1, 40)}}};
  errand.actions = {{{{1, a + random.between(0, 3)}}, {{0, a}, {1, -a}}},
                    {{{0, b + random.between(0, 3)}}, {{0, -b}, {1, b}}}};
  errand.marking = {random.between(0, 40), random.between(0, 40)};
  errand.passages[1].times = std::max<Integer>(1, errand.passages[0].times * a / b + random.between(-1, 1));
  return errand;
}

bool has_order(const klmst::Errand& errand) {
  std::set<std::pair<Integer, Integer>> seen{{0, 0}};
  for (const auto& [first, second] : seen) {  // what is inserted comes later in the set
    Marking marking = errand.marking;
    add_to(marking, errand.actions[0].effect, first);
    add_to(marking, errand.actions[1].effect, second);
    if (first < errand.passages[0].times && covers(marking, errand.actions[0].pre)) seen.emplace(first + 1, second);
    if (second < errand.passages[1].times && covers(marking, errand.actions[1].pre)) seen.emplace(first, second + 1);
  }
  return seen.contains({errand.passages[0].times, errand.passages[1].times});
}

void expect_order(const klmst::Errand& errand, const Steps& steps) {
  EXPECT_TRUE(covers(errand.marking, summary(errand.actions, steps).pre));
  const std::vector<Action> counting{{{}, {{0, 1}}}, {{}, {{1, 1}}}};
  EXPECT_EQ(summary(counting, steps).effect, (Terms{{0, errand.passages[0].times}, {1, errand.passages[1].times}}));
}

TEST(NestedLoops, TwoLoopsAreOrderedExactlyIfTheyCanBe) {
  int ordered = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    Budget budget;
    const klmst::Errand errand = two_loops(random);
    const std::optional<Steps> steps = klmst::interleave(errand, budget);
    ASSERT_EQ(steps.has_value(), has_order(errand)) << seed;
    if (steps) expect_order(errand, *steps);
    if (const auto nested = klmst::nest_loops(errand, seed % 4, 500, random, budget)) expect_order(errand, *nested);
    ordered += steps ? 1 : 0;
  }
  EXPECT_TRUE(ordered > 200 && ordered < 900) << ordered;
  expect_run(families::jugs(1'000'003, 618'041, false, 0), 100'000);
}

TEST(NestedLoops, EveryRunOverLearntLoopsReplays) {
  int found = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Problem problem = random_problem(seed);
    const System system(problem.net);
    Random random(seed);
    Budget budget;
    const auto witness =
        klmst::learn_loops(klmst::Machine(system), problem.queries[0].goal, seed % 5, 60, random, budget);
    if (!witness) continue;
    ASSERT_TRUE(is_witness(problem.net, problem.queries[0].goal, *witness)) << seed << show(problem);
    ++found;
  }
  EXPECT_GT(found, 300);
}

// Stages with a choice of two or three vectors each. Some stages can be skipped. The target is any sum, or near one.
Problem stages_of_choices(Random& random, const Integer& scale) {
  constexpr int kStages = 9;
  std::string text;
  Marking target{scale * 40, scale * 40};
  for (int stage = 0; stage < kStages; ++stage) {
    for (int option = random.between(2, 3); option > 0; --option) {
      const Marking effect{scale * random.between(-30, 50), scale * random.between(-3, 3)};
      const int next = option == 3 ? std::min(stage + 2, kStages) : stage + 1;
      text += "t" + std::to_string(stage) + "_" + std::to_string(option) + ": s" + std::to_string(stage) + " -> s" +
              std::to_string(next) + " (" + effect[0].str() + ", " + effect[1].str() + ")\n";
      if (option == 1) add_to(target, sparse(effect));
    }
  }
  const Integer first = abs(target[0] + scale * random.between(0, 2));
  return parse_problem(text + "source s0 (" + (scale * 40).str() + ", " + (scale * 40).str() + ")\ntarget s9 (" +
                       first.str() + ", " + target[1].str() + ")");
}

TEST(MeetInTheMiddle, AgreesWithBruteForceAndTheChecker) {
  int met = 0;
  int reached = 0;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Problem problem = stages_of_choices(random, seed % 2 == 0 ? 1 : power(2, 62));
    const Decision decision = decide(engines::decompose, problem, {}, true, 100'000'000);
    ASSERT_TRUE(decision.reaches().has_value());
    if (decision.witness) {
      ASSERT_TRUE(is_witness(problem.net, problem.queries[0].goal, *decision.witness)) << seed;
      ++reached;
      const Json forged =
          Json::object({{"rule", "decomposition"}, {"steps", Json::list({Json::list({"meet", seed % 12})})}});
      ASSERT_FALSE(check(problem, certificate_of(forged)).accepted()) << seed;
      continue;
    }
    ASSERT_EQ(explore(problem.net, 100'000).reaches(problem.queries[0].goal), false) << seed;
    ASSERT_TRUE(check(problem, certificate_of(decision.reason->proof)).accepted()) << seed;
    met += decision.reason->proof.dump().find("meet") != std::string::npos ? 1 : 0;
  }
  EXPECT_GT(met, 1);
  EXPECT_GT(reached, 5);
}

TEST(SharedProofs, AGraphCannotCiteItselfOrAnother) {
  const Problem problem = parse_problem("a: p -> q (1)\nb: p -> q (2)\nsource p (0)\ntarget q (2)");
  const auto failure = [&](const Json& steps) {
    return check(problem, certificate_of(Json::object({{"rule", "decomposition"}, {"steps", steps}}))).claims[0].reason;
  };
  const Json name = Json::list({"name"});
  const Json again = Json::list({"again", 0});
  const Json values = Json::list({0, 0});
  const Json copies = Json::list({Json(), Json(), Json::list({2, 0, values, Json::list({3})}),
                                  Json::list({3, 0, Json::list({0, 1}), Json::list({Json()})})});
  EXPECT_NE(failure(Json::list({name, again})).find("not yet refuted"), std::string::npos);
  EXPECT_NE(failure(Json::list({Json::list({"choose", 1}), name, Json::list({"unfold", "forward", copies}),
                                Json::list({"empty"}), again}))
                .find("is another"),
            std::string::npos);
  EXPECT_NE(failure(Json::list({Json::list({"keep", 0})})).find("unknown rule"), std::string::npos);
}

}  // namespace
}  // namespace vasco::testing
