// The command `states`: its counts as text, as JSON, or as the contest's lines.
#include "vasco/states.hpp"

#include <unistd.h>

#include "cli/printing.hpp"
#include "io/file.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"
#include "questions/states/graph.hpp"

namespace vasco::cli {
namespace {

struct CountNames {
  const char* text;
  const char* contest;
  const char* infinity;
};

CountNames names_of(const Count& count) {
  if (count.id == "markings") return {"markings", "STATES", "infinitely many"};
  if (count.id == "firings") return {"firings", "TRANSITIONS", "infinitely many"};
  if (count.id == "most-in-a-place") return {"most tokens in a place", "MAX_TOKEN_IN_PLACE", "ω"};
  return {"most tokens in a marking", "MAX_TOKEN_PER_MARKING", "ω"};
}

std::string state_space_line(const Count& count) {
  const std::string start = std::string("STATE_SPACE ") + names_of(count).contest;
  if (!count.value) return start + " CANNOT_COMPUTE\n";
  const char* technique = count.engine == "diagram"    ? "DECISION_DIAGRAMS"
                          : count.engine == "equation" ? "TOPOLOGICAL"
                                                       : "EXPLICIT";
  return start + " " + (count.value->is_omega() ? "+inf" : count.value->str()) + " TECHNIQUES " + technique + "\n";
}

std::string count_as_text(const Count& count, bool is_target) {
  const CountNames names = is_target ? CountNames{count.id.c_str(), "", "infinitely many"} : names_of(count);
  std::string text = on_one_line(names.text) + ": ";
  text += !count.value              ? "unknown (" + count.reason + ")"
          : count.value->is_omega() ? names.infinity
                                    : count.value->str();
  if (is_target && count.value) text += count.value == OmegaNumber(1) ? " marking" : " markings";
  text += "\n";
  if (count.markings.empty()) return text;
  const std::vector<std::string> places = place_names(*count.net);
  for (const Marking& marking : count.markings)
    text +=
        "  " +
        on_one_line(census::describe_tokens(*count.net, places, OmegaVector(marking.begin(), marking.end()), ", ")) +
        "\n";
  return count.value == OmegaNumber(Integer(count.markings.size())) ? text : text + "  …\n";
}

}  // namespace

int run_states(Session& session) {
  const Arguments& arguments = session.arguments;
  const bool has_targets =
      arguments.has("target") || arguments.has("deadlock") || arguments.has("query") || arguments.operands.size() > 1;
  if (arguments.has("mcc") && (has_targets || arguments.has("list")))
    throw InputError("--mcc prints the four figures of the whole net, and takes no target and no --list");
  const std::size_t listed = arguments.between("list", 0, kNone).value_or(0);
  const Problem problem = session.load();
  if (has_targets) session.require_queries(problem, false);
  if (has_targets && !(problem.combinations.empty() && problem.home_spaces.empty()))
    throw InputError("only a target or an EF or AG formula has markings to count; choose queries with --query");
  const double reading = session.seconds();

  StatesOptions options{session.solve_options()};
  options.list = listed;
  options.checking = session.checking();
  options.on_count = [&](const Count& count) {
    session.print(arguments.has("json")  ? to_json(count) + "\n"
                  : arguments.has("mcc") ? state_space_line(count)
                                         : count_as_text(count, has_targets));
  };
  options.on_finish = [&](const StatesResult& result) {
    session.clear_progress();
    if (arguments.has("stats")) io::write_all(STDERR_FILENO, describe(result.statistics, reading, session.seconds()));
    session.finish(result.complete() ? kAnswered : kLeftOpen);
  };
  const StatesResult result = has_targets ? count_markings(problem, options) : count_states(problem.net, options);
  return result.complete() ? kAnswered : kLeftOpen;
}

}  // namespace vasco::cli
