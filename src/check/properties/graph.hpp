// A graph of reachable markings, in which each marking need only fire a persistent set of its actions
// (Valmari 1991; Godefroid 1996): one that nothing outside it can disturb, or be disturbed by.
// If no action is ignored for ever in a bottom component, any run from a marking of the graph can be extended and
// reordered into a path of the graph. So the graph has all deadlocks, fires whatever can fire, has a cycle if some run
// is infinite, and has a bottom component inside each one of the full graph.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "model/components.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

class MarkingGraph {
 public:
  /// The edge by which a state was first met.
  struct Parent {
    Index state = 0;
    Index action = 0;
  };

  /// State 0 is the initial marking, and the others are numbered as they are met.
  MarkingGraph(std::shared_ptr<const System> system, Budget& budget);

  [[nodiscard]] Index size() const { return count(codes_); }
  [[nodiscard]] const System& system() const { return *system_; }
  /// By state: the actions that were fired there, and where each of them leads.
  [[nodiscard]] const Adjacency& fired() const { return fired_; }
  [[nodiscard]] const Adjacency& successors() const { return successors_; }
  [[nodiscard]] const Parent& parent(Index state) const { return parents_[state]; }
  [[nodiscard]] Terms tokens_at(Index state) const;

  /// Only `visit` may follow this.
  bool satisfies(Index state, const Formula& formula);

  /// Makes a state the current one.
  void visit(Index state);
  [[nodiscard]] const Marking& marking() const { return marking_; }
  [[nodiscard]] const Terms& tokens() const { return tokens_; }
  /// In order.
  [[nodiscard]] const std::vector<Index>& enabled() const { return enabled_; }
  /// Adds the edge of an enabled action, and returns its end.
  Index fire(Index action);
  /// Nothing if these enabled actions are persistent. Otherwise other enabled ones, that can lead to a disturbance.
  std::vector<Index> intruders(const std::vector<Index>& chosen);

  /// Fires everything everywhere. False if there are more states than that.
  bool fill(std::size_t most_states);
  /// The strongly connected components that no edge leaves, each in order.
  [[nodiscard]] Adjacency bottoms() const;
  [[nodiscard]] std::vector<bool> fired_in(const std::vector<Index>& states) const;
  /// Visits the component's first state, and returns its enabled actions that the component never fires.
  std::vector<Index> ignored_in(const std::vector<Index>& bottom);
  /// The actions of a shortest path from state 0.
  [[nodiscard]] std::vector<Index> path_to(Index state) const;

 private:
  void load(Index state);
  Index state_of(const Terms& tokens);
  std::vector<Index> rivals_of(const std::vector<Index>& chosen);
  Index first_enabler();

  std::shared_ptr<const System> system_;
  Budget& budget_;
  /// By place. Each action is filed under one of its inputs, and those with none come last.
  Adjacency filed_;
  Adjacency readers_;
  Adjacency lowerers_;

  std::unordered_map<std::string, Index> states_;
  std::vector<const std::string*> codes_;
  Adjacency fired_;
  Adjacency successors_;
  std::vector<Parent> parents_;

  Index current_ = 0;
  Terms tokens_;
  Marking marking_;
  std::vector<Index> enabled_;

  /// A mark counts if it equals the number of the call of `intruders`.
  std::uint64_t round_ = 0;
  struct ActionMarks {
    std::uint64_t chosen = 0;
    std::uint64_t rival = 0;
    std::uint64_t counted = 0;
    Index short_places = 0;
  };
  std::vector<ActionMarks> marks_;
  std::vector<std::uint64_t> raised_;
};

}  // namespace vasco::checker
