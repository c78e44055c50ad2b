// The methods that build a graph of markings, and read every open question off it.
// Faults are reported as the search meets them. A bottom component that misses something is only a lead: the proof is
// a second, small graph that starts there, so a violation never needs the whole first one.
#include <algorithm>

#include "questions/properties/explorer.hpp"
#include "questions/properties/methods.hpp"

namespace vasco::properties {
namespace {

using checker::Survey;
using enum Property;

// Past these, other methods do better, and the checker's replay would take too long.
constexpr std::size_t kMostStates = 1'000'000;
constexpr std::size_t kMostStatesFromFault = 20'000;
// After a workflow's first fault, the search goes on for so much work, to tell of the others too.
constexpr std::uint64_t kWorkForMoreFaults = 1'000'000;
constexpr std::size_t kStride = 32;
// A net of this size is shrunk before a graph is built from a fault.
constexpr std::size_t kLargeNet = 5000;

// Finishes a graph from where the run ends, and asks `use` for the evidence in it.
using UseGraph = std::function<std::optional<Evidence>(Explorer&, const Shrunk&)>;
std::optional<Evidence> explore_from(const Subject& there, const std::optional<Marking>& target, bool is_persistent,
                                     Budget& budget, const UseGraph& use) {
  const bool shrinks = is_persistent && there.system->size() > kLargeNet;
  const Shrunk net = shrink(there, target, shrinks ? Depth::blocks : Depth::none, budget);
  Explorer explorer(there, net, {.is_persistent = is_persistent}, budget);
  const Explorer::Sightings& seen = explorer.sightings();
  while (!explorer.advance(kStride)) {
    if (explorer.size() > kMostStatesFromFault || seen.is_spoilt || seen.grown != kNone) return std::nullopt;
  }
  return use(explorer, net);
}

class GraphStudy {
 public:
  GraphStudy(Worker& worker, const Shrunk& net, bool is_persistent)
      : worker_(worker),
        study_(worker.study),
        net_(net),
        explorer_(worker.subject, net, {.is_persistent = is_persistent, .minds_leftovers = study_.wants({sound})},
                  worker.budget) {}

  // False if the graph is too large.
  bool run() {
    const Explorer::Sightings& seen = explorer_.sightings();
    std::optional<std::uint64_t> first_fault;
    while (!explorer_.advance(kStride)) {
      if (seen.any() && !first_fault) first_fault = worker_.budget.work();
      const bool is_hopeless = seen.is_spoilt || (explorer_.size() > kMostStates && !study_.is_alone);
      const bool is_patient =
          study_.wants({sound}) && first_fault && worker_.budget.work() < *first_fault + kWorkForMoreFaults;
      if (is_patient && !is_hopeless) continue;
      report_workflow(sighted_faults());
      report_sightings();
      if (is_hopeless || seen.grown != kNone) return seen.is_spoilt;
    }
    const Survey survey = explorer_.survey();
    proof_ = explorer_.proof();
    for (const Index question : study_.open(sound)) conclude_soundness(survey, question);
    report_sightings();
    if (net_.depth < Depth::ends) conclude(survey);
    return true;
  }

 private:
  [[nodiscard]] std::string described() const {
    return std::string("by a graph of ") + std::to_string(explorer_.size()) +
           (explorer_.size() == 1 ? " marking" : " markings") + (net_.depth == Depth::none ? "" : " of the shrunk net");
  }

  std::vector<Evidence> sighted_faults() {
    const Explorer::Sightings& seen = explorer_.sightings();
    std::vector<Evidence> faults;
    if (!study_.wants({sound})) return faults;
    if (seen.deadlock != kNone) faults.push_back(worker_.bad_ending(explorer_.run_to(seen.deadlock)));
    if (seen.leftover != kNone)
      faults.push_back(worker_.bad_ending(followed_by(explorer_.run_to(seen.leftover), net_.after)));
    if (seen.grown == kNone) return faults;
    if (const auto run = faults.empty() ? stumble_on_bad_ending(worker_) : std::nullopt)
      faults.push_back(worker_.bad_ending(*run));
    faults.push_back(worker_.pump(explorer_.run_to(seen.before_growth), explorer_.growing_loop()));
    return faults;
  }

  void report_workflow(std::vector<Evidence> faults) {
    for (const Index question : study_.open(sound)) {
      if (!faults.empty()) worker_.refute(question, std::exchange(faults, {}));
    }
  }

  void report_sightings() {
    const Explorer::Sightings& seen = explorer_.sightings();
    if (seen.deadlock != kNone && !std::exchange(has_told_deadlock_, true))
      worker_.report_deadlock(explorer_.run_to(seen.deadlock));
    if (seen.grown != kNone) worker_.report_pump(explorer_.run_to(seen.before_growth), explorer_.growing_loop());
  }

  // A bottom component that has a cycle, but not the final marking.
  std::optional<Evidence> livelock(const Survey& survey, Index question, const Formula& end) {
    for (const std::vector<Index>& bottom : survey.bottoms()) {
      if (survey.is_deadlock(bottom.front()) || survey.first_in(bottom, end) != kNone) continue;
      return stranding(worker_, question, explorer_.run_to(bottom.front()));
    }
    return std::nullopt;
  }

  void conclude_soundness(const Survey& survey, Index question) {
    const Formula end = checker::only(net_.core.final_marking.value_or(Marking()));
    const std::vector<Index> idle = idle_groups(worker_.subject, survey.fires());
    std::vector<Evidence> faults = sighted_faults();
    if (faults.empty() && idle.empty() && survey.bottom_without(end) == kNone) {
      return worker_.prove(sound, proof_, described());
    }
    if (std::optional<Evidence> found = livelock(survey, question, end)) faults.push_back(std::move(*found));
    if (!idle.empty() && net_.depth < Depth::ends) faults.push_back(worker_.death(std::nullopt, idle, proof_));
    report_workflow(std::move(faults));
  }

  void conclude_counts(const Survey& survey) {
    const std::vector<bool> changed = worker_.subject.changed_by(survey.fires());
    const auto stable = static_cast<Index>(std::ranges::find(changed, false) - changed.begin());
    for (const Index question : study_.open(stable_place)) {
      if (stable == changed.size()) {
        worker_.settle(question, false, proof_, {.reason = "every place changes in some run"});
      } else {
        const Json proof = Json::object({{"rule", "constant"}, {"place", stable}, {"proof", proof_}});
        worker_.settle(question, true, proof, {.reason = described(), .stable = worker_.subject.places[stable]});
      }
    }
    if (!survey.is_full()) return;
    worker_.prove(
        bounded, proof_,
        "it has " + std::to_string(explorer_.size()) + " reachable marking" + (explorer_.size() == 1 ? "" : "s"));
    if (!study_.wants({safe})) return;
    const Index state = survey.state_in(crowded(worker_.subject, unbounded_by(worker_.subject, {}, worker_.budget)));
    state == kNone ? worker_.prove(safe, proof_, described()) : worker_.report_crowding(explorer_.run_to(state));
  }

  void conclude_way_home(const Survey& survey, Index question, const Formula& goal) {
    const Index state = survey.bottom_without(goal);
    if (state == kNone) {
      worker_.settle(question, true, proof_, {.reason = described()});
    } else {
      report_if_stranded(worker_, question, explorer_.run_to(state));
    }
  }

  void conclude(const Survey& survey) {
    conclude_counts(survey);
    const std::vector<Index> idle = idle_groups(worker_.subject, survey.fires());
    idle.empty() ? worker_.prove(quasi_live, proof_, described())
                 : worker_.report_never_firing(worker_.death(std::nullopt, idle, proof_));
    const Index deadlock = survey.deadlock();
    deadlock == kNone ? worker_.prove(deadlock_free, proof_, described())
                      : worker_.report_deadlock(explorer_.run_to(deadlock));
    if (study_.wants({terminating})) {
      const Index state = survey.state_on_cycle();
      if (state != kNone) worker_.report_pump(explorer_.run_to(state), explorer_.cycle_at(state));
      if (state == kNone && survey.is_unshrunk()) worker_.prove(terminating, proof_, described() + " without a cycle");
    }
    if (const auto* bottom = study_.wants({live}) ? survey.bottom_with_idle_transition() : nullptr) {
      report_death(worker_, explorer_.run_to(bottom->front()), worker_.subject.first_idle(survey.fires_in(*bottom)));
    } else {
      worker_.prove(live, proof_, described());
    }
    for (const Index question : study_.open(reversible))
      conclude_way_home(survey, question, checker::only(net_.core.system->initial));
    for (const Index question : study_.open(home_space)) {
      if (survey.is_unshrunk()) conclude_way_home(survey, question, study_.questions[question].goal);
    }
  }

  Worker& worker_;
  const Study& study_;
  const Shrunk& net_;
  Explorer explorer_;
  Json proof_;
  bool has_told_deadlock_ = false;
};

std::optional<Marking> final_marking_if_asked(const Study& study) {
  return study.wants({sound}) ? study.final_marking : std::nullopt;
}

void explore_whole(Worker& worker, bool is_persistent) {
  if (!worker.system.open.empty()) return;
  const Shrunk net = shrink(worker.subject, final_marking_if_asked(worker.study), Depth::none, worker.budget);
  GraphStudy(worker, net, is_persistent).run();
}

}  // namespace

void explore_all(Worker& worker) { explore_whole(worker, false); }

void explore_persistent(Worker& worker) { explore_whole(worker, true); }

// Deeper steps can spoil a graph, or make it answer only for soundness. The next graph then does without them.
void explore_shrunk(Worker& worker) {
  for (Depth depth = Depth::ends; depth != Depth::none && worker.system.open.empty();) {
    const Shrunk net = shrink(worker.subject, final_marking_if_asked(worker.study), depth, worker.budget);
    if (net.depth == Depth::none && !worker.study.is_alone) return;
    if (!GraphStudy(worker, net, true).run() || net.depth == Depth::none) return;
    depth = static_cast<Depth>(static_cast<int>(net.depth) - 1);
  }
}

std::optional<Evidence> stranding(Worker& worker, Index question, const Witness& run) {
  const Question& asked = worker.study.questions[question];
  const Subject there = worker.subject.from(worker.fault_after(Fault::Kind::no_return, run).marking);
  std::optional<Marking> target;
  if (asked.property != home_space) target = asked.property == sound ? worker.study.final_marking : run.source;
  const Formula goal = target ? checker::only(*target) : asked.goal;
  const bool is_deadlock = target && checker::enables_none(worker.system, worker.budget).holds(*target);
  bool is_reached = false;
  const auto use = [&](Explorer& explorer, const Shrunk& net) -> std::optional<Evidence> {
    is_reached =
        explorer.survey().state_in(net.core.final_marking ? checker::only(*net.core.final_marking) : goal) != kNone;
    if (is_reached) return std::nullopt;
    Evidence evidence = worker.no_return(asked.property, run, explorer.proof());
    evidence.fault.loop = explorer.cycle_at(0);
    return evidence;
  };
  std::optional<Evidence> evidence = explore_from(there, target, is_deadlock, worker.budget, use);
  if (evidence || is_reached) return evidence;
  const solver::Outcome outcome = worker.decide(there.system, goal);
  if (!outcome.refutation) return std::nullopt;
  return worker.no_return(asked.property, run, as_proof("refutation", outcome));
}

bool report_if_stranded(Worker& worker, Index question, const Witness& run) {
  std::optional<Evidence> evidence = stranding(worker, question, run);
  if (evidence) worker.refute(question, {std::move(*evidence)});
  return !worker.study.is_open(question);
}

void report_death(Worker& worker, const Witness& run, Index group) {
  const Subject there = worker.subject.from(worker.fault_after(Fault::Kind::dies, run).marking);
  const auto use = [&](Explorer& explorer, const Shrunk& /*net*/) -> std::optional<Evidence> {
    const std::vector<Index> idle = idle_groups(there, explorer.survey().fires());
    return idle.empty() ? std::nullopt : std::optional(worker.death(run, idle, explorer.proof()));
  };
  if (const auto evidence = explore_from(there, std::nullopt, true, worker.budget, use))
    return worker.refute(live, *evidence);
  const solver::Outcome outcome =
      worker.decide(there.system, checker::enables_any(worker.system, there.transitions[group]));
  if (outcome.refutation) worker.refute(live, worker.death(run, {group}, as_proof("refutation", outcome)));
}

}  // namespace vasco::properties
