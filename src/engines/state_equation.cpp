#include "engines/state_equation.hpp"

#include <algorithm>

#include "klmst/schedule.hpp"

namespace vasco::engines {
namespace {

linear::IntegerProgram program_for(const System& system, std::uint64_t seed, Budget& budget) {
  std::vector<Terms> changes = system.changes_with_sources();
  std::vector<Affine> forms;
  for (Index p = 0; p < system.places(); ++p) forms.push_back({std::move(changes[p]), system.initial[p]});
  budget.tick(system.actions.size());
  forms.reserve(system.places() + system.actions.size());
  for (Index t = 0; t < system.actions.size(); ++t) {
    forms.push_back({{{t, 1}}, 0});
    budget.tick(10);
  }
  std::vector<int> costs(system.actions.size() + system.open.size(), 1);
  Random random(seed);
  for (int& cost : costs) cost += seed == 0 ? 0 : random.between(0, 3) * random.between(0, 3);
  return {std::move(costs), std::move(forms)};
}

bool touches(const Terms& arcs, const std::vector<char>& places) {
  return std::ranges::any_of(arcs, [&](const Term& arc) { return places[arc.index] != 0; });
}

std::vector<Index> members(const std::vector<char>& set) {
  std::vector<Index> list;
  for (Index i = 0; i < set.size(); ++i) {
    if (set[i] != 0) list.push_back(i);
  }
  return list;
}

}  // namespace

StateEquation::StateEquation(const System& system, const Formula& goal, Budget& budget, std::uint64_t seed)
    : system_(system), goal_(goal), budget_(budget), program_(program_for(system, seed, budget)) {
  for (Index p = 0; p < system.places(); ++p) {
    const Affine& tokens = program_.forms()[p];
    budget.tick(50 + 20 * tokens.terms.size());
    program_.require({scaled(tokens.terms, -1), tokens.constant}, {"place", p});
  }
  without_goal_ = program_.checkpoint();
  program_.require({goal}, "goal");
}

void StateEquation::set_goal(const Formula& goal) {
  program_.rollback(without_goal_);
  if (without_goal_.relaxation.basis.empty()) {  // each goal starts from the basis that fires nothing
    program_.solve(budget_, {.nodes = 1, .integral = false});
    without_goal_ = program_.checkpoint();
  }
  program_.require({goal_ = goal}, "goal");
}

void StateEquation::learn(Lemma lemma) {
  program_.learn(lemma.formula, "lemma", count(lemmas_));
  lemmas_.push_back(std::move(lemma));
}

// Removes places until each counted action that takes from the set also gives to it.
std::vector<char> StateEquation::largest_trap(std::vector<char> inside, const std::vector<char>& counted) const {
  std::vector<Index> outputs(posts_.size());
  std::vector<Index> leaking;
  for (Index t = 0; t < posts_.size(); ++t) {
    if (counted[t] == 0) continue;
    for (const Term& arc : posts_[t]) outputs[t] += inside[arc.index] != 0 ? 1 : 0;
    if (outputs[t] == 0) leaking.push_back(t);
  }
  while (!leaking.empty()) {
    const Index t = leaking.back();
    leaking.pop_back();
    for (const Term& arc : system_.actions[t].pre) {
      if (std::exchange(inside[arc.index], 0) == 0) continue;
      for (const Index giver : givers_[arc.index]) {
        if (counted[giver] != 0 && --outputs[giver] == 0) leaking.push_back(giver);
      }
    }
  }
  return inside;
}

// A trap that ends empty although it had a token. It grows from one such place, since a small trap says more.
bool StateEquation::learn_trap(const std::vector<char>& empty, const std::vector<char>& counted,
                               const std::vector<char>& fired) {
  const std::vector<char> largest = largest_trap(empty, counted);
  std::vector<Index> places = members(largest);
  auto seed = std::ranges::find_if(places, [&](Index p) { return system_.initial[p] > 0; });
  if (seed == places.end()) {
    seed = std::ranges::find_if(
        places, [&](Index p) { return std::ranges::any_of(givers_[p], [&](Index t) { return fired[t] != 0; }); });
  }
  if (seed == places.end()) return false;
  std::vector<char> inside(largest.size());
  inside[*seed] = 1;
  places = {*seed};
  for (std::size_t next = 0; next < places.size(); ++next) {
    for (const auto& [t, change] : program_.forms()[places[next]].terms) {
      if (change > 0 || counted[t] == 0 || touches(posts_[t], inside)) continue;
      places.push_back(
          std::ranges::find_if(posts_[t], [&](const Term& arc) { return largest[arc.index] != 0; })->index);
      inside[places.back()] = 1;
    }
  }
  Terms tokens;
  Terms leaks;
  Terms feeds;
  for (const Index p : places) tokens.push_back({p, 1});
  for (Index t = 0; t < posts_.size(); ++t) {
    if (touches(posts_[t], inside)) {
      feeds.push_back({system_.places() + t, 1});
    } else if (touches(system_.actions[t].pre, inside)) {
      leaks.push_back({system_.places() + t, 1});
    }
  }
  const Formula unfed = dot(tokens, system_.initial) > 0 ? Formula::constant(false) : Formula::at_most(feeds, 0);
  learn({true, places, Formula::any({Formula::at_least(tokens, 1), Formula::at_least(leaks, 1), unfed})});
  return true;
}

// One of the places in which the action needs more than the source has, or kNone.
Index StateEquation::blocker(Index action, const std::vector<char>& places) const {
  const Terms& pre = system_.actions[action].pre;
  const auto found = std::ranges::find_if(
      pre, [&](const Term& arc) { return places[arc.index] != 0 && arc.value > system_.initial[arc.index]; });
  return found == pre.end() ? kNone : found->index;
}

void StateEquation::add_siphon(std::vector<Index> places) {
  std::vector<char> inside(system_.places());
  for (const Index p : places) inside[p] = 1;
  Terms waiting;
  Terms starters;
  for (Index t = 0; t < system_.actions.size(); ++t) {
    if (blocker(t, inside) != kNone) {
      waiting.push_back({system_.places() + t, 1});
    } else if (std::ranges::any_of(system_.actions[t].effect,
                                   [&](const Term& arc) { return inside[arc.index] != 0 && arc.value > 0; })) {
      starters.push_back({system_.places() + t, 1});
    }
  }
  learn({false, std::move(places), Formula::at_most(waiting, 0) || Formula::at_least(starters, 1)});
}

// Fired actions that wait for each other: none can be the first to raise the places that they need.
bool StateEquation::learn_siphon(const std::vector<char>& fired) {
  std::vector<char> still(system_.places(), 1);
  for (const Index p : system_.open) still[p] = 0;
  std::vector<Index> stuck = members(fired);
  const auto fire = [&](Index t) {
    budget_.tick(5);
    if (blocker(t, still) != kNone) return false;
    for (const auto& [p, change] : system_.actions[t].effect) still[p] = change > 0 ? char{0} : still[p];
    return true;
  };
  while (std::erase_if(stuck, fire) > 0) {
  }
  if (stuck.empty()) return false;
  std::vector<char> inside(still.size());
  std::vector<Index> places{blocker(stuck[0], still)};
  inside[places[0]] = 1;
  // Also takes in the places that keep unfired actions from raising the set, as long as no fired action raises those.
  for (std::size_t next = 0; next < places.size(); ++next) {
    for (const auto& [t, change] : program_.forms()[places[next]].terms) {
      if (change < 0 || blocker(t, inside) != kNone || blocker(t, still) == kNone) continue;
      inside[places.emplace_back(blocker(t, still))] = 1;
    }
  }
  // Siphons that keep growing from one place can be very many, and the place alone may say all that matters.
  if (++siphons_from_[places[0]] == 2 && places.size() > 1) add_siphon({places[0]});
  add_siphon(std::move(places));
  return true;
}

bool StateEquation::refine(const linear::Point& point) {
  if (givers_.size() < system_.places() || posts_.size() < system_.actions.size()) {
    givers_.resize(system_.places());
    for (Index t = 0; t < system_.actions.size(); ++t) {
      for (const Term& arc : posts_.emplace_back(system_.actions[t].post())) givers_[arc.index].push_back(t);
    }
  }
  budget_.tick(40 * posts_.size() + 10 * givers_.size());
  const Marking values = program_.evaluate(point);
  std::vector<char> empty(system_.places());
  std::vector<char> fired(posts_.size());
  for (Index p = 0; p < empty.size(); ++p) empty[p] = values[p].is_zero() ? 1 : 0;
  for (Index t = 0; t < fired.size(); ++t) fired[t] = point.numerators[t] > 0 ? 1 : 0;
  return learn_trap(empty, std::vector<char>(fired.size(), 1), fired) || learn_siphon(fired) ||
         learn_trap(empty, fired, fired);
}

std::optional<Witness> StateEquation::run_of(const Marking& solution, std::size_t effort, std::uint64_t seed) {
  klmst::Errand errand;
  errand.marking = system_.initial;
  for (Index i = 0; i < system_.open.size(); ++i)
    errand.marking[system_.open[i]] += solution[system_.actions.size() + i];
  std::vector<Index> used;
  for (Index t = 0; t < system_.actions.size(); ++t) {
    if (solution[t].is_zero()) continue;
    errand.passages.push_back({0, 0, solution[t]});
    errand.actions.push_back(system_.actions[used.emplace_back(t)]);
  }
  Random random(seed);
  const std::optional<Steps> steps = klmst::schedule(errand, effort, random, budget_);
  return steps ? std::optional(Witness{errand.marking, renamed(*steps, used)}) : std::nullopt;
}

}  // namespace vasco::engines
