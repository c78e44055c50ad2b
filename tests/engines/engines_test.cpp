#include "support/engines.hpp"

#include <gtest/gtest.h>

#include "engines/explicit/large_numbers.hpp"
#include "engines/explicit/marking_store.hpp"
#include "engines/flows.hpp"
#include "engines/leap.hpp"
#include "engines/plans/plans.hpp"
#include "engines/sat/sat.hpp"

namespace vasco::testing {
namespace {

struct EngineCase {
  const char* name;
  engines::Engine engine;
  bool reaches;
  bool refutes;
};

// NOLINTNEXTLINE(readability-identifier-naming): the name is the framework's
void PrintTo(const EngineCase& value, std::ostream* out) { *out << value.name; }

class EachEngine : public ::testing::TestWithParam<EngineCase> {};

// Alone, with each reduction, and with all of them.
TEST_P(EachEngine, AgreesWithBruteForceAndTheChecker) {
  int reached = 0;
  int refuted = 0;
  for (std::uint64_t seed = 0; seed < 2400; ++seed) {
    const Problem problem = random_problem(seed);
    const Formula& goal = problem.queries[0].goal;
    const std::size_t choice = hash_step(seed, 3) % (reduce::kRules.size() + 3);
    std::vector<reduce::Rule> rules;
    if (choice < reduce::kRules.size()) rules = {reduce::kRules.at(choice)};
    if (choice > reduce::kRules.size()) rules.assign(reduce::kRules.begin(), reduce::kRules.end());
    const bool with_proof = seed % 3 != 0;
    const Decision decision = decide(GetParam().engine, problem, rules, with_proof, 100'000);
    if (decision.witness) {
      ASSERT_TRUE(is_witness(problem.net, goal, *decision.witness)) << seed << show(problem);
      ++reached;
    }
    if (!decision.reason) continue;
    ++refuted;
    const StateSpace space = explore(problem.net, 200);
    ASSERT_NE(space.reaches(goal), true) << seed << show(problem);
    if (with_proof) {
      const CheckReport report = check(problem, certificate_of(decision.reason->proof));
      ASSERT_TRUE(report.accepted()) << seed << report.claims[0].reason << show(problem);
    }
    for (const engines::Invariant& invariant :
         rules.empty() ? decision.reason->invariants : std::vector<engines::Invariant>()) {
      using enum engines::Invariant::Relation;
      for (const auto& [marking, distance] : space.markings) {
        if (invariant.state != kNone && marking[invariant.state].is_zero()) continue;
        const Integer above = dot(invariant.terms, marking) - invariant.value;
        ASSERT_TRUE(invariant.relation == congruent ? above % invariant.modulus == 0
                    : invariant.relation == equal   ? above == 0
                                                    : above >= 0)
            << seed;
      }
    }
  }
  EXPECT_EQ(reached > 200, GetParam().reaches) << reached;
  EXPECT_EQ(refuted > 150, GetParam().refutes) << refuted;
}

INSTANTIATE_TEST_SUITE_P(Engines, EachEngine,
                         ::testing::Values(EngineCase{"walk", engines::walk, true, false},
                                           EngineCase{"exhaust", engines::exhaust, true, true},
                                           EngineCase{"diagram", engines::saturate, true, true},
                                           EngineCase{"klmst", engines::decompose, true, true},
                                           EngineCase{"equation", engines::solve_state_equation, true, true},
                                           EngineCase{"search", engines::search_best_first, true, true},
                                           EngineCase{"exact", engines::search_exactly, true, true},
                                           EngineCase{"directed", engines::search_directed, true, false},
                                           EngineCase{"threshold", engines::abstract_by_thresholds, false, true},
                                           EngineCase{"flows", engines::exclude_by_flows, false, true},
                                           EngineCase{"leap", engines::leap, true, true},
                                           EngineCase{"plans", engines::search_by_plans, true, false},
                                           EngineCase{"pdr", engines::search_by_induction, true, true},
                                           EngineCase{"bmc", engines::search_by_unrolling, true, false},
                                           EngineCase{"sweep", engines::sweep_state_equation, true, true},
                                           EngineCase{"backward", engines::search_backward, true, true}));

TEST(Engines, LeavingAMachineWordNeverGivesAWrongVerdict) {
  for (const int bits : {29, 30, 31, 32, 61, 62, 63, 64}) {
    const Integer step = power(2, static_cast<std::uint64_t>(bits)) - 1;
    const std::string net = "a: (-1, " + step.str() + ")\nsource (5, 0)\ntarget (0, ";
    for (const engines::Engine engine :
         {engines::walk, engines::exhaust, engines::saturate, engines::decompose, engines::solve_state_equation,
          engines::search_best_first, engines::search_directed, engines::search_backward,
          engines::abstract_by_thresholds, engines::search_by_induction, engines::search_by_unrolling,
          engines::search_by_plans}) {
      EXPECT_NE(decide(engine, parse_problem(net + (5 * step).str() + ")"), {}, false, 200'000).reaches(), false)
          << bits;
      for (const int width : {32, 64}) {
        const Integer wrapped = 5 * step % power(2, static_cast<std::uint64_t>(width));
        if (wrapped == 5 * step) continue;
        EXPECT_NE(decide(engine, parse_problem(net + wrapped.str() + ")"), {}, false, 200'000).reaches(), true) << bits;
      }
    }
  }
}

// Multiplying one place by a large number changes no run, so the short ones must still be found.
TEST(Engines, FindShortRunsBesideLargeNumbers) {
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Problem problem = random_problem(seed);
    const StateSpace space = explore(problem.net, 40);
    const std::optional<bool> truth = space.reaches(problem.queries[0].goal);
    const Index p = counters_of(problem.net)[0];
    if (!truth || problem.net.places[p].at_least) continue;
    const Integer scale = power(2, std::array{30U, 31U, 62U, 64U, 100U}.at(seed % 5)) + seed % 3 - 1;
    const auto scale_at = [&](Terms terms, bool at_place) {
      for (Term& term : terms) term.value *= (term.index == p) == at_place ? scale : 1;
      return terms;
    };
    problem.net.places[p].initial *= scale;
    for (Transition& t : problem.net.transitions)
      t = {.id = t.id, .pre = scale_at(t.pre, true), .post = scale_at(t.post, true)};
    problem.queries[0].goal = map_atoms(problem.queries[0].goal, [&](const Formula& atom) {
      return Formula::at_most(scale_at(atom.terms(), false), atom.bound() * scale);
    });
    for (const engines::Engine engine : {engines::search_best_first, engines::exhaust}) {
      const Decision decision = decide(engine, problem, {}, true, 3'000'000);
      if (!decision.reaches().has_value() && engine == engines::search_best_first && !space.is_whole) continue;
      ASSERT_EQ(decision.reaches(), truth) << seed << show(problem);
      ASSERT_TRUE(*truth ? is_witness(problem.net, problem.queries[0].goal, *decision.witness)
                         : check(problem, certificate_of(decision.reason->proof)).accepted());
      ++compared;
    }
  }
  EXPECT_GT(compared, 400);
}

// A flow's weights times the effects give zero, and a small sum with that property adds nothing to what they exclude.
TEST(Engines, FlowsSpanAllSumsThatNoActionChanges) {
  int flows_seen = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const System system(random_net({.counters = 5, .actions = 3, .largest = 3, .bounded = seed % 2 == 0}, random));
    const auto is_flow = [&](const Terms& weights) {
      Marking dense(system.places());
      add_to(dense, weights);
      return std::ranges::all_of(system.actions, [&](const Action& action) { return dot(action.effect, dense) == 0; });
    };
    Budget budget;
    const std::vector<Terms> flows = engines::flows_of(system, budget).value();
    ASSERT_TRUE(flows.size() >= 2 && std::ranges::all_of(flows, is_flow)) << seed;
    engines::FlowProgram program(system, flows, budget);
    for (int attempt = 0; attempt < 60; ++attempt) {
      Terms weights;
      for (Index p = 0; p < system.places(); ++p) weights.push_back({p, random.between(-1, 1)});
      if (weights = normalised(weights); weights.empty() || !is_flow(weights)) continue;
      ASSERT_TRUE(program.solve(!Formula::equal(weights, dot(weights, system.initial)), 100).refuted()) << seed;
      ++flows_seen;
    }
  }
  EXPECT_GT(flows_seen, 50);
}

// The monitor against plain evaluation, and the enabled actions against a scan, along random walks.
TEST(Engines, TheCursorFollowsGoalsAndEnabledActions) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Net net = random_net({.counters = 4, .actions = seed % 2 == 0 ? 6 : 60, .guards = true}, random);
    std::vector<Formula> goals{net.deadlock(), !net.deadlock()};
    for (int i = 0; i < 6; ++i) goals.push_back(random_goal(net, random));
    const System system(net);
    Budget budget;
    const auto fast = engines::FastNet::of(system, budget).value();
    auto cursor = engines::Cursor::start(fast, {}, budget).value();
    cursor.monitor = engines::Monitor(goals, fast.initial, budget);
    std::vector<bool> reported(goals.size());
    std::vector<bool> met(goals.size());
    for (int step = 0; step < 30; ++step) {
      const Marking marking(cursor.marking().begin(), cursor.marking().end());
      cursor.monitor.for_each_arrival([&](Index goal) { reported[goal] = true; });
      for (Index goal = 0; goal < goals.size(); ++goal) met[goal] = met[goal] || goals[goal].holds(marking);
      ASSERT_EQ(reported, met) << seed;
      std::vector<Index> enabled;
      for (Index t = 0; t < fast.actions; ++t) {
        if (fire(net, marking, t)) enabled.push_back(t);
      }
      ASSERT_TRUE(std::ranges::is_permutation(enabled, cursor.enabled())) << seed;
      if (enabled.empty()) break;
      cursor.fire(enabled[random.below(enabled.size())]);
    }
  }
}

TEST(Engines, WalkPastOneLargePlace) {
  const Problem problem = parse_problem(
      "a: (-1, 1, 0)\nb: (0, -1, 5000000000)\nsource (100000000000000000000, 0, 0)\ntarget (99999999999999999993, 7, "
      "0)");
  for (const engines::Engine engine : {engines::walk, engines::search_directed, engines::search_by_plans})
    EXPECT_TRUE(
        is_witness(problem.net, problem.queries[0].goal, decide(engine, problem, {}, false, 200'000).witness.value()));
}

TEST(MarkingStore, HoldsASafeMarkingInSixteenBytesAndABitAPlace) {
  constexpr Index kSwitches = 16;
  Net net;
  for (Index i = 0; i < kSwitches; ++i) {
    const Index off = net.add_place("off" + std::to_string(i), 1);
    net.add_transition("t" + std::to_string(i), {{off, 1}}, {{net.add_place("on" + std::to_string(i)), 1}});
  }
  const System system(net);
  Budget budget;
  const auto fast = engines::FastNet::of(system, budget).value();
  auto cursor = engines::Cursor::start(fast, {}, budget).value();
  engines::MarkingStore store(fast, budget);
  for (engines::MarkingStore::Id id = 0; id < store.end(); id = store.next(id)) {
    store.visit(id, cursor);
    ASSERT_TRUE(store.prepare(cursor.enabled()));
    for (std::size_t i = 0; i < cursor.enabled().size(); ++i) store.insert(i);
    ASSERT_LE(store.bytes(), 1024 + store.size() * (16 + 2 * kSwitches / 8));
  }
  EXPECT_EQ(store.size(), 1U << kSwitches);
}

TEST(MarkingStore, GivesBackSparseAndCrowdedMarkings) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Net net = random_net({300, 900, 1, 0, false, false, false, true}, random);
    for (Place& place : net.places) place.initial = random.one_in(seed % 2 == 0 ? 60 : 2) ? random.between(1, 300) : 0;
    const System system(net);
    Budget budget;
    const auto fast = engines::FastNet::of(system, budget).value();
    auto cursor = engines::Cursor::start(fast, {}, budget).value();
    engines::MarkingStore store(fast, budget);
    for (engines::MarkingStore::Id id = 0, visits = 0; id < store.end() && visits < 30; id = store.next(id), ++visits) {
      store.visit(id, cursor);
      ASSERT_EQ(replay(net, fast.witness(store.word_to(id))),
                Marking(cursor.marking().begin(), cursor.marking().end()));
      ASSERT_TRUE(store.prepare(cursor.enabled()));
      for (std::size_t i = 0; i < cursor.enabled().size(); i += 20) store.insert(i);
    }
  }
}

}  // namespace
}  // namespace vasco::testing
