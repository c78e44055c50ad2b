// Reachability, and least upper bounds. These functions keep no global state and may run on several threads at once.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"
#include "vasco/omega.hpp"

namespace vasco {

enum class Verdict : std::uint8_t { reachable, unreachable, holds, violated, unknown };

std::string to_string(Verdict verdict);

struct Answer {
  std::string id;
  Verdict verdict = Verdict::unknown;
  std::string engine;
  /// From the start of the call.
  double seconds = 0;
  /// For `reachable` and `violated`. It has been replayed on the net.
  std::optional<Witness> witness;
  /// Why the goal is unreachable, or why the verdict is unknown.
  std::string reason;
  /// If a few simple invariants exclude the goal: those, in the net's own names.
  std::vector<std::string> invariants;
  /// Whether the checker has accepted the evidence.
  bool checked = false;
  /// What else a person should know about it, a sentence each.
  std::vector<std::string> notes;
  /// What the reader was asked to leave out of the net, and whether the verdict is sure to hold with that too.
  std::vector<std::string> ignored;
  bool carries_over = true;
};

struct Progress {
  std::size_t settled = 0;
  std::size_t total = 0;
  std::vector<std::string> engines;
};

struct EngineStatistics {
  std::string engine;
  double seconds = 0;
  std::size_t answers = 0;
  /// The longest that it went without looking at the limits, in seconds.
  double longest_gap = 0;
};

struct ReachResult {
  /// In the order of the queries, then of the combinations, and then of the home spaces.
  std::vector<Answer> answers;
  /// The text of the certificate, if one was asked for.
  std::string certificate;
  std::vector<EngineStatistics> statistics;
  /// Bugs in vasco that were caught on the way. No answer rests on one.
  std::vector<std::string> faults;

  /// Whether no verdict is unknown.
  [[nodiscard]] bool complete() const;
};

/// Callbacks may come from any thread, but never overlap.
struct SolveOptions {
  Limits limits;
  /// Zero means all cores.
  unsigned threads = 0;
  /// With a seed, engines share the time by counted work and not by the clock. One thread then repeats its answers.
  std::optional<std::uint64_t> seed;
  /// About ten times a second.
  std::function<void(const Progress&)> on_progress;
};

/// Evidence passes the checker before its answer counts. Runs are always replayed.
struct Checking {
  /// If off, a refutation counts on an engine's word.
  bool enabled = true;
  /// Told of each piece of evidence that the checker rejects, and of each engine that fails. The others go on.
  std::function<void(const std::string&)> on_fault;
};

struct ReachOptions : SolveOptions {
  /// One of `engine_names()`.
  std::string engine = "auto";
  bool reduce = true;
  /// Keeps the evidence, as a certificate.
  bool certificate = false;
  /// A witness then counts only once it is known to be a shortest one.
  bool shortest = false;
  /// Spends a moment on each unreachable goal to look for a small invariant, if the engine gave none.
  bool find_invariants = false;
  /// Once for each query, as soon as it is settled or given up.
  std::function<void(const Answer&)> on_answer;
  /// When the result is final, before the engines free their memory.
  std::function<void(const ReachResult&)> on_finish;
  Checking checking;
};

std::vector<std::string> engine_names();

/// Answers every query. A limit gives unknown verdicts, not an exception. Throws InputError on a malformed problem.
ReachResult reach(const Problem& problem, const ReachOptions& options = {});
Answer reach(const Net& net, const Formula& goal, const ReachOptions& options = {});

/// The answer as the line that `vasco reach --json` prints.
std::string to_json(const Net& net, const Answer& answer);

/// One query for each transition: can it ever fire?
std::vector<Query> fireability_queries(const Net& net);

struct Bound {
  std::string id;
  /// No value if a limit came first.
  std::optional<OmegaNumber> bound;
  std::string reason;
  /// Whether the checker has accepted the evidence.
  bool checked = false;
  std::string engine;
};

struct BoundsResult {
  /// In the order of the sums.
  std::vector<Bound> bounds;
  /// The text of the certificate, if one was asked for.
  std::string certificate;
  std::vector<EngineStatistics> statistics;
  /// Bugs in vasco that were caught on the way. No answer rests on one.
  std::vector<std::string> faults;

  /// Whether every bound has a value.
  [[nodiscard]] bool complete() const;
};

struct BoundsOptions : SolveOptions {
  /// Once for each sum, as soon as it is settled or given up.
  std::function<void(const Bound&)> on_bound;
  /// Keeps the evidence, as a certificate.
  bool certificate = false;
  /// When the result is final, before the engines free their memory.
  std::function<void(const BoundsResult&)> on_finish;
  Checking checking;
};

/// The least upper bound of each of the problem's sums, or of each place if it has none.
BoundsResult find_bounds(const Problem& problem, const BoundsOptions& options = {});
/// The same, without the rest of the result.
std::vector<Bound> bounds(const Problem& problem, const BoundsOptions& options = {});

}  // namespace vasco
