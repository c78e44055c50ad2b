#include "cli/printing.hpp"

#include "model/text.hpp"

namespace vasco::cli {

std::string describe(const Net& net, const Witness& witness) {
  const Integer steps = length(witness.steps);
  return "  from  " + describe_marking(net, witness.source) + "\n  run   " + to_string(net, witness.steps) + "   (" +
         steps.str() + (steps == 1 ? " step" : " steps") + ")\n  to    " +
         describe_marking(net, replay(net, witness).value_or(witness.source)) + "\n";
}

std::string describe(const Session& session, const Net& net, const Answer& answer) {
  const Verdict verdict = answer.verdict;
  const int colour = verdict == Verdict::unknown    ? kYellow
                     : verdict == Verdict::violated ? kRed
                     : verdict == Verdict::holds    ? kGreen
                                                    : kCyan;
  std::string text = answer.id + ": " + session.coloured(to_string(verdict), colour) + " (" +
                     (verdict == Verdict::unknown ? answer.reason : answer.engine) + ")\n";
  if (answer.witness) return text + describe(net, *answer.witness);
  for (const std::string& invariant : answer.invariants) text += "  always   " + invariant + "\n";
  return verdict == Verdict::unknown || !answer.invariants.empty() ? text : text + "  because  " + answer.reason + "\n";
}

}  // namespace vasco::cli
