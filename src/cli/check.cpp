// The command `check`. The certificate tells which command's arguments it is given.
#include "vasco/check.hpp"

#include <algorithm>

#include "check/claims.hpp"
#include "cli/printing.hpp"
#include "io/file.hpp"

namespace vasco::cli {
namespace {

// `--deadlock` has one id under `--mcc` and another without. Its goal is the same, so either names it here.
void name_deadlock_as_claimed(Problem& problem, const Json& root) {
  if (problem.queries.empty()) return;
  for (const char* id : {"deadlock", "ReachabilityDeadlock"}) {
    const auto is_about_it = [&](const Json& claim) { return claim["id"].string() == id; };
    std::string& own = problem.queries.back().id;
    if ((own == "deadlock" || own == "ReachabilityDeadlock") &&
        std::ranges::any_of(root["claims"].items(), is_about_it) &&
        std::ranges::find(problem.queries, id, &Query::id) == problem.queries.end()) {
      own = id;
      return;
    }
  }
}

std::string line_for(const Session& session, const CheckedClaim& claim) {
  using Status = CheckedClaim::Status;
  const char* status = claim.status == Status::proved     ? "proved"
                       : claim.status == Status::rejected ? "rejected"
                                                          : "unclaimed";
  if (session.arguments.has("json")) {
    Json line = Json::object({{"id", claim.id}, {"status", status}, {"verdict", claim.verdict}});
    if (!claim.reason.empty()) line.set("reason", claim.reason);
    return line.set("checked", claim.status == Status::proved).dump() + "\n";
  }
  return on_one_line(claim.id) + ": " +
         (claim.status == Status::rejected ? session.coloured(status, kRed) + ": " + on_one_line(claim.reason)
          : claim.status == Status::proved ? claim.verdict + ", " + session.coloured(status, kGreen)
                                           : "no verdict is claimed") +
         "\n";
}

}  // namespace

int run_check(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string path = arguments.required("certificate");
  const std::string obligations = arguments.text("smt2");
  if (obligations == path) throw InputError(path + ": this is an input, and is not overwritten");
  if (!obligations.empty()) session.require_writable(obligations);
  Budget budget(session.limits());
  const std::string text = io::read_bytes(path, budget);
  const Json root = checker::open_certificate(text, io::name_of(path), budget);
  const std::string question = checker::question_of(root);
  if (question != "analyse" && arguments.has("property"))
    throw InputError(io::name_of(path) + ": this certificate is one of '" + question + "', and has no properties");
  Problem problem = session.load(question == "bounds");
  if (question == "reach") session.require_queries(problem, false);
  if (arguments.has("deadlock")) name_deadlock_as_claimed(problem, root);
  const CheckReport report = checker::check_certificate(problem, root, arguments.all("property"), budget);
  for (const CheckedClaim& claim : report.claims) {
    if (obligations != "-") session.print(line_for(session, claim));
  }
  if (!report.accepted()) return kRejected;
  if (obligations.empty()) return kAnswered;
  if (question == "bounds") problem.queries = checker::excesses_of(problem, root);
  session.save(obligations, smt2_obligations(problem, text, session.limits()));
  return kAnswered;
}

}  // namespace vasco::cli
