// `explain`: which page a call gets, and what it prints beside it.
// A target that the user gives is the subject of the page. Without one, or with --property, the subject is the report.
// A workflow's own target is its final marking: its page has both, and the call prints only the answer about the
// target.
#include "cli/explain.hpp"

#include <algorithm>
#include <filesystem>

#include "cli/printing.hpp"
#include "cli/process.hpp"
#include "io/file.hpp"
#include "vasco/explain.hpp"

namespace vasco::cli {
namespace {

ExplainOptions explain_options(Session& session) {
  const Arguments& arguments = session.arguments;
  ExplainOptions options{session.solve_options(),
                         std::filesystem::path(io::name_of(arguments.operands[0])).filename().string()};
  options.most_nodes = arguments.between("nodes", 0, 1'000'000).value_or(options.most_nodes);
  options.checking = session.checking();
  for (const std::string& name : arguments.all("property")) options.properties.push_back(parse_property(name));
  options.graphviz = [&session](const std::string& graph, double seconds) {
    Finished dot = run_process({"dot", "-Tplain"}, graph, {.timeout = seconds, .cancel = session.limits().cancel});
    return dot.status == 0 ? std::move(dot.output) : std::string();
  };
  return options;
}

std::string findings_text(const Session& session, const Net& net, const Analysis& analysis) {
  const bool is_json = session.arguments.has("json");
  if (const Finding* sound = analysis.find(Property::sound);
      sound != nullptr && !is_json && analysis.findings.size() == 1)
    return soundness_report(net, *sound);
  std::string text;
  for (const Finding& finding : analysis.findings)
    text += is_json ? to_json(net, finding) + "\n" : report(net, finding);
  return text;
}

}  // namespace

int write_explanation(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string path = arguments.required("output");
  session.require_writable(path);
  Problem problem = session.load();
  ExplainOptions options = explain_options(session);
  options.ignored = problem.ignored;
  const bool names_target =
      arguments.operands.size() > 1 || arguments.has("target") || arguments.has("deadlock") || arguments.has("query");
  if (arguments.has("property") && !names_target) problem.queries.clear();
  if (problem.queries.size() > 1) {
    session.warn("the page explains the first of " + std::to_string(problem.queries.size()) +
                 " queries; choose another with --query");
    problem.queries.resize(1);
  }
  const bool has_target = !problem.queries.empty();
  const bool asks_report =
      arguments.has("property") || (!has_target && (!names_target || !problem.home_spaces.empty()));
  if (!asks_report) session.require_queries(problem, true);
  if (!asks_report && !has_target)
    throw InputError(io::name_of(arguments.operands.back()) +
                     ": there is no page for a combination of queries; give one part with --target");

  const bool is_workflow = !names_target && problem.finals.size() == 1;
  const Explanation result =
      asks_report || is_workflow ? explain(problem, options) : explain(problem.net, problem.queries[0], options);
  session.save(path, result.html);
  std::string text = asks_report ? findings_text(session, problem.net, result.analysis) : "";
  if (has_target)
    text += arguments.has("json") ? to_json(problem.net, result.answer) + "\n"
                                  : describe(session, problem.net, result.answer);
  if (path != "-") session.print(arguments.has("json") ? text : text + "wrote " + path + "\n");
  const bool is_open =
      (has_target && result.answer.verdict == Verdict::unknown) || (asks_report && !result.analysis.complete());
  return is_open ? kLeftOpen : kAnswered;
}

}  // namespace vasco::cli
