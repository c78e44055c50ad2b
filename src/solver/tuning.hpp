// The portfolio's weights, delays and cut-offs. None of them can change a verdict, only the time that it takes.
//
// A weight is a share of the time for each open goal. A task with a delay starts once the tasks before it have had that
// long for each unit of their weight.
#pragma once

#include <span>
#include <string_view>

#include "engines/engine.hpp"

namespace vasco::solver {

struct EngineRow {
  enum class Goals : std::uint8_t {
    /// A task for each goal.
    each,
    /// One task for all goals.
    all,
    /// The same, but only if there are several, and not many.
    several,
    /// The same, but only if there are more than `kManyGoals`.
    many
  };
  enum class On : std::uint8_t {
    given,
    reduced,
    /// A small net is not reduced, so that it keeps its control states and its invariants stay readable.
    small_as_given
  };
  struct Share {
    /// With zero it runs only if it is asked for by name.
    double weight = 0;
    double delay_ms = 0;
  };

  std::string_view name;
  engines::Engine engine;
  Goals goals = Goals::each;
  On on = On::reduced;
  Share large;
  Share small;
  /// A further delay on a large net with only one goal, for an engine that pays by serving many.
  double lone_delay_ms = 0;
};

/// The last row is the complete engine.
std::span<const EngineRow> engine_table();

/// A net is small, and the decomposition is the engine of choice, up to this many counters and actions.
inline constexpr std::size_t kSmallCounters = 12;
inline constexpr std::size_t kSmallActions = 1000;
/// Past this many, goals get their own engines one after the other, and not all at the start.
inline constexpr std::size_t kManyGoals = 32;
/// On a net with more nodes and arcs than this, all of them do: even setting an engine up takes long there.
inline constexpr std::size_t kHugeNet = 60'000;

inline constexpr double kReductionWeight = 2;
/// The task that hands out those goals.
inline constexpr double kFeederWeight = 0.1;
inline constexpr double kHugeFeederWeight = 0.25;
inline constexpr double kShortestWeight = 3;
/// A task whose proof is being checked is almost surely the winner, so its weight is multiplied by this.
inline constexpr double kCheckingBoost = 40;

/// A win after this much work multiplies the engine's weight by one more, up to `kMostWinBoost`.
inline constexpr std::uint64_t kHardWork = 3'000'000;
inline constexpr int kMostWinBoost = 4;

/// A task's first turn is long enough to set an engine up and try it briefly: in seconds, at least, for each node and
/// arc of the net, and at most.
inline constexpr double kShortestSlice = 0.00012;
inline constexpr double kSlicePerArc = 1.5e-7;
inline constexpr double kLongestFirstSlice = 0.003;
/// The walk settles many goals before a reduction would be done, so reductions wait: in seconds, on a small net; and
/// on a large net with several goals, at least and for each of its nodes and arcs.
inline constexpr double kSmallHeadStart = 0.0005;
inline constexpr double kLargeHeadStart = 0.0003;
inline constexpr double kHeadStartPerArc = 2e-8;
/// A net is reduced for all goals first. Each goal's own reduction goes on from there if less than this part is left.
inline constexpr double kWorthwhileReduction = 0.8;
/// Later it is reduced again for the goals that are still open. If less than this part is left, the engines for all
/// goals start over on it. The first try has this delay in seconds, and each further one so many times as much, up to
/// a limit. Without one, the tries would keep a call going whose engines have all given up.
inline constexpr double kWorthwhileRenewal = 0.96;
inline constexpr double kFirstRenewal = 0.015;
inline constexpr double kRenewalBackoff = 4;
inline constexpr double kLastRenewal = 20;
inline constexpr double kRenewalWeight = 0.5;

}  // namespace vasco::solver
