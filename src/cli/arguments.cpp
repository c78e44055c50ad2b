#include "cli/arguments.hpp"

#include <getopt.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "cli/analyse.hpp"
#include "cli/commands.hpp"
#include "io/names.hpp"
#include "io/source.hpp"

namespace vasco::cli {
namespace {

constexpr std::string_view kAll = " reach ideals closure bounds analyse sound states check explain draw convert batch ";
constexpr std::string_view kOnOneNet = " reach ideals closure bounds analyse sound states check explain draw convert ";

constexpr auto kCommands = std::to_array<Command>({
    {"reach", "NET [QUERIES]", "Decide whether the target is reachable, with a run if it is", 2, run_reach},
    {"ideals", "NET [QUERIES]", "Show all runs, as their canonical ideal decomposition", 2, run_ideals},
    {"closure", "NET [QUERIES]", "Give the downward closure of the runs' language", 2, run_closure},
    {"bounds", "NET [QUERIES]", "Give the least upper bound of each place or sum of places", 2, run_bounds},
    {"states", "NET [QUERIES]", "Count and list the reachable markings, or those in a target", 2, run_states},
    {"analyse", "NET [QUERIES]", "Decide whether the net is bounded, live, reversible and more", 2, run_analyse},
    {"sound", "NET [QUERIES]", "Decide whether a workflow is sound, and show what is wrong with it", 2, run_sound},
    {"check", "NET [QUERIES] --certificate FILE", "Verify a certificate", 2, run_check},
    {"explain", "NET [QUERIES] -o PAGE.html", "Write a page that explains the verdict, or the net's faults", 2,
     run_explain},
    {"draw", "NET [QUERIES] -o FILE", "Draw the net, its graph or a sequence as .svg, .dot, .pdf or .png", 2, run_draw},
    {"convert", "NET [QUERIES] -o FILE", "Write the problem as .vas, .spec, .pnml, .lola or .net", 2, run_convert},
    {"batch", "LIST -o RESULTS.jsonl", "Ask a question of each net of a list, and resume after a stop", 1, run_batch},
    {"merge", "RESULTS... -o FILE", "Join the results of batches in the order of their list", 1'000'000, run_merge},
    {"completions", "bash|zsh|fish", "Print the completions for a shell", 1, run_completions},
    {"manual", "", "Print the man page", 0, run_manual},
});

constexpr auto kOptions = std::to_array<Option>({
    {"target", "EXPR", " reach ideals closure bounds states check explain draw convert batch ",
     "The target, as in 'p + 2*q >= 3 and not fireable(t)'; for bounds, a sum. Can be repeated"},
    {"query", "ID", kOnOneNet, "Keep only this query. Can be repeated"},
    {"deadlock", "", " reach ideals closure states check explain convert batch ",
     "Ask whether a deadlock is reachable"},
    {"dead-transitions", "", " reach check convert batch ", "Ask which transitions can never fire"},
    {"property", "NAME", " analyse check explain batch ", "Ask only about this property. Can be repeated"},
    {"ignore", "KINDS", kAll, "Read the plain net beneath, without its time, priorities or guards"},
    {"net", "NAME", kAll, "Read this one of several nets in a .PNPRO or PNML file"},
    {"list", "N", " states ", "Print up to this many of the markings"},
    {"graph", "", " draw ", "Draw the reachability graph, or the coverability graph if that is infinite"},
    {"json", "", kAll, "Print JSON"},
    {"mcc", "", " reach bounds analyse states check ", "Print the Model Checking Contest's lines"},
    {"timeout", "SECONDS", kAll, "Stop after this long, parsing included; for batch, each problem (default: none)"},
    {"memory", "SIZE", kAll, "Stay under this much memory, as in 500M or 4G (default: 3/4 of the machine's)"},
    {"threads", "N", kAll, "Use this many cores (default: all)"},
    {"seed", "N", " reach bounds analyse sound states check explain batch ",
     "Seed the random choices, and make one thread repeatable"},
    {"engine", "NAME", " reach check batch ",
     "auto (default), klmst, reduce, walk, search, plans, directed, equation, flows, leap, backward, pdr, bmc, "
     "diagram, threshold or exhaust"},
    {"method", "NAME", " analyse sound check ",
     "auto (default), source, graph, stubborn, shrink, walk, tours, sums, reach, progress, needs or diagram"},
    {"no-reduce", "", " reach check batch ", "Leave the net as it is"},
    {"shortest", "", " reach check batch ", "Give a shortest run"},
    {"certificate", "FILE", " reach bounds analyse sound check ", "The file of proofs to write, or to check"},
    {"no-check", "", " reach ideals closure bounds analyse sound states explain batch ",
     "Take the engines' refutations on trust, for the last of the speed"},
    {"smt2", "FILE", " check ", "Also write the invariants' obligations in SMT-LIB"},
    {"stats", "", " reach bounds analyse sound states ", "Report on standard error where the time went"},
    {"pump", "N", " ideals ", "Give each ideal a run that grows with N"},
    {"nodes", "N", " explain draw ",
     "Show at most this many nodes (default: 10000 for explain, 1000 for draw --graph)"},
    {"sequence", "N", " draw ", "Draw the Nth perfect sequence; 0 is the initial one"},
    {"ask", "QUESTION", " batch ", "reach (default), bounds, analyse, sound or states"},
    {"shard", "K/N", " batch ", "Run only the Kth of N shares, counted from 1"},
    {"output", "FILE", " explain draw convert batch merge ", "The file to write; also -o"},
    {"help", "", "", "Print help; also -h"},
});

[[noreturn]] void reject(const std::string& option, const std::string& value, const std::string& wanted) {
  throw InputError("--" + option + " needs " + wanted + ", not " + io::cite(value));
}

// The number at the start of the text. `rest` gets what follows it.
double leading_number(const std::string& text, std::string& rest) {
  double value = -1;
  rest = std::from_chars(text.data(), text.data() + text.size(), value).ptr;
  return std::isfinite(value) ? value : -1;
}

}  // namespace

std::span<const Command> commands() { return kCommands; }
std::span<const Option> options() { return kOptions; }

bool Option::belongs_to(std::string_view command) const {
  return commands.empty() || commands.find(" " + std::string(command) + " ") != std::string_view::npos;
}

Arguments::Arguments(int count, char** words) {
  constexpr int kFirstCode = 256;
  io::NameTable names;
  std::vector<option> table;
  for (const Option& known : kOptions) {
    const int code = kFirstCode + static_cast<int>(names.intern(std::string("--") + known.name));
    table.push_back({known.name, known.value.empty() ? no_argument : required_argument, nullptr, code});
  }
  table.push_back({"version", no_argument, nullptr, 'V'});
  table.emplace_back();
  for (int code = 0;
       (code = getopt_long(count, words, "-:ho:V", table.data(), nullptr)) != -1;) {  // NOLINT(concurrency-mt-unsafe)
    const std::string word = words[optind - 1];
    if (code == ':') throw InputError(word + " needs a value");
    if (code == '?')
      throw InputError("unknown option " + io::cite(word) + names.suggestion(word.substr(0, word.find('='))));
    if (code == 1) {
      operands.emplace_back(optarg);
      continue;
    }
    const char* name = code == 'h'   ? "help"
                       : code == 'o' ? "output"
                       : code == 'V' ? "version"
                                     : kOptions.at(code - kFirstCode).name;
    values_[name].emplace_back(optarg != nullptr ? optarg : "");
  }
  operands.insert(operands.end(), words + optind, words + count);
  if (!operands.empty() && operands[0] == "help") {
    values_["help"];
    operands.erase(operands.begin());
  }
  if (operands.empty()) return;
  io::NameTable verbs;
  for (const Command& known : kCommands) verbs.intern(known.name);
  if (verbs.find(operands[0]) == kNone)
    throw InputError("unknown command " + io::cite(operands[0]) + verbs.suggestion(operands[0]));
  command = &kCommands.at(verbs.find(operands[0]));
  operands.erase(operands.begin());
  if (has("help") || has("version")) return;
  for (const Option& known : kOptions) {
    if (has(known.name) && !known.belongs_to(command->name))
      throw InputError(std::string(command->name) + " does not take --" + known.name);
  }
  if (operands.size() > command->most_operands || (operands.empty() && command->most_operands > 0)) {
    throw InputError("usage: vasco " + std::string(command->name) + " " + std::string(command->operands));
  }
}

std::vector<std::string> Arguments::all(const std::string& option) const {
  return has(option) ? values_.at(option) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& option, const std::string& fallback) const {
  if (has(option) && values_.at(option).back().empty()) throw InputError("--" + option + " needs a value");
  return has(option) ? values_.at(option).back() : fallback;
}

std::string Arguments::required(const std::string& option) const {
  if (!has(option)) throw InputError(std::string(command->name) + " needs --" + option + " FILE");
  return text(option);
}

std::optional<Integer> Arguments::natural(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  std::optional<Integer> value = Integer::parse(text(option));
  if (!value || *value < 0) reject(option, text(option), "a natural number");
  return value;
}

std::optional<std::uint64_t> Arguments::between(const std::string& option, std::uint64_t low,
                                                std::uint64_t high) const {
  const std::optional<Integer> value = natural(option);
  if (value && (*value < low || *value > high))
    reject(option, text(option), "a number from " + std::to_string(low) + " to " + std::to_string(high));
  return value ? std::optional(std::stoull(value->str())) : std::nullopt;
}

std::optional<double> Arguments::seconds(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  std::string unit;
  const double value = leading_number(text(option), unit);
  if (value < 0 || (!unit.empty() && unit != "s")) reject(option, text(option), "a number of seconds");
  return value;
}

std::size_t Arguments::bytes(const std::string& option) const {
  if (!has(option)) return 0;
  std::string unit;
  double value = leading_number(text(option), unit);
  unit = io::lowercase(io::trimmed(unit));
  const std::size_t power = unit.empty() ? std::string::npos : std::string_view("kmgt").find(unit[0]);
  if (power != std::string::npos) value = std::ldexp(value, 10 * (static_cast<int>(power) + 1));
  unit.erase(0, power != std::string::npos ? 1 : 0);
  if (value < 1 || value > 1e18 || (!unit.empty() && unit != "b" && unit != "ib"))
    reject(option, text(option), "a size such as 500M or 4G");
  return static_cast<std::size_t>(value);
}

}  // namespace vasco::cli
