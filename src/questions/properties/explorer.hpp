// Builds the graph of a proof by the rule `graph`, breadth first, so that the runs to its states are short.
// With persistent sets it follows one thread of a concurrent net at a time, and mends ignoring afterwards: a bottom
// component that never fires an enabled action gets that action too (Valmari 1991).
#pragma once

#include "check/properties/survey.hpp"
#include "questions/properties/shrinker.hpp"

namespace vasco::properties {

class Explorer {
 public:
  struct Plan {
    bool is_persistent = true;
    /// Whether no marking may be larger than the core's final one.
    bool minds_leftovers = false;
  };
  /// The first states of each kind, or kNone. A deadlock here is not the final marking, nor a larger one.
  struct Sightings {
    Index deadlock = kNone;
    Index leftover = kNone;
    /// A state, and a smaller one on the way to it.
    Index grown = kNone;
    Index before_growth = kNone;
    /// A place that had to be single is not. The graph then proves nothing.
    bool is_spoilt = false;

    [[nodiscard]] bool any() const { return deadlock != kNone || leftover != kNone || grown != kNone || is_spoilt; }
  };

  /// The subject and the shrunk net must outlive it.
  Explorer(const Subject& subject, const Shrunk& net, const Plan& plan, Budget& budget);

  /// Works on so many more states, or until something new is sighted. True once the graph is finished.
  bool advance(std::size_t states);
  [[nodiscard]] const Sightings& sightings() const { return sightings_; }
  [[nodiscard]] Index size() const { return graph_.size(); }

  /// Runs of the subject's own net.
  [[nodiscard]] Witness run_to(Index state) const;
  [[nodiscard]] Steps growing_loop() const;
  /// A shortest way from the state back to itself, if there is one.
  [[nodiscard]] Steps cycle_at(Index state) const;

  /// For a finished graph.
  [[nodiscard]] checker::Survey survey() { return {subject_, net_.core, graph_, fires_all_}; }
  [[nodiscard]] Json proof() const;

 private:
  bool inspect(Index state);
  bool has_grown(Index state);
  [[nodiscard]] Index seed_at(Index state, const std::vector<Index>& enabled) const;
  std::vector<Index> closure(Index seed, std::size_t limit);
  std::vector<Index> persistent_set(Index state, const std::vector<Index>& enabled);
  void expand(Index state);
  bool mend_ignoring();

  const Subject& subject_;
  const Shrunk& net_;
  Plan plan_;
  Budget& budget_;
  /// The actions from here on are alarms.
  Index own_actions_;
  checker::MarkingGraph graph_;
  Terms final_;
  Formula leftovers_ = Formula::constant(false);
  /// By action: its position in an order that keeps each branch of the net together.
  std::vector<Index> rank_;

  Index next_ = 0;
  bool fires_all_ = true;
  Sightings sightings_;
  /// By state: the number of its tokens.
  std::vector<Integer> totals_;
  std::uint64_t first_work_;
  std::uint64_t pump_work_ = 0;
};

}  // namespace vasco::properties
