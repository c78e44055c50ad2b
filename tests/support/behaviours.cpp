#include "support/behaviours.hpp"

#include <algorithm>

namespace vasco::testing {
namespace {

Index fresh_place(Net& net, int tokens = 0) { return net.add_place("p" + std::to_string(net.places.size()), tokens); }

void connect(Net& net, const std::vector<Index>& from, const std::vector<Index>& to) {
  Terms pre;
  Terms post;
  for (const Index p : from) pre.push_back({p, 1});
  for (const Index p : to) post.push_back({p, 1});
  net.add_transition("t" + std::to_string(net.transitions.size()), normalised(pre), normalised(post));
}

void add_fragment(Net& net, Random& random, Index from, Index to, int steps) {
  if (steps <= 1) return connect(net, {from}, {to});
  const int left = random.between(1, steps - 1);
  const std::uint32_t kind = random.below(5);
  if (kind == 0) {
    add_fragment(net, random, from, to, left);
    return add_fragment(net, random, from, to, steps - left);
  }
  const Index a = fresh_place(net);
  if (kind == 1) {
    add_fragment(net, random, from, a, left);
    return add_fragment(net, random, a, to, steps - left);
  }
  const Index b = fresh_place(net);
  add_fragment(net, random, a, b, left);
  if (kind == 2) {
    connect(net, {from}, {a});
    connect(net, {b}, {to});
    return add_fragment(net, random, b, a, steps - left);
  }
  const Index c = fresh_place(net);
  const Index d = fresh_place(net);
  add_fragment(net, random, c, d, steps - left);
  std::vector<Index> forked{a, c};
  std::vector<Index> joined{b, d};
  if (kind == 4) {
    const Index lock = fresh_place(net);
    const Index inside = fresh_place(net);
    forked.push_back(lock);
    joined.push_back(lock);
    connect(net, {a, lock}, {inside});
    connect(net, {inside}, {a, lock});
    connect(net, {c, lock}, {d, lock});
  }
  connect(net, {from}, forked);
  connect(net, joined, {to});
}

struct Graph {
  std::vector<Marking> markings;
  /// By marking: pairs of a transition and the next marking, and all markings that it leads to.
  std::vector<std::vector<std::pair<Index, Index>>> edges;
  std::vector<std::vector<Index>> future;

  [[nodiscard]] bool always_leads_to(const std::function<bool(Index)>& goal) const {
    std::vector<bool> is_goal;
    for (Index i = 0; i < markings.size(); ++i) is_goal.push_back(goal(i));
    return std::ranges::all_of(
        future, [&](const auto& later) { return std::ranges::any_of(later, [&](Index i) { return is_goal[i]; }); });
  }
  [[nodiscard]] bool enables(Index marking, Index transition) const {
    return std::ranges::any_of(edges[marking], [&](const auto& edge) { return edge.first == transition; });
  }
};

std::optional<Graph> graph_of(const Net& net) {
  constexpr std::size_t kMostMarkings = 60;
  Graph graph{.markings = {net.initial()}};
  std::map<Marking, Index> numbers{{net.initial(), 0}};
  for (Index i = 0; i < graph.markings.size(); ++i) {
    if (graph.markings.size() > kMostMarkings) return std::nullopt;
    graph.edges.emplace_back();
    for (Index t = 0; t < net.transitions.size(); ++t) {
      const std::optional<Marking> next = fire(net, graph.markings[i], t);
      if (!next) continue;
      if (numbers.emplace(*next, count(graph.markings)).second) graph.markings.push_back(*next);
      graph.edges[i].emplace_back(t, numbers[*next]);
    }
  }
  for (Index i = 0; i < graph.markings.size(); ++i) {
    std::vector<Index>& later = graph.future.emplace_back(1, i);
    std::vector<char> is_seen(graph.markings.size());
    is_seen[i] = 1;
    for (std::size_t done = 0; done < later.size(); ++done) {
      for (const auto& edge : graph.edges[later[done]]) {
        if (std::exchange(is_seen[edge.second], 1) == 0) later.push_back(edge.second);
      }
    }
  }
  return graph;
}

}  // namespace

AnalyseOptions by_method(const std::string& method, std::vector<Property> properties) {
  AnalyseOptions options;
  options.threads = 1;
  options.seed = 1;
  options.properties = std::move(properties);
  options.method = method;
  options.certificate = method != "diagram";
  return options;
}

void damage(Net& net, Random& random) {
  if (net.transitions.empty()) return;
  Transition& transition = net.transitions[random.below(net.transitions.size())];
  Terms& arcs = random.one_in(2) ? transition.pre : transition.post;
  const Index place = random.below(net.places.size());
  const std::uint32_t kind = random.below(8);
  if (kind < 3 && !arcs.empty()) arcs.erase(arcs.begin() + random.below(arcs.size()));
  if (kind > 0 && kind < 5) arcs = combined(arcs, {{place, 1}});
  if (kind == 5) net.places[place].initial += 1;
  if (kind < 6) return;
  transition.pre = combined(transition.pre, {{place, 1}});
  transition.post = combined(transition.post, {{place, 1}});
}

Net random_machines(Random& random) {
  Net net;
  std::vector<std::pair<Index, Index>> moves;
  for (int machines = random.between(1, 3); machines > 0; --machines) {
    const Index first = fresh_place(net, random.one_in(4) ? 2 : 1);
    const Index size = 2 + random.below(2);
    for (Index i = 1; i < size; ++i) fresh_place(net);
    for (Index i = 0; i < size; ++i) moves.emplace_back(first + i, first + (i + 1) % size);
    moves.emplace_back(first + random.below(size), first + random.below(size));
  }
  for (const auto& [from, to] : moves) {
    const auto& [other_from, other_to] = moves[random.below(moves.size())];
    random.one_in(5) ? connect(net, {from, other_from}, {to, other_to}) : connect(net, {from}, {to});
  }
  if (random.one_in(3)) damage(net, random);
  return net;
}

Net random_workflow(Random& random, int steps, int faults) {
  Net net;
  const Index start = fresh_place(net, 1);
  add_fragment(net, random, start, fresh_place(net), steps);
  for (; faults > 0; --faults) damage(net, random);
  return net;
}

Problem random_process(std::uint64_t seed) {
  Random random(seed);
  Problem problem;
  if (seed % 4 == 0) {
    problem.net = random_net(
        {.counters = 4, .actions = 5, .guards = true, .bounded = seed % 8 == 0, .sparse = seed % 16 < 8}, random);
  } else if (seed % 4 == 1) {
    problem.net = random_machines(random);
  } else {
    problem.net = random_workflow(random, random.between(2, 5), random.between(0, 2));
    problem.finals.emplace_back(problem.net.places.size())[1] = 1;
  }
  if (seed % 4 < 2 && random.one_in(2)) problem.finals.push_back(explore(problem.net, 20).markings.rbegin()->first);
  if (random.one_in(2)) problem.home_spaces.push_back({"home", random_goal(problem.net, random, 1), random.one_in(4)});
  return problem;
}

std::map<std::string, bool> properties_by_brute_force(const Problem& problem) {
  const Net& net = problem.net;
  const std::optional<Graph> found = graph_of(net);
  if (!found) return {};
  const Graph& graph = *found;
  std::map<std::string, bool> holds{{"bounded", true},      {"safe", true}, {"deadlock-free", true},
                                    {"quasi-live", true},   {"live", true}, {"terminating", true},
                                    {"stable-place", false}};
  for (Index i = 0; i < graph.markings.size(); ++i) {
    if (std::ranges::any_of(graph.markings[i], [](const Integer& tokens) { return tokens > 1; })) holds["safe"] = false;
    if (graph.edges[i].empty()) holds["deadlock-free"] = false;
    for (const auto& edge : graph.edges[i]) {
      if (std::ranges::count(graph.future[edge.second], i) > 0) holds["terminating"] = false;
    }
  }
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const auto enables = [&](Index i) { return graph.enables(i, t); };
    if (std::ranges::none_of(graph.future[0], enables)) holds["quasi-live"] = false;
    if (holds["live"] && !graph.always_leads_to(enables)) holds["live"] = false;
  }
  for (Index p = 0; p < net.places.size(); ++p) {
    if (std::ranges::all_of(graph.markings, [&](const Marking& m) { return m[p] == net.places[p].initial; }))
      holds["stable-place"] = true;
  }
  holds["reversible"] = graph.always_leads_to([](Index i) { return i == 0; });
  for (const HomeSpaceQuery& query : problem.home_spaces) {
    holds[query.id] =
        graph.always_leads_to([&](Index i) { return query.goal.holds(graph.markings[i]); }) != query.negated;
  }
  if (const std::optional<Marking> end = final_marking(problem)) {
    const auto is_larger = [&](const Marking& marking) { return marking != *end && covers(marking, sparse(*end)); };
    holds["sound"] = holds["quasi-live"] && std::ranges::none_of(graph.markings, is_larger) &&
                     graph.always_leads_to([&](Index i) { return graph.markings[i] == *end; });
  }
  return holds;
}

}  // namespace vasco::testing
