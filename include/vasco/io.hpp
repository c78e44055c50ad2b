// Reading and writing problems. Every function throws InputError on bad input.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco {

/// The formats that can be written. More can be read.
enum class Format : std::uint8_t { vas, spec, pnml, lola, tina };

/// Time, priorities and guards only forbid runs. A file that has them is refused, unless the options ask for the plain
/// net beneath. `Problem::ignored` then lists what was left out.
struct ReadOptions {
  bool ignore_time = false;
  bool ignore_priorities = false;
  bool ignore_guards = false;
  /// Which net to read from a file that has several: its name in a GreatSPN project, or its id in PNML.
  std::string net;

  /// From a list such as `time,guards`.
  static ReadOptions ignoring(std::string_view list);
};

/// Reads a net, and queries that replace the net's own if `query_path` is not empty. `-` is standard input.
Problem read_problem(const std::string& net_path, const std::string& query_path = {}, const Limits& limits = {});
Problem read_problem(const std::string& net_path, const std::string& query_path, const Limits& limits,
                     const ReadOptions& options);
/// The same from memory. `name` stands in messages, and its extension tells the format if it has one.
Problem parse_problem(std::string bytes, const std::string& name = "<text>", const Limits& limits = {});
Problem parse_problem(std::string bytes, const std::string& name, const Limits& limits, const ReadOptions& options);
/// Replaces the problem's queries by those of a contest `.xml` file or a LoLA `.formula`.
void parse_queries(Problem& problem, std::string bytes, const std::string& name = "<text>", const Limits& limits = {});

/// Reads a target such as `p + 2*q >= 3 and not fireable(t1)`.
Formula parse_target(const Net& net, std::string_view expression);
/// Reads a target as a query. It may start with `EF`, or with `AG` for an invariant.
Query parse_query(const Net& net, std::string id, std::string_view expression);
/// Reads a sum of places such as `p + 2*q`.
Terms parse_sum(const Net& net, std::string_view expression);

/// Whether a verdict about the plain net also holds with all that was ignored. Only a refutation can, since the real
/// net has fewer runs, and only if its goal does not ask what can fire.
bool carries_over(const Problem& problem, const Query& query, bool goal_is_reachable);

/// The format that a file name's extension stands for.
std::optional<Format> format_of(std::string_view path);

struct Export {
  std::string net;
  /// For formats that keep queries in a second file: its text, and its extension with the dot.
  std::string queries;
  std::string queries_extension;
  /// What the format could not keep, such as a name. None of it changes a verdict.
  std::vector<std::string> warnings;
};

/// Throws InputError, with the reason, if the format cannot state the problem.
Export export_problem(const Problem& problem, Format format);
/// Replaces the file in one step: a reader sees the old text or the new, never a part.
void write_file(const std::string& path, std::string_view text);

}  // namespace vasco
