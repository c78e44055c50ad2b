#include "engines/sat/sat.hpp"

#include <gtest/gtest.h>

#include "check/propagation.hpp"
#include "engines/sat/processes.hpp"
#include "support/engines.hpp"

namespace vasco::testing {
namespace {

using checker::Cube;

// Processes of one token each, whose moves read or move with another process.
Net communicating_net(Random& random) {
  constexpr Index kStates = 3;
  const Index processes = 3 + random.below(3);
  Net net;
  for (Index p = 0; p < processes * kStates; ++p) net.add_place("p" + std::to_string(p), p % kStates == 0 ? 1 : 0);
  const auto state_of = [&](Index process) { return Term{process % processes * kStates + random.below(kStates), 1}; };
  for (Index t = 0; t < 5 * processes; ++t) {
    const Index other = t + 1 + random.below(processes - 1);
    const Term met = state_of(other);
    net.add_transition("t" + std::to_string(t), {state_of(t), met},
                       {state_of(t), random.one_in(2) ? met : state_of(other)});
  }
  return net;
}

Formula goal_on_processes(const Net& net, Random& random) {
  const auto place = [&] { return Term{random.below(net.places.size()), 1}; };
  if (random.one_in(5)) return net.deadlock();
  if (random.one_in(3)) return Formula::at_least({place(), place(), place(), place()}, 3);
  return Formula::at_least({place()}, 1) && Formula::at_least({place()}, 1) && random_goal(net, random, 1);
}

TEST(Sat, BothEnginesDecideSafeNetsAsBruteForceDoes) {
  int with_cubes = 0;
  int with_derived = 0;
  int long_runs = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed);
    Problem problem{communicating_net(random)};
    const Formula goal = problem.queries.emplace_back(Query{"target", goal_on_processes(problem.net, random)}).goal;
    const bool truth = explore(problem.net, 1000).reaches(goal).value();
    const Decision induction = decide(engines::search_by_induction, problem, {}, true, 1'000'000'000);
    ASSERT_EQ(induction.reaches(), truth) << seed << show(problem);
    const Decision unrolling = decide(engines::search_by_unrolling, problem, {}, true, truth ? 100'000'000 : 300'000);
    ASSERT_EQ(unrolling.witness.has_value(), truth) << seed << show(problem);
    if (truth) {
      ASSERT_TRUE(is_witness(problem.net, goal, *induction.witness) &&
                  is_witness(problem.net, goal, *unrolling.witness));
      long_runs += length(induction.witness->steps) > 3 ? 1 : 0;
      continue;
    }
    const Json& proof = induction.reason->proof;
    const CheckReport report = check(problem, certificate_of(proof));
    ASSERT_TRUE(report.accepted()) << seed << report.claims[0].reason << show(problem);
    with_cubes += proof["cubes"].items().size() > 2 ? 1 : 0;
    with_derived +=
        std::ranges::any_of(proof["derived"].items(), [](const Json& cube) { return cube.items().size() > 2; });
  }
  EXPECT_GT(with_cubes, 30);
  EXPECT_GT(with_derived, 20);
  EXPECT_GT(long_runs, 20);
}

TEST(Sat, InductionIsExactPastAMachineWord) {
  for (const std::uint64_t bits : {31, 32, 62, 63, 64, 200}) {
    const Integer step = power(2, bits);
    const auto problem = [&](const Integer& target) {
      return parse_problem("a: (-1, " + step.str() + ")\nsource (3, 0)\ntarget (*, >=" + target.str() + ")");
    };
    const Problem reachable = problem(3 * step);
    const Problem beyond = problem(3 * step + 1);
    const Decision run = decide(engines::search_by_induction, reachable, {}, true, 10'000'000);
    EXPECT_TRUE(is_witness(reachable.net, reachable.queries[0].goal, run.witness.value())) << bits;
    const std::string proof =
        certificate_of(decide(engines::search_by_induction, beyond, {}, true, 10'000'000).reason.value().proof);
    EXPECT_TRUE(check(beyond, proof).accepted()) << bits;
    EXPECT_FALSE(check(reachable, proof).accepted()) << bits;
  }
}

TEST(Sat, UnrollingWorksInAWindowAroundALargeStart) {
  const Problem problem =
      parse_problem("a: (-1, 1)\nsource (100000000000000000000, 0)\ntarget (99999999999999999993, 7)");
  const Decision decision = decide(engines::search_by_unrolling, problem, {}, false, 10'000'000);
  EXPECT_TRUE(is_witness(problem.net, problem.queries[0].goal, decision.witness.value()));
}

TEST(Sat, AProcessNeverHoldsTwoTokens) {
  int losing = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Net net = seed % 4 == 0 ? communicating_net(random) : random_problem(seed).net;
    const StateSpace space = explore(net, 100);
    Budget budget;
    std::set<Index> covered;
    for (const auto& [places, keeps_its_token] : engines::sat::processes_of(System(net), budget)) {
      Terms tokens;
      for (const Index p : places) tokens.push_back({p, 1});
      const Formula holds = keeps_its_token ? Formula::equal(tokens, 1) : Formula::at_most(tokens, 1);
      ASSERT_NE(space.reaches(!holds), true) << seed;
      covered.insert(places.begin(), places.end());
      losing += keeps_its_token ? 0 : 1;
    }
    ASSERT_TRUE(seed % 4 != 0 || covered.size() == net.places.size()) << seed;
  }
  EXPECT_GT(losing, 10);
}

// Against all points of a small grid.
TEST(Propagation, RefutesOnlyCubesWithoutAPoint) {
  constexpr Index kVariables = 3;
  constexpr int kWidth = 7;
  int refuted = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const auto random_cube = [&] {
      Cube cube(1 + random.below(3));
      for (checker::Literal& literal : cube) literal = {random.below(2 * kVariables), random.between(-2, 2)};
      return cube;
    };
    std::vector<Marking> points;  // by side
    for (int code = 0; code < kWidth * kWidth * kWidth; ++code) {
      Marking& point = points.emplace_back();
      for (int rest = code; point.size() < std::size_t{2} * kVariables; rest /= kWidth)
        point.insert(point.end(), {rest % kWidth - kWidth / 2, kWidth / 2 - rest % kWidth});
    }
    const auto is_in = [](const Cube& cube) {
      return [cube](const Marking& point) {
        return std::ranges::all_of(cube, [&](const auto& literal) { return point[literal.side] >= literal.least; });
      };
    };
    Budget budget;
    checker::Propagation known(kVariables, budget);
    for (int step = 0; step < 6; ++step) {
      const Cube cube = random_cube();
      const Inequality sum{normalised({{cube[0].side, random.between(1, 2)}, {cube.back().side, 1}}), cube[0].least};
      if (random.one_in(3)) {
        known.cap(sum);
        std::erase_if(points, [&](const Marking& point) { return dot(sum.terms, point) > sum.bound; });
      } else {
        known.exclude(cube);
        std::erase_if(points, is_in(cube));
        ASSERT_TRUE(known.refutes(cube)) << seed;
      }
      const Cube asked = random_cube();
      if (!known.refutes(asked)) continue;
      ASSERT_TRUE(std::ranges::none_of(points, is_in(asked))) << seed;
      refuted += points.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(refuted, 1000);
}

// The plain loop over all cubes, on sets of literals.
bool naive_propagation_refutes(const std::vector<Cube>& excluded, const Cube& cube) {
  std::set<checker::Literal> known(cube.begin(), cube.end());
  const auto holds = [&](const checker::Literal& literal) {
    return std::ranges::any_of(known,
                               [&](const auto& one) { return one.side == literal.side && one.least >= literal.least; });
  };
  for (std::size_t before = 0; before != known.size();) {
    before = known.size();
    for (const Cube& other : excluded) {
      std::set<checker::Literal> open(other.begin(), other.end());
      std::erase_if(open, holds);
      if (open.empty()) return true;
      if (open.size() == 1) known.insert(!*open.begin());
    }
  }
  return std::ranges::any_of(known, [&](const auto& literal) { return holds(!literal); });
}

// A proof that the SAT solver can follow must not be too much for the checker.
TEST(Propagation, RefutesAllThatThePlainLoopDoes) {
  constexpr Index kVariables = 4;
  int refuted = 0;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const auto random_cube = [&](Index least_size) {
      Cube cube(least_size + random.below(3));
      for (checker::Literal& literal : cube) literal = {random.below(2 * kVariables), random.between(0, 1)};
      return cube;
    };
    Budget budget;
    checker::Propagation known(kVariables, budget);
    std::vector<Cube> excluded;
    for (int step = 0; step < 12; ++step) {
      known.exclude(excluded.emplace_back(random_cube(2)));
      const Cube asked = random_cube(1);
      const bool expected = naive_propagation_refutes(excluded, asked);
      ASSERT_EQ(known.refutes(asked), expected) << seed;
      refuted += expected ? 1 : 0;
    }
  }
  EXPECT_GT(refuted, 5000);
}

}  // namespace
}  // namespace vasco::testing
