#include "support/families.hpp"

namespace vasco::testing::families {
namespace {

using Lines = std::vector<std::string>;

// Each N in the text stands for the number.
Problem shuffled(const std::string& head, Lines actions, const std::string& tail, const Integer& n,
                 std::uint64_t seed) {
  Random random(seed);
  for (std::size_t i = actions.size(); i > 1; --i) std::swap(actions[i - 1], actions[random.below(i)]);
  std::string text = head + "\n";
  for (const std::string& action : actions) text += action + "\n";
  std::string filled;
  for (const char c : text + tail) filled += c == 'N' ? n.str() : std::string(1, c);
  return parse_problem(filled);
}

// Agents of the first two kinds become agents of the last two.
void add_meeting(Net& net, Index a, Index b, Index c, Index d) {
  net.add_transition("t" + std::to_string(net.transitions.size()), normalised({{a, 1}, {b, 1}}),
                     normalised({{c, 1}, {d, 1}}));
}

Problem with_goal(Net net, const Formula& goal, std::uint64_t seed) {
  Random random(seed);
  for (std::size_t i = net.transitions.size(); i > 1; --i)
    std::swap(net.transitions[i - 1], net.transitions[random.below(i)]);
  return {std::move(net), {{"target", goal}}};
}

}  // namespace

Problem product(const Integer& n, bool beyond, std::uint64_t seed) {
  return shuffled("counters y z total rounds",
                  {"there: p -> p (-1, 1, 1, 0)", "turn: p -> q (0, 0, 0, 0)", "back: q -> q (1, -1, 0, 0)",
                   "next: q -> p (0, 0, 0, -1)"},
                  "source p (N, 0, 0, N)\ntarget p (N, 0, " + (n * n + int{beyond}).str() + ", 0)", n, seed);
}

Problem doubling(const Integer& n, bool slack, bool beyond, std::uint64_t seed) {
  const Integer target = power(2, slack ? 40 : static_cast<std::uint64_t>(n.small())) + int{beyond};
  return shuffled("counters y z rounds",
                  {"a: p -> p (1, -1, 0)", "b: p -> q (0, 0, 0)", "c: q -> q (-1, 2, 0)", "d: q -> p (0, 0, 1)"},
                  "source p (0, 1, 0)\ntarget p (0, " + target.str() + ", N)", n, seed);
}

Problem lock(const Integer& n, bool beyond, std::uint64_t seed) {
  Lines actions{"spawn: s -> s (1, 0, 0, 0, 0, 0)",        "start: s -> open (0, 0, 0, 0, 0, 0)",
                "claim: open -> shut (-1, 0, 0, 0, 0, 0)", "read: open -> open (-1, -1, 1, 0, 0, 0)",
                "drain: shut -> shut (0, -1, 0, 1, 0, 0)", "enter: shut -> write (0, 0, 0, -N, 0, 0)",
                "leave: write -> open (1, N, 0, 0, 1, 0)"};
  for (const std::string state : {"open", "shut", "write"})
    actions.push_back("done_" + state + ": " + state + " -> " + state + " (1, 1, -1, 0, 0, 1)");
  return shuffled(
      "counters idle free reading held writes reads", actions,
      std::string("source s (0, N, 0, 0, 0, 0)\ntarget write (*, *, ") + (beyond ? "1" : "0") + ", *, N, N)", n, seed);
}

Problem quorum(const Integer& n, bool beyond, std::uint64_t seed) {
  constexpr Index kSize = 4;
  Net net;
  for (Index p = 0; p < kSize; ++p) net.add_place("x" + std::to_string(p), 1000 * n);
  for (Index p = 0; p < kSize; ++p)
    net.add_transition("t" + std::to_string(p), {{p, n}}, normalised({{p, n - 1}, {(p + 1) % kSize, 1}}));
  return with_goal(std::move(net), Formula::at_most({{0, 1}}, n - 1 - int{beyond}), seed);
}

// Each step adds a modulo a + b. The run is stuck at b − 1, and would come to a − 1 two steps later.
Problem jugs(const Integer& a, const Integer& b, bool beyond, std::uint64_t seed) {
  const Integer all = a + b - 2;
  const Integer last = (beyond ? a : b) - 1;
  return shuffled("counters x y",
                  {"fill: (" + a.str() + ", " + (-a).str() + ")", "pour: (" + (-b).str() + ", " + b.str() + ")"},
                  "source (0, N)\ntarget (" + last.str() + ", " + (all - last).str() + ")", all, seed);
}

Problem tower(int height, bool beyond, std::uint64_t seed) {
  Net net;
  net.add_place("bystanders", 0, true);
  for (int level = 1; level <= height; ++level)
    net.add_place("q" + std::to_string(level), level == 1 ? height - int{beyond} : 0);
  const auto top = static_cast<Index>(height);
  for (Index p = 0; p < top; ++p) {
    if (p > 0) add_meeting(net, p, p, p, p + 1);
    add_meeting(net, p, top, top, top);
  }
  return with_goal(std::move(net), Formula::at_least({{top, 1}}, 1), seed);
}

Problem remainder(int modulus, bool beyond, std::uint64_t seed) {
  const auto m = static_cast<Index>(modulus);
  Net net;
  for (Index value = 0; value < m; ++value) net.add_place("q" + std::to_string(value));
  const Index done = net.add_place("done");
  net.add_transition("add", {}, {{1, modulus}});
  std::vector<Formula> goal{Formula::at_least({{done, 1}}, 1000)};
  for (Index a = 0; a < m; ++a) {
    for (Index b = a; b < m; ++b) add_meeting(net, a, b, (a + b) % m, done);
    goal.push_back(Formula::equal({{a, 1}}, int{a == Index{beyond}}));
  }
  return with_goal(std::move(net), Formula::all(std::move(goal)), seed);
}

}  // namespace vasco::testing::families
