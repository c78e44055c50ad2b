// Numbers at the edges of machine words, in systems with several states and nested loops, through the public calls.
#include <gtest/gtest.h>

#include "support/nets.hpp"

namespace vasco::testing {
namespace {

Integer large_number(Random& random) {
  const std::vector<Integer> edges{power(2, 30), power(2, 31), power(2, 62), power(2, 64), power(10, 30)};
  return edges[random.below(edges.size())] + random.between(-2, 2);
}

// The limits only keep a failure from hanging.
const Limits kGenerous{.timeout = 120, .memory = std::size_t{4} << 30U};

Answer answer_of(const Problem& problem, const std::string& engine) {
  ReachOptions options{{.limits = kGenerous, .threads = 1}};
  options.engine = engine;
  return reach(problem, options).answers.front();
}

// Two loops behind a row of doors. The planted run goes in, takes both loops a large number of times, and comes back.
Problem behind_doors(Random& random) {
  const int doors = random.between(8, 14);
  const auto state = [](int number) { return "q" + std::to_string(number); };
  std::string text;
  for (int i = 0; i < doors; ++i) {
    text += "in" + std::to_string(i) + ": " + state(i) + " -> " + state(i + 1) + " (0, 0)\n";
    text += "out" + std::to_string(i) + ": " + state(i + 1) + " -> " + state(i) + " (0, 0)\n";
  }
  const int cost = random.between(2, 4);
  const std::string loop = state(doors) + " -> " + state(doors);
  text += "a: " + loop + " (1, 1)\nb: " + loop + " (-1, " + std::to_string(-cost) + ")\n";
  const Integer times = large_number(random);
  return parse_problem(text + "source q0 (0, 0)\ntarget q0 (" + (times * (cost - 1)).str() + ", 0)");
}

// Every number of the system, times the factor. Its runs stay the same.
Problem scaled_problem(Problem problem, Marking target, const Integer& factor) {
  const auto is_counter = [&](Index p) { return problem.net.places[p].role == Place::Role::counter; };
  for (Index p = 0; p < target.size(); ++p) {
    if (!is_counter(p)) continue;
    problem.net.places[p].initial *= factor;
    target[p] *= factor;
  }
  for (Transition& transition : problem.net.transitions) {
    for (Terms* arcs : {&transition.pre, &transition.post}) {
      for (Term& arc : *arcs) arc.value *= is_counter(arc.index) ? factor : 1;
    }
  }
  problem.queries = {{"target", Net::exactly(target)}};
  return problem;
}

TEST(LargeNumbers, APlantedRunBehindDoorsIsFound) {
  for (std::uint64_t seed = 0; seed < 15; ++seed) {
    Random random(seed);
    const Problem problem = behind_doors(random);
    for (const char* engine : {"klmst", "auto"})
      EXPECT_EQ(answer_of(problem, engine).verdict, Verdict::reachable) << show(problem);
  }
}

TEST(LargeNumbers, AClosureThatFitsNoMemoryIsPartialAndNotEmpty) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Problem problem = behind_doors(random);
    for (const bool check : {true, false}) {
      const Closure words = closure(problem.net, problem.queries[0].goal, {kGenerous, 1, {}, check});
      EXPECT_EQ(words.limit, "memory") << show(problem);
    }
  }
}

TEST(LargeNumbers, ScalingChangesNeitherVerdictNorClosure) {
  std::array<int, 2> verdicts{};
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const Problem shape{random_net({.counters = 2, .actions = 5, .states = 2, .bounded = true}, random), {}, {}, {}};
    const StateSpace space = explore(shape.net, 40);
    if (!space.is_whole) continue;
    Marking target = std::next(space.markings.begin(), random.below(space.markings.size()))->first;
    if (seed % 2 == 0) std::swap(target[0], target[1]);
    const Problem small = scaled_problem(shape, target, 1);
    const Problem large = scaled_problem(shape, target, large_number(random));
    const bool reachable = space.markings.contains(target);
    ++verdicts.at(reachable ? 1 : 0);
    for (const char* engine : {"klmst", "auto"})
      ASSERT_EQ(answer_of(large, engine).verdict, reachable ? Verdict::reachable : Verdict::unreachable) << show(large);
    const Closure words = closure(large.net, large.queries[0].goal, {kGenerous, 1});
    EXPECT_TRUE(words.checked) << words.limit << show(large);
    EXPECT_EQ(to_string(words), to_string(closure(small.net, small.queries[0].goal, {kGenerous, 1}))) << show(large);
  }
  EXPECT_GT(std::min(verdicts[0], verdicts[1]), 20);
}

}  // namespace
}  // namespace vasco::testing
