#include "support/nets.hpp"

#include <algorithm>
#include <deque>

#include "model/text.hpp"

namespace vasco::testing {
namespace {

void add_random_transition(Net& net, const Shape& shape, Random& random) {
  Terms pre;
  Terms post;
  const auto counter = [&] { return random.below(static_cast<std::size_t>(shape.counters)); };
  if (shape.sparse) {
    const int inputs = random.one_in(12) && !shape.bounded ? 0 : random.one_in(3) ? 2 : 1;
    for (int i = 0; i < inputs; ++i) pre.push_back({counter(), 1});
    for (int i = random.one_in(8) ? 0 : random.between(1, shape.bounded ? inputs : 2); i > 0; --i)
      post.push_back({counter(), 1});
  } else {
    int gain = 0;
    for (int p = 0; p < shape.counters; ++p) {
      int change = random.between(-shape.largest, shape.largest);
      if (shape.bounded && p + 1 == shape.counters) change = std::min(change, -gain);
      gain += change;
      (change < 0 ? pre : post).push_back({static_cast<Index>(p), std::abs(change)});
    }
    if (shape.bounded) {
      const Index turn = counter();
      for (Terms* side : {&pre, &post}) {
        for (Term& arc : *side) arc.index = (arc.index + turn) % static_cast<Index>(shape.counters);
      }
    }
  }
  if (shape.guards && random.one_in(2)) post.push_back(pre.emplace_back(Term{counter(), random.between(1, 2)}));
  if (shape.states > 0) {
    for (Terms* side : {&pre, &post})
      side->push_back({static_cast<Index>(shape.counters + random.between(0, shape.states - 1)), 1});
  }
  net.add_transition("t" + std::to_string(net.transitions.size()), pre, post);
}

bool run_steps(const Net& net, const Steps& steps, Marking& marking) {
  for (const Step& step : steps) {
    for (Integer round; round < step.repeat; round += 1) {
      if (step.is_loop() && !run_steps(net, step.body, marking)) return false;
      const std::optional<Marking> next = step.is_loop() ? marking : fire(net, marking, step.transition);
      if (!next) return false;
      marking = *next;
    }
  }
  return true;
}

}  // namespace

Shape shape_for(std::uint64_t seed) {
  Random random(seed);
  Shape shape{
      random.between(1, 4), random.between(2, 6), random.between(1, 3), (seed & 1U) != 0 ? random.between(1, 3) : 0,
      (seed & 2U) != 0,     (seed & 4U) != 0,     seed % 5 == 0,        (seed & 24U) == 0};
  if (shape.sparse) shape.counters += 3;
  return shape;
}

Net random_net(const Shape& shape, Random& random) {
  Net net;
  for (int p = 0; p < shape.counters; ++p) {
    net.add_place("p" + std::to_string(p),
                  shape.sparse && random.one_in(2) ? 0 : random.between(0, shape.sparse ? 2 : 3),
                  shape.open_source && random.one_in(3));
  }
  for (int q = 0; q < shape.states; ++q) {
    Place& state = net.places[net.add_place("@q" + std::to_string(q), q == 0 ? 1 : 0)];
    state.display = state.id.substr(1);
    state.role = Place::Role::state;
  }
  for (int t = 0; t < shape.actions; ++t) add_random_transition(net, shape, random);
  return net;
}

// Half the time it is a reachable marking, or one next to it.
Formula random_marking_goal(const Net& net, Random& random) {
  Marking marking = net.initial();
  const bool walks = random.one_in(2);
  for (int i = 0; i < 12; ++i) marking = fire(net, marking, random.below(net.transitions.size())).value_or(marking);
  for (const Index p : counters_of(net)) {
    if (!walks || random.one_in(5)) marking[p] = random.between(0, 3);
  }
  return Net::exactly(marking);
}

Formula random_goal(const Net& net, Random& random, int depth) {
  const auto place = [&] { return random.below(net.places.size()); };
  switch (random.below(depth > 0 ? 12 : 6)) {
    case 0: return Formula::at_most({{place(), 1}}, random.between(0, 1));
    case 1: return Formula::equal({{place(), 1}}, random.between(0, 4));
    case 2:
      return Formula::at_most({{place(), random.between(-3, 3)}, {place(), random.between(-3, 3)}},
                              random.between(-6, 2));
    case 3: return net.fireable(random.below(net.transitions.size()));
    case 4:
    case 5: return Formula::at_least({{place(), 1}}, random.between(1, 5));
    case 6: return !random_goal(net, random, depth - 1);
    case 7: return net.deadlock();
    default: {
      const Formula first = random_goal(net, random, depth - 1);
      const Formula second = random_goal(net, random, depth - 1);
      return random.one_in(4) ? first || second : first && second;
    }
  }
}

Problem random_problem(std::uint64_t seed) {
  Random random(hash_step(seed, 7));
  Problem problem{random_net(shape_for(seed), random), {}, {}, {}};
  problem.queries.push_back(
      {"target", random.one_in(2) ? random_marking_goal(problem.net, random) : random_goal(problem.net, random)});
  return problem;
}

Problem example(const std::string& name) { return read_problem(std::string(VASCO_ROOT) + "/examples/" + name); }

std::string show(const Problem& problem) {
  std::string text = export_problem({problem.net, {}, {}, {}}, Format::spec).net;
  for (const Query& query : problem.queries) text += "# " + to_string(problem.net, query.goal) + "\n";
  return text;
}

std::optional<Marking> fire(const Net& net, const Marking& marking, Index transition) {
  Marking next = marking;
  for (const auto& [p, tokens] : net.transitions[transition].pre) {
    if ((next[p] -= tokens) < 0) return std::nullopt;
  }
  for (const auto& [p, tokens] : net.transitions[transition].post) next[p] += tokens;
  return next;
}

bool is_witness(const Net& net, const Formula& goal, const Witness& witness) {
  const std::optional<Marking> last = replay(net, witness);
  Marking marking = witness.source;
  return last && goal.holds(*last) &&
         (length(witness.steps) > 500 || (run_steps(net, witness.steps, marking) && marking == *last));
}

std::optional<bool> StateSpace::reaches(const Formula& goal) const {
  if (std::ranges::any_of(markings, [&](const auto& entry) { return goal.holds(entry.first); })) return true;
  return is_whole ? std::optional(false) : std::nullopt;
}

StateSpace explore(const Net& net, std::size_t most_markings) {
  std::deque<Marking> open{net.initial()};
  for (Index p = 0; p < net.places.size(); ++p) {
    for (std::size_t i = 0, size = open.size(); net.places[p].at_least && size < 50 && i < 3 * size; ++i)
      open.emplace_back(open[i])[p] += 1;
  }
  StateSpace space{{}, std::ranges::none_of(net.places, &Place::at_least)};
  for (const Marking& source : open) space.markings[source] = 0;
  for (; !open.empty() && space.markings.size() < most_markings; open.pop_front()) {
    for (Index t = 0; t < net.transitions.size(); ++t) {
      const std::optional<Marking> next = fire(net, open.front(), t);
      if (next && space.markings.emplace(*next, space.markings[open.front()] + 1).second) open.push_back(*next);
    }
  }
  space.is_whole = space.is_whole && open.empty();
  return space;
}

std::vector<std::vector<Index>> short_runs(const Net& net, const Formula& goal, std::size_t longest) {
  std::vector<std::vector<Index>> runs;
  for (std::deque<std::pair<Marking, std::vector<Index>>> open{{net.initial(), {}}}; !open.empty(); open.pop_front()) {
    const auto& [marking, word] = open.front();
    if (goal.holds(marking)) runs.push_back(word);
    for (Index t = 0; t < net.transitions.size() && word.size() < longest; ++t) {
      if (const std::optional<Marking> next = fire(net, marking, t)) open.emplace_back(*next, word).second.push_back(t);
    }
  }
  return runs;
}

Budget budget_of_work(std::uint64_t work) {
  Budget budget;
  budget.on_poll = [polls = work / Budget::kQuantum]() mutable {
    if (polls-- == 0) throw LimitReached("timeout");
  };
  return budget;
}

}  // namespace vasco::testing
