// A run to a marking that saturation has found, without any search.
//
// The making of a node is repeated from the memo, and each gain of a child is noted. The first gain that holds the
// marking came from a set that was known before it, so undoing that gain leads to an older marking. Undoing it goes the
// same way through the nodes below. So every step of the work is a step of the run.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "engines/diagram/race.hpp"

namespace vasco::engines::diagram {

class Tracer {
 public:
  /// The attempt must be done, and made for the system.
  Tracer(Attempt& attempt, const System& system);

  /// The actions of a run to the values, which are by level and must be in the set. It recurses through the levels.
  std::vector<Index> word_to(std::vector<Value> values);

 private:
  const std::vector<Fixpoint::Gain>& history(Rule rule, Node set, Index level);
  [[nodiscard]] bool holds_values(Node set, Index level) const;
  const Fixpoint::Gain& undo_own_actions(Rule rule, Node set, Index level);
  void undo(const Fixpoint::Gain& first, Index level);

  Attempt& attempt_;
  const System& system_;
  std::unordered_multimap<Terms, Index, TermsHash> by_effect_;
  Memo numbers_;
  std::deque<std::vector<Fixpoint::Gain>> histories_;
  std::vector<Value> values_;
  std::vector<Index> undone_;
};

}  // namespace vasco::engines::diagram
