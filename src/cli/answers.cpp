// The commands that answer query by query: reach, bounds and check.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "cli/printing.hpp"
#include "io/file.hpp"
#include "model/json.hpp"
#include "model/text.hpp"
#include "vasco/check.hpp"
#include "vasco/io.hpp"

namespace vasco::cli {
namespace {

std::string contest_line(const Answer& answer) {
  if (answer.verdict == Verdict::unknown) return "FORMULA " + answer.id + " CANNOT_COMPUTE\n";
  const bool truth = answer.verdict == Verdict::reachable || answer.verdict == Verdict::holds;
  const std::string& engine = answer.engine;
  const char* technique = engine == "diagram" || engine == "threshold" ? "DECISION_DIAGRAMS"
                          : engine == "reduce"                         ? "STRUCTURAL_REDUCTION"
                          : engine == "equation" || engine == "klmst"  ? "TOPOLOGICAL"
                                                                       : "EXPLICIT";
  return "FORMULA " + answer.id + (truth ? " TRUE" : " FALSE") + " TECHNIQUES " + technique + "\n";
}

std::string dead_transitions(const Net& net, const ReachResult& result) {
  std::vector<std::string> dead;
  std::vector<std::string> open;
  for (std::size_t t = 0; t < net.transitions.size(); ++t) {
    const Verdict verdict = result.answers[t].verdict;
    if (verdict != Verdict::reachable)
      (verdict == Verdict::unknown ? open : dead).push_back(quoted_name(net.transitions[t].name()));
  }
  if (dead.empty() && open.empty()) return "every transition can fire\n";
  return (dead.empty() ? "" : "can never fire: " + joined(dead, ", ") + "\n") +
         (open.empty() ? "" : "unknown: " + joined(open, ", ") + "\n");
}

std::string statistics(const ReachResult& result, double reading, double total) {
  std::string text = "part         seconds  answers\n";
  const auto add = [&](const std::string& name, double seconds, std::size_t answers) {
    std::array<char, 80> line{};
    std::snprintf(line.data(), line.size(), "%-10s %9.3f %8zu\n", name.c_str(), seconds, answers);
    text += line.data();
  };
  add("reading", reading, 0);
  std::size_t answers = 0;
  for (const EngineStatistics& engine : result.statistics) {
    add(engine.engine, engine.seconds, engine.answers);
    answers += engine.answers;
  }
  add("wall clock", total, answers);
  return text;
}

}  // namespace

int run_reach(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string certificate = arguments.text("certificate");
  if (!certificate.empty()) session.require_writable(certificate);
  const Problem problem = session.load();
  session.require_queries(problem, false);
  const double reading = session.seconds();
  const bool is_text = !arguments.has("json") && !arguments.has("mcc");
  const bool sums_up = is_text && arguments.has("dead-transitions") && !arguments.has("query") &&
                       problem.queries.size() == problem.net.transitions.size();

  ReachOptions options{session.solve_options(), arguments.text("engine", "auto"), !arguments.has("no-reduce"),
                       !certificate.empty(),    arguments.has("shortest"),        is_text && !sums_up};
  options.checking = session.checking();
  options.on_answer = [&](const Answer& answer) {
    if (sums_up) return;
    session.print(is_text                ? describe(session, problem.net, answer)
                  : arguments.has("mcc") ? contest_line(answer)
                                         : to_json(problem.net, answer) + "\n");
  };
  options.on_finish = [&](const ReachResult& result) {
    if (sums_up) session.print(dead_transitions(problem.net, result));
    if (!certificate.empty()) session.save(certificate, result.certificate);
    session.clear_progress();
    if (arguments.has("stats")) io::write_all(STDERR_FILENO, statistics(result, reading, session.seconds()));
    session.finish(result.complete() ? kAnswered : kLeftOpen);
  };
  return reach(problem, options).complete() ? kAnswered : kLeftOpen;
}

int run_bounds(Session& session) {
  const Arguments& arguments = session.arguments;
  const Problem problem = session.load(true);
  if (arguments.operands.size() > 1 && !problem.queries.empty()) {
    throw InputError(io::name_of(arguments.operands[1]) + ": '" + problem.queries[0].id +
                     "' asks about reachability; use 'vasco reach', or choose queries with --query");
  }
  std::map<std::string, std::string> names;
  const std::vector<std::string> shown = place_names(problem.net);
  for (std::size_t p = 0; p < shown.size() && problem.bounds.empty(); ++p) names[problem.net.places[p].id] = shown[p];
  BoundsOptions options{session.solve_options(), {}};
  options.on_bound = [&](const Bound& result) {
    const std::string value = result.bound ? result.bound->str() : "unknown";
    if (arguments.has("json")) {
      Json line = Json::object({{"id", result.id}, {"bound", value}});
      session.print((result.bound ? line : line.set("reason", result.reason)).dump() + "\n");
    } else if (arguments.has("mcc")) {
      session.print(
          "FORMULA " + result.id + " " +
          (!result.bound ? "CANNOT_COMPUTE" : (result.bound->is_omega() ? "+inf" : value) + " TECHNIQUES EXPLICIT") +
          "\n");
    } else {
      session.print((names.contains(result.id) ? names[result.id] : result.id) + ": " + value +
                    (result.bound ? "" : " (" + result.reason + ")") + "\n");
    }
  };
  return std::ranges::all_of(bounds(problem, options), [](const Bound& result) { return result.bound.has_value(); })
             ? kAnswered
             : kLeftOpen;
}

int run_check(Session& session) {
  using Status = CheckedClaim::Status;
  const Arguments& arguments = session.arguments;
  const std::string path = arguments.required("certificate");
  const std::string obligations = arguments.text("smt2");
  if (obligations == path) throw InputError(path + ": this is an input, and is not overwritten");
  if (!obligations.empty()) session.require_writable(obligations);
  const Problem problem = session.load();
  session.require_queries(problem, false);
  Budget budget(session.limits());
  const std::string text = io::read_bytes(path, budget);
  const CheckReport report = check(problem, text, session.limits(), io::name_of(path));
  for (const CheckedClaim& claim : obligations == "-" ? std::vector<CheckedClaim>() : report.claims) {
    const char* status = claim.status == Status::proved     ? "proved"
                         : claim.status == Status::rejected ? "rejected"
                                                            : "unclaimed";
    if (arguments.has("json")) {
      Json line = Json::object({{"id", claim.id}, {"status", status}, {"verdict", claim.verdict}});
      session.print((claim.reason.empty() ? line : line.set("reason", claim.reason)).dump() + "\n");
    } else if (claim.status == Status::rejected) {
      session.print(claim.id + ": " + session.coloured(status, kRed) + ": " + claim.reason + "\n");
    } else {
      session.print(claim.id + ": " +
                    (claim.status == Status::proved ? claim.verdict + ", " + session.coloured(status, kGreen)
                                                    : "no verdict is claimed") +
                    "\n");
    }
  }
  if (!report.accepted()) return kRejected;
  if (!obligations.empty()) session.save(obligations, smt2_obligations(problem, text, session.limits()));
  return kAnswered;
}

}  // namespace vasco::cli
