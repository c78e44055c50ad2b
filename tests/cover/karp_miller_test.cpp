#include "cover/karp_miller.hpp"

#include <gtest/gtest.h>

#include "support/nets.hpp"

namespace vasco::testing {
namespace {

using cover::CoverabilityTree;

cover::Vass vass_of(const Net& net) {
  cover::Vass vass{System(net).actions, {{}}};
  for (Index t = 0; t < vass.actions.size(); ++t) vass.moves[0].push_back({0, t});
  return vass;
}

TEST(KarpMiller, TheTreeCoversWhatIsReachableAndItsWordsFire) {
  Budget budget;
  int pumped = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Net net = random_net({.guards = seed % 2 == 0}, random);
    const Marking initial = net.initial();
    const cover::Vass vass = vass_of(net);
    Terms least{{0, random.between(1, 9)}, {2, random.between(1, 9)}};
    const Formula goal = Formula::at_least({{0, 1}}, least[0].value) && Formula::at_least({{2, 1}}, least[1].value);
    CoverabilityTree tree(vass, 0, {initial.begin(), initial.end()});
    const auto covers_goal = [&](const cover::Node& node) {
      return node.values[0] >= least[0].value && node.values[2] >= least[1].value;
    };
    if (tree.grow(covers_goal, 100'000, budget) == CoverabilityTree::Result::found) {
      ASSERT_TRUE(is_witness(net, goal, {initial, tree.word_to_last(least, budget)})) << seed;
      ++pumped;
    } else {
      ASSERT_NE(explore(net).reaches(goal), true) << seed;
    }
  }
  EXPECT_GT(pumped, 100);
}

TEST(KarpMiller, EveryRunFollowsTheGraphExactly) {
  Budget budget;
  int graphs = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Net net = random_net({.guards = true}, random);
    Marking marking = net.initial();
    const auto nodes = cover::karp_miller_graph(vass_of(net), 0, {marking.begin(), marking.end()}, 2000, budget);
    if (!nodes) continue;
    ++graphs;
    for (Index step = 0, at = 0; step < 60; ++step) {
      const Index t = random.below(net.transitions.size());
      const std::optional<Marking> next = fire(net, marking, t);
      if (!next) continue;
      marking = *next;
      ASSERT_NE(at = (*nodes)[at].successors[t], kNone);
      for (Index p = 0; p < marking.size(); ++p)
        ASSERT_TRUE((*nodes)[at].values[p].is_omega() || (*nodes)[at].values[p] == marking[p]);
    }
  }
  EXPECT_GT(graphs, 100);
}

}  // namespace
}  // namespace vasco::testing
