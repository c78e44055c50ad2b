// Nets with inhibitor and reset arcs, beside a naive interpreter.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "check/threshold.hpp"
#include "io/colours/plain_form.hpp"
#include "io/extensions.hpp"
#include "model/colouring.hpp"
#include "model/runs.hpp"
#include "support/nets.hpp"
#include "support/reading.hpp"

namespace vasco::testing {
namespace {

// A plain net and its further arcs, as a reader has them.
struct SpecialNet {
  Net plain;
  io::Extensions arcs;

  explicit SpecialNet(std::uint64_t seed) {
    Random random(seed);
    plain = random_net(
        {.counters = 3, .actions = 4, .guards = true, .bounded = seed % 2 == 0, .open_source = seed % 5 == 0}, random);
    const auto arc = [&](int weight) {
      return io::SpecialArc{random.below(plain.places.size()), random.below(plain.transitions.size()), weight};
    };
    for (int i = random.between(0, 2); i > 0; --i) arcs.resets.push_back(arc(0));
    for (int i = random.between(arcs.resets.empty() ? 1 : 0, 2); i > 0; --i)
      arcs.inhibitors.push_back(arc(random.between(1, 3)));
    if (random.one_in(3)) arcs.reads.push_back(arc(1));
    if (const Index p = random.below(plain.places.size()); random.one_in(4) && !plain.places[p].at_least) {
      arcs.capacities.push_back({p, plain.places[p].initial + 2});
    }
  }

  [[nodiscard]] Net applied() const {
    Net net = plain;
    Budget budget;
    io::apply(net, arcs, "net", budget);
    net.validate();
    return net;
  }

  [[nodiscard]] std::optional<Marking> step(Marking marking, Index t) const {
    const auto fails = [&](const std::vector<io::SpecialArc>& list, bool needs_fewer) {
      return std::ranges::any_of(list, [&](const io::SpecialArc& arc) {
        return arc.transition == t && (marking[arc.place] < arc.weight) != needs_fewer;
      });
    };
    if (fails(arcs.inhibitors, true) || fails(arcs.reads, false)) return std::nullopt;
    for (const auto& [place, tokens] : plain.transitions[t].pre) {
      if ((marking[place] -= tokens) < 0) return std::nullopt;
    }
    for (const io::SpecialArc& arc : arcs.resets) {
      if (arc.transition == t) marking[arc.place] = 0;
    }
    for (const auto& [place, tokens] : plain.transitions[t].post) marking[place] += tokens;
    const bool fits =
        std::ranges::all_of(arcs.capacities, [&](const Term& cap) { return marking[cap.index] <= cap.value; });
    return fits ? std::optional(marking) : std::nullopt;
  }

  [[nodiscard]] std::optional<Marking> follow(std::optional<Marking> marking, const Steps& steps) const {
    for (const Step& next : steps) {
      for (Integer round; marking && round < next.repeat; round += 1) {
        marking = next.is_loop() ? follow(marking, next.body) : step(*marking, next.transition);
      }
    }
    return marking;
  }

  // From the least source, and from one with three more tokens where it may have more.
  [[nodiscard]] std::vector<Marking> markings(std::size_t most) const {
    std::vector<Marking> found(2, plain.initial());
    for (Index p = 0; p < plain.places.size(); ++p) found[1][p] += plain.places[p].at_least ? 3 : 0;
    std::set<Marking> seen(found.begin(), found.end());
    for (std::size_t i = 0; i < found.size(); ++i) {
      for (Index t = 0; t < plain.transitions.size() && found.size() < most; ++t) {
        if (const auto next = step(found[i], t); next && seen.insert(*next).second) found.push_back(*next);
      }
    }
    return found;
  }

  [[nodiscard]] Marking visible(Marking marking) const {
    marking.resize(plain.places.size());
    return marking;
  }
  [[nodiscard]] bool is_open() const { return std::ranges::any_of(plain.places, &Place::at_least); }
};

Steps random_special_steps(Random& random, int depth) {
  Steps steps;
  for (int i = random.between(1, 2); i > 0; --i) {
    steps.push_back(depth > 0 && random.one_in(2) ? Step::loop(1, random_special_steps(random, depth - 1))
                                                  : Step::fire(random.below(4)));
    steps.back().repeat = random.between(0, 3);
  }
  return steps;
}

ReachOptions with_certificate(std::uint64_t seed = 1) {
  ReachOptions options{{{}, 1, seed, {}}};
  options.certificate = true;
  return options;
}

// Jobs arrive and leave, and the office closes only with an empty queue.
Problem office() {
  Problem problem;
  Net& net = problem.net;
  const Index open = net.add_place("open", 1);
  const Index queue = net.add_place("queue");
  const Index done = net.add_place("done");
  net.add_transition("arrive", {{open, 1}}, {{open, 1}, {queue, 1}});
  net.add_transition("serve", {{open, 1}, {queue, 1}}, {{open, 1}, {done, 1}});
  net.add_transition("close", {{open, 1}}, {{net.add_place("closed"), 1}});
  net.transitions.back().inhibitors = {{queue, 1}};
  return problem;
}

TEST(SpecialArcs, ReplayAgreesWithSingleSteps) {
  int runs = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const SpecialNet special(seed);
    const Net net = special.applied();
    Random random(seed);
    for (int i = 0; i < 6; ++i) {
      const Steps steps = random_special_steps(random, 2);
      const std::optional<Marking> last = replay(net, {net.initial(), steps});
      ASSERT_EQ(last ? std::optional(special.visible(*last)) : std::nullopt,
                special.follow(special.plain.initial(), steps))
          << seed;
      runs += last && length(steps) > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(runs, 300);
}

TEST(SpecialArcs, TheNetsAboveReachEveryRealMarking) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const SpecialNet special(seed);
    const Formula goal = Net::exactly(special.markings(12).back());
    Budget budget;
    using Side = checker::ThresholdNet::Side;
    const checker::ThresholdNet upper(special.applied(), seed % 3, seed % 7 < 4 ? Side::upper : Side::coarse, budget);
    Net net;
    for (Index p = 0; p < upper.system().places(); ++p) {
      net.add_place(std::to_string(p), upper.system().initial[p], std::ranges::binary_search(upper.system().open, p));
    }
    for (const Action& action : upper.system().actions)
      net.add_transition(std::to_string(net.transitions.size()), action.pre, action.post());
    ASSERT_EQ(reach(net, upper.goal(goal), with_certificate(seed)).verdict, Verdict::reachable) << seed;
  }
}

TEST(SpecialArcs, ReachAgreesWithBruteForce) {
  constexpr std::size_t kMostMarkings = 60;
  std::map<Verdict, int> verdicts;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const SpecialNet special(seed);
    const std::vector<Marking> markings = special.markings(kMostMarkings);
    const bool is_whole = markings.size() < kMostMarkings && !special.is_open();
    Random random(seed);
    Problem problem{special.applied()};
    problem.queries.push_back({"marking", Net::exactly(markings[random.below(markings.size())])});
    if (is_whole) problem.queries.push_back({"goal", random_goal(special.plain, random)});
    const ReachResult result = reach(problem, with_certificate(seed));
    ASSERT_TRUE(result.faults.empty() && check(problem, result.certificate).accepted()) << seed;
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      const Formula& goal = problem.queries[i].goal;
      const Answer& answer = result.answers[i];
      ++verdicts[answer.verdict];
      const bool reachable = std::ranges::any_of(markings, [&](const Marking& marking) { return goal.holds(marking); });
      ASSERT_EQ(answer.verdict, reachable ? Verdict::reachable : Verdict::unreachable) << seed;
      ASSERT_TRUE(!reachable ||
                  goal.holds(special.follow(special.visible(answer.witness->source), answer.witness->steps).value()))
          << seed;
    }
  }
  EXPECT_GT(verdicts[Verdict::unreachable], 15);
}

TEST(SpecialArcs, ThePlainFormHasTheSameMarkings) {
  constexpr std::size_t kMostMarkings = 200;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 400; seed += 2) {
    const SpecialNet special(seed);
    const std::vector<Marking> markings = special.markings(kMostMarkings);
    if (markings.size() == kMostMarkings || special.is_open()) continue;
    Budget budget;
    const Problem plain = io::plain_form({special.applied()}, budget);
    plain.validate();
    ASSERT_TRUE(plain.net.is_plain());
    std::set<Marking> found;
    for (const auto& [marking, distance] : explore(plain.net).markings) {
      found.insert(special.visible(marking));
      bool is_stuck = true;
      for (Index t = 0; t < special.plain.transitions.size(); ++t)
        is_stuck = is_stuck && !special.step(special.visible(marking), t);
      ASSERT_EQ(plain.net.deadlock().holds(marking), is_stuck) << seed;
    }
    ASSERT_EQ(found, std::set<Marking>(markings.begin(), markings.end())) << seed;
    ++compared;
  }
  EXPECT_GT(compared, 100);
}

TEST(SpecialArcs, AnUnboundedPlaceHasNoPlainForm) {
  Budget budget;
  EXPECT_NE(failure([&] { io::plain_form(office(), budget); }).find("'queue', which is not provably bounded"),
            std::string::npos);
}

TEST(SpecialArcs, LargeNumbersTakeNoLongRun) {
  Problem problem = office();
  problem.queries = {{"far", parse_target(problem.net, "closed = 1 and done = 1000000000000000000000000000000")},
                     {"waiting", parse_target(problem.net, "closed = 1 and queue >= 1")}};
  const ReachResult result = reach(problem, with_certificate());
  EXPECT_EQ(result.answers[0].verdict, Verdict::reachable);
  EXPECT_EQ(result.answers[1].verdict, Verdict::unreachable);
  EXPECT_TRUE(check(problem, result.certificate).accepted());

  // Without the arc the second target can be reached, so its proof must fail.
  problem.net.transitions.back().inhibitors[0].value = 2;
  EXPECT_EQ(check(problem, result.certificate).claims[1].status, CheckedClaim::Status::rejected);
}

TEST(SpecialArcs, NothingOutlivesAChainOfResets) {
  Problem problem;
  Net& net = problem.net;
  Index stage = net.add_place("start", 1);
  Terms leftovers;
  for (int i = 0; i < 6; ++i) {
    const std::string number = std::to_string(i);
    const Index work = net.add_place("work" + number);
    const Index next = net.add_place("stage" + number);
    net.add_transition("spawn" + number, {{stage, 1}}, {{stage, 1}, {work, 1}});
    net.transitions[net.add_transition("cancel" + number, {{stage, 1}}, {{next, 1}})].resets = {work};
    leftovers.push_back({work, 1});
    stage = next;
  }
  problem.queries = {{"left", Formula::at_least({{stage, 1}}, 1) && Formula::at_least(leftovers, 1)}};
  const ReachResult result = reach(problem, with_certificate());
  EXPECT_EQ(result.answers[0].verdict, Verdict::unreachable);
  EXPECT_TRUE(check(problem, result.certificate).accepted());

  net.transitions[1].resets.clear();
  EXPECT_FALSE(check(problem, result.certificate).accepted());
}

TEST(SpecialArcs, BoundsAreFoundAndChecked) {
  Problem problem = office();
  BoundsOptions options{with_certificate()};
  options.certificate = true;
  const BoundsResult result = find_bounds(problem, options);
  std::string found;
  for (const Bound& bound : result.bounds) found += bound.id + " " + bound.bound.value().str() + "; ";
  EXPECT_EQ(found, "open 1; queue ω; done ω; closed 1; ");
  EXPECT_TRUE(check(problem, result.certificate).accepted());

  problem.net.transitions[0].inhibitors = {{1, 1000}};
  EXPECT_EQ(check(problem, result.certificate).claims[1].status, CheckedClaim::Status::rejected);
}

TEST(SpecialArcs, AnOpenQuestionSaysThatNoMethodIsComplete) {
  Problem problem = office();
  problem.queries = {{"waiting", parse_target(problem.net, "closed = 1 and queue >= 1")}};
  const std::atomic<bool> cancelled = true;
  ReachOptions options;
  options.limits.cancel = &cancelled;
  options.engine = "walk";
  const Answer answer = reach(problem, options).answers[0];
  EXPECT_EQ(answer.verdict, Verdict::unknown);
  EXPECT_NE(to_json(problem.net, answer).find("no method is complete"), std::string::npos);
}

TEST(SpecialArcs, MalformedArcsAreRefused) {
  Problem problem = office();
  problem.net.transitions[0].resets = {2, 1};
  EXPECT_NE(failure([&] { problem.validate(); }).find("reset arcs"), std::string::npos);
  problem.net.transitions[0].resets.clear();
  problem.net.transitions[0].inhibitors = {{9, 1}};
  EXPECT_FALSE(failure([&] { problem.validate(); }).empty());
}

}  // namespace
}  // namespace vasco::testing
