// The facts that take no algebra: ranges, precedences and traps.
#include "klmst/invariants/facts.hpp"

#include <algorithm>
#include <set>

namespace vasco::klmst {
namespace {

// How often a bound may move before it jumps to a threshold.
constexpr int kMovesBeforeWidening = 3;

// For each counter, the least that an action leaves there when it lowers it. ω if none does.
OmegaVector floors_of(const Machine& machine, const std::vector<Index>& actions, Budget& budget) {
  OmegaVector floors(machine.dimension());
  for (const Index t : actions) {
    budget.tick(10 + 10 * machine.effect(t).size());
    for (const auto& [p, change] : machine.effect(t)) {
      if (change < 0) floors[p] = std::min<OmegaNumber>(floors[p], entry(machine.actions[t].pre, p) + change);
    }
  }
  return floors;
}

// Interval analysis, with widening to the floors and to ω.
class Ranges {
 public:
  struct Interval {
    Integer low;
    OmegaNumber high;
    int moves = 0;
  };

  Ranges(const Machine& machine, const std::vector<Index>& actions, Budget& budget)
      : machine_(machine), floors_(floors_of(machine, actions, budget)), by_state_(machine.states()) {
    Adjacency leaving(machine.states());
    for (const Index t : actions) leaving[machine.source_state[t]].push_back(t);
    by_state_[machine.initial_state].resize(machine.dimension());
    for (const Range& range : machine.sources())
      by_state_[machine.initial_state][range.counter] = {range.low, range.high};
    for (std::set<Index> open{machine.initial_state}; !open.empty();) {
      for (const Index t : leaving[open.extract(open.begin()).value()]) {
        budget.tick(20 + (machine.source_state[t] == machine.target_state[t] ? 0 : 5 * machine.dimension()));
        if (enables(t) && fire(t)) open.insert(machine.target_state[t]);
      }
    }
  }

  /// Empty if no run gets there.
  [[nodiscard]] const std::vector<Interval>& at(Index state) const { return by_state_[state]; }

  [[nodiscard]] bool enables(Index t) const {
    const std::vector<Interval>& here = by_state_[machine_.source_state[t]];
    const auto is_met = [&](const Term& need) { return here[need.index].high >= OmegaNumber(need.value); };
    return !here.empty() && std::ranges::all_of(machine_.actions[t].pre, is_met);
  }

 private:
  [[nodiscard]] Interval after(Index t, Index p) const {
    Interval result = by_state_[machine_.source_state[t]][p];
    const Integer change = entry(machine_.effect(t), p);
    result.high += change;
    return {std::max(result.low, entry(machine_.actions[t].pre, p)) + change, result.high};
  }

  bool widen(Interval& known, const Interval& seen, Index p) const {
    if (known.low <= seen.low && known.high >= seen.high) return false;
    const bool jumps = ++known.moves > kMovesBeforeWidening;
    if (seen.low < known.low) known.low = jumps ? std::min<OmegaNumber>(seen.low, floors_[p]).value() : seen.low;
    if (seen.high > known.high) known.high = jumps ? OmegaNumber::omega() : seen.high;
    return true;
  }

  bool fire(Index t) {
    std::vector<Interval>& there = by_state_[machine_.target_state[t]];
    bool has_changed = there.empty();
    if (there.empty()) {
      there.resize(machine_.dimension());
      for (const Index p : machine_.counters) there[p] = after(t, p);
    } else if (machine_.source_state[t] == machine_.target_state[t]) {
      for (const Term& term : machine_.effect(t))
        has_changed |= widen(there[term.index], after(t, term.index), term.index);
    } else {
      for (const Index p : machine_.counters) has_changed |= widen(there[p], after(t, p), p);
    }
    return has_changed;
  }

  const Machine& machine_;
  OmegaVector floors_;
  std::vector<std::vector<Interval>> by_state_;
};

// The entry-wise minimum.
Terms common_part(Terms a, const Terms& b) {
  for (Term& term : a) term.value = std::min(term.value, entry(b, term.index));
  return normalised(std::move(a));
}

}  // namespace

void Facts::add(Index state, const Formula& formula) {
  if (formula.is_true()) return;
  Fact& fact = by_state[state].emplace_back(Fact{formula});
  if (formula.is_atom() && formula.terms().back().index < machine.dimension())
    fact.statement = {scaled(formula.terms(), -1), Statement::Relation::at_least, -formula.bound()};
  if (formula.is_false()) fact.statement = {{}, Statement::Relation::at_least, 1};
}

void Facts::add_equation(Index state, const Terms& terms, const Integer& value) {
  const int sign = terms.front().value.sign();
  by_state[state].push_back(
      {Formula::equal(terms, value), Statement{scaled(terms, sign), Statement::Relation::equal, value * sign}});
}

void Facts::add_everywhere(const Formula& formula) {
  for (Index state = 0; state < by_state.size(); ++state) add(state, machine.in_state(formula, state));
}

Index Facts::add_history(Terms by_action) {
  history.push_back(std::move(by_action));
  return variables() - 1;
}

void add_ranges(Facts& facts, const Formula& goal, Budget& budget) {
  const Machine& machine = facts.machine;
  std::vector<Formula> outside;
  for (Index state = 0; state < machine.states(); ++state) {
    budget.tick(100 * goal.size());
    outside.push_back(!machine.in_state(goal, state));
  }
  for (Index t = 0; t < machine.actions.size(); ++t) {
    budget.tick(30 + 5 * outside[machine.source_state[t]].size());
    if (may_hold(outside[machine.source_state[t]], box_above(machine.actions[t].pre))) facts.live.push_back(t);
  }
  facts.assumes_no_goal = facts.live.size() < machine.actions.size();
  const Ranges ranges(machine, facts.live, budget);
  std::erase_if(facts.live, [&](Index t) { return !ranges.enables(t); });
  for (Index state = 0; state < machine.states(); ++state) {
    if (ranges.at(state).empty() && state != machine.initial_state) {
      facts.add(state, Formula::constant(false));
      continue;
    }
    for (const Index p : machine.counters) {
      budget.tick(100);
      const Ranges::Interval& range = ranges.at(state)[p];
      if (range.low > 0) facts.add(state, Formula::at_least({{p, 1}}, range.low));
      if (range.high.is_finite()) facts.add(state, Formula::at_most({{p, 1}}, range.high.value()));
    }
  }
}

void add_precedences(Facts& facts, Budget& budget) {
  const Machine& machine = facts.machine;
  const OmegaVector floors = floors_of(machine, facts.live, budget);
  std::vector<std::optional<Terms>> left_by_rise(machine.dimension());
  for (const Index t : facts.live) {
    const Terms post = machine.actions[t].post();
    for (const auto& [p, change] : machine.effect(t)) {
      budget.tick(10 + 10 * post.size());
      if (change > 0) left_by_rise[p] = common_part(left_by_rise[p].value_or(post), post);
    }
  }
  const Marking& initial = machine.system.initial;
  for (const Index p : machine.counters) {
    if (std::ranges::binary_search(machine.system.open, p)) continue;
    for (const auto& [other, tokens] : left_by_rise[p].value_or(Terms())) {
      budget.tick(100 * machine.states());
      const Integer kept = std::min<OmegaNumber>(tokens, floors[other]).value();
      if (other != p && kept > initial[other])
        facts.add_everywhere(Formula::at_most({{p, 1}}, initial[p]) || Formula::at_least({{other, 1}}, kept));
    }
  }
}

bool add_trap(Facts& facts, Index state, const Marking& marking, Budget& budget) {
  const System& system = facts.machine.system;
  std::vector<bool> inside(system.places(), true);
  for (const Index p : facts.machine.counters) inside[p] = marking[p].is_zero();
  if (!system.states.empty()) inside[system.states[state]] = false;
  const auto is_inside = [&](const Term& arc) { return inside[arc.index]; };
  for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
    for (const Index t : facts.live) {
      const Action& action = system.actions[t];
      budget.tick(20 + 5 * action.effect.size());
      if (std::ranges::none_of(action.pre, is_inside) || std::ranges::any_of(action.post(), is_inside)) continue;
      for (const Term& arc : action.pre) inside[arc.index] = false;
      has_shrunk = true;
    }
  }
  Terms tokens;
  for (Index p = 0; p < system.places(); ++p) {
    if (inside[p]) tokens.push_back({p, 1});
  }
  if (dot(tokens, system.initial).is_zero()) return false;
  facts.add_everywhere(Formula::at_least(tokens, 1));
  return true;
}

}  // namespace vasco::klmst
