#include <gtest/gtest.h>

#include <set>

#include "check/rules.hpp"
#include "engines/diagram/layers.hpp"
#include "engines/diagram/race.hpp"
#include "engines/diagram/reachable.hpp"
#include "engines/diagram/trace.hpp"
#include "support/engines.hpp"
#include "support/processes.hpp"

namespace vasco::testing {
namespace {

using engines::ReachableSet;
namespace dd = engines::diagram;

constexpr std::size_t kMostInADiagram = 600;

// Empty if the checker accepts it.
std::string diagram_failure(const System& system, const Formula& goal, const Json& proof) {
  try {
    Budget budget;
    checker::check_diagram({system, goal, {}}, proof, budget);
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

std::set<Marking> markings_where(const StateSpace& space, const Formula& formula) {
  std::set<Marking> result;
  for (const auto& [marking, distance] : space.markings) {
    if (formula.holds(marking)) result.insert(marking);
  }
  return result;
}

Json proof_of_set(const System& system, const std::set<Marking>& markings) {
  Budget budget;
  auto at = markings.begin();
  const auto next = [&](Terms& marking) {
    if (at == markings.end()) return false;
    marking = sparse(*at++);
    return true;
  };
  return engines::proof_of_markings(system, next, budget);
}

TEST(Diagram, AnswersAsBruteForceDoes) {
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Net net = random_bounded_net(seed);
    const StateSpace space = explore(net, kMostInADiagram);
    if (!space.is_whole) continue;
    ++compared;
    const System system(net);
    Budget budget;
    const auto set = ReachableSet::of(system, budget);
    ASSERT_TRUE(set) << seed;
    Random random(seed);
    for (const Formula& goal : {Formula(), net.deadlock(), random_goal(net, random, 3), random_goal(net, random, 3)}) {
      const std::set<Marking> expected = markings_where(space, goal);
      const ReachableSet::Set part = set->where(set->all(), goal);
      const std::vector<Marking> listed = set->list(part, kMostInADiagram + 1);
      ASSERT_EQ(std::set(listed.begin(), listed.end()), expected) << seed;
      ASSERT_EQ(set->count(part, {{}}), listed.size()) << seed;
      ASSERT_EQ(diagram_failure(system, goal, set->proof()), expected.empty() ? "" : "the set meets the goal") << seed;
      const std::optional<Marking> found = set->find(set->all(), goal);
      ASSERT_EQ(found.has_value(), !expected.empty()) << seed;
      if (!found) continue;
      ASSERT_TRUE(is_witness(net, goal, set->run_to(*found).value())) << seed;
    }
    Terms sum;
    for (Index p = 0; p < system.places(); ++p) {
      if (random.one_in(3)) sum.push_back({p, random.one_in(4) ? -2 : random.between(1, 3)});
    }
    Integer greatest = dot(sum, system.initial);
    for (const auto& [marking, distance] : space.markings) greatest = std::max(greatest, dot(sum, marking));
    ASSERT_EQ(set->greatest(sum), greatest) << seed;
  }
  EXPECT_GT(compared, 300);
}

// Also with many pauses, and a collection after each.
TEST(Diagram, IsTheSameUnderAnySplitAndOrder) {
  int freed = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Net net = random_bounded_net(seed);
    const StateSpace space = explore(net, kMostInADiagram);
    if (!space.is_whole) continue;
    const System system(net);
    Random random(seed);
    dd::Groups order(system.places());
    for (Index p = 0; p < system.places(); ++p) order[random.below(order.size())].push_back(p);
    std::erase(order, std::vector<Index>());
    Budget budget;
    dd::Attempt thrifty(system, order, {}, budget);
    for (std::uint64_t work = 1; thrifty.advance(work) != dd::Fixpoint::Outcome::done; work += 20 + work / 4)
      thrifty.fixpoint.collect_at = 0;
    const dd::Layers layers(thrifty.nodes, thrifty.levels, thrifty.fixpoint.result(), budget);
    ASSERT_EQ(layers.count_covering({{}}, {}), space.markings.size()) << seed;
    ASSERT_EQ(diagram_failure(system, Formula::constant(false), layers.proof()), "") << seed;
    const std::size_t kept = thrifty.nodes.size();
    const Marking& last = space.markings.rbegin()->first;
    const std::vector<Index> word = dd::Tracer(thrifty, system).word_to(thrifty.levels.values_of(sparse(last)));
    ASSERT_EQ(replay(net, {system.initial, compressed(word)}), last) << seed;
    dd::Attempt lavish(system, order, {}, budget);
    ASSERT_EQ(lavish.advance(1'000'000'000), dd::Fixpoint::Outcome::done);
    freed += kept < lavish.nodes.size() ? 1 : 0;
  }
  EXPECT_GT(freed, 10);
}

TEST(Diagram, TheCheckerAcceptsExactlyTheClosedSets) {
  std::map<bool, int> verdicts;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Net net = random_bounded_net(seed);
    const System system(net);
    Random random(seed);
    std::set<Marking> markings = markings_where(explore(net, 100), {});
    net.places[random.below(net.places.size())].initial += 1;
    if (random.one_in(2)) markings.merge(markings_where(explore(net, 100), {}));
    if (random.one_in(2) && markings.size() > 1)
      markings.erase(std::next(markings.begin(), random.below(markings.size())));
    bool is_proof = markings.contains(system.initial);
    for (const Marking& marking : markings) {
      for (Index t = 0; t < net.transitions.size(); ++t)
        is_proof = is_proof && markings.contains(fire(net, marking, t).value_or(marking));
    }
    const std::string failure = diagram_failure(system, Formula::constant(false), proof_of_set(system, markings));
    ASSERT_EQ(failure.empty(), is_proof) << seed << failure;
    ++verdicts[is_proof];
  }
  EXPECT_GT(std::min(verdicts[true], verdicts[false]), 150);
}

TEST(Diagram, TheCheckerRefusesMalformedGroups) {
  Net net;
  net.add_place("a", 1);
  net.add_place("b");
  net.add_place("c");
  net.add_transition("t", {{0, 1}}, {{1, 1}});
  const auto failure = [&](const Json& places, const Json& markings, const Json& edges, const Json& classes) {
    const Json order = Json::list({2, Json::list({places, markings})});
    const Json nodes = Json::list({Json::list({0, 0}), edges});
    return diagram_failure(System(net), Formula::at_least({{0, 1}, {1, 1}}, 2),
                           Json::object({{"order", order}, {"classes", classes}, {"nodes", nodes}}));
  };
  const Json places = Json::list({0, 1});
  const Json a = Json::list({0, 1});
  const Json b = Json::list({1, 1});
  const Json edges = Json::list({0, 1, 1, 1});
  const Json none = Json::list();
  EXPECT_EQ(failure(places, Json::list({a, b}), edges, none), "");
  EXPECT_EQ(failure(places, Json::list({a, b}), Json::list({0, 1}), none), "action 0: it leads out of the set");
  EXPECT_EQ(failure(places, Json::list({a, a}), edges, none), "a level lists a marking twice");
  EXPECT_EQ(failure(places, Json::list({a, Json::list({2, 1})}), edges, none), "a value is no marking of its level");
  EXPECT_EQ(failure(places, Json::list({a, Json::list({1, -1})}), edges, none), "a value is no marking of its level");
  EXPECT_EQ(failure(places, Json::list({a}), edges, none), "node 2: an index is not below 1");
  EXPECT_EQ(failure(Json::list({0, 1, 2}), Json::list({a, b}), edges, none), "the order repeats a place");
  EXPECT_EQ(failure(Json::list({0}), Json::list({a}), edges, none), "the order has the wrong length");
  EXPECT_EQ(failure(places, Json::list({a, b}), edges, Json::list({Json::list({0, 1, 1})})),
            "a place of a group has classes");
}

TEST(Diagram, TakesTokensOfAnySize) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Net net = random_bounded_net(seed);
    const StateSpace space = explore(net, kMostInADiagram);
    if (!space.is_whole) continue;
    const Integer factor = power(2, std::vector<std::uint64_t>{30, 31, 62, 64, 100}[seed % 5]);
    System system(net);
    for (Integer& tokens : system.initial) tokens *= factor;
    for (Action& action : system.actions) action = {scaled(action.pre, factor), scaled(action.effect, factor)};
    Budget budget;
    const auto set = ReachableSet::of(system, budget);
    ASSERT_EQ(set->count(set->all(), {{}}), space.markings.size()) << seed;
    const Integer greatest = set->greatest({{0, 1}});
    ASSERT_EQ(greatest, space.markings.rbegin()->first[0] * factor) << seed;
    const Marking fullest = set->find(set->all(), Formula::at_least({{0, 1}}, greatest)).value();
    ASSERT_EQ(replay(system, set->run_to(fullest).value()), fullest) << seed;
    ASSERT_FALSE(set->run_to(Marking(system.places(), 1))) << seed;
    ASSERT_EQ(diagram_failure(system, Formula::at_least({{0, 1}}, greatest + 1), set->proof()), "") << seed;
  }
}

TEST(Diagram, ThresholdsTakeGuardsOfAnySize) {
  for (const std::uint64_t bits : {30, 64, 100}) {
    const std::string taken = power(2, bits).str();
    const Problem problem = parse_problem("a: (2, 0)\nb: (-" + taken + ", 2)\nsource (0, 0)\ntarget (*, 1)\n");
    const Decision decision = decide(engines::abstract_by_thresholds, problem, {}, true, 1'000'000);
    ASSERT_EQ(diagram_failure(System(problem.net), problem.queries[0].goal, decision.reason.value().proof), "");
  }
}

TEST(Diagram, GivesEachProcessAndItsFlagOneLevel) {
  constexpr Index kProcesses = 4;
  Net net;
  for (const char* kind : {"idle", "waiting", "critical", "busy"}) {
    for (Index i = 0; i < kProcesses; ++i) net.add_place(kind + std::to_string(i), net.places.size() < kProcesses);
  }
  dd::Groups expected;
  for (Index idle = 0; idle < kProcesses; ++idle) {
    const Index waiting = idle + kProcesses;
    const Index critical = waiting + kProcesses;
    const Index busy = critical + kProcesses;
    const Index neighbour = (idle + 1) % kProcesses;
    const std::string name = std::to_string(idle);
    net.add_transition("ask" + name, {{idle, 1}}, {{waiting, 1}, {busy, 1}});
    net.add_transition("enter" + name, {{waiting, 1}, {neighbour, 1}}, {{critical, 1}, {neighbour, 1}});
    net.add_transition("leave" + name, {{critical, 1}, {busy, 1}}, {{idle, 1}});
    expected.push_back({idle, waiting, critical, busy});
  }
  Budget budget;
  EXPECT_EQ(dd::groups_of(System(net), dd::Grouping::processes, budget), expected);
}

// One action changes every level, so each operation goes all the way down.
TEST(Diagram, RecursesThroughMoreLevelsThanAStackHolds) {
  constexpr Index kPlaces = 50'000;
  System system;
  system.initial.assign(kPlaces, 1);
  Action& drain = system.actions.emplace_back();
  dd::Groups order;
  for (Index p = 0; p < kPlaces; ++p) {
    drain.pre.push_back({p, 1});
    drain.effect.push_back({p, -1});
    order.push_back({p});
  }
  Budget budget;
  dd::Attempt attempt(system, order, {}, budget);
  ASSERT_EQ(attempt.advance(1'000'000'000), dd::Fixpoint::Outcome::done);
  const Json proof = dd::Layers(attempt.nodes, attempt.levels, attempt.fixpoint.result(), budget).proof();
  EXPECT_EQ(proof["nodes"].items().size(), 2 * kPlaces - 1);
  EXPECT_EQ(diagram_failure(system, Formula::equal(drain.pre, 7), proof), "");
}

}  // namespace
}  // namespace vasco::testing
