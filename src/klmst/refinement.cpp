#include "klmst/refinement.hpp"

#include <algorithm>

#include "klmst/bounds.hpp"
#include "klmst/pumping.hpp"

namespace vasco::klmst {
namespace {

using Kind = Finding::Kind;
using Excess = CharacteristicSystem::Excess;

// How a step's size counts against the effort. A node with known values costs the linear programs little.
constexpr std::size_t kNodesPerEffort = 16;
constexpr std::size_t kCostOfValue = 8;
constexpr std::size_t kCostOfLayerNode = 2;
// Imperfect witness graphs, bounded edges, and counters that are weighed against each other in one step.
constexpr std::size_t kMostParts = 3;
constexpr std::size_t kMostCandidates = 12;
// To weigh a step costs about as much as to take it, so past this cost a rival must be several times smaller.
constexpr std::size_t kCostWorthRivals = 256;
constexpr std::size_t kGainOfRival = 4;

class Refiner {
 public:
  Refiner(const SequenceView& sequence, const Settings& settings, const linear::Outcome& outcome, std::size_t effort,
          Budget& budget)
      : sequence_(sequence),
        graph_(sequence.graph),
        parts_(sequence.components.parts),
        settings_(settings),
        outcome_(outcome),
        effort_(effort),
        budget_(budget),
        bounds_(sequence.system.program(), budget),
        best_cost_(effort + 1) {}

  Expansion run() {
    if (const Subformula* open = open_disjunction(graph_)) return unfold_or_split_goal(*open);
    point_ = outcome_.solved() ? outcome_.point : sequence_.system.program().solve(budget_, {.integral = false}).point;
    if (point_.numerators.empty()) return {};
    perfection_ = {point_.numerators, {}, std::vector<std::optional<Perfection::Pumps>>(parts_.size())};
    const bool all_symbolic = std::ranges::all_of(parts_, [&](const auto& part) { return is_symbolic(part); });
    perfection_.ray = all_symbolic ? Marking(point_.numerators.size()) : sequence_.system.program().cone(budget_).ray;
    const std::vector<Excess> bounded = bounded_values();
    if (std::optional<Expansion> free = remove_unused_edges()) return std::move(*free);
    if (std::optional<Expansion> free = fix_values(bounded)) return std::move(*free);

    std::size_t imperfect = 0;
    for (std::size_t j = 0; j < parts_.size() && imperfect < kMostParts; ++j) {
      if (!is_symbolic(parts_[j]) && !weigh(j)) ++imperfect;
    }
    for (std::size_t i = 0; i < std::min(bounded.size(), kMostCandidates); ++i) weigh_value(bounded[i]);
    if (best_.kind == Kind::bounded_value) return split_value();
    if (best_.kind == Kind::bounded_edges) return unroll();
    if (unfolding_) return unfolded(std::move(best_), *unfolding_);
    if (std::optional<Expansion> peeled = peel_cycle()) return std::move(*peeled);
    if (effort_ == kLastEffort && !bounded.empty()) {  // a range of any width can be split
      offer_split(bounded[0], 0);
      return split_value();
    }
    if (imperfect > 0 || !bounded.empty() || !outcome_.solved()) return {};
    Expansion result{{Kind::perfect}};
    if (settings_.pump) result.witness = pumped_run(sequence_, perfection_, *settings_.pump, budget_);
    return result;
  }

 private:
  // Whether the linear system alone can say which runs the witness graph has.
  [[nodiscard]] bool is_symbolic(const MarkedWitnessGraph& part) const {
    if (settings_.detail == Detail::runs) return false;
    const auto is_visible = [&](Index e) {
      return settings_.detail == Detail::language && settings_.visible[graph_.edges[e].action];
    };
    return part.edges.empty() || (settings_.shortcuts.symbolic_cycles && part.is_simple_cycle() &&
                                  std::ranges::none_of(part.edges, is_visible));
  }

  // A single loop that tests only for what it takes fires n times exactly when it ends at or above zero.
  [[nodiscard]] bool needs_peeling(const MarkedWitnessGraph& part) const {
    if (part.edges.empty() || !is_symbolic(part) || graph_.edges[part.edges[0]].peeled) return false;
    const Action& action = sequence_.machine.actions[graph_.edges[part.edges[0]].action];
    return part.edges.size() > 1 || action.pre != maximum({}, scaled(action.effect, -1));
  }

  [[nodiscard]] Integer value_of(Index variable) const { return point_.numerators[variable] / point_.denominator; }

  [[nodiscard]] std::vector<Excess> bounded_values() const {
    std::vector<Excess> bounded;
    for (std::size_t j = 0; j + 1 < parts_.size(); ++j) {
      if (is_symbolic(parts_[j]) && is_symbolic(parts_[j + 1])) continue;
      for (const Excess& excess : sequence_.system.excesses(parts_[j].exits[0])) {
        if (perfection_.ray[excess.variable].is_zero()) bounded.push_back(excess);
      }
    }
    return bounded;
  }

  [[nodiscard]] std::vector<Index> bounded_edges(const MarkedWitnessGraph& part) const {
    std::vector<Index> edges = part.edges;
    std::erase_if(edges, [&](Index e) { return perfection_.ray[e] > 0; });
    return edges;
  }

  Expansion unfolded(Finding finding, const Unfolding& unfolding) {
    Expansion result{std::move(finding)};
    settle(result.children.emplace_back(unfolding.apply(sequence_.machine, graph_, budget_)), budget_);
    if (settings_.with_proof) result.rules.push_back(unfolding.to_json(graph_, budget_));
    return result;
  }

  // The limit is below the effort, and so it fits a machine word.
  Expansion unroll() {
    const MarkedWitnessGraph& part = parts_[sequence_.components.of[graph_.edges[best_.edges[0]].from]];
    Unfolding unfolding = count_edges(graph_, part, best_.edges, static_cast<Index>(best_.number.small()), budget_);
    unfolding.beyond_limit = std::move(beyond_limit_);
    return unfolded(std::move(best_), unfolding);
  }

  // Unfolding does not depend on the goal, so it is done once for all of its cases.
  Expansion unfold_or_split_goal(const Subformula& open) {
    for (const MarkedWitnessGraph& part : parts_) {
      if (part.edges.empty() || is_symbolic(part)) continue;
      const Pumping pumping(sequence_.machine, graph_, part, Direction::forward);
      if (const auto unfolding = pumping.unfold(pumping.counters(), kNodesPerEffort * effort_, budget_)) {
        return unfolded({Kind::unpumpable, Direction::forward, part.entries, pumping.counters()}, *unfolding);
      }
    }
    Expansion result{{Kind::goal_cases}, split_goal(graph_, open, budget_)};
    if (settings_.with_proof) result.rules.push_back(Json::list({"cases", open.position}));
    return result;
  }

  std::optional<Expansion> remove_unused_edges() {
    std::vector<Index> edges;
    for (const MarkedWitnessGraph& part : parts_) {
      if (is_symbolic(part)) continue;
      for (const Index e : bounded_edges(part)) {
        if (value_of(e).is_zero()) edges.push_back(e);
      }
    }
    std::optional<linear::Refutation> reason = bounds_.keep_zeros(edges);
    if (!reason) return std::nullopt;
    Unfolding unfolding = remove_edges(graph_, edges);
    unfolding.beyond_limit = std::move(*reason);
    return unfolded({Kind::unused_edges, Direction::forward, edges}, unfolding);
  }

  // The entry and exit values that are the same in every solution. One bridge is enough: propagation finds the others.
  std::optional<Expansion> fix_values(const std::vector<Excess>& bounded) {
    Expansion result{{Kind::fixed_values}};
    Graph child = graph_;
    Json items = Json::list();
    for (const Excess& excess : bounded) {
      if (!result.finding.edges.empty() && result.finding.edges[0] != excess.edge) break;
      const Integer value = value_of(excess.variable);
      const auto above = bounds_.refute_at_least({excess.variable}, value + 1);
      const auto below = above ? bounds_.refute_at_most(excess.variable, value - 1) : std::nullopt;
      if (!above || !below) continue;
      const Integer tokens = excess.range.low + value;
      narrow(child.edges[excess.edge], {excess.range.counter, tokens, tokens});
      result.finding.edges = {excess.edge};
      result.finding.counters.push_back(excess.range.counter);
      if (!settings_.with_proof) continue;
      Json item = Json::list({excess.range.counter, tokens});
      items.push(std::move(item.push(below->to_json(budget_)).push(above->to_json(budget_))));
    }
    if (result.finding.edges.empty()) return std::nullopt;
    settle(result.children.emplace_back(std::move(child)), budget_);
    if (settings_.with_proof)
      result.rules.push_back(std::move(Json::list({"fix", result.finding.edges[0]}).push(std::move(items))));
    return result;
  }

  static void narrow(Edge& edge, const Range& range) {
    std::optional<Box> box = edge.box ? intersection(*edge.box, {range}) : std::nullopt;
    edge.box = box ? std::make_shared<const Box>(std::move(*box)) : nullptr;
  }

  void offer(std::size_t cost, Finding finding, std::optional<Unfolding> unfolding) {
    best_cost_ = cost > kCostWorthRivals ? cost / kGainOfRival : cost;
    best_ = std::move(finding);
    unfolding_ = std::move(unfolding);
  }

  // Offers the steps for one witness graph. True if it needs none.
  bool weigh(std::size_t j) {
    const MarkedWitnessGraph& part = parts_[j];
    if (part.edges.empty()) return true;
    std::optional<Steps> forward = weigh_pump(part, Direction::forward);
    std::optional<Steps> backward = weigh_pump(part, Direction::backward);
    const std::vector<Index> edges = bounded_edges(part);
    if (!edges.empty()) weigh_edges(part, edges);
    if (!forward || !backward || !edges.empty()) return false;
    perfection_.pumps[j] = {std::move(*forward), std::move(*backward)};
    return true;
  }

  std::optional<Steps> weigh_pump(const MarkedWitnessGraph& part, Direction direction) {
    const Pumping pumping(sequence_.machine, graph_, part, direction);
    Pumping::Verdict verdict = pumping.find_pump(effort_ / 2 + 200, budget_);
    if (verdict.cycle) return std::move(verdict.cycle);
    const auto attempt = [&](const std::vector<Index>& tracked, std::size_t nodes_per_cost) {
      if (best_cost_ <= 1) return;
      if (auto unfolding = pumping.unfold(tracked, (best_cost_ - 1) * nodes_per_cost, budget_)) {
        const std::size_t cost = (unfolding->nodes.size() - graph_.nodes) / nodes_per_cost;
        offer(cost, {Kind::unpumpable, direction, {part.port(direction)}, tracked}, std::move(unfolding));
      }
    };
    const std::vector<Index>& counters = pumping.counters();
    attempt(counters, kNodesPerEffort);
    for (std::size_t i = 0; counters.size() > 1 && i < std::min(counters.size(), kMostCandidates); ++i)
      attempt({counters[i]}, 1);
    return std::nullopt;
  }

  void weigh_edges(const MarkedWitnessGraph& part, std::vector<Index> edges) {
    const auto attempt = [&](const std::vector<Index>& counted, std::size_t cost_of_layer) {
      if (best_cost_ <= 2 * cost_of_layer) return;
      const std::size_t most = (best_cost_ - 1) / cost_of_layer - 1;
      if (value_of(counted[0]) > most) return;
      if (auto bound = bounds_.least_bound(counted, most)) {
        const auto layers = static_cast<std::size_t>(bound->limit.small()) + 1;
        offer(layers * cost_of_layer, {Kind::bounded_edges, Direction::forward, counted, {}, bound->limit}, {});
        beyond_limit_ = std::move(bound->beyond);
      }
    };
    if (settings_.shortcuts.edges_at_once && edges.size() > 1) attempt(edges, part.nodes.size());
    std::ranges::stable_sort(edges, {}, [&](Index e) { return value_of(e); });
    edges.resize(std::min(edges.size(), kMostCandidates));
    for (const Index e : edges) attempt({e}, kCostOfLayerNode * part.nodes.size());
  }

  void weigh_value(const Excess& excess) {
    const Integer value = value_of(excess.variable);
    for (std::size_t width = 2; width * kCostOfValue < best_cost_; width *= 4) {
      if (bounds_.refute_at_least({excess.variable}, value + width) &&
          bounds_.refute_at_most(excess.variable, value - width))
        offer_split(excess, width * kCostOfValue);
    }
  }

  // Both sides must lose a part of the range that the system allows.
  void offer_split(const Excess& excess, std::size_t cost) {
    const Integer value = value_of(excess.variable);
    split_high_first_ = bounds_.refute_at_least({excess.variable}, value + 1).has_value();
    const Integer at = excess.range.low + value - (split_high_first_ ? 1 : 0);
    offer(cost, {Kind::bounded_value, Direction::forward, {excess.edge}, {excess.range.counter}, at}, {});
  }

  Expansion split_value() {
    Expansion result{best_, {graph_, graph_}};
    const Index e = best_.edges[0];
    narrow(result.children[0].edges[e], {best_.counters[0], 0, best_.number});
    narrow(result.children[1].edges[e], {best_.counters[0], best_.number + 1, {}});
    for (Graph& child : result.children) settle(child, budget_);
    if ((result.swapped = split_high_first_)) std::swap(result.children[0], result.children[1]);
    if (settings_.with_proof) result.rules.push_back(Json::list({"split", e, best_.counters[0], best_.number}));
    return result;
  }

  // With its first and last rounds apart, the rounds between them fire by convexity. Cycles in use go first.
  std::optional<Expansion> peel_cycle() {
    Index chosen = kNone;
    for (Index j = 0; j < parts_.size(); ++j) {
      if (!needs_peeling(parts_[j])) continue;
      if (chosen == kNone || (!is_used(parts_[chosen]) && is_used(parts_[j]))) chosen = j;
    }
    if (chosen == kNone) return std::nullopt;
    Expansion result{{Kind::cycle, Direction::forward, parts_[chosen].edges}};
    Graph child = graph_;
    for (const Index e : parts_[chosen].edges) child.edges[e].preferred = child.edges[e].peeled = true;
    for (const Direction direction : {Direction::forward, Direction::backward}) {
      const Components components(child);
      const Edge& on_cycle = *std::ranges::find_if(
          child.edges, [&](const Edge& edge) { return edge.preferred && !components.is_bridge(edge); });
      const Unfolding unfolding = peel_round(child, components, components.of[on_cycle.from], direction, budget_);
      if (settings_.with_proof) result.rules.push_back(unfolding.to_json(child, budget_));
      child = unfolding.apply(sequence_.machine, child, budget_);
      settle(child, budget_);
    }
    for (Edge& edge : child.edges) edge.preferred = false;
    result.children.push_back(std::move(child));
    return result;
  }

  [[nodiscard]] bool is_used(const MarkedWitnessGraph& part) const {
    return std::ranges::any_of(part.edges, [&](Index e) { return point_.numerators[e] > 0; });
  }

  const SequenceView& sequence_;
  const Graph& graph_;
  const std::vector<MarkedWitnessGraph>& parts_;
  const Settings& settings_;
  const linear::Outcome& outcome_;
  std::size_t effort_;
  Budget& budget_;
  SystemBounds bounds_;
  linear::Point point_;
  Perfection perfection_;
  std::size_t best_cost_;
  Finding best_;
  std::optional<Unfolding> unfolding_;
  linear::Refutation beyond_limit_;
  bool split_high_first_ = false;
};

}  // namespace

const Subformula* open_disjunction(const Graph& graph) {
  const auto found = std::ranges::find_if(*graph.goal, [](const Subformula& part) { return !part.formula.is_atom(); });
  return found == graph.goal->end() ? nullptr : &*found;
}

std::vector<Graph> split_goal(const Graph& graph, const Subformula& disjunction, Budget& budget) {
  std::vector<Graph> children;
  for (const Subformula& option : disjunction.parts()) {
    std::vector<Subformula> goal = *graph.goal;
    std::erase_if(goal, [&](const Subformula& part) { return part.position == disjunction.position; });
    std::ranges::move(option.conjuncts(), std::back_inserter(goal));
    Graph& child = children.emplace_back(graph);
    child.goal = std::make_shared<const std::vector<Subformula>>(std::move(goal));
    settle(child, budget);
  }
  return children;
}

Expansion refine(const SequenceView& sequence, const Settings& settings, const linear::Outcome& outcome,
                 std::size_t effort, Budget& budget) {
  return Refiner(sequence, settings, outcome, effort, budget).run();
}

}  // namespace vasco::klmst
