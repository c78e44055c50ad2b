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
};

struct ReachResult {
  /// In the order of the queries.
  std::vector<Answer> answers;
  /// The text of the certificate, if one was asked for.
  std::string certificate;
  std::vector<EngineStatistics> statistics;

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

struct ReachOptions : SolveOptions {
  /// One of `engine_names()`.
  std::string engine = "auto";
  bool reduce = true;
  /// A verdict then counts only once it has a proof.
  bool certificate = false;
  /// A witness then counts only once it is known to be a shortest one.
  bool shortest = false;
  /// Spends a moment on each unreachable goal to look for a small invariant, if the engine gave none.
  bool find_invariants = false;
  /// Once for each query, as soon as it is settled or given up.
  std::function<void(const Answer&)> on_answer;
  /// When the result is final, before the engines free their memory.
  std::function<void(const ReachResult&)> on_finish;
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
};

struct BoundsOptions : SolveOptions {
  std::function<void(const Bound&)> on_bound;
};

/// The least upper bound of each of the problem's sums, or of each place if it has none.
std::vector<Bound> bounds(const Problem& problem, const BoundsOptions& options = {});

}  // namespace vasco
