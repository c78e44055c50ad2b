#include "questions/properties/net_goals.hpp"

#include <algorithm>

#include "check/properties/net_goals.hpp"
#include "io/witness_json.hpp"
#include "model/colouring.hpp"
#include "model/runs.hpp"
#include "questions/pursuit/pursuit.hpp"

namespace vasco::properties {
namespace {

// The goals of one property, and the runs to them so far.
class GoalSet {
 public:
  GoalSet(const Net& net, Property property, std::vector<Index> questions, Index liveness, std::size_t goals,
          Study::Deliver deliver)
      : net_(net),
        property_(property),
        questions_(std::move(questions)),
        liveness_(liveness),
        deliver_(std::move(deliver)),
        runs_(goals),
        missing_(goals) {}

  void take(Index goal, solver::Outcome outcome) {
    if (outcome.refutation) return conclude_refuted(goal, outcome);
    if (!outcome.witness) return;
    runs_[goal] = std::move(*outcome.witness);
    if (--missing_ == 0) conclude_reached();
  }

  void conclude_reached() {
    Json runs = Json::list();
    for (const Witness& run : runs_) runs.push(io::witness_to_json(net_, run));
    Finding finding{.checked = true};
    if (property_ == Property::quasi_live) finding.reason = "by a run to each transition";
    if (property_ == Property::stable_place) finding.reason = "every place changes in some run";
    if (finding.reason.empty()) finding.faults = {fault_after(runs_.front())};
    conclude(property_ == Property::quasi_live, Json::object({{"rule", "goals"}}).set("runs", std::move(runs)),
             std::move(finding));
  }

  /// Set before any outcome can come.
  std::function<void()> withdraw;

 private:
  [[nodiscard]] Fault fault_after(const Witness& run) const {
    std::vector<Terms> places;
    for (Index p = 0; p < net_.places.size(); ++p) places.push_back({{p, 1}});
    Budget unmetered;
    Fault fault{.kind = property_ == Property::safe ? Fault::Kind::crowding : Fault::Kind::deadlock,
                .run = run,
                .marking = values_after(net_, run, places, unmetered).value_or(run.source)};
    for (const Terms& sum : checker::place_sums(net_)) {
      if (property_ == Property::safe && (!fault.places.empty() || dot(sum, fault.marking) < 2)) continue;
      for (const Term& term : sum) {
        if (fault.marking[term.index] > 0) fault.places.push_back(term.index);
      }
    }
    return fault;
  }

  void conclude_refuted(Index goal, const solver::Outcome& outcome) {
    Finding finding{.checked = outcome.refutation->checked, .reason = outcome.refutation->reason.summary};
    if (property_ == Property::quasi_live) {
      finding.faults = {
          {.kind = Fault::Kind::never_fires,
           .transitions = net_.colouring ? net_.colouring->transitions[goal].members : std::vector{goal}}};
    } else if (property_ == Property::stable_place) {
      const std::vector<Terms> sums = checker::place_sums(net_);
      for (const Term& term : sums[goal]) finding.stable.push_back(term.index);
    }
    conclude(property_ != Property::quasi_live, as_proof("goals", outcome).set("goal", goal), std::move(finding));
  }

  void conclude(bool holds, const Json& proof, Finding finding) {
    finding.verdict = holds ? Verdict::holds : Verdict::violated;
    finding.method = "reach";
    for (const Index question : questions_) deliver_(question, finding, proof);
    if (!holds && liveness_ != kNone) deliver_(liveness_, finding, proof);
    if (withdraw) withdraw();
  }

  const Net& net_;
  Property property_;
  std::vector<Index> questions_;
  /// The question about liveness, if a violation here refutes it.
  Index liveness_;
  Study::Deliver deliver_;
  std::vector<Witness> runs_;
  std::atomic<std::size_t> missing_;
};

}  // namespace

void pursue_properties(solver::Solver& solver, const Net& net, const std::vector<Question>& questions,
                       const Study::Deliver& deliver, Budget& budget) {
  using enum Property;
  const auto number_of = [&](Property property) {
    const auto found = std::ranges::find(questions, property, &Question::property);
    return found == questions.end() ? kNone : static_cast<Index>(found - questions.begin());
  };
  for (const Property property : {safe, deadlock_free, quasi_live, stable_place}) {
    const bool bears_on_liveness = (property == deadlock_free || property == quasi_live) && !net.transitions.empty();
    const Index liveness = bears_on_liveness ? number_of(live) : kNone;
    std::vector<Index> asked(number_of(property) == kNone ? 0 : 1, number_of(property));
    if (asked.empty() && liveness == kNone) continue;
    std::vector<Formula> goals = checker::goals_for(net, property, budget);
    const auto set = std::make_shared<GoalSet>(net, property, std::move(asked), liveness, goals.size(), deliver);
    if (goals.empty()) set->conclude_reached();
    const double share = 2 / static_cast<double>(goals.size() + 1);
    const auto take = [set](Index goal, solver::Outcome outcome) { set->take(goal, std::move(outcome)); };
    set->withdraw = questions::pursue(solver, net, nullptr, std::move(goals), take, {.share = share}, false);
  }
}

}  // namespace vasco::properties
