// The reachable markings of a net: how many there are, which they are, and their graph.
//
// Counts are exact, of any size, and ω where there are infinitely many. These functions keep no global state and may
// run on several threads at once.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "vasco/reach.hpp"

namespace vasco {

struct Count {
  std::string id;
  /// No value if a limit came first.
  std::optional<OmegaNumber> value;
  /// Whether the checker has accepted evidence for exactly this value.
  bool checked = false;
  std::string engine;
  /// Why there is no value.
  std::string reason;
  /// Up to `StatesOptions::list` of the markings that were counted. There may be some even without a value.
  std::vector<Marking> markings;
  /// Set with `markings`: the net whose places they list. For a net that is not plain, that may be its plain form.
  std::shared_ptr<const Net> net;
};

struct StatesResult {
  std::vector<Count> counts;
  std::vector<EngineStatistics> statistics;
  /// Bugs in vasco that were caught on the way. No answer rests on one.
  std::vector<std::string> faults;

  /// Whether every count has a value.
  [[nodiscard]] bool complete() const;
};

struct StatesOptions : SolveOptions {
  /// How many markings to list for each count of markings.
  std::size_t list = 0;
  /// Once for each count, as soon as it is settled or given up.
  std::function<void(const Count&)> on_count;
  /// When the result is final, before the engines free their memory.
  std::function<void(const StatesResult&)> on_finish;
  Checking checking;
};

/// Four counts, in this order: `markings`; `firings`, the pairs of a marking and a transition that it enables; and the
/// most tokens, `most-in-a-place` and `most-in-a-marking`. A limit gives counts without a value, not an exception.
StatesResult count_states(const Net& net, const StatesOptions& options = {});
/// For each query of the problem, the number of reachable markings in its goal.
StatesResult count_markings(const Problem& problem, const StatesOptions& options = {});

/// The count as the line that `vasco states --json` prints.
std::string to_json(const Count& count);

struct GraphOptions {
  Limits limits;
  /// A larger graph is refused with InputError.
  std::size_t most_nodes = 1000;
};

/// In Graphviz's language: the reachability graph, or the coverability graph if that is infinite.
std::string graph_to_dot(const Net& net, const GraphOptions& options = {});

}  // namespace vasco
