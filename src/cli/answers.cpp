// The commands that answer query by query: reach and bounds.
#include <unistd.h>

#include <algorithm>

#include "cli/printing.hpp"
#include "io/file.hpp"
#include "model/colouring.hpp"
#include "model/json.hpp"
#include "model/text.hpp"

namespace vasco::cli {
namespace {

std::string contest_value(Verdict verdict) {
  return verdict == Verdict::unknown                                  ? ""
         : verdict == Verdict::reachable || verdict == Verdict::holds ? "TRUE"
                                                                      : "FALSE";
}

std::string dead_transitions(const Net& net, const ReachResult& result) {
  std::vector<std::string> dead;
  std::vector<std::string> open;
  const std::vector<Colouring::Group> groups = colours::transition_groups(net);
  for (std::size_t t = 0; t < groups.size(); ++t) {
    const Verdict verdict = result.answers[t].verdict;
    if (verdict != Verdict::reachable)
      (verdict == Verdict::unknown ? open : dead).push_back(quoted_name(groups[t].name));
  }
  if (dead.empty() && open.empty()) return "every transition can fire\n";
  return (dead.empty() ? "" : "can never fire: " + joined(dead, ", ") + "\n") +
         (open.empty() ? "" : "unknown: " + joined(open, ", ") + "\n");
}

// Saves what was asked for, and ends the process.
template <class Result>
[[noreturn]] void finish(Session& session, const Result& result, const std::string& certificate, double reading) {
  if (!certificate.empty()) session.save(certificate, result.certificate);
  session.clear_progress();
  if (session.arguments.has("stats"))
    io::write_all(STDERR_FILENO, describe(result.statistics, reading, session.seconds()));
  session.finish(result.complete() ? kAnswered : kLeftOpen);
}

}  // namespace

int run_reach(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string certificate = session.plan_certificate();
  const Problem problem = session.load();
  session.require_queries(problem, false);
  const double reading = session.seconds();
  const bool is_text = !arguments.has("json") && !arguments.has("mcc");
  const bool sums_up = is_text && arguments.has("dead-transitions") && !arguments.has("query") &&
                       problem.queries.size() == colours::transition_groups(problem.net).size();

  ReachOptions options{session.solve_options(), arguments.text("engine", "auto"), !arguments.has("no-reduce"),
                       !certificate.empty(),    arguments.has("shortest"),        is_text && !sums_up};
  options.checking = session.checking();
  options.on_answer = [&](const Answer& answer) {
    if (sums_up) return;
    session.print(is_text                ? describe(session, problem.net, answer)
                  : arguments.has("mcc") ? contest_line(answer.id, contest_value(answer.verdict), answer.engine)
                                         : to_json(problem.net, answer) + "\n");
  };
  options.on_finish = [&](const ReachResult& result) {
    if (sums_up) session.print(dead_transitions(problem.net, result));
    finish(session, result, certificate, reading);
  };
  return reach(problem, options).complete() ? kAnswered : kLeftOpen;
}

int run_bounds(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string certificate = session.plan_certificate();
  const Problem problem = session.load(true);
  const double reading = session.seconds();
  if (arguments.operands.size() > 1 && !problem.queries.empty()) {
    throw InputError(io::name_of(arguments.operands[1]) + ": '" + problem.queries[0].id +
                     "' asks about reachability; use 'vasco reach', or choose queries with --query");
  }
  std::map<std::string, std::string> names;
  const std::vector<std::string> shown = place_names(problem.net);
  for (std::size_t p = 0; p < shown.size() && problem.bounds.empty(); ++p) names[problem.net.places[p].id] = shown[p];
  BoundsOptions options{session.solve_options()};
  options.certificate = !certificate.empty();
  options.checking = session.checking();
  options.on_bound = [&](const Bound& result) {
    const std::string value = result.bound ? result.bound->str() : "unknown";
    if (arguments.has("json")) {
      Json line = Json::object({{"id", result.id}, {"bound", value}});
      if (!result.bound) line.set("reason", result.reason);
      session.print(line.set("checked", result.checked).dump() + "\n");
    } else if (arguments.has("mcc")) {
      session.print(contest_line(result.id, !result.bound ? "" : result.bound->is_omega() ? "+inf" : value, ""));
    } else {
      session.print(on_one_line(names.contains(result.id) ? names[result.id] : result.id) + ": " + value +
                    (!result.bound    ? " (" + result.reason + ")"
                     : result.checked ? ""
                                      : " (not checked)") +
                    "\n");
    }
  };
  options.on_finish = [&](const BoundsResult& result) { finish(session, result, certificate, reading); };
  return find_bounds(problem, options).complete() ? kAnswered : kLeftOpen;
}

}  // namespace vasco::cli
