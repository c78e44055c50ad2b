// Random symmetric nets, unfolded and folded, beside a naive interpreter.
#include <gtest/gtest.h>

#include <algorithm>

#include "check/skeleton.hpp"
#include "io/colours/plain_form.hpp"
#include "io/colours/unfolder.hpp"
#include "io/colours/vocabulary.hpp"
#include "model/colouring.hpp"
#include "model/runs.hpp"
#include "questions/pursuit/colour_game.hpp"
#include "support/coloured.hpp"
#include "support/nets.hpp"

namespace vasco::testing {
namespace {

using NaiveState = NaiveColouredNet::State;

Net unfolded_net(const NaiveColouredNet& naive) {
  Budget budget;
  return *io::unfolding_of(read_coloured(naive.pnml, true), budget);
}

// Fails if the state has a colour that the unfolding left out.
Marking marking_for(const Net& net, const NaiveState& state) {
  Marking marking;
  int found = 0;
  for (const Place& place : net.places) {
    const int tokens = state.contains(place.id) ? state.at(place.id) : 0;
    found += tokens;
    marking.emplace_back(place.id.ends_with("[*]") ? NaiveColouredNet::total(state, place.id.substr(0, 2)) : tokens);
  }
  EXPECT_EQ(found, NaiveColouredNet::total(state, ""));
  return marking;
}

Marking totals_of(const NaiveState& state) {
  Marking totals;
  for (int p = 0; p < NaiveColouredNet::kPlaces; ++p)
    totals.emplace_back(NaiveColouredNet::total(state, "p" + std::to_string(p)));
  return totals;
}

bool has_binding(const std::map<std::string, NaiveState>& successors, const std::string& name) {
  return std::ranges::any_of(successors, [&](const auto& entry) { return entry.first.starts_with(name); });
}

struct NaiveTarget {
  std::string text;
  std::function<bool(const NaiveState&)> holds;
};

// About names that occur in `sample`, so that a single colour or binding is worth asking for.
NaiveTarget random_target(const NaiveColouredNet& naive, const NaiveState& sample, Random& random, int depth) {
  const int choice = random.between(depth > 0 ? 0 : 3, 7);
  if (choice < 3) {
    const NaiveTarget a = random_target(naive, sample, random, depth - 1);
    if (choice == 0) return {"not (" + a.text + ")", [=](const NaiveState& state) { return !a.holds(state); }};
    const NaiveTarget b = random_target(naive, sample, random, depth - 1);
    return {"(" + a.text + (choice == 1 ? ") and (" : ") or (") + b.text + ")", [=](const NaiveState& state) {
              return choice == 1 ? a.holds(state) && b.holds(state) : a.holds(state) || b.holds(state);
            }};
  }
  const auto name_among = [&](const auto& members, const std::string& node) {
    return members.empty() || random.one_in(2) ? node + std::to_string(random.below(NaiveColouredNet::kPlaces))
                                               : std::next(members.begin(), random.below(members.size()))->first;
  };
  if (choice == 3) return {"deadlock", [&naive](const NaiveState& state) { return naive.successors(state).empty(); }};
  if (choice < 6) {
    const std::string name = name_among(naive.successors(sample), "t");
    return {"fireable(" + name + ")",
            [&naive, name](const NaiveState& state) { return has_binding(naive.successors(state), name); }};
  }
  const std::string left = name_among(sample, "p");
  const std::string right = name_among(sample, "p");
  const int gap = random.between(-1, 3);
  return {left + " - " + right + " >= " + std::to_string(gap), [=](const NaiveState& state) {
            return NaiveColouredNet::total(state, left) - NaiveColouredNet::total(state, right) >= gap;
          }};
}

// The naive state at the end of the steps. Fails if one of them cannot fire.
void follow_naively(const NaiveColouredNet& naive, const Net& net, const Steps& steps, NaiveState& state) {
  for (const Step& step : steps) {
    for (Integer round; round < step.repeat; round += 1) {
      follow_naively(naive, net, step.body, state);
      if (!step.is_loop())
        state = naive.successors(state).at(net.transitions[step.transition].id + colours::step_suffix(net, step));
    }
  }
}

TEST(ColouredNets, APlaceCountsItsColoursHoweverManyThereAre) {
  for (const colours::Colour size : {10ULL, 5000ULL, 1ULL << 60U}) {
    colours::Tokens tokens(size);
    std::map<colours::Colour, int> expected;
    Random random(size);
    for (int i = 0; i < 3000; ++i) {
      const colours::Colour colour = size - 1 - random.below(std::min<colours::Colour>(size, 600));
      ASSERT_EQ(tokens.count_of(colour), expected[colour]);
      const int change = random.between(-expected[colour], 2);
      tokens.add(colour, change);
      expected[colour] += change;
    }
    EXPECT_EQ(tokens.total(), colours::size_of(tokens.held()));
  }
}

TEST(ColouredNets, TheUnfoldingHasTheSameSteps) {
  std::size_t steps = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const NaiveColouredNet naive(seed);
    const Net net = unfolded_net(naive);
    net.validate();
    Budget budget;
    ASSERT_EQ(net.initial(), marking_for(net, naive.initial)) << seed;
    for (const NaiveState& state : naive.explore(8)) {
      const Marking marking = marking_for(net, state);
      const std::map<std::string, NaiveState>& successors = naive.successors(state);
      std::map<std::string, Marking> expected;
      for (const auto& [name, next] : successors) expected[name] = marking_for(net, next);
      std::map<std::string, Marking> found;
      for (Index t = 0; t < net.transitions.size(); ++t) {
        if (net.fireable(t).holds(marking)) found[net.transitions[t].id] = fire(net, marking, t).value();
      }
      ASSERT_EQ(found, expected) << seed << naive.pnml;
      for (Index t = 0; t < NaiveColouredNet::kTransitions; ++t) {
        ASSERT_EQ(colours::fireable(net, t, budget).holds(marking), has_binding(successors, "t" + std::to_string(t)))
            << seed;
      }
      steps += found.size();
    }
  }
  EXPECT_GT(steps, 2000U);
}

TEST(ColouredNets, TheFoldedNetHasTheSameSteps) {
  std::size_t steps = 0;
  for (std::uint64_t seed = 200; seed < 350; ++seed) {
    const NaiveColouredNet naive(seed);
    const Net net = read_coloured(naive.pnml, true);
    Budget budget;
    Random random(seed);
    questions::ColourGame game(net, random, budget);
    for (int attempt = 0; attempt < 16; ++attempt) {
      if (attempt == 2 || attempt == 8) game.restart();
      const Witness witness = game.witness();
      NaiveState state = naive.initial;
      follow_naively(naive, net, witness.steps, state);
      ASSERT_EQ(replay(net, witness), totals_of(state)) << seed;
      const NaiveTarget target = random_target(naive, state, random, 1);
      const Formula goal = parse_target(net, target.text);
      ASSERT_EQ(game.satisfies(goal), target.holds(state)) << seed << target.text;
      ASSERT_EQ(ends_in(net, witness, parse_target(net, to_string(net, goal))), target.holds(state))
          << seed << target.text;
      const Index t = random.below(NaiveColouredNet::kTransitions);
      const bool fired = game.fire(t);
      ASSERT_EQ(fired, has_binding(naive.successors(state), "t" + std::to_string(t))) << seed;
      steps += fired ? 1 : 0;
    }
  }
  EXPECT_GT(steps, 400U);
}

TEST(ColouredNets, ReplayAcceptsExactlyTheLoopsThatCanFire) {
  int accepted = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const NaiveColouredNet naive(seed);
    const Net net = read_coloured(naive.pnml, true);
    Budget budget;
    io::Vocabulary names(net, budget);
    for (const auto& [name, next] : naive.successors(naive.initial)) {
      NaiveState state = next;
      const bool repeats = naive.successors(state).contains(name);
      if (repeats) state = naive.successors(state).at(name);
      const std::optional<Marking> last = replay(net, {net.initial(), {Step::loop(2, {names.step(name).value()})}});
      ASSERT_EQ(last, repeats ? std::optional(totals_of(state)) : std::nullopt) << seed << name;
      accepted += repeats ? 1 : 0;
    }
  }
  EXPECT_GT(accepted, 50);
}

TEST(ColouredNets, TheSkeletonLosesNoStepAndNoGoal) {
  int narrowed = 0;
  for (std::uint64_t seed = 400; seed < 600; ++seed) {
    const NaiveColouredNet naive(seed);
    const Net net = read_coloured(naive.pnml, true);
    Budget budget;
    const checker::Skeleton skeleton(net, budget);
    const auto may_drift = [&](Index place, int sign) {
      return std::ranges::any_of(skeleton.net().transitions, [&](const Transition& t) {
        return t.id.empty() && !entry(sign > 0 ? t.post : t.pre, place).is_zero();
      });
    };
    Random random(seed);
    for (const NaiveState& state : naive.explore(5)) {
      for (const auto& [name, next] : naive.successors(state)) {
        const auto t = static_cast<Index>(name[1] - '0');
        ASSERT_TRUE(skeleton.net().fireable(t).holds(totals_of(state))) << seed << name;
        const Marking counted = fire(skeleton.net(), totals_of(state), t).value();
        for (Index p = 0; p < counted.size(); ++p) {
          const int sign = (totals_of(next)[p] - counted[p]).sign();
          ASSERT_TRUE(sign == 0 || may_drift(p, sign)) << seed << name;
        }
      }
      for (int i = 0; i < 3; ++i) {
        const NaiveTarget target = random_target(naive, state, random, 1);
        const bool holds = target.holds(state);
        const Formula goal = parse_target(net, target.text);
        ASSERT_TRUE(skeleton.goal(holds ? goal : !goal).holds(totals_of(state))) << seed << target.text;
        narrowed += skeleton.goal(holds ? !goal : goal).holds(totals_of(state)) ? 0 : 1;
      }
    }
  }
  EXPECT_GT(narrowed, 300);
}

TEST(ColouredNets, ReachAndBoundsAgreeWithBruteForce) {
  constexpr std::size_t kMostStates = 40;
  std::map<Verdict, int> verdicts;
  for (std::uint64_t seed = 600; seed < 750; ++seed) {
    const NaiveColouredNet naive(seed);
    const std::vector<NaiveState> states = naive.explore(kMostStates);
    if (states.size() == 1 || states.size() == kMostStates) continue;
    Random random(seed);
    Problem problem{read_coloured(naive.pnml, seed % 4 != 0)};
    std::vector<NaiveTarget> targets;
    for (int i = 0; i < 3; ++i) {
      targets.push_back(random_target(naive, states[random.below(states.size())], random, 2));
      problem.queries.push_back({std::to_string(i), parse_target(problem.net, targets.back().text)});
    }
    if (seed % 4 == 1) {
      Budget budget;
      problem = io::plain_form(problem, budget);
    }
    ReachOptions options{{{}, 1 + static_cast<unsigned>(seed % 2), seed, {}}};
    options.certificate = true;
    const ReachResult result = reach(problem, options);
    ASSERT_TRUE(result.faults.empty() && check(problem, result.certificate).accepted()) << seed;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const Answer& answer = result.answers[i];
      ++verdicts[answer.verdict];
      ASSERT_EQ(answer.verdict,
                std::ranges::any_of(states, targets[i].holds) ? Verdict::reachable : Verdict::unreachable)
          << seed << targets[i].text;
      NaiveState last = naive.initial;
      if (answer.witness) follow_naively(naive, problem.net, answer.witness->steps, last);
      ASSERT_TRUE(!answer.witness || targets[i].holds(last)) << seed;
    }

    const std::string place = "p" + std::to_string(random.below(NaiveColouredNet::kPlaces));
    problem.queries.clear();
    problem.bounds = {{place, parse_sum(problem.net, place)}};
    int highest = 0;
    for (const NaiveState& state : states) highest = std::max(highest, NaiveColouredNet::total(state, place));
    BoundsOptions bounds_options{options};
    bounds_options.certificate = true;
    const BoundsResult found = find_bounds(problem, bounds_options);
    ASSERT_EQ(found.bounds[0].bound, OmegaNumber(highest)) << seed;
    ASSERT_TRUE(check(problem, found.certificate).accepted()) << seed;
  }
  EXPECT_GT(verdicts[Verdict::reachable], 30);
  EXPECT_GT(verdicts[Verdict::unreachable], 20);
}

}  // namespace
}  // namespace vasco::testing
