#include "engines/shortest.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "engines/state_equation.hpp"

namespace vasco::engines {
namespace {

// Every run solves the state equation, so a length at which it has no solution is a lower bound.
// Returns a run that meets the bound, if it finds one.
std::optional<Witness> run_at_lower_bound(const System& system, const Formula& goal, Witness best, Budget& budget) {
  StateEquation equation(system, goal, budget);
  const linear::Effort effort{.nodes = 2000,
                              .lattice = system.actions.size() < 400,
                              .examine = [&](const linear::Point& point) { return equation.refine(point); }};
  Terms total;
  for (Index t = 0; t < system.actions.size(); ++t) total.push_back({t, 1});
  Integer low;
  for (Integer high = length(best.steps); low < high;) {
    const Integer middle = (low + high) / 2;
    const linear::Outcome outcome = equation.program().solve_with({total, middle}, budget, effort);
    if (outcome.refuted()) {
      low = middle + 1;
      continue;
    }
    if (!outcome.solved()) break;
    high = dot(total, outcome.point.numerators);
    if (std::optional<Witness> run = equation.run_of(outcome.point.numerators, 5000, 0)) best = std::move(*run);
  }
  return length(best.steps) == low ? std::optional(std::move(best)) : std::nullopt;
}

// A* in exact numbers. A place with a lower bound is topped up only when a step needs it, and once more at the end.
class ShortestSearch {
 public:
  ShortestSearch(const System& system, const Formula& goal, Budget& budget)
      : system_(system), goal_(goal), budget_(budget), is_open_(system.places()) {
    for (const Index p : system.open) is_open_[p] = true;
  }

  Witness run(const Witness& known) {
    const Integer longest = length(known.steps);
    offer(system_.initial, {}, longest);
    while (!open_.empty()) {
      const Entry entry = open_.top();
      open_.pop();
      const auto& [marking, visit] = *entry.node;
      if (entry.steps != visit.steps) continue;
      if (std::optional<Marking> extra = entry.total == entry.steps ? extra_for_goal(marking) : std::nullopt)
        return witness(entry.node, *extra);
      // The linear program is dear, so it is solved only for markings whose turn has come.
      if (!entry.is_refined) {
        const Integer total =
            entry.steps + std::max<Integer>(least_steps(marking, entry.total - entry.steps, longest - entry.steps), 1);
        if (total >= longest) continue;
        if (total > entry.total) {
          open_.push({total, entry.steps, entry.node, true});
          continue;
        }
      }
      budget_.tick(2 * system_.actions.size());
      for (Index t = 0; t < system_.actions.size(); ++t) {
        if (std::optional<Marking> next = fired(marking, t))
          offer(std::move(*next), {entry.node, t, entry.steps + 1}, longest, entry.total);
      }
    }
    return known;
  }

 private:
  struct Visit;
  using Node = std::pair<const Marking, Visit>;
  struct Visit {
    const Node* parent = nullptr;
    Index action = kNone;
    Index steps = 0;
  };
  struct Entry {
    /// No run through the node is shorter.
    Integer total;
    Index steps = 0;
    const Node* node = nullptr;
    bool is_refined = false;
    bool operator<(const Entry& other) const {
      return total != other.total ? total > other.total : steps < other.steps;
    }
  };

  [[nodiscard]] std::optional<Marking> fired(const Marking& marking, Index t) const {
    const Action& action = system_.actions[t];
    if (std::ranges::any_of(action.pre,
                            [&](const Term& arc) { return marking[arc.index] < arc.value && !is_open_[arc.index]; }))
      return std::nullopt;
    Marking next = marking;
    for (const auto& [p, needed] : action.pre) next[p] = std::max(next[p], needed);
    add_to(next, action.effect);
    return next;
  }

  void offer(Marking marking, const Visit& visit, const Integer& longest, const Integer& parent_total = 0) {
    budget_.tick(50 + 3 * marking.size());
    const Integer total = std::max<Integer>(parent_total, visit.steps);
    if (total >= longest) return;
    const auto [node, is_new] = visits_.try_emplace(std::move(marking), visit);
    if (!is_new && node->second.steps <= visit.steps) return;
    node->second = visit;
    open_.push({total, visit.steps, &*node, false});
  }

  // The tokens to add to the places with lower bounds so that the goal holds.
  std::optional<Marking> extra_for_goal(const Marking& marking) {
    budget_.tick(goal_.size());
    if (goal_.holds(marking)) return Marking(system_.open.size());
    if (system_.open.empty()) return std::nullopt;
    std::vector<Affine> forms;
    for (const Integer& tokens : marking) forms.push_back({{}, tokens});
    for (Index i = 0; i < system_.open.size(); ++i) forms[system_.open[i]].terms = {{i, 1}};
    // Each conjunction is solved alone, since only then is the integer search sure to end.
    for (std::vector<std::vector<Formula>> cases{{goal_}}; !cases.empty();) {
      std::vector<Formula> parts = std::move(cases.back());
      cases.pop_back();
      const Formula all = Formula::all(parts);
      linear::IntegerProgram program(std::vector<int>(system_.open.size(), 1), forms);
      program.require({all}, "goal");
      parts = all.kind() == Formula::Kind::all ? all.parts() : std::vector{all};
      const auto choice = std::ranges::find(parts, Formula::Kind::any, &Formula::kind);
      const linear::Outcome outcome =
          program.solve(budget_, {.nodes = choice == parts.end() ? linear::Effort::kUnlimited : 100});
      if (outcome.solved()) return outcome.point.numerators;
      for (const Formula& option : outcome.refuted() ? std::vector<Formula>() : Formula(*choice).parts()) {
        *choice = option;
        cases.push_back(parts);
      }
    }
    return std::nullopt;
  }

  // The least length, from `low` on, at which the rational state equation of the goal's plain atoms has a solution.
  Integer least_steps(const Marking& marking, Integer low, const Integer& too_long) {
    const Index variables = count(system_.actions) + count(system_.open);
    if (!relaxation_) {
      relaxation_.emplace(std::vector<int>(variables, 1));
      for (Index t = 0; t < system_.actions.size(); ++t) total_.push_back({t, 1});
      for (Terms& terms : system_.changes_with_sources()) forms_.push_back({std::move(terms), 0});
    }
    auto before = relaxation_->checkpoint();
    before.basis.clear();
    for (Index p = 0; p < marking.size(); ++p) {
      forms_[p].constant = marking[p];
      relaxation_->assume({scaled(forms_[p].terms, -1), marking[p]}, 0);
      budget_.tick(30 + 10 * forms_[p].terms.size());
    }
    for (const Subformula& part : Subformula{goal_}.conjuncts()) {
      if (part.formula.is_atom()) relaxation_->assume(substituted(part.formula, forms_), 0);
    }
    auto unbounded = relaxation_->checkpoint();
    unbounded.basis.clear();
    for (Integer stride = 1; low < too_long; low += stride, stride *= 2) {
      relaxation_->assume({total_, low + stride - 1}, 0);
      if (relaxation_->solve(budget_)) break;
      relaxation_->rollback(unbounded);
    }
    relaxation_->rollback(before);
    return low;
  }

  [[nodiscard]] Witness witness(const Node* last, const Marking& extra) const {
    std::vector<Index> word;
    for (const Node* node = last; node->second.parent != nullptr; node = node->second.parent)
      word.push_back(node->second.action);
    std::ranges::reverse(word);
    Witness result{last->first, compressed(word)};
    add_to(result.source, summary(system_.actions, result.steps).effect, -1);
    for (Index i = 0; i < extra.size(); ++i) result.source[system_.open[i]] += extra[i];
    return result;
  }

  const System& system_;
  const Formula& goal_;
  Budget& budget_;
  std::vector<bool> is_open_;
  std::unordered_map<Marking, Visit, MarkingHash> visits_;
  std::priority_queue<Entry> open_;
  std::optional<linear::LinearProgram> relaxation_;
  std::vector<Affine> forms_;
  Terms total_;
};

}  // namespace

Witness shortest_run(const System& system, const Formula& goal, const Witness& known, Budget& budget) {
  std::optional<Witness> tight = run_at_lower_bound(system, goal, known, budget);
  return tight ? std::move(*tight) : ShortestSearch(system, goal, budget).run(known);
}

}  // namespace vasco::engines
