// `analyse` prints each property as soon as it is settled. `sound` asks about one, and speaks of cases and activities.
#include "cli/analyse.hpp"

#include <unistd.h>

#include "check/properties/subject.hpp"
#include "cli/printing.hpp"
#include "io/file.hpp"
#include "vasco/analyse.hpp"

namespace vasco::cli {
namespace {

std::string finding_for_contest(const Finding& finding) {
  const std::string name = finding.property == Property::safe           ? "OneSafe"
                           : finding.property == Property::quasi_live   ? "QuasiLiveness"
                           : finding.property == Property::live         ? "Liveness"
                           : finding.property == Property::stable_place ? "StableMarking"
                                                                        : finding.id;
  const char* value = finding.verdict == Verdict::unknown ? "" : finding.verdict == Verdict::holds ? "TRUE" : "FALSE";
  return contest_line(name, value,
                      finding.method == "sums"     ? "equation"
                      : finding.method == "shrink" ? "reduce"
                                                   : finding.method);
}

// The text, with the first word after `prefix` in the verdict's colour.
std::string with_coloured_verdict(const Session& session, const std::string& text, std::size_t prefix,
                                  Verdict verdict) {
  const std::size_t end = text.find_first_of(": ", prefix);
  const int colour = verdict == Verdict::holds ? kGreen : verdict == Verdict::violated ? kRed : kYellow;
  return on_one_line(text.substr(0, prefix)) + session.coloured(text.substr(prefix, end - prefix), colour) +
         text.substr(end);
}

std::string printed(const Session& session, const Net& net, const Finding& finding, bool for_processes) {
  const bool is_workflow = for_processes && finding.property == Property::sound;
  if (session.arguments.has("json")) return (is_workflow ? soundness_json(net, finding) : to_json(net, finding)) + "\n";
  if (session.arguments.has("mcc")) return finding_for_contest(finding);
  if (is_workflow) return with_coloured_verdict(session, soundness_report(net, finding), 0, finding.verdict);
  return with_coloured_verdict(session, report(net, finding), finding.id.size() + 2, finding.verdict);
}

int run_analysis(Session& session, bool for_processes) {
  const Arguments& arguments = session.arguments;
  AnalyseOptions options;
  for (const std::string& name : arguments.all("property")) options.properties.push_back(parse_property(name));
  const std::string certificate = session.plan_certificate();
  const Problem problem = session.load();
  const double reading = session.seconds();
  if (arguments.operands.size() > 1 && problem.home_spaces.empty()) {
    throw InputError(io::name_of(arguments.operands[1]) + ": it has no formula of the form AG EF; use 'vasco reach'");
  }
  if (for_processes) {
    const bool names_end = problem.home_spaces.empty() || checker::final_marking_in_formula(problem);
    options.properties = {names_end ? Property::sound : Property::home_space};
  }
  static_cast<SolveOptions&>(options) = session.solve_options();
  options.method = arguments.text("method", "auto");
  options.certificate = !certificate.empty();
  options.checking = session.checking();
  options.on_finding = [&](const Finding& finding) {
    session.print(printed(session, problem.net, finding, for_processes));
  };
  options.on_finish = [&](const Analysis& result) {
    if (options.certificate) session.save(certificate, result.certificate);
    session.clear_progress();
    if (arguments.has("stats")) io::write_all(STDERR_FILENO, describe(result.statistics, reading, session.seconds()));
    session.finish(result.complete() ? kAnswered : kLeftOpen);
  };
  return analyse(problem, options).complete() ? kAnswered : kLeftOpen;
}

}  // namespace

int run_analyse(Session& session) { return run_analysis(session, false); }

int run_sound(Session& session) { return run_analysis(session, true); }

}  // namespace vasco::cli
