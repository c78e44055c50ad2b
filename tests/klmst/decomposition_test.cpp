#include "klmst/decomposition.hpp"

#include <gtest/gtest.h>

#include <array>

#include "support/engines.hpp"

namespace vasco::testing {
namespace {

using klmst::Shortcuts;

// Verifies the witness or the proof, so that a verdict is right even where brute force cannot tell.
std::optional<bool> reaches(const Problem& problem, const Shortcuts& shortcuts = {}, unsigned threads = 1,
                            std::uint64_t work = 20'000'000) {
  const System system(problem.net);
  const klmst::Machine machine(system);
  const Formula& goal = problem.queries[0].goal;
  const auto verify = [&](const klmst::Graph& /*sequence*/, const std::optional<Witness>& witness) {
    EXPECT_TRUE(witness && is_witness(problem.net, goal, *witness)) << show(problem);
    return false;
  };
  klmst::Decomposition decomposition(machine, {.shortcuts = shortcuts, .with_proof = true}, {verify, {}, {}});
  try {
    Budget budget = budget_of_work(work);
    if (!decomposition.run(goal, threads, budget)) return true;
    const CheckReport report = check(problem, certificate_of(decomposition.proof(budget)));
    EXPECT_TRUE(report.accepted()) << report.claims[0].reason << "\n" << show(problem);
    return false;
  } catch (const LimitReached&) {
    return std::nullopt;
  }
}

TEST(Decomposition, AgreesWithBruteForce) {
  std::array<int, 2> verdicts{};
  int beyond_brute_force = 0;
  for (std::uint64_t seed = 0; seed < 4000; ++seed) {
    const Problem problem = random_problem(seed);
    const std::optional<bool> verdict = reaches(problem);
    if (!verdict) continue;
    const std::optional<bool> expected = explore(problem.net, 200).reaches(problem.queries[0].goal);
    ASSERT_EQ(verdict, expected.value_or(*verdict)) << seed << show(problem);
    ++verdicts.at(*verdict ? 1 : 0);
    beyond_brute_force += expected ? 0 : 1;
  }
  EXPECT_GT(verdicts[0] + verdicts[1], 3990);
  EXPECT_GT(std::min(verdicts[0], verdicts[1]), 1000);
  EXPECT_GT(beyond_brute_force, 300);
}

// Dense systems with one target marking, in which the linear system alone seldom decides.
Problem hard_problem(std::uint64_t seed, Marking* target = nullptr) {
  Random random(seed);
  const int counters = random.between(2, 4);
  Problem problem{
      random_net({counters, counters + random.between(1, 4), 3, random.between(0, 2), seed % 3 == 0}, random),
      {},
      {},
      {}};
  Marking last = problem.net.initial();
  for (int p = 0; p < counters; ++p) last[p] = random.between(0, 4);
  problem.queries.push_back({"target", Net::exactly(last)});
  if (target != nullptr) *target = last;
  return problem;
}

TEST(Decomposition, ASystemAndItsReverseGetTheSameVerdict) {
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Marking target;
    const Problem problem = hard_problem(seed, &target);
    Problem mirror{problem.net, {{"target", Net::exactly(problem.net.initial())}}, {}, {}};
    for (Index p = 0; p < target.size(); ++p) mirror.net.places[p].initial = target[p];
    for (Transition& transition : mirror.net.transitions) std::swap(transition.pre, transition.post);
    const std::optional<bool> forward = reaches(problem);
    const std::optional<bool> backward = reaches(mirror);
    if (!forward || !backward) continue;
    ASSERT_EQ(forward, backward) << seed;
    ++compared;
  }
  EXPECT_GT(compared, 1470);
}

TEST(Decomposition, NoShortcutChangesAVerdict) {
  constexpr std::array kSwitches = {
      &Shortcuts::floating_point,     &Shortcuts::try_solutions,      &Shortcuts::symbolic_cycles,
      &Shortcuts::forget_exact_parts, &Shortcuts::edges_at_once,      &Shortcuts::prune_families,
      &Shortcuts::remember,           &Shortcuts::meet_in_the_middle, &Shortcuts::leaps};
  for (std::size_t off = 0; off <= kSwitches.size(); ++off) {
    Shortcuts shortcuts;
    for (std::size_t i = 0; i < kSwitches.size(); ++i) shortcuts.*kSwitches.at(i) = i != off && off < kSwitches.size();
    int compared = 0;
    for (std::uint64_t seed = 400 * off; seed < 400 * (off + 1); ++seed) {
      const Problem problem = seed % 2 == 0 ? hard_problem(seed / 2) : random_problem(seed / 2);
      const std::optional<bool> verdict = reaches(problem, shortcuts, 1, 5'000'000);
      if (!verdict) continue;
      ASSERT_EQ(verdict, reaches(problem).value_or(*verdict)) << seed;
      ++compared;
    }
    EXPECT_GT(compared, 360) << off;
  }
}

TEST(Decomposition, ThreadsDoNotChangeAVerdict) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem = hard_problem(seed);
    const std::optional<bool> alone = reaches(problem, {}, 1, 3'000'000);
    if (!alone || *alone) continue;
    ASSERT_EQ(reaches(problem, {}, 3), false) << seed;
  }
}

TEST(Decomposition, NeverUnrollsASimpleCycle) {
  const std::string doubling =
      "a: p -> p (0, 1, -1)\nb: p -> q (0, 0, 0)\nc: q -> q (0, -1, 2)\nd: q -> p (1, 0, 0)\nsource p (0, 0, 1)\n";
  const auto target = [&](const Integer& z) { return parse_problem(doubling + "target p (70, 0, " + z.str() + ")"); };
  EXPECT_EQ(reaches(target(power(2, 70)), {}, 1, 1'000'000'000), true);
  EXPECT_EQ(reaches(target(power(2, 70) + 1), {}, 1, 1'000'000'000), false);
}

TEST(Decomposition, PeelsGuardedCyclesOfAnyLength) {
  const std::string cycle = "a: p -> q (-5, 1)\nb: q -> p (4, 0)\nsource p (1000000000000000000000, 0)\n";
  EXPECT_EQ(reaches(parse_problem(cycle + "target p (4, *)")), true);
  EXPECT_EQ(reaches(parse_problem(cycle + "target p (3, *)")), false);
}

TEST(Decomposition, HandlesCountersThatArePumpedOnDifferentRuns) {
  const std::string pumps =
      "vars u v rules u >= 1, v >= 1 -> u' = u-1, v' = v+1; u >= 1, v >= 1 -> u' = u+1, v' = v-1; "
      "u >= 2 -> u' = u+3; v >= 2 -> v' = v+3; init u = 1, v = 1 target ";
  EXPECT_EQ(reaches(parse_problem(pumps + "u >= 9")), true);
  EXPECT_EQ(reaches(parse_problem(pumps + "v >= 9")), true);
  EXPECT_EQ(reaches(parse_problem(pumps + "u >= 9, v >= 1")), false);
}

}  // namespace
}  // namespace vasco::testing
