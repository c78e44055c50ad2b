// One step of the decomposition: what is wrong with a graph, and the graphs that replace it.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "klmst/graph.hpp"
#include "model/json.hpp"
#include "model/random.hpp"

namespace vasco::klmst {

/// An effort limits the size of what a step may build. A graph for which no step fits comes back with the next one.
inline constexpr std::size_t kFirstEffort = 64;
inline constexpr std::size_t kEffortGrowth = 4;
/// What does not fit this one fits no memory either: it has more nodes than an Index can number. Small multiples of
/// an effort cannot overflow.
inline constexpr std::size_t kLastEffort = std::size_t{1} << 32U;

/// Each can be turned off, which changes the time taken and never the result.
struct Shortcuts {
  bool floating_point = true;
  /// Try each solution as a run before refining.
  bool try_solutions = true;
  /// Never unroll a simple cycle.
  bool symbolic_cycles = true;
  /// Drop the part of a graph in which all markings are known.
  bool forget_exact_parts = true;
  /// Remove all bounded edges of a witness graph in one step, when that is small.
  bool edges_at_once = true;
  /// Refute a whole family by one linear program.
  bool prune_families = true;
  /// Work on equal graphs once.
  bool remember = true;
  /// Settle a graph without loops from both of its ends.
  bool meet_in_the_middle = true;
  /// Between steps, look for a run over learnt loops and for an inductive invariant.
  bool leaps = true;
};

struct Expansion;

/// How much of the runs matters.
enum class Detail : std::uint8_t {
  existence,  ///< whether there is one
  language,   ///< the visible actions
  runs        ///< actions and markings
};

struct Settings {
  Detail detail = Detail::existence;
  /// By action, for `language`.
  std::vector<bool> visible;
  /// The size of the sample that the run of a perfect sequence embeds. No value: the run is not needed.
  std::optional<Integer> pump = Integer();
  Shortcuts shortcuts;
  bool with_proof = false;
  /// If set, it sees each step before it counts, and may change it. Tests plant faults with it.
  std::function<void(Expansion&)> revise;
};

struct Finding {
  enum class Kind : std::uint8_t {
    no_path,
    no_solution,
    run,
    perfect,
    goal_cases,
    choice,
    unused_edges,
    fixed_values,
    bounded_edges,
    bounded_value,
    unpumpable,
    cycle,
    repeated,
    /// Nothing was small enough for the effort given.
    postponed,
    no_meeting,
    /// The two leaps, which speak of the whole tree.
    learnt_loops,
    invariant
  };
  Kind kind = Kind::postponed;
  Direction direction = Direction::forward;
  std::vector<Index> edges;
  std::vector<Index> counters;
  /// The bound on the edges, or the value at which the counter is split.
  Integer number;
};

struct Expansion {
  Finding finding;
  /// The first is the likeliest to have a run.
  std::vector<Graph> children;
  std::optional<Witness> witness;
  /// The certificate's steps up to the children, if asked for.
  std::vector<Json> rules;
  /// The child that the certificate lists first is not the first.
  bool swapped = false;
};

/// Propagates values and forgets exact parts. Every graph but a root must be in this form before `expand` sees it.
void normalise(const Machine& machine, const Settings& settings, Graph& graph, std::vector<Json>& rules,
               Budget& budget);

/// Section 8.2. `effort` limits the size of a child. A step that no effort limits exists for every imperfect graph.
Expansion expand(const Machine& machine, const Settings& settings, const Graph& graph, std::size_t effort,
                 Random& random, Budget& budget);

/// The same with growing effort, so that the step is never postponed. Throws LimitReached if none fits the memory.
Expansion expand_fully(const Machine& machine, const Settings& settings, const Graph& graph, Budget& budget);

}  // namespace vasco::klmst
