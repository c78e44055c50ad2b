#include "questions/properties/study.hpp"

#include <algorithm>

#include "check/properties/runs.hpp"

namespace vasco::properties {
namespace {

std::vector<Index> counted_places(const Terms& terms, const Subject& subject) {
  const Terms counted = subject.all_tokens();
  std::vector<Index> places;
  for (const Term& term : terms) {
    if (term.value > 0 && !entry(counted, term.index).is_zero()) places.push_back(term.index);
  }
  return places;
}

Subject shown_subject(const std::string& method, Subject subject) {
  const System& shown = solver::shown_to(method, *subject.system);
  if (&shown != subject.system.get()) subject.system = std::make_shared<const System>(shown);
  return subject;
}

// The graph of a marking in which nothing is enabled.
Json standstill() { return Json::object({{"rule", "graph"}, {"states", 1}}); }

}  // namespace

std::vector<Index> Study::open(Property property) const {
  std::vector<Index> result;
  for (Index question = 0; question < questions.size(); ++question) {
    if (questions[question].property == property && is_open(question)) result.push_back(question);
  }
  return result;
}

bool Study::wants(std::initializer_list<Property> properties) const {
  for (Index question = 0; question < questions.size(); ++question) {
    if (is_open(question) && std::ranges::count(properties, questions[question].property) > 0) return true;
  }
  return false;
}

Worker::Worker(const Study& shared, std::string method, double share, Budget& own_budget)
    : study(shared),
      subject(shown_subject(method, shared.subject)),
      system(*subject.system),
      budget(own_budget),
      method_(std::move(method)),
      share_(share),
      checker_(study.subject, study.final_marking, budget) {}

solver::Outcome Worker::decide(std::shared_ptr<const System> net, const Formula& goal) {
  return study.solver.decide(std::move(net), goal, budget, {.share = share_});
}

bool Worker::passes(Index question, bool holds, const Json& proof) {
  solver::Ledger& ledger = study.solver.ledger;
  return !ledger.checks() || ledger.passes(method_, [&] { checker_.check(study.questions[question], holds, proof); });
}

void Worker::publish(Index question, bool holds, const Json& proof, Finding finding) {
  finding.verdict = holds != study.questions[question].is_negated ? Verdict::holds : Verdict::violated;
  finding.checked = study.solver.ledger.checks();
  finding.method = method_;
  study.deliver(question, std::move(finding), proof);
}

void Worker::settle(Index question, bool holds, const Json& proof, Finding finding) {
  if (!study.is_open(question)) return;
  if (passes(question, holds, proof)) publish(question, holds, proof, std::move(finding));
}

void Worker::prove(Property property, const Json& proof, const std::string& reason) {
  using enum Property;
  for (const Index question : study.open(property)) settle(question, true, proof, {.reason = reason});
  const auto imply = [&](Property weaker) {
    for (const Index question : study.open(weaker)) {
      const Json implied = Json::object({{"rule", "implied"}, {"by", to_string(property)}, {"proof", proof}});
      settle(question, true, implied, {.reason = "it is " + to_string(property)});
    }
  };
  if (property == safe || property == sound || (property == terminating && system.open.empty())) imply(bounded);
  if (property == live || property == sound) imply(quasi_live);
  if (property == live && !subject.transitions.empty()) imply(deadlock_free);
}

void Worker::refute(Index question, std::vector<Evidence> evidence) {
  if (!study.is_open(question)) return;
  std::erase_if(evidence, [&](const Evidence& item) { return !passes(question, false, item.proof); });
  Finding finding;
  for (Evidence& item : evidence) finding.faults.push_back(std::move(item.fault));
  if (!evidence.empty()) publish(question, false, evidence.front().proof, std::move(finding));
}

void Worker::refute(Property property, const Evidence& evidence) {
  for (const Index question : study.open(property)) refute(question, {evidence});
}

Fault Worker::fault_after(Fault::Kind kind, const Witness& run) const {
  budget.tick(system.size() + 10 * run.steps.size());
  std::optional<Marking> last = replay(system, run);
  if (!last) throw std::logic_error("its run cannot fire");
  Fault fault{.kind = kind, .run = run, .marking = std::move(*last)};
  if (kind != Fault::Kind::deadlock && kind != Fault::Kind::no_return) return fault;
  fault.places = counted_places(sparse(fault.marking), subject);
  const auto is_marked = [&](const Term& arc) { return std::ranges::binary_search(fault.places, arc.index); };
  for (Index t = 0; t < system.actions.size() && kind == Fault::Kind::deadlock; ++t) {
    if (std::ranges::any_of(system.actions[t].pre, is_marked)) fault.transitions.push_back(t);
  }
  return fault;
}

Evidence Worker::bad_ending(const Witness& run) const {
  const Marking end = study.final_marking.value_or(Marking());
  Fault fault = fault_after(Fault::Kind::deadlock, run);
  if (!checker::larger_than(end, subject.all_tokens()).holds(fault.marking)) {
    return {std::move(fault), no_return(Property::sound, run, standstill()).proof};
  }
  fault.kind = Fault::Kind::left_behind;
  fault.places = counted_places(combined(sparse(fault.marking), sparse(end), -1), subject);
  fault.transitions.clear();
  return {std::move(fault), Json::object({{"rule", "run"}}).set("run", checker::run_json(system, run))};
}

Evidence Worker::pump(const Witness& run, const Steps& loop) const {
  Fault fault = fault_after(Fault::Kind::growth, run);
  fault.loop = loop;
  fault.places = counted_places(summary(system.actions, loop).effect, subject);
  if (fault.places.empty()) fault.kind = Fault::Kind::endless;
  Json proof = Json::object({{"rule", "pump"}});
  proof.set("run", checker::run_json(system, run)).set("loop", checker::steps_json(loop));
  return {std::move(fault), std::move(proof)};
}

Evidence Worker::death(const std::optional<Witness>& run, const std::vector<Index>& groups, Json reason) const {
  Fault fault = run ? fault_after(Fault::Kind::dies, *run) : Fault{.kind = Fault::Kind::never_fires};
  for (const Index group : groups) {
    fault.transitions.insert(fault.transitions.end(), subject.transitions[group].begin(),
                             subject.transitions[group].end());
  }
  Json proof = Json::object({{"rule", "dead"}, {"transition", groups.front()}});
  if (run) proof.set("run", checker::run_json(system, *run));
  proof.set("proof", std::move(reason));
  return {std::move(fault), std::move(proof)};
}

Evidence Worker::no_return(Property property, const Witness& run, Json reason) const {
  Json proof = Json::object({{"rule", "no-return"}});
  if (property == Property::reversible) {
    proof.set("run", checker::run_json(system, {run.source, {}})).set("then", checker::steps_json(run.steps));
  } else {
    proof.set("run", checker::run_json(system, run));
  }
  proof.set("proof", std::move(reason));
  return {fault_after(Fault::Kind::no_return, run), std::move(proof)};
}

void Worker::report_deadlock(const Witness& run) {
  const Fault fault = fault_after(Fault::Kind::deadlock, run);
  if (study.wants({Property::deadlock_free})) {
    refute(Property::deadlock_free,
           {fault, Json::object({{"rule", "run"}}).set("run", checker::run_json(system, run))});
  }
  if (study.wants({Property::live}) && !subject.transitions.empty()) {
    refute(Property::live, {fault, death(run, {0}, standstill()).proof});
  }
  if (study.wants({Property::reversible}) && fault.marking != run.source) {
    refute(Property::reversible, {fault, no_return(Property::reversible, run, standstill()).proof});
  }
  if (study.wants({Property::sound}) && fault.marking != study.final_marking) refute(Property::sound, bad_ending(run));
  for (const Index question : study.open(Property::home_space)) {
    if (study.questions[question].goal.holds(fault.marking)) continue;
    refute(question, {{fault, no_return(Property::home_space, run, standstill()).proof}});
  }
}

void Worker::report_pump(const Witness& run, const Steps& loop) {
  Evidence evidence = pump(run, loop);
  if (evidence.fault.kind == Fault::Kind::growth) {
    refute(Property::bounded, evidence);
    refute(Property::sound, evidence);
    report_crowding(followed_by(followed_by(run, loop), loop));
  }
  evidence.fault.kind = Fault::Kind::endless;
  refute(Property::terminating, evidence);
}

void Worker::report_crowding(const Witness& run) {
  if (!study.wants({Property::safe})) return;
  Fault fault = fault_after(Fault::Kind::crowding, run);
  for (Index group = 0; group < subject.places.size(); ++group) {
    if (dot(checker::sum_of(subject.places[group]), fault.marking) < 2) continue;
    fault.places = subject.places[group];
    std::erase_if(fault.places, [&](Index p) { return fault.marking[p].is_zero(); });
    Json proof = Json::object({{"rule", "run"}, {"place", group}});
    proof.set("run", checker::run_json(system, run));
    return refute(Property::safe, {std::move(fault), std::move(proof)});
  }
}

void Worker::report_never_firing(const Evidence& evidence) {
  for (const Property property : {Property::quasi_live, Property::live, Property::sound}) refute(property, evidence);
}

const Json& proof_in(const solver::Outcome& outcome) { return outcome.refutation->reason.proof; }

Json as_proof(const char* rule, const solver::Outcome& outcome) {
  Json proof = Json::object({{"rule", rule}});
  proof.set("refutation", proof_in(outcome));
  return proof;
}

std::vector<Index> idle_groups(const Subject& subject, const std::vector<bool>& fires) {
  std::vector<Index> groups;
  for (Index group = 0; group < subject.transitions.size(); ++group) {
    if (std::ranges::none_of(subject.transitions[group], [&](Index t) { return fires[t]; })) groups.push_back(group);
  }
  return groups;
}

Witness followed_by(Witness run, const Steps& steps) {
  append(run.steps, steps);
  return run;
}

}  // namespace vasco::properties
