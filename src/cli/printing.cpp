#include "cli/printing.hpp"

#include <array>
#include <cstdio>

#include "io/source.hpp"
#include "model/text.hpp"

namespace vasco::cli {

std::string on_one_line(std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  std::string line;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    line += byte < 0x20 ? std::string{'\\', 'x', kHex[byte / 16U], kHex[byte % 16U]} : std::string{c};
  }
  return line;
}

std::string contest_line(std::string_view id, const std::string& value, std::string_view engine) {
  const char* technique = engine == "diagram" || engine == "threshold"                     ? "DECISION_DIAGRAMS"
                          : engine == "pdr" || engine == "bmc"                             ? "SAT_SMT"
                          : engine == "reduce"                                             ? "STRUCTURAL_REDUCTION"
                          : engine == "equation" || engine == "flows" || engine == "klmst" ? "TOPOLOGICAL"
                                                                                           : "EXPLICIT";
  return "FORMULA " + io::one_word(id) +
         (value.empty() ? " CANNOT_COMPUTE" : " " + value + " TECHNIQUES " + technique) + "\n";
}

std::string describe(const std::vector<EngineStatistics>& statistics, double reading, double total) {
  std::string text = "part         seconds  answers  longest gap\n";
  const auto add = [&](const EngineStatistics& part) {
    std::array<char, 80> line{};
    std::snprintf(line.data(), line.size(), "%-10s %9.3f %8zu %12.3f\n", part.engine.c_str(), part.seconds,
                  part.answers, part.longest_gap);
    text += line.data();
  };
  add({.engine = "reading", .seconds = reading});
  EngineStatistics all{.engine = "wall clock", .seconds = total};
  for (const EngineStatistics& part : statistics) {
    add(part);
    all.answers += part.answers;
    all.longest_gap = std::max(all.longest_gap, part.longest_gap);
  }
  add(all);
  return text;
}

std::string describe(const Net& net, const Witness& witness) {
  const Integer steps = length(witness.steps);
  return "  from  " + describe_end(net, {witness.source, {}}) + "\n  run   " + to_string(net, witness.steps) + "   (" +
         steps.str() + (steps == 1 ? " step" : " steps") + ")\n  to    " + describe_end(net, witness) + "\n";
}

std::string describe(const Session& session, const Net& net, const Answer& answer) {
  const Verdict verdict = answer.verdict;
  const int colour = verdict == Verdict::unknown    ? kYellow
                     : verdict == Verdict::violated ? kRed
                     : verdict == Verdict::holds    ? kGreen
                                                    : kCyan;
  std::string text = on_one_line(answer.id) + ": " + session.coloured(to_string(verdict), colour) + " (" +
                     (verdict == Verdict::unknown ? answer.reason : answer.engine) + ")\n";
  if (answer.witness) text += describe(net, *answer.witness);
  for (const std::string& invariant : answer.invariants) text += "  always   " + invariant + "\n";
  if (verdict != Verdict::unknown && !answer.witness && answer.invariants.empty())
    text += "  because  " + answer.reason + "\n";
  for (const std::string& note : answer.notes) text += "  note     " + note + "\n";
  return verdict == Verdict::unknown || answer.checked ? text : text + "  note     this has not been checked\n";
}

}  // namespace vasco::cli
