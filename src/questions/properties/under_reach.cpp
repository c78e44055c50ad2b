#include "questions/properties/under_reach.hpp"

#include "io/colours/plain_form.hpp"
#include "questions/properties/methods.hpp"

namespace vasco::questions {

void ask_home_spaces(ReachCall& call, Index first) {
  if (call.problem.home_spaces.empty()) return;
  std::optional<Problem> plain;
  const auto give_up = [&](const std::exception& error) {
    for (Index i = 0; i < call.problem.home_spaces.size(); ++i) call.explain_unknown(first + i, error.what());
  };
  try {
    if (!call.problem.net.is_plain()) plain = io::plain_form(call.problem, call.budget);
  } catch (const std::runtime_error& error) {
    return give_up(error);
  }
  const Problem& problem = plain ? *plain : call.problem;
  const auto deliver = [&call, first](Index question, const Finding& finding, const Json& proof) {
    Answer answer{
        .verdict = finding.verdict, .engine = finding.method, .reason = finding.reason, .checked = finding.checked};
    for (const Fault& fault : finding.faults) {
      if (call.problem.net.is_plain()) answer.witness = fault.run;
      if (answer.witness) answer.notes.emplace_back("after this run, the goal can no longer be reached");
    }
    call.settle(first + question, std::move(answer), nullptr, [&] { return Json::object({{"proof", proof}}); });
  };
  properties::Study study{.subject = checker::Subject(problem.net),
                          .questions = checker::questions_of(problem, {Property::home_space}),
                          .solver = call.solver,
                          .offset = first,
                          .deliver = deliver};
  add_methods(std::make_shared<const properties::Study>(std::move(study)), "auto");
}

void note_proper_ending(const Problem& problem, Answer& answer) {
  if (answer.id != "deadlock" || !answer.witness || !problem.net.is_plain()) return;
  const std::optional<Marking> end = final_marking(problem);
  if (!end || replay(problem.net, *answer.witness) != end) return;
  answer.notes.emplace_back(
      "this is the final marking, where a workflow is meant to stop; 'vasco sound' tells whether it can get stuck "
      "elsewhere");
}

}  // namespace vasco::questions
