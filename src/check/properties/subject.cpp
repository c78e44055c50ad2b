#include "check/properties/subject.hpp"

#include <algorithm>

#include "model/box.hpp"
#include "model/colouring.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {
namespace {

// The room that is left follows from the place that it mirrors.
void fill_complements(const Net& net, Marking& marking) {
  if (!net.is_plain() || std::ranges::count(net.places, Place::Role::complement, &Place::role) == 0) return;
  const std::vector<Terms> changes = System(net).changes();
  for (Index room = 0; room < net.places.size(); ++room) {
    if (net.places[room].role != Place::Role::complement) continue;
    const Terms mirrored = scaled(changes[room], -1);
    marking[room] = net.places[room].initial;
    for (Index p = 0; p < net.places.size() && !mirrored.empty(); ++p) {
      if (net.places[p].role == Place::Role::complement || changes[p] != mirrored) continue;
      marking[room] = std::max(Integer(), marking[room] + net.places[p].initial - marking[p]);
      break;
    }
  }
}

}  // namespace

Subject::Subject(const Net& net, Budget* budget) : system(std::make_shared<const System>(net, budget)) {
  if (net.colouring) {
    for (const Colouring::Group& group : net.colouring->places) places.push_back(group.members);
    for (const Colouring::Group& group : net.colouring->transitions) transitions.push_back(group.members);
    return;
  }
  for (Index p = 0; p < net.places.size(); ++p) {
    if (net.places[p].role != Place::Role::complement) places.push_back({p});
  }
  for (Index t = 0; t < net.transitions.size(); ++t) transitions.push_back({t});
}

std::shared_ptr<const System> started_at(System system, Marking marking) {
  system.initial = std::move(marking);
  system.open.clear();
  return std::make_shared<const System>(std::move(system));
}

Subject Subject::from(Marking marking) const {
  Subject result = *this;
  result.system = started_at(*system, std::move(marking));
  return result;
}

Terms Subject::all_tokens() const {
  std::vector<Index> members;
  for (const std::vector<Index>& group : places) members.insert(members.end(), group.begin(), group.end());
  return sum_of(members);
}

Index Subject::first_idle(const std::vector<bool>& fires) const {
  for (Index group = 0; group < transitions.size(); ++group) {
    if (std::ranges::none_of(transitions[group], [&](Index t) { return fires[t]; })) return group;
  }
  return kNone;
}

std::vector<bool> Subject::changed_by(const std::vector<bool>& fires) const {
  std::vector<Index> group_of(system->places(), kNone);
  for (Index group = 0; group < places.size(); ++group) {
    for (const Index p : places[group]) group_of[p] = group;
  }
  std::vector<bool> changed(places.size());
  const auto note = [&](Terms effect) {
    for (Term& term : effect) term.index = group_of[term.index];
    for (const Term& term : normalised(std::move(effect))) {
      if (term.index != kNone) changed[term.index] = true;
    }
  };
  for (const Index p : system->open) note({{p, 1}});
  for (Index t = 0; t < system->actions.size(); ++t) {
    if (fires[t]) note(system->actions[t].effect);
  }
  return changed;
}

std::optional<Marking> final_marking_in_formula(const Problem& problem) {
  if (problem.home_spaces.size() != 1 || problem.home_spaces[0].negated) return std::nullopt;
  const Formula& goal = problem.home_spaces[0].goal;
  const std::vector<Subformula> parts = Subformula{goal}.conjuncts();
  if (std::ranges::any_of(parts, [](const Subformula& part) { return part.formula.terms().size() != 1; }))
    return std::nullopt;
  Marking marking(problem.net.places.size());
  for (const Range& range : box_around(parts).value_or(Box())) marking[range.counter] = range.low;
  if (sparse(marking).empty()) return std::nullopt;
  fill_complements(problem.net, marking);
  return marking;
}

Marking final_marking_of(const Problem& problem) {
  const Net& net = problem.net;
  if (colours::is_folded(net)) throw InputError("a coloured net of this size has no final marking");
  if (problem.finals.size() == 1) {
    Marking marking = problem.finals.front();
    fill_complements(net, marking);
    return marking;
  }
  if (!problem.finals.empty()) throw InputError("the net has several final markings, and soundness speaks of one");
  if (std::optional<Marking> marking = final_marking_in_formula(problem)) return std::move(*marking);
  std::vector<bool> is_taken(net.places.size());
  for (const Transition& transition : net.transitions) {
    for (const Term& arc : transition.pre) is_taken[arc.index] = true;
  }
  std::vector<Index> ends;
  for (Index p = 0; p < net.places.size(); ++p) {
    if (!is_taken[p] && net.places[p].role != Place::Role::complement) ends.push_back(p);
  }
  if (ends.empty())
    throw InputError("the net has no final marking, and every place has a transition that takes from it");
  if (ends.size() > 1) {
    throw InputError("the net has no final marking, and " + std::to_string(ends.size()) +
                     " places could be its end, such as '" + net.places[ends[0]].name() + "' and '" +
                     net.places[ends[1]].name() + "'");
  }
  Marking marking(net.places.size());
  marking[ends.front()] = 1;
  fill_complements(net, marking);
  return marking;
}

Terms sum_of(const std::vector<Index>& places) {
  Terms terms;
  for (const Index p : places) terms.push_back({p, 1});
  return normalised(std::move(terms));
}

Formula above(const Terms& least) {
  std::vector<Formula> parts;
  for (const auto& [place, tokens] : least) parts.push_back(Formula::at_least({{place, 1}}, tokens));
  return Formula::all(std::move(parts));
}

Formula only(const Marking& marking) {
  std::vector<Formula> parts{above(sparse(marking))};
  for (Index p = 0; p < marking.size(); ++p) parts.push_back(Formula::at_most({{p, 1}}, marking[p]));
  return Formula::all(std::move(parts));
}

Formula larger_than(const Marking& marking, const Terms& counted) {
  Terms least = sparse(marking);
  std::erase_if(least, [&](const Term& term) { return entry(counted, term.index).is_zero(); });
  return above(least) && Formula::at_least(counted, dot(counted, marking) + 1);
}

Formula enables_any(const System& system, const std::vector<Index>& actions) {
  std::vector<Formula> parts;
  for (const Index t : actions) parts.push_back(above(system.actions[t].pre));
  return Formula::any(std::move(parts));
}

Formula enables_none(const System& system, Budget& budget) {
  std::vector<Formula> parts;
  for (const Action& action : system.actions) {
    budget.tick(100 * (1 + action.pre.size()));
    parts.push_back(!above(action.pre));
  }
  return Formula::all(std::move(parts));
}

Formula leading_into(const Action& action, const Formula& goal) {
  const auto shifted = [&](const Formula& atom) {
    Integer bound = atom.bound();
    Integer at_need;
    bool is_lower_bound = true;
    for (const auto& [place, factor] : atom.terms()) {
      bound -= factor * entry(action.effect, place);
      at_need += factor * entry(action.pre, place);
      is_lower_bound = is_lower_bound && factor < 0;
    }
    return is_lower_bound && at_need <= bound ? Formula() : Formula::at_most(atom.terms(), bound);
  };
  return above(action.pre) && map_atoms(goal, shifted);
}

}  // namespace vasco::checker
