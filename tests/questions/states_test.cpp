#include "vasco/states.hpp"

#include <gtest/gtest.h>

#include <set>

#include "questions/states/census.hpp"
#include "questions/states/merging.hpp"
#include "support/processes.hpp"

namespace vasco::testing {
namespace {

using CountMethod = std::function<void(census::Census&, Budget&)>;
using Figures = std::vector<std::optional<OmegaNumber>>;

constexpr std::size_t kMostCounted = 600;

StatesOptions counting_options(std::size_t list = 0) {
  StatesOptions options{{.threads = 1, .seed = 1}};
  options.list = list;
  return options;
}

// One method alone, for a bounded amount of its own work. Without queries, it is asked the four questions.
StatesResult count_with(const CountMethod& method, const Problem& problem, std::size_t list = 0) {
  constexpr std::uint64_t kMostWork = 20'000'000;
  const StatesOptions options = counting_options(list);
  const bool whole = problem.queries.empty();
  census::Census census(std::vector<std::string>(whole ? 4 : problem.queries.size()), options);
  census.take(problem, whole);
  const auto run = [&](Budget& budget) {
    budget.on_poll = [&budget, poll = budget.on_poll] {
      if (budget.work() > kMostWork) throw LimitReached("work");
      poll();
    };
    method(census, budget);
  };
  census.solver.add({.name = "method", .run = run, .weight = census.weight(1)});
  StatesResult result = census.run();
  EXPECT_EQ(result.faults, std::vector<std::string>());
  return result;
}

Figures figures_in(const StatesResult& result) {
  Figures figures;
  for (const Count& count : result.counts) figures.push_back(count.value);
  return figures;
}

Figures figures_by_brute_force(const Net& net, const StateSpace& space) {
  Integer firings;
  Integer in_a_place;
  Integer in_a_marking;
  for (const auto& [marking, distance] : space.markings) {
    for (Index t = 0; t < net.transitions.size(); ++t) firings += fire(net, marking, t) ? 1 : 0;
    Integer total;
    for (Index p = 0; p < marking.size(); ++p) {
      if (net.places[p].role != Place::Role::counter) continue;
      in_a_place = std::max(in_a_place, marking[p]);
      total += marking[p];
    }
    in_a_marking = std::max(in_a_marking, total);
  }
  return {Integer(space.markings.size()), firings, in_a_place, in_a_marking};
}

TEST(States, EachMethodCountsAsBruteForceDoes) {
  int compared = 0;
  int shrunk = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem{random_bounded_net(seed)};
    const StateSpace space = explore(problem.net, kMostCounted);
    if (!space.is_whole) continue;
    const Figures expected = figures_by_brute_force(problem.net, space);
    for (const CountMethod method : {census::count_by_diagram, census::count_by_search, census::count_by_firing})
      ASSERT_EQ(figures_in(count_with(method, problem)), expected) << seed << show(problem);
    ASSERT_EQ(figures_in(count_states(problem.net, counting_options())), expected) << seed;
    ++compared;
    Budget budget;
    const System system(problem.net);
    shrunk +=
        census::merged(system, std::vector(system.places(), true), budget).widths.size() < system.places() ? 1 : 0;
  }
  EXPECT_GT(compared, 250);
  EXPECT_GT(shrunk, 100);
}

TEST(States, TheSolverFindsTheMostTokens) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Problem problem{random_bounded_net(seed)};
    const StateSpace space = explore(problem.net, kMostCounted);
    if (!space.is_whole) continue;
    const Figures expected = figures_by_brute_force(problem.net, space);
    const StatesResult result = count_with(census::walk_about, problem);
    for (const Index question : {census::kMostInAPlace, census::kMostInAMarking}) {
      ASSERT_EQ(result.counts[question].value, expected[question]) << seed << show(problem);
      ASSERT_TRUE(result.counts[question].checked);
    }
  }
}

TEST(States, EachMethodListsTheMarkingsOfAGoal) {
  const CountMethod one_by_one = [](census::Census& census, Budget& budget) { census::enumerate(census, 0, budget); };
  int several = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Problem problem{random_bounded_net(seed)};
    const StateSpace space = explore(problem.net, kMostCounted);
    if (!space.is_whole) continue;
    Random random(seed);
    problem.queries.push_back({"target", seed % 4 == 0 ? problem.net.deadlock() : random_goal(problem.net, random)});
    std::set<Marking> expected;
    for (const auto& [marking, distance] : space.markings) {
      if (problem.queries[0].goal.holds(marking)) expected.insert(marking);
    }
    std::vector<CountMethod> methods{census::count_by_diagram};
    if (!expected.empty()) methods.insert(methods.end(), {census::count_by_search, census::count_by_firing});
    if (expected.size() < 6) methods.push_back(one_by_one);
    several += expected.size() > 1 ? 1 : 0;
    for (const CountMethod& method : methods) {
      const Count count = count_with(method, problem, kMostCounted).counts[0];
      ASSERT_EQ(count.value, OmegaNumber(Integer(expected.size()))) << seed << show(problem);
      ASSERT_EQ(std::set(count.markings.begin(), count.markings.end()), expected) << seed;
      ASSERT_TRUE(count.checked || !expected.empty()) << seed;
    }
    ASSERT_EQ(count_markings(problem, counting_options(2)).counts[0].markings.size(),
              std::min<std::size_t>(2, expected.size()));
  }
  EXPECT_GT(several, 25);
}

TEST(States, AreInfiniteExactlyWhereAPlaceHasNoBound) {
  std::map<bool, int> seen;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem{random_problem(seed).net};
    const StateSpace space = explore(problem.net, kMostCounted);
    const StatesResult result = count_states(problem.net, counting_options(5));
    ASSERT_TRUE(result.complete() && result.faults.empty()) << seed << show(problem);
    const Count& markings = result.counts[census::kMarkings];
    const bool is_infinite = markings.value == OmegaNumber::omega();
    ++seen[is_infinite];
    if (space.is_whole) {
      ASSERT_EQ(figures_in(result), figures_by_brute_force(problem.net, space)) << seed;
    }
    const auto has_no_bound = [](const Bound& bound) { return bound.bound == OmegaNumber::omega(); };
    ASSERT_EQ(std::ranges::any_of(bounds(problem, {{.threads = 1, .seed = 1}}), has_no_bound), is_infinite) << seed;
    if (!is_infinite) continue;
    ASSERT_TRUE(markings.checked);
    ASSERT_EQ(std::set(markings.markings.begin(), markings.markings.end()).size(), 5U);
    if (!System(problem.net).open.empty()) continue;
    ASSERT_EQ(figures_in(count_with(census::look_for_growth, problem)), Figures(4, OmegaNumber::omega())) << seed;
  }
  EXPECT_GT(std::min(seen[true], seen[false]), 40);
}

TEST(States, CountsTheTargetsOfAnInfiniteNet) {
  const auto counted = [](const std::string& target) {
    Problem problem = parse_problem("counters x y\nup: (2, 0)\nover: (-3, 1)\nsource (0, 0)\n");
    problem.queries = {{"target", parse_target(problem.net, target)}};
    const Count count = count_markings(problem, counting_options(4)).counts[0];
    for (const Marking& marking : count.markings) {
      EXPECT_TRUE(problem.queries[0].goal.holds(marking) && (marking[0] + marking[1]) % 2 == 0) << target;
      EXPECT_EQ(std::ranges::count(count.markings, marking), 1) << target;
    }
    return std::pair(count.value.value(), count.markings.size());
  };
  using Counted = std::pair<OmegaNumber, std::size_t>;
  EXPECT_EQ(counted("x + y <= 4"), Counted(9, 4));
  EXPECT_EQ(counted("x = 1 and y = 2"), Counted(0, 0));
  EXPECT_EQ(counted("y = 3"), Counted(OmegaNumber::omega(), 4));
  EXPECT_EQ(counted("y = 0 and x >= 1000000"), Counted(OmegaNumber::omega(), 4));
}

TEST(States, AnOpenSourceNeedNotFire) {
  const Problem problem = parse_problem("a: (-1, -1)\nsource (*, 0)\n");
  const OmegaNumber omega;
  EXPECT_EQ(figures_in(count_states(problem.net, counting_options())), Figures({omega, 0, omega, omega}));
}

// The tokens go round three places: there are (n + 1)(n + 2)/2 markings, and each step is enabled in n(n + 1)/2 of
// them.
TEST(States, CountsAreOfAnySize) {
  for (const Integer& n : {power(2, 30), power(2, 62), power(2, 64), power(10, 30)}) {
    const Problem ring = parse_problem("a: (-1, 1, 0)\nb: (0, -1, 1)\nc: (1, 0, -1)\nsource (" + n.str() + ", 0, 0)\n");
    EXPECT_EQ(figures_in(count_states(ring.net, counting_options())),
              Figures({(n + 1) * (n + 2) / 2, 3 * n * (n + 1) / 2, n, n}));
  }
}

TEST(States, FollowInhibitorAndResetArcs) {
  Net net;
  const Index x = net.add_place("x");
  const Index done = net.add_place("done");
  net.transitions[net.add_transition("up", {}, {{x, 1}})].inhibitors = {{x, 3}, {done, 1}};
  Transition& finish = net.transitions[net.add_transition("finish", {{x, 2}}, {{done, 1}})];
  finish.resets = {x};
  EXPECT_EQ(figures_in(count_states(net, counting_options())), Figures({5, 5, 3, 3}));
  const std::string dot = graph_to_dot(net);
  EXPECT_NE(dot.find("m2 -> m4 [label=\"finish\"]\n  m3 -> m4 [label=\"finish\"]"), std::string::npos) << dot;
}

TEST(States, SpecialArcsCountAsTheirPlainFormDoes) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Problem problem{random_processes(random)};
    if (!explore(problem.net, kMostCounted).is_whole) continue;
    for (Transition& transition : problem.net.transitions) {
      const Index p = random.below(problem.net.places.size());
      if (random.one_in(3)) transition.inhibitors = {{p, random.between(1, 2)}};
      if (random.one_in(6)) transition.resets = {random.below(problem.net.places.size())};
    }
    ASSERT_EQ(figures_in(count_states(problem.net, counting_options())),
              figures_in(count_with(census::count_by_firing, problem)))
        << seed;
  }
}

TEST(States, TheGraphHasEachMarkingAndEachStep) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Net net = random_bounded_net(seed);
    const StateSpace space = explore(net, 100);
    if (!space.is_whole) continue;
    std::set<std::pair<Marking, Marking>> steps;
    for (const auto& [marking, distance] : space.markings) {
      for (Index t = 0; t < net.transitions.size(); ++t) {
        if (const std::optional<Marking> next = fire(net, marking, t)) steps.emplace(marking, *next);
      }
    }
    const std::string dot = graph_to_dot(net, {.most_nodes = space.markings.size()});
    std::size_t lines = 0;
    for (std::size_t at = dot.find("\n  m"); at != std::string::npos; at = dot.find("\n  m", at + 1)) ++lines;
    ASSERT_EQ(lines, space.markings.size() + steps.size()) << seed;
    ASSERT_THROW(graph_to_dot(net, {.most_nodes = space.markings.size() - 1}), InputError);
  }
}

}  // namespace
}  // namespace vasco::testing
