// The rules that prove a property. Most end in a graph, in progress towards a target, or in a refutation of the
// markings that would violate it.
#include <algorithm>

#include "check/properties/progress.hpp"
#include "check/properties/properties.hpp"
#include "check/properties/runs.hpp"
#include "check/rules.hpp"

namespace vasco::checker {
namespace {

bool has_rule(const Json& proof, std::string_view rule) { return proof["rule"].string() == rule; }

void require_rule(const Json& proof, std::string_view rule) {
  require(has_rule(proof, rule), "the rule does not prove this property");
}

// Progress has no alarms, so its core must not depend on any.
Core core_without_singles(const Subject& subject, const std::optional<Marking>& final_marking, const Json& proof,
                          Budget& budget) {
  require_rule(proof, "progress");
  Core core = core_of(subject, final_marking, proof, budget);
  require(core.singles.empty(), "only a graph can follow a block");
  return core;
}

}  // namespace

std::vector<Index> unbounded_by(const Subject& subject, const std::vector<Terms>& weights, Budget& budget) {
  const System& system = *subject.system;
  const std::vector<Terms> changes = weights.empty() ? std::vector<Terms>() : system.changes_with_sources();
  std::vector<Index> group_of(system.places(), kNone);
  std::vector<bool> is_safe;
  for (Index group = 0; group < subject.places.size(); ++group) {
    for (const Index p : subject.places[group]) group_of[p] = group;
    is_safe.push_back(subject.places[group].empty());
  }
  for (const Terms& sum : weights) {
    const Integer most = dot(sum, system.initial);
    Terms change;
    Terms heavy;  // by group: its members that weigh more than half of that
    for (const auto& [place, weight] : sum) {
      budget.tick(10 + 20 * changes[place].size());
      require(weight > 0, "a weight is negative");
      for (const Term& term : changes[place]) change.push_back({term.index, weight * term.value});
      if (2 * weight > most && group_of[place] != kNone) heavy.push_back({group_of[place], 1});
    }
    for (const Term& term : normalised(std::move(change))) require(term.value < 0, "a weighted sum can grow");
    for (const auto& [group, members] : normalised(std::move(heavy))) {
      if (members == subject.places[group].size()) is_safe[group] = true;
    }
  }
  std::vector<Index> rest;
  for (Index group = 0; group < is_safe.size(); ++group) {
    if (!is_safe[group]) rest.push_back(group);
  }
  return rest;
}

Formula crowded(const Subject& subject, const std::vector<Index>& groups) {
  std::vector<Formula> parts;
  for (const Index group : groups) parts.push_back(Formula::at_least(sum_of(subject.places[group]), 2));
  return Formula::any(std::move(parts));
}

Formula changed(const Subject& subject, Index group) {
  const Terms sum = sum_of(subject.places[group]);
  const Integer first = dot(sum, subject.system->initial);
  return first.is_zero() ? Formula::at_least(sum, 1) : !Formula::equal(sum, first);
}

const Replay& PropertyChecker::replay(const Json& proof) {
  require_rule(proof, "graph");
  if (std::string text = proof.dump(); !replayed_ || text != replayed_text_) {
    replayed_ = std::make_unique<Replay>(subject_, std::nullopt, false, proof, budget_);
    replayed_text_ = std::move(text);
  }
  return *replayed_;
}

std::vector<bool> PropertyChecker::fires(const Json& proof) {
  return has_rule(proof, "tours") ? check_tours(system_, proof["tours"], budget_) : replay(proof).survey.fires();
}

const Marking& PropertyChecker::final_marking() const {
  if (!final_ || !system_.open.empty()) throw InputError("the net is no workflow");
  return *final_;
}

// In a sound net no reachable marking is larger than another, since the surplus could be carried to the end.
void PropertyChecker::check_implied(Property property, const Json& proof) {
  using enum Property;
  const Property by = parse_property(proof["by"].string());
  const bool bounds = by == safe || by == sound || (by == terminating && system_.open.empty());
  require((property == bounded && bounds) || (property == quasi_live && (by == live || by == sound)) ||
              (property == deadlock_free && by == live && !subject_.transitions.empty()),
          "the one property does not imply the other");
  check_holds({.property = by}, proof["proof"]);
}

void PropertyChecker::check_bounded(const Json& proof) {
  require(system_.open.empty(), "there are infinitely many sources");
  if (has_rule(proof, "limit")) {
    const Formula beyond = Formula::at_least(sparse(Marking(system_.places(), 1)), proof["tokens"].integer());
    check_refutation(system_, beyond, proof["refutation"], budget_);
  } else if (has_rule(proof, "no-pump")) {
    const PumpSearch search(system_, true);
    check_refutation(search.system, search.goal, proof["refutation"], budget_);
  } else {
    require(replay(proof).survey.is_full(), "the graph is not the full one");
  }
}

void PropertyChecker::check_safe(const Json& proof) {
  std::vector<Terms> weights;
  if (has_rule(proof, "sums")) {
    for (const Json& sum : proof["sums"].items()) weights.push_back(sum.terms(system_.places()));
  }
  const Formula goal = crowded(subject_, unbounded_by(subject_, weights, budget_));
  if (!has_rule(proof, "sums")) {
    const Survey& survey = replay(proof).survey;
    require(survey.is_full() && survey.state_in(goal) == kNone, "the graph is not full, or not safe");
  } else if (!goal.is_false()) {
    check_refutation(system_, goal, proof["refutation"], budget_);
  }
}

// A hub is a marking from which every transition can come to fire. So they can from any larger marking.
void PropertyChecker::check_live(const Json& proof) {
  if (has_rule(proof, "graph")) {
    require(replay(proof).survey.bottom_with_idle_transition() == nullptr, "a bottom component misses a transition");
    return;
  }
  const Core core = core_without_singles(subject_, std::nullopt, proof, budget_);
  std::vector<Formula> targets;
  System hub = *core.system;
  hub.open.clear();
  for (const Json& item : proof["hubs"].items()) {
    at_step("hub", targets.size(), [&] {
      const Terms tokens = item["marking"].terms(hub.places());
      require(std::ranges::all_of(tokens, [](const Term& term) { return term.value > 0; }), "a count is negative");
      hub.initial.assign(hub.places(), 0);
      add_to(hub.initial, tokens);
      const std::vector<bool> seen = check_tours(hub, item["tours"], budget_);
      require(subject_.first_idle(core.spread(seen)) == kNone, "its tours miss a transition");
      targets.push_back(above(tokens));
    });
  }
  check_progress(*core.system, targets, proof, budget_);
}

void PropertyChecker::check_reversible(const Json& proof) {
  if (has_rule(proof, "cycles")) {
    check_cycles(system_, proof, budget_);
  } else if (has_rule(proof, "graph")) {
    const Replay& replayed = replay(proof);
    require(replayed.survey.bottom_without(only(replayed.core.system->initial)) == kNone,
            "a bottom component misses the source");
  } else {
    require(system_.open.empty(), "the source is not one marking");
    const Core core = core_without_singles(subject_, std::nullopt, proof, budget_);
    check_progress(*core.system, {only(core.system->initial)}, proof, budget_);
  }
}

void PropertyChecker::check_sound(const Json& proof) {
  if (has_rule(proof, "graph")) {
    const Replay replayed(subject_, final_marking(), true, proof, budget_);
    const Formula end = only(replayed.core.final_marking.value_or(Marking()));
    require(replayed.survey.bottom_without(end) == kNone, "a bottom component misses the final marking");
    require(subject_.first_idle(replayed.survey.fires()) == kNone, "a transition never fires");
    return;
  }
  const Core core = core_without_singles(subject_, final_marking(), proof, budget_);
  const Marking end = core.final_marking.value_or(Marking());
  const std::vector<bool> seen = check_tours(*core.system, proof["tours"], budget_);
  require(subject_.first_idle(core.spread(seen)) == kNone, "the tours miss a transition");
  check_progress(*core.system, {only(end)}, proof, budget_);
  if (keeps_leftovers(subject_, core)) return;
  check_refutation(*core.system, larger_than(end, counted_in(subject_, core)), proof["leftovers"], budget_);
}

void PropertyChecker::check_home(const Formula& goal, const Json& proof) {
  require(proof.find("shrink") == nullptr, "a home space is proved on the whole net");
  if (has_rule(proof, "progress")) {
    check_progress(system_, {goal}, proof, budget_);
  } else {
    require(replay(proof).survey.bottom_without(goal) == kNone, "a bottom component misses the goal");
  }
}

void PropertyChecker::check_stable(const Json& proof) {
  require_rule(proof, "constant");
  const Index group = proof["place"].index(subject_.places.size());
  const Json* reason = proof.find("proof");
  if (reason != nullptr && has_rule(*reason, "refutation")) {
    check_refutation(system_, changed(subject_, group), (*reason)["refutation"], budget_);
  } else {
    const std::vector<bool> may_fire =
        reason != nullptr ? replay(*reason).survey.fires() : std::vector(system_.actions.size(), true);
    require(!subject_.changed_by(may_fire)[group], "an action changes the place");
  }
}

void PropertyChecker::check_holds(const Question& question, const Json& proof) {
  if (has_rule(proof, "implied")) return check_implied(question.property, proof);
  switch (question.property) {
    case Property::bounded: return check_bounded(proof);
    case Property::safe: return check_safe(proof);
    case Property::deadlock_free:
      if (has_rule(proof, "refutation"))
        return check_refutation(system_, enables_none(system_, budget_), proof["refutation"], budget_);
      return require(replay(proof).survey.deadlock() == kNone, "the graph has a deadlock");
    case Property::quasi_live:
      return require(subject_.first_idle(fires(proof)) == kNone, "a transition is not shown to fire");
    case Property::live: return check_live(proof);
    case Property::reversible: return check_reversible(proof);
    case Property::terminating:
      if (has_rule(proof, "no-pump")) {
        const PumpSearch search(system_, false);
        return check_refutation(search.system, search.goal, proof["refutation"], budget_);
      } else {
        const Survey& survey = replay(proof).survey;
        return require(survey.is_unshrunk() && survey.state_on_cycle() == kNone, "the graph is shrunk, or has a cycle");
      }
    case Property::stable_place: return check_stable(proof);
    case Property::sound: return check_sound(proof);
    case Property::home_space: return check_home(question.goal, proof);
  }
}

void PropertyChecker::check(const Question& question, bool holds, const Json& proof) {
  return holds ? check_holds(question, proof) : check_violated(question, proof);
}

}  // namespace vasco::checker
