#include "klmst/witness.hpp"

#include <algorithm>
#include <stdexcept>

#include "klmst/schedule.hpp"

namespace vasco::klmst {
namespace {

void add_uses(Marking& counts, const Steps& steps, const Integer& factor) {
  for (const Step& step : steps) {
    if (step.is_loop()) {
      add_uses(counts, step.body, factor * step.repeat);
    } else {
      counts[step.transition] += factor * step.repeat;
    }
  }
}

// The edges of one witness graph that a solution uses, as a graph of their own.
class Traffic {
 public:
  Traffic(const SequenceView& sequence, const MarkedWitnessGraph& part, const Marking& counts) {
    const auto local = [&](Index node) {
      return static_cast<Index>(std::ranges::lower_bound(part.nodes, node) - part.nodes.begin());
    };
    const std::vector<Edge>& edges = sequence.graph.edges;
    errand.nodes = count(part.nodes);
    errand.from = local(edges[part.entries[0]].to);
    errand.to = local(edges[part.exits[0]].from);
    for (const Index e : part.edges) {
      if (counts[e].is_zero()) continue;
      errand.passages.push_back({local(edges[e].from), local(edges[e].to), counts[e]});
      errand.actions.push_back(sequence.machine.actions[edges[e].action]);
      actions_.push_back(edges[e].action);
    }
  }

  [[nodiscard]] Steps as_actions(Steps steps) const { return renamed(std::move(steps), actions_); }
  Steps tour(Index to, Budget& budget) const {
    std::optional<Steps> steps = euler_path(errand.passages, errand.nodes, errand.from, to, budget);
    if (!steps) throw std::logic_error("a solution of a perfect sequence is not connected");
    return as_actions(std::move(*steps));
  }

  Errand errand;

 private:
  std::vector<Index> actions_;
};

// Joins the words of the components with the bridges between them.
Witness assemble(const SequenceView& sequence, const Marking& solution, std::vector<Steps> words) {
  const std::vector<MarkedWitnessGraph>& parts = sequence.components.parts;
  const Index first = parts.front().exits[0];
  Witness witness{sequence.machine.system.initial, {}};
  if (const auto& lead = sequence.graph.edges[first].lead) {
    witness = *lead;
  } else {
    const Marking source = sequence.system.marking_before(first, solution);
    for (const Index counter : sequence.machine.counters) witness.source[counter] = source[counter];
  }
  for (std::size_t j = 0; j + 1 < parts.size(); ++j) {
    append(witness.steps, std::move(words[j]));
    const Edge& bridge = sequence.graph.edges[parts[j].exits[0]];
    if (bridge.action != kNone) append(witness.steps, {Step::fire(bridge.action)});
    if (bridge.to == kEnd && bridge.trail) append(witness.steps, *bridge.trail);
  }
  return witness;
}

class DirectedFamily {
 public:
  DirectedFamily(const SequenceView& sequence, const Perfection& perfection, Budget& budget)
      : sequence_(sequence),
        parts_(sequence.components.parts),
        perfection_(perfection),
        budget_(budget),
        pumps_(parts_.size()),
        pump_uses_(perfection.ray.size()) {
    std::vector<Index> actions;
    for (const Edge& edge : sequence.graph.edges) actions.push_back(edge.action);
    for (std::size_t j = 0; j < parts_.size(); ++j) {
      if (const auto& pumps = perfection.pumps[j]) add_pumps(j, *pumps, actions);
    }
    for (Index e = 0; e < sequence.graph.edges.size(); ++e) {
      if (pump_uses_[e] > 0) scale_ = std::max(scale_, pump_uses_[e] / perfection.ray[e] + 1);
    }
  }

  [[nodiscard]] Witness run(const Integer& n) const {
    const Terms ray = sparse(perfection_.ray);
    Marking once = perfection_.solution;
    add_to(once, ray);
    Marking total = once;
    add_to(total, ray, n * scale_);
    Marking round(once.size());
    add_to(round, ray, scale_);
    add_to(round, sparse(pump_uses_), -1);
    std::vector<Steps> words(parts_.size());
    for (std::size_t j = 1; j + 1 < parts_.size(); ++j) {
      const Traffic path(sequence_, parts_[j], perfection_.pumps[j] ? once : total);
      if (perfection_.pumps[j]) {
        append(words[j], pumps_[j].forward, n);
        append(words[j], Traffic(sequence_, parts_[j], round).tour(path.errand.from, budget_), n);
      }
      append(words[j], path.tour(path.errand.to, budget_));
      append(words[j], pumps_[j].backward, n);
    }
    return assemble(sequence_, total, std::move(words));
  }

 private:
  // The ray is scaled until it pays for the pumps, both in edges and in the tokens of the counters that are ω at a
  // port.
  void add_pumps(std::size_t j, const Perfection::Pumps& pumps, const std::vector<Index>& actions) {
    for (const Direction direction : {Direction::forward, Direction::backward}) {
      const Steps& edges = direction == Direction::forward ? pumps.forward : pumps.backward;
      add_uses(pump_uses_, edges, 1);
      Steps& word = direction == Direction::forward ? pumps_[j].forward : pumps_[j].backward;
      word = renamed(edges, actions);
      const Terms effect = summary(sequence_.machine.actions, word).effect;
      for (const auto& excess : sequence_.system.excesses(parts_[j].port(direction))) {
        const Integer loss = -entry(effect, excess.range.counter) * sign_of(direction);
        scale_ = std::max(scale_, loss / perfection_.ray[excess.variable] + 1);
      }
    }
  }

  const SequenceView& sequence_;
  const std::vector<MarkedWitnessGraph>& parts_;
  const Perfection& perfection_;
  Budget& budget_;
  std::vector<Perfection::Pumps> pumps_;
  Marking pump_uses_;
  Integer scale_ = 1;
};

}  // namespace

Witness run_along(const Machine& machine, const Graph& graph, const std::vector<Index>& path) {
  const Edge& first = graph.edges[path.front()];
  Witness witness = first.lead ? *first.lead : Witness{machine.system.initial, {}};
  for (const Range& range : first.lead ? Box() : *first.box) witness.source[range.counter] = range.low;
  for (const Index e : path) {
    if (graph.edges[e].action != kNone) append(witness.steps, {Step::fire(graph.edges[e].action)});
  }
  if (const auto& trail = graph.edges[path.back()].trail) append(witness.steps, *trail);
  return witness;
}

std::optional<Witness> run_of_solution(const SequenceView& sequence, const Marking& solution, std::size_t effort,
                                       Random& random, Budget& budget) {
  const std::vector<MarkedWitnessGraph>& parts = sequence.components.parts;
  std::vector<Steps> words(parts.size());
  for (std::size_t j = 1; j + 1 < parts.size(); ++j) {
    Traffic traffic(sequence, parts[j], solution);
    if (traffic.errand.passages.empty()) continue;
    const Index door = parts[j].entries[0];
    traffic.errand.marking = sequence.system.marking_before(door, solution);
    add_to(traffic.errand.marking, sequence.machine.effect(sequence.graph.edges[door].action));
    std::optional<Steps> steps = schedule(traffic.errand, effort, random, budget);
    if (!steps) return std::nullopt;
    words[j] = traffic.as_actions(std::move(*steps));
  }
  return assemble(sequence, solution, std::move(words));
}

Witness pumped_run(const SequenceView& sequence, const Perfection& perfection, const Integer& size, Budget& budget) {
  const DirectedFamily family(sequence, perfection, budget);
  // Each further round raises every ω by one, and takes every edge.
  std::size_t edges = 1;
  for (const MarkedWitnessGraph& part : sequence.components.parts) edges = std::max(edges, part.edges.size());
  for (Integer n = size.sign();; n = std::max<Integer>(1, 2 * n)) {
    budget.tick(100 * sequence.graph.edges.size());
    Witness witness = family.run(n);
    if (replay(sequence.machine.system, witness)) return size.is_zero() ? witness : family.run(n + size * edges + size);
  }
}

}  // namespace vasco::klmst
