#include <gtest/gtest.h>

#include <set>

#include "klmst/decomposition.hpp"
#include "support/nets.hpp"

namespace vasco::testing {
namespace {

const char* const kTransformer = "a: (1, 1, -1)\nb: (-1, 0, 1)\nsource (1, 0, 1)\ntarget (1, *, 1)";

Problem small_problem(std::uint64_t seed) {
  Random random(seed);
  Problem problem{
      random_net({random.between(1, 2), random.between(2, 3), 2, static_cast<int>(seed % 3), seed % 4 == 0}, random),
      {},
      {},
      {}};
  problem.queries.push_back(
      {"target", seed % 5 == 0 ? random_goal(problem.net, random, 1) : random_marking_goal(problem.net, random)});
  return problem;
}

Prerun run_of(const Net& net, const std::vector<Index>& word) {
  return to_prerun(net, {net.initial(), compressed(word)});
}

std::vector<PrerunIdeal> ideals_of(const Problem& problem) {
  std::vector<PrerunIdeal> all;
  for (const RunIdeal& found : ideals(problem.net, problem.queries[0].goal).ideals) all.push_back(found.ideal);
  return all;
}

// Even a tiny system can have astronomically many ideals.
bool has_few_ideals(const Problem& problem) {
  const System system(problem.net);
  const klmst::Machine machine(system);
  Budget budget = budget_of_work(600'000);
  const klmst::Observer go_on{[](const auto& /*sequence*/, const auto& /*run*/) { return true; }, {}, {}};
  try {
    return klmst::Decomposition(machine, {.detail = klmst::Detail::runs}, go_on)
        .run(problem.queries[0].goal, 1, budget);
  } catch (const LimitReached&) {
    return false;
  }
}

// Expands sequences until all are perfect, and checks the rank at every step.
std::vector<Sequence> perfect_sequences(const Problem& problem) {
  std::vector<Sequence> perfect;
  std::vector<Sequence> open = Sequence::initial_family(problem.net, problem.queries[0].goal);
  while (!open.empty()) {
    const Sequence sequence = open.back();
    open.pop_back();
    if (sequence.is_perfect()) {
      perfect.push_back(sequence);
      continue;
    }
    for (const Sequence& child : sequence.decompose()) {
      EXPECT_LT(child.rank(), sequence.rank()) << show(problem);
      open.push_back(child);
    }
  }
  return perfect;
}

TEST(Ideals, Figure1HasNineAndTheRunningExampleOne) {
  EXPECT_EQ(ideals_of(example("figure1.vas")).size(), 9U);
  const Problem problem = parse_problem(kTransformer);
  const std::vector<PrerunIdeal> found = ideals_of(problem);
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(to_string(problem.net, found[0]),
            "↓(1, 0, 1) × {(0, ω, 2) a (1, ω, 1), (1, ω, 1) a (2, ω, 0), (1, ω, 1) b (0, ω, 2), (2, ω, 0) b (1, ω, "
            "1)}* × ↓(1, ω, 1)");
}

TEST(Ideals, HoldEveryRunAndNothingThatRunsDoNotApproach) {
  int checked = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const Problem problem = small_problem(seed);
    const Net& net = problem.net;
    const Formula& goal = problem.queries[0].goal;
    if (!has_few_ideals(problem)) continue;
    const Preruns order = preruns_of(net);
    const Ideals result = ideals(net, goal, {{{}, 1, {}}, 2});
    std::vector<PrerunIdeal> found;
    for (const auto& [ideal, witness] : result.ideals) {
      ASSERT_TRUE(is_witness(net, goal, witness.value())) << seed;
      const Prerun run = to_prerun(net, witness.value());
      ASSERT_TRUE(order.contains(ideal, run) && order.leq(order.sample(ideal, 2), run)) << seed << show(problem);
      found.push_back(ideal);
    }
    for (const std::vector<Index>& word : short_runs(net, goal, 6))
      ASSERT_TRUE(wqo::has_element(order, found, run_of(net, word))) << seed;
    std::vector<PrerunIdeal> step_by_step;
    for (const Sequence& sequence : perfect_sequences(problem)) step_by_step.push_back(sequence.ideal());
    Budget budget;
    ASSERT_TRUE(wqo::canonical(order, step_by_step, budget) == found) << seed;
    ASSERT_EQ(to_json(net, ideals(net, goal, {{{}, 3, {}}, 2})), to_json(net, result)) << seed;
    checked += found.empty() ? 0 : 1;
  }
  EXPECT_GT(checked, 200);
}

TEST(Ideals, ALimitMarksTheResultAsPartial) {
  const Problem problem = parse_problem("a: (-1, 0)\nb: (0, -1)\nsource (40, 40)\ntarget (0, 0)");
  EXPECT_EQ(ideals(problem.net, problem.queries[0].goal, {{{.timeout = 0.1}}}).limit, "timeout");
  EXPECT_EQ(closure(problem.net, problem.queries[0].goal, {{.timeout = 0.1}}).limit, "timeout");
}

TEST(Ideals, RefinementArrivesAtTheSameOnes) {
  int infinite = 0;
  for (const char* text :
       {"a: (1)\nsource (0)\ntarget (2)", "a: (2)\nsource (1)\ntarget (0)", "a: (1)\nb: (-1)\nsource (0)\ntarget (0)",
        "a: (-1, 0)\nb: (0, -1)\nsource (1, 1)\ntarget (0, 0)", "a: (1)\nsource (0)\ntarget (*)",
        "a: p -> p (1)\nb: p -> q (0)\nc: q -> q (-1)\nsource p (0)\ntarget q (0)", kTransformer}) {
    const Problem problem = parse_problem(text);
    const std::vector<PrerunIdeal> expected = ideals_of(problem);
    EXPECT_TRUE(ideals_by_refinement(problem.net, problem.queries[0].goal) == expected) << text;
    infinite +=
        !expected.empty() && std::ranges::any_of(std::get<1>(expected[0]), [](const auto& atom) { return atom.star; })
            ? 1
            : 0;
  }
  EXPECT_EQ(infinite, 4);
}

TEST(Sequence, TheRunningExampleEndsInThePapersGraph) {
  const Problem problem = parse_problem(kTransformer);
  const Sequence first = Sequence::initial_family(problem.net, problem.queries[0].goal).at(0);
  EXPECT_EQ(first.rank().str(), "ω^(ω^2·3 + ω·2 + 1)");
  EXPECT_TRUE(first.characteristic_solutions().exist);
  EXPECT_FALSE(first.is_forward_pumpable(0));
  EXPECT_THROW(static_cast<void>(first.pumped_run(1)), InputError);
  std::set<std::string> states;
  for (const Sequence& sequence : perfect_sequences(problem)) {
    EXPECT_TRUE(is_witness(problem.net, problem.queries[0].goal, sequence.pumped_run(3)));
    for (const MarkedWitnessGraph& marked : sequence.graphs()) {
      if (marked.graph.edges.size() != 4) continue;
      for (const OmegaVector& state : marked.graph.states) states.insert(to_string(state));
    }
  }
  EXPECT_EQ(states, (std::set<std::string>{"(0, ω, 2)", "(1, ω, 1)", "(2, ω, 0)"}));
}

TEST(Preruns, TheEmbeddingOfFigure2AndTheTransformerOfExample6) {
  const Net net = parse_problem("a: (1, 1)\nb: (-1, -2)\nsource (*, *)").net;
  const Prerun small = to_prerun(net, {{1, 0}, compressed({0})});
  const Prerun large = to_prerun(net, {{3, 3}, compressed({1, 0, 1, 0})});
  EXPECT_TRUE(preruns_of(net).leq(small, large));
  EXPECT_FALSE(preruns_of(net).leq(large, small));
  EXPECT_FALSE(is_run(net, {{1, 0}, std::get<1>(large), {3, 1}}));
  const Net transformer = parse_problem(kTransformer).net;
  EXPECT_TRUE(transforms(transformer, {1, 0, 1}, {0, 0, 0}, {0, 5, 0}));
  EXPECT_FALSE(transforms(transformer, {0, 0, 0}, {0, 0, 0}, {0, 5, 0}));
}

TEST(Preruns, AmalgamationEmbedsBothRuns) {
  int amalgamated = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Net net = random_net({2, 4, 1, static_cast<int>(seed % 3), seed % 2 == 0}, random);
    const Formula goal = random_marking_goal(net, random);
    const Preruns order = preruns_of(net);
    std::vector<Prerun> above;
    for (const std::vector<Index>& word : short_runs(net, goal, 5)) {
      if (const Prerun run = run_of(net, word); above.empty() || order.leq(above[0], run)) above.push_back(run);
    }
    if (above.size() < 3) continue;
    const Prerun& first = above[1 + random.below(above.size() - 1)];
    const Prerun both = amalgamate(net, above[0], first, above.back());
    ASSERT_TRUE(is_run(net, both) && order.leq(first, both) && order.leq(above.back(), both)) << seed;
    ASSERT_EQ(std::get<2>(both), std::get<2>(first));
    ++amalgamated;
  }
  EXPECT_GT(amalgamated, 50);
}

// Whether some run has the word as a subword: the net in step with an automaton that finds it.
bool has_subword(const Problem& problem, const std::vector<std::string>& word) {
  Net net = problem.net;
  const Index first = count(net.places);
  for (std::size_t i = 0; i <= word.size(); ++i) net.add_place("seen" + std::to_string(i), i == 0 ? 1 : 0);
  for (Index i = 0; i < word.size(); ++i) {
    for (const Transition& t : problem.net.transitions) {
      if (t.letter() == word[i])
        net.add_transition(t.id + "_" + std::to_string(i), combined(t.pre, {{first + i, 1}}),
                           combined(t.post, {{first + i + 1, 1}}));
    }
  }
  const Formula goal = problem.queries[0].goal && Formula::at_least({{first + count(word), 1}}, 1);
  const std::optional<bool> seen = explore(net, 300).reaches(goal);
  return seen ? *seen : reach(net, goal, {{{}, 1, 1, {}}}).witness.has_value();
}

TEST(Closure, AgreesWithBruteForceOnEveryShortWord) {
  int members = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    Problem problem = small_problem(seed);
    Random random(seed);
    for (Transition& t : problem.net.transitions) t.label = random.one_in(3) ? "" : random.one_in(2) ? "x" : "y";
    if (!has_few_ideals(problem)) continue;
    const Closure result = closure(problem.net, problem.queries[0].goal);
    for (unsigned code = 1; code < 16; ++code) {
      std::vector<std::string> word;
      for (unsigned bits = code; bits > 1; bits /= 2) word.emplace_back(bits % 2 == 0 ? "x" : "y");
      ASSERT_EQ(result.contains(word), has_subword(problem, word)) << seed << " " << code << show(problem);
      members += result.contains(word) ? 1 : 0;
    }
  }
  EXPECT_GT(members, 400);
}

Closure closure_of(const std::string& text) {
  const Problem problem = parse_problem(text);
  return closure(problem.net, problem.queries[0].goal);
}

TEST(Closure, LeavesSilentLoopsRolledUp) {
  EXPECT_EQ(to_string(closure_of(
                "a: p -> p (0, 1, -1) / _\nb: p -> q (0, 0, 0) / _\nc: q -> q (0, -1, 2) / _\nd: q -> p (1, 0, 0)\n"
                "source p (0, 0, 1000000000000000000000000)\ntarget p (3, 0, 8000000000000000000000000)")),
            "d? d? d?");
}

TEST(Closure, InclusionGivesASeparatingWord) {
  const Closure ordered = closure_of("a: p -> p (1)\ne: p -> q (0) / ε\nb: q -> q (-1)\nsource p (0)\ntarget q (0)");
  const Closure mixed = closure_of("a: (1)\nb: (-1)\nsource (0)\ntarget (0)");
  EXPECT_EQ(to_string(ordered), "a* b*");
  EXPECT_EQ(to_string(mixed), "(a | b)*");
  EXPECT_FALSE(separating_word(ordered, mixed));
  EXPECT_EQ(separating_word(mixed, ordered), (std::vector<std::string>{"b", "a"}));
  EXPECT_EQ(separating_word(ordered, closure_of("a: (2)\nsource (0)\ntarget (1)")), std::vector<std::string>());
}

}  // namespace
}  // namespace vasco::testing
