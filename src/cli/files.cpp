// The commands that write a file: convert, explain and draw.
#include <filesystem>

#include "cli/explain.hpp"
#include "cli/printing.hpp"
#include "cli/process.hpp"
#include "io/file.hpp"
#include "io/source.hpp"
#include "model/json.hpp"
#include "vasco/explain.hpp"
#include "vasco/io.hpp"
#include "vasco/states.hpp"

namespace vasco::cli {
namespace {

void report_written(Session& session, const std::vector<std::string>& paths) {
  if (session.arguments.has("json") && paths[0] != "-")
    session.print(Json::object({{"written", Json::Array(paths.begin(), paths.end())}}).dump() + "\n");
}

// Number 0 is the first sequence of the initial family. The perfect ones are counted depth first.
Sequence find_sequence(Session& session, const Problem& problem, std::uint64_t number) {
  session.require_queries(problem, true);
  std::vector<Sequence> open = Sequence::initial_family(problem.net, problem.queries[0].goal, session.limits());
  if (number == 0 && !open.empty()) return open.front();
  std::uint64_t found = 0;
  while (!open.empty()) {
    Sequence sequence = open.back();
    open.pop_back();
    if (!sequence.is_perfect(session.limits())) {
      std::ranges::move(sequence.decompose(session.limits()), std::back_inserter(open));
    } else if (++found == number) {
      return sequence;
    }
  }
  throw InputError("there is no sequence " + std::to_string(number) + ": the decomposition has " +
                   std::to_string(found) + " perfect ones");
}

std::string dot_of(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::optional<std::uint64_t> number = arguments.between("sequence", 0, UINT64_MAX);
  const std::optional<std::uint64_t> most_nodes = arguments.between("nodes", 1, 1'000'000);
  if (number && arguments.has("graph")) throw InputError("--graph and --sequence exclude each other");
  if (most_nodes && !arguments.has("graph")) throw InputError("--nodes limits a drawing only with --graph");
  const Problem problem = session.load();
  if (number) return to_dot(problem.net, find_sequence(session, problem, *number));
  if (!arguments.has("graph")) return to_dot(problem.net);
  return graph_to_dot(problem.net, {session.limits(), most_nodes.value_or(GraphOptions().most_nodes)});
}

}  // namespace

int run_convert(Session& session) {
  const std::string path = session.arguments.required("output");
  const std::optional<Format> format = path.ends_with(".gz") ? std::nullopt : format_of(path);
  if (!format) throw InputError(path + ": the name must end in .vas, .spec, .pnml, .lola or .net");
  session.require_writable(path);
  const Export result = export_problem(session.load(), *format);
  std::vector<std::string> paths{path};
  if (!result.queries.empty()) {
    paths.push_back(std::filesystem::path(path).replace_extension(result.queries_extension).string());
    session.require_writable(paths[1]);
    write_file(paths[1], result.queries);
  }
  write_file(path, result.net);
  for (const std::string& warning : result.warnings) session.warn(warning);
  report_written(session, paths);
  if (!session.arguments.has("json"))
    session.print("wrote " + path + (paths.size() > 1 ? ", and its queries to " + paths[1] : "") + "\n");
  return kAnswered;
}

int run_explain(Session& session) { return write_explanation(session); }

int run_draw(Session& session) {
  const std::string path = session.arguments.required("output");
  const std::string kind = path == "-" ? ".dot" : io::lowercase(std::filesystem::path(path).extension().string());
  if (kind != ".svg" && kind != ".dot" && kind != ".gv" && kind != ".pdf" && kind != ".png") {
    throw InputError(path + ": the name must end in .svg, .dot, .pdf or .png");
  }
  session.require_writable(path);
  std::string drawing = dot_of(session);
  if (kind != ".dot" && kind != ".gv") {
    Finished dot = run_process({"dot", "-T" + kind.substr(1)}, drawing, session.limits());
    Budget(session.limits()).poll();
    if (dot.status == Finished::kNotFound)
      throw InputError("a " + kind + " drawing needs Graphviz: install it (apt install graphviz), or write .dot");
    if (dot.status != 0) throw InputError("Graphviz failed: " + std::string(io::trimmed(dot.errors)));
    drawing = std::move(dot.output);
  }
  session.save(path, drawing);
  report_written(session, {path});
  return kAnswered;
}

}  // namespace vasco::cli
