// The rule `graph`: a finished graph of markings of a core, and what it shows.
// A graph of persistent sets misses markings, but not an action that can fire. So each thing that must never happen
// is watched by an alarm: one more action, without effect, that needs just that. None may ever be enabled.
#pragma once

#include "check/properties/graph.hpp"
#include "check/properties/shrinking.hpp"

namespace vasco::checker {

/// The places of the core that count.
Terms counted_in(const Subject& subject, const Core& core);
/// Whether, by the arcs alone, no run leads from a larger marking to the final one: nothing takes from its places, and
/// whatever changes something gives something.
bool keeps_leftovers(const Subject& subject, const Core& core);
/// The core's system, with an alarm for each single place, and then, if asked, for each least larger marking.
std::shared_ptr<const System> with_alarms(const Subject& subject, const Core& core, bool on_leftovers);

class Survey {
 public:
  /// The graph must be closed, persistent, and ignore nothing. `fires_all` says that it left out no enabled action.
  Survey(const Subject& subject, const Core& core, MarkingGraph& graph, bool fires_all);

  [[nodiscard]] const Adjacency& bottoms() const { return bottoms_; }
  /// Whether the states are all the reachable markings of the net itself.
  [[nodiscard]] bool is_full() const { return fires_all_ && is_unshrunk(); }
  [[nodiscard]] bool is_unshrunk() const;

  /// Which of the net's actions can ever fire, and which can from a bottom component.
  [[nodiscard]] std::vector<bool> fires() const;
  [[nodiscard]] std::vector<bool> fires_in(const std::vector<Index>& bottom) const;
  [[nodiscard]] bool is_deadlock(Index state) const { return graph_.fired()[state].empty(); }
  // These return the first such state, or kNone.
  [[nodiscard]] Index deadlock() const;
  [[nodiscard]] Index state_on_cycle() const;
  [[nodiscard]] Index first_in(const std::vector<Index>& states, const Formula& goal) const;
  [[nodiscard]] Index state_in(const Formula& goal) const;
  [[nodiscard]] Index bottom_without(const Formula& goal) const;
  /// The first bottom component from which some transition never fires, or null.
  [[nodiscard]] const std::vector<Index>* bottom_with_idle_transition() const;

 private:
  const Subject& subject_;
  const Core& core_;
  MarkingGraph& graph_;
  bool fires_all_;
  std::vector<Index> states_;
  Adjacency bottoms_;
};

/// The core and the graph that a proof describes, once they are checked.
struct Replay {
  Replay(const Subject& subject, const std::optional<Marking>& final_marking, bool on_leftovers, const Json& proof,
         Budget& budget);

  Core core;
  MarkingGraph graph;
  Survey survey;
};

}  // namespace vasco::checker
