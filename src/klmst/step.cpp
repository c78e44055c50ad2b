#include "klmst/step.hpp"

#include <algorithm>

#include "klmst/forget.hpp"
#include "klmst/meet.hpp"
#include "klmst/refinement.hpp"
#include "klmst/solutions.hpp"

namespace vasco::klmst {
namespace {

using Kind = Finding::Kind;

Expansion refuted(const Settings& settings, const linear::Refutation& refutation, Budget& budget) {
  Expansion result{{Kind::no_solution}};
  if (settings.with_proof) result.rules.push_back(std::move(Json::list({"refute"}).push(refutation.to_json(budget))));
  return result;
}

// Marks the path of bridges that carries the most flow. With no solution at hand, any path will do.
void prefer_path(Graph& graph, const Components& components, const Marking& flow) {
  for (Index part = components.of[kStart]; part != components.of[kEnd];) {
    const std::vector<Index>& exits = components.parts[part].exits;
    Edge& best =
        graph.edges[flow.empty() ? exits[0] : *std::ranges::max_element(exits, {}, [&](Index e) { return flow[e]; })];
    best.preferred = true;
    part = components.of[best.to];
  }
}

// The children of a family are never listed. One bridge is either taken or not, and the linear system says which first.
Expansion choose_bridge(const Machine& machine, const Settings& settings, const Graph& graph,
                        const Components& components, Budget& budget) {
  Graph taken = graph;
  if (!graph.has_preferred_path()) {
    linear::Outcome outcome;
    if (settings.shortcuts.prune_families) {
      CharacteristicSystem system(machine, graph, components, settings.shortcuts.floating_point, budget);
      outcome = system.program().solve(budget, {.nodes = 8, .integral = false});
      if (outcome.refuted()) return refuted(settings, outcome.refutation, budget);
    }
    const bool may_meet = settings.shortcuts.meet_in_the_middle && settings.detail == Detail::existence &&
                          !(outcome.solved() && outcome.point.denominator == 1);
    if (auto met = may_meet ? meet_in_the_middle(machine, graph, components, budget) : std::nullopt)
      return std::move(*met);
    prefer_path(taken, components, outcome.point.numerators);
  }
  const MarkedWitnessGraph& fork =
      *std::ranges::find_if(components.parts, [](const auto& part) { return part.exits.size() > 1; });
  const Index bridge = *std::ranges::find_if(fork.exits, [&](Index e) { return taken.edges[e].preferred; });
  Graph avoided = graph;
  avoided.edges.erase(avoided.edges.begin() + bridge);
  for (Edge& edge : avoided.edges) edge.preferred = false;
  const std::vector<bool> before = reachable_from(graph.successors(Direction::backward), graph.edges[bridge].from);
  const std::vector<bool> after = reachable_from(graph.successors(Direction::forward), graph.edges[bridge].to);
  for (Index e = 0; e < taken.edges.size(); ++e) {
    if (e != bridge && !before[taken.edges[e].to] && !after[taken.edges[e].from]) taken.edges[e].box = nullptr;
  }
  Expansion result{{Kind::choice, Direction::forward, {bridge}}};
  result.children.push_back(std::move(taken));
  result.children.push_back(std::move(avoided));
  for (Graph& child : result.children) settle(child, budget);
  if (Components(result.children[0]).is_sequence()) {
    for (Edge& edge : result.children[0].edges) edge.preferred = false;
  }
  if (settings.with_proof) result.rules.push_back(Json::list({"choose", bridge}));
  return result;
}

bool has_visible_loop(const Settings& settings, const Graph& graph, const Components& components) {
  if (settings.detail != Detail::language) return settings.detail == Detail::runs;
  return std::ranges::any_of(
      graph.edges, [&](const Edge& edge) { return !components.is_bridge(edge) && settings.visible[edge.action]; });
}

// The edges in order, if the sequence has no loop and fixes every marking. It then is one run, with nothing to solve.
std::optional<std::vector<Index>> single_run(const Machine& machine, const Graph& graph, const Components& components,
                                             Budget& budget) {
  std::vector<Index> path;
  for (const MarkedWitnessGraph& part : components.parts) {
    if (!part.edges.empty()) return std::nullopt;
    for (const Index e : part.exits) {
      const Box& box = *graph.edges[e].box;
      budget.tick(20 + 4 * box.size());
      if (!machine.is_exact(box) ||
          (!path.empty() && head_box(machine, graph.edges[path.back()], Direction::forward) != box))
        return std::nullopt;
      path.push_back(e);
    }
  }
  return path;
}

Expansion expand_sequence(const SequenceView& sequence, const Settings& settings, std::size_t effort, Random& random,
                          Budget& budget) {
  linear::IntegerProgram& program = sequence.system.program();
  sequence.system.try_greedy_basis(sequence.components, budget);
  const linear::Outcome outcome =
      program.solve(budget, {.nodes = effort, .lattice = sequence.graph.edges.size() <= 4 * effort});
  if (outcome.refuted()) return refuted(settings, outcome.refutation, budget);
  if (outcome.solved() && settings.shortcuts.try_solutions &&
      !has_visible_loop(settings, sequence.graph, sequence.components)) {
    std::optional<Witness> witness = run_near_solution(sequence, outcome.point.numerators, effort, random, budget);
    if (witness) return {{Kind::run}, {}, std::move(witness)};
  }
  return refine(sequence, settings, outcome, effort, budget);
}

}  // namespace

void normalise(const Machine& machine, const Settings& settings, Graph& graph, std::vector<Json>& rules,
               Budget& budget) {
  const bool forgets = settings.detail == Detail::existence && settings.shortcuts.forget_exact_parts;
  Direction direction = Direction::forward;
  for (int quiet = 0; quiet < 2 && !graph.edges.empty();) {
    ++quiet;
    if (const std::optional<Unfolding> unfolding = propagate_values(machine, graph, direction, budget)) {
      if (settings.with_proof) rules.push_back(unfolding->to_json(graph, budget));
      graph = unfolding->apply(machine, graph, budget);
      settle(graph, budget);
      quiet = 0;
    }
    if (auto forgetting = forgets ? forget_exact_part(machine, graph, direction, budget) : std::nullopt) {
      graph = std::move(forgetting->result);
      settle(graph, budget);
      if (settings.with_proof) rules.push_back(Json::list({"forget", name_of(direction), Json::of(forgetting->nodes)}));
      quiet = 0;
    }
    direction = direction == Direction::forward ? Direction::backward : Direction::forward;
  }
}

Expansion expand(const Machine& machine, const Settings& settings, const Graph& graph, std::size_t effort,
                 Random& random, Budget& budget) {
  if (graph.edges.empty()) return {{Kind::no_path}, {}, {}, {Json::list({"empty"})}};
  const Components components(graph);
  if (!components.is_sequence()) return choose_bridge(machine, settings, graph, components, budget);
  if (const auto path = single_run(machine, graph, components, budget)) {
    const Kind kind = settings.detail == Detail::runs ? Kind::perfect : Kind::run;
    return {{kind}, {}, settings.pump ? std::optional(run_along(machine, graph, *path)) : std::nullopt};
  }
  CharacteristicSystem system(machine, graph, components, settings.shortcuts.floating_point, budget);
  return expand_sequence({machine, graph, components, system}, settings, effort, random, budget);
}

Expansion expand_fully(const Machine& machine, const Settings& settings, const Graph& graph, Budget& budget) {
  Random random(0);
  for (std::size_t effort = kFirstEffort; effort <= kLastEffort; effort *= kEffortGrowth) {
    Expansion expansion = expand(machine, settings, graph, effort, random, budget);
    if (expansion.finding.kind != Kind::postponed) return expansion;
  }
  throw LimitReached("memory");
}

}  // namespace vasco::klmst
