#include "cli/session.hpp"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "io/colours/plain_form.hpp"
#include "io/file.hpp"
#include "io/names.hpp"
#include "io/source.hpp"
#include "model/text.hpp"
#include "vasco/io.hpp"

namespace vasco::cli {
namespace {

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets one
  return value != nullptr ? value : "";
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0 && environment("TERM") != "dumb"; }

bool is_pipe(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

void keep_chosen(Problem& problem, const std::vector<std::string>& chosen) {
  io::NameTable ids;
  for (const Query& query : problem.queries) ids.intern(query.id);
  for (const BoundQuery& query : problem.bounds) ids.intern(query.id);
  for (const Combination& query : problem.combinations) ids.intern(query.id);
  for (const HomeSpaceQuery& query : problem.home_spaces) ids.intern(query.id);
  for (const std::string& id : chosen) {
    if (ids.find(id) == kNone) throw InputError("there is no query " + io::cite(id) + ids.suggestion(id));
  }
  const auto is_other = [&](const auto& query) { return std::ranges::find(chosen, query.id) == chosen.end(); };
  std::erase_if(problem.queries, is_other);
  std::erase_if(problem.bounds, is_other);
  std::erase_if(problem.combinations, is_other);
  std::erase_if(problem.home_spaces, is_other);
}

}  // namespace

Session::Session(const Arguments& given, const std::atomic<bool>& interrupted)
    : arguments(given),
      clock_({given.seconds("timeout"), given.bytes("memory"), &interrupted}),
      colour_(is_terminal(STDOUT_FILENO) && environment("NO_COLOR").empty()),
      live_(is_terminal(STDERR_FILENO)),
      output_is_pipe_(is_pipe(STDOUT_FILENO)) {}

SolveOptions Session::solve_options() {
  SolveOptions options{limits(),
                       static_cast<unsigned>(arguments.between("threads", 1, 1024).value_or(0)),
                       arguments.between("seed", 0, UINT64_MAX),
                       {}};
  options.on_progress = [this](const Progress& progress) {
    show_progress(std::to_string(progress.settled) + "/" + std::to_string(progress.total) + " settled | " +
                  joined(progress.engines, " "));
  };
  return options;
}

Checking Session::checking() {
  const auto report = [this](const std::string& fault) {
    clear_progress();
    io::write_all(STDERR_FILENO, "vasco: internal fault, please report it: " + fault + "\n");
  };
  return {.enabled = !arguments.has("no-check"), .on_fault = report};
}

Problem Session::load(bool as_sums) {
  const std::vector<std::string>& files = arguments.operands;
  if (files.size() > 1 && files[0] == "-" && files[1] == "-") throw InputError("only one file can be standard input");
  if (arguments.has("json") && arguments.has("mcc") && arguments.command->name != "check")
    throw InputError("--json and --mcc exclude each other");
  ReadOptions reading = ReadOptions::ignoring(joined(arguments.all("ignore"), ","));
  reading.net = arguments.text("net");
  Problem problem = read_problem(files[0], files.size() > 1 ? files[1] : "", limits(), reading);
  for (const std::string& warning : problem.warnings) warn(warning);
  if (!problem.ignored.empty()) {
    warn("this is about the plain net without its " + joined(problem.ignored, ", ") +
         ". The real net may have fewer runs: only that a marking cannot be reached, and upper bounds, carry over");
  }
  const std::vector<std::string> targets = arguments.all("target");
  if (!targets.empty() || arguments.has("deadlock") || arguments.has("dead-transitions")) {
    if (files.size() > 1) warn("the queries of " + io::name_of(files[1]) + " give way to those of the command line");
    problem.bounds.clear();
    problem.combinations.clear();
    problem.home_spaces.clear();
    problem.queries = arguments.has("dead-transitions") ? fireability_queries(problem.net) : std::vector<Query>();
  }
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (as_sums) {
      problem.bounds.push_back({targets[i], parse_sum(problem.net, targets[i])});
    } else {
      problem.queries.push_back(
          parse_query(problem.net, i == 0 ? "target" : "target" + std::to_string(i + 1), targets[i]));
    }
  }
  if (arguments.has("deadlock")) {
    const char* id = arguments.has("mcc") ? "ReachabilityDeadlock" : "deadlock";
    problem.queries.push_back({.id = id, .goal = problem.net.deadlock(), .about_firing = true});
  }
  if (arguments.has("query")) keep_chosen(problem, arguments.all("query"));
  if (const std::string_view command = arguments.command->name;
      !problem.net.is_plain() && (command == "ideals" || command == "closure")) {
    Budget budget(limits());
    return io::plain_form(problem, budget);
  }
  return problem;
}

void Session::require_queries(const Problem& problem, bool one) const {
  const std::string file = io::name_of(arguments.operands.back());
  if (!problem.bounds.empty()) {
    throw InputError(file + ": " + io::cite(problem.bounds[0].id) +
                     " asks for an upper bound; use 'vasco bounds', or choose queries with --query");
  }
  if (problem.queries.empty() && problem.combinations.empty() && problem.home_spaces.empty() &&
      !arguments.has("dead-transitions")) {
    throw InputError(file + ": there is no target; give a file of queries, --target EXPR or --deadlock");
  }
  if (one && problem.queries.empty()) {
    throw InputError(file + ": " + std::string(arguments.command->name) +
                     " needs one target, and this formula is none");
  }
  if (one && problem.queries.size() > 1) {
    throw InputError(file + ": there are " + std::to_string(problem.queries.size()) +
                     " queries; choose one, as in --query " + problem.queries[0].id);
  }
}

void Session::require_writable(const std::string& path) const {
  namespace fs = std::filesystem;
  if (path == "-") return;
  std::error_code error;
  for (const std::string& input : arguments.operands) {
    if (fs::equivalent(path, input, error)) throw InputError(path + ": this is an input, and is not overwritten");
  }
  if (io::own_descriptor(path) >= 0) return;
  if (fs::is_directory(path, error)) throw InputError(path + ": this is a folder");
  const fs::path folder = fs::absolute(path, error).parent_path();
  if (access((fs::exists(path, error) ? fs::path(path) : folder).c_str(), W_OK) != 0)
    io::fail_on(path, "write the file");
}

std::string Session::plan_certificate() {
  std::string path = arguments.text("certificate");
  if (path.empty()) return path;
  require_writable(path);
  outlives_output_ = path != "-";
  if (outlives_output_) std::signal(SIGPIPE, SIG_IGN);
  return path;
}

void Session::print(std::string_view text) {
  clear_progress();
  if (output_error_ != 0 || io::write_all(STDOUT_FILENO, text, output_is_pipe_ ? limits().cancel : nullptr)) return;
  if (!outlives_output_ && errno != EINTR) io::fail_on("<stdout>", "write");
  output_error_ = errno;
}

void Session::warn(const std::string& text) {
  clear_progress();
  io::write_all(STDERR_FILENO, "vasco: warning: " + text + "\n");
}

void Session::save(const std::string& path, std::string_view text) {
  path == "-" ? print(text) : write_file(path, text);
}

std::string Session::coloured(const std::string& text, int colour) const {
  return colour_ ? "\033[1;" + std::to_string(colour) + "m" + text + "\033[0m" : text;
}

void Session::show_progress(const std::string& text) {
  if (!live_ || seconds() < 1) return;
  winsize size{};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
  const std::string line = std::to_string(static_cast<long>(seconds())) + " s | " +
                           std::to_string(resident_memory() >> 20U) + " MB | " + text;
  io::write_all(STDERR_FILENO, "\r" + line.substr(0, size.ws_col > 0 ? size.ws_col - 1U : 79U) + "\033[K");
  progress_shown_ = true;
}

void Session::clear_progress() {
  if (std::exchange(progress_shown_, false)) io::write_all(STDERR_FILENO, "\r\033[K");
}

void Session::finish(int status) {
  clear_progress();
  // A reader that has left has what it wanted. Any other failure lost answers.
  if (output_error_ != 0 && output_error_ != EPIPE && status != kLeftOpen) {
    const std::string cause = std::generic_category().message(output_error_);
    io::write_all(STDERR_FILENO, "vasco: <stdout>: cannot write: " + cause + "\n");
    status = output_error_ == EINTR ? kLeftOpen : kBadInput;
  }
  std::_Exit(status);
}

}  // namespace vasco::cli
