// A Boolean combination of reachability questions. All its goals are asked at once, and it is settled as soon as the
// outcomes so far decide it whatever the others are.
#include "check/claims.hpp"
#include "io/witness_json.hpp"
#include "model/text.hpp"
#include "questions/pursuit/pursuit.hpp"
#include "questions/reach.hpp"

namespace vasco::questions {
namespace {

struct Parts {
  std::mutex mutex;
  std::vector<solver::Outcome> outcomes;
  std::function<void()> withdraw;
};

Json evidence_of(const Net& net, const std::vector<solver::Outcome>& outcomes) {
  Json parts = Json::list();
  for (const solver::Outcome& outcome : outcomes) {
    Json part = Json::object();
    if (outcome.witness) part.set("witness", io::witness_to_json(net, *outcome.witness));
    if (outcome.refutation) part.set("proof", outcome.refutation->reason.proof);
    parts.push(std::move(part));
  }
  return std::move(Json::object().set("parts", std::move(parts)));
}

Answer answer_from(const Net& net, const Combination& combination, const std::vector<solver::Outcome>& outcomes) {
  constexpr std::size_t kLargestShownGoal = 20;
  constexpr std::size_t kLongestShownRun = 50;
  Answer answer{.checked = true};
  std::vector<std::optional<bool>> reachable(outcomes.size());
  std::vector<std::string> facts;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const auto& [witness, refutation, engine] = outcomes[i];
    if (!witness && !refutation) continue;
    reachable[i] = witness.has_value();
    answer.engine = engine;
    answer.checked = answer.checked && (witness || refutation->checked);
    const Formula& goal = combination.goals[i];
    std::string& fact = facts.emplace_back(goal.size() <= kLargestShownGoal ? "'" + to_string(net, goal) + "'"
                                                                            : "goal " + std::to_string(i + 1));
    fact += witness ? " is reachable" : " is unreachable";
    if (witness && witness->steps.size() <= kLongestShownRun) fact += ", by " + to_string(net, witness->steps);
  }
  const std::optional<bool> truth = checker::truth_of(combination, reachable);
  answer.verdict = !truth ? Verdict::unknown : *truth ? Verdict::holds : Verdict::violated;
  answer.reason = facts.empty() ? "the formula is constant" : joined(facts, "; ");
  if (facts.empty()) answer.engine = "reduce";
  return answer;
}

}  // namespace

void ask_combination(ReachCall& call, Index question, const Combination& combination,
                     const std::shared_ptr<const System>& system) {
  const auto parts = std::make_shared<Parts>();
  parts->outcomes.resize(combination.goals.size());
  const auto conclude = [&call, question, &combination, parts] {
    Answer answer = answer_from(call.problem.net, combination, parts->outcomes);
    if (answer.verdict == Verdict::unknown) return;
    parts->withdraw();
    call.settle(question, std::move(answer), nullptr, [&] { return evidence_of(call.problem.net, parts->outcomes); });
  };
  const auto take = [parts, conclude](Index goal, solver::Outcome outcome) {
    const std::scoped_lock lock(parts->mutex);
    parts->outcomes[goal] = std::move(outcome);
    conclude();
  };
  parts->withdraw = pursue(call.solver, call.problem.net, system, combination.goals, take, call.strategy);
  if (combination.truth.parts().empty() && !combination.truth.is_atom())
    call.solver.add({"reduce", [conclude](Budget& /*budget*/) { conclude(); }, [] { return 1.0; }});
}

}  // namespace vasco::questions
