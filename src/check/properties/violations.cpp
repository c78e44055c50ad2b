// The rules that refute a property. Each replays a run, and then looks at where it ends: that marking is bad in
// itself, starts a pump, or has something out of its reach, as a refutation or a graph from there shows.
#include <algorithm>

#include "check/properties/properties.hpp"
#include "check/properties/runs.hpp"
#include "check/rules.hpp"

namespace vasco::checker {
namespace {

bool is_graph(const Json& proof) {
  const std::string& rule = proof["rule"].string();
  require(rule == "graph" || rule == "refutation", "the rule does not put anything out of reach");
  return rule == "graph";
}

void check_never_in(const Subject& subject, const Formula& goal, const Json& proof, Budget& budget) {
  if (!is_graph(proof)) return check_refutation(*subject.system, goal, proof["refutation"], budget);
  const Replay replayed(subject, std::nullopt, false, proof, budget);
  require(replayed.survey.is_full() && replayed.survey.state_in(goal) == kNone,
          "the graph is not full, or meets the goal");
}

// Any graph has every deadlock. Another marking needs a graph that fires everything.
void check_never_at(const Subject& subject, const Marking& marking, const Json& proof, Budget& budget) {
  if (!is_graph(proof) || (proof.find("fire") == nullptr && proof.find("shrink") == nullptr)) {
    return check_never_in(subject, only(marking), proof, budget);
  }
  const Replay replayed(subject, marking, false, proof, budget);
  const Marking target = replayed.core.final_marking.value_or(Marking());
  require(!replayed.core.is_finished && enables_none(*replayed.core.system, budget).holds(target),
          "the graph could miss the marking");
  require(replayed.survey.state_in(only(target)) == kNone, "the graph has the marking");
}

}  // namespace

void PropertyChecker::check_pump(Property property, const Json& proof) {
  const Marking marking = end_of(system_, read_run(system_, proof["run"], budget_));
  const Steps steps = read_steps(system_, proof["loop"], budget_);
  const Action loop = summary(system_.actions, steps);
  const bool loses = std::ranges::any_of(loop.effect, [](const Term& term) { return term.value < 0; });
  require(!steps.empty() && covers(marking, loop.pre) && !loses, "the loop cannot be repeated");
  if (property == Property::terminating) return;
  const Terms counted = subject_.all_tokens();
  const auto counts = [&](const Term& term) { return !entry(counted, term.index).is_zero(); };
  require(std::ranges::any_of(loop.effect, counts), "the loop adds nothing");
  require(property == Property::bounded || property == Property::safe || property == Property::sound,
          "a pump says nothing about it");
}

void PropertyChecker::check_dead(Property property, const Json& proof) {
  const Json* run = proof.find("run");
  const bool is_about_source = property == Property::quasi_live || property == Property::sound;
  require(property == Property::live || (is_about_source && run == nullptr), "it says nothing about the property");
  const Subject there = run != nullptr ? subject_.from(end_of(system_, read_run(system_, *run, budget_))) : subject_;
  const std::vector<Index>& actions = subject_.transitions[proof["transition"].index(subject_.transitions.size())];
  const Json& reason = proof["proof"];
  if (!is_graph(reason))
    return check_refutation(*there.system, enables_any(system_, actions), reason["refutation"], budget_);
  const std::vector<bool> fired =
      run != nullptr ? Replay(there, std::nullopt, false, reason, budget_).survey.fires() : fires(reason);
  require(std::ranges::none_of(actions, [&](Index t) { return fired[t]; }), "the transition fires");
}

// If a marking on the way cannot be reached again, then neither can the source, which leads to it.
void PropertyChecker::check_no_return(const Question& question, const Json& proof) {
  Witness run = read_run(system_, proof["run"], budget_);
  const Marking marking = end_of(system_, run);
  if (question.property == Property::reversible) {
    append(run.steps, read_steps(system_, proof["then"], budget_));
    return check_never_at(subject_.from(end_of(system_, run)), marking, proof["proof"], budget_);
  }
  if (question.property == Property::sound)
    return check_never_at(subject_.from(marking), final_marking(), proof["proof"], budget_);
  require(question.property == Property::home_space, "it says nothing about the property");
  check_never_in(subject_.from(marking), question.goal, proof["proof"], budget_);
}

void PropertyChecker::check_violated(const Question& question, const Json& proof) {
  const Property property = question.property;
  const std::string& rule = proof["rule"].string();
  if (property == Property::stable_place) {
    return require(std::ranges::count(subject_.changed_by(fires(proof)), false) == 0, "a place is not shown to change");
  }
  if (rule == "open") return require(property == Property::bounded && !system_.open.empty(), "no source is open");
  if (rule == "pump") return check_pump(property, proof);
  if (rule == "dead") return check_dead(property, proof);
  if (rule == "no-return") return check_no_return(question, proof);
  require(rule == "run", "the rule does not refute this property");
  const Marking marking = end_of(system_, read_run(system_, proof["run"], budget_));
  if (property == Property::safe) {
    require(crowded(subject_, {proof["place"].index(subject_.places.size())}).holds(marking),
            "the place is not crowded");
  } else if (property == Property::sound) {
    require(larger_than(final_marking(), subject_.all_tokens()).holds(marking), "nothing is left behind");
  } else {
    require(property == Property::deadlock_free && enables_none(system_, budget_).holds(marking), "it is no deadlock");
  }
}

}  // namespace vasco::checker
