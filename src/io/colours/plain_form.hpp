// The plain problem that equals one which is not, for the questions that only plain nets have methods for.
//
// A folded net is unfolded, and inhibitor and reset arcs on bounded places become ordinary arcs. Runs correspond step
// by step, and `Net::colouring` tells which new nodes stand for each old one.
#pragma once

#include <map>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Throws InputError if no such problem is known, and LimitReached if it is too large.
Problem plain_form(const Problem& problem, Budget& budget);

/// Says in the places of a net's unfolding what a formula says in its observables.
class GoalUnfolder {
 public:
  GoalUnfolder(const Net& folded, const Net& unfolded, Budget& budget)
      : folded_(folded), unfolded_(unfolded), budget_(budget) {}

  Terms sum(const Terms& terms);
  /// Throws colours::TooLarge if the result would be.
  Formula goal(const Formula& formula);

 private:
  const Formula& fireable(Index transition, bool truth);

  const Net& folded_;
  const Net& unfolded_;
  Budget& budget_;
  std::map<std::pair<Index, bool>, Formula> known_;
};

}  // namespace vasco::io
