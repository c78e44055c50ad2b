// The markings of a graph without loops, listed from both of its ends (Horowitz and Sahni's meeting in the middle).
// The nodes are put in topological order and cut in two. Every run has a first node past the cut, and its marking there
// is both reached from the start and leads to the end. So the graph has no run if the two lists never meet.
#pragma once

#include <vector>

#include "check/paths.hpp"

namespace vasco::checker {

class Meeting {
 public:
  /// The edges at both ends must fix every counter. `cut` nodes come before the cut. Throws InputError otherwise.
  Meeting(const Paths& paths, const std::vector<Index>& counters, Index cut, Budget& budget);

  struct Place {
    Index node = kNone;
    /// By position among the counters.
    Marking values;
  };
  /// Where the lists meet. The node is kNone if they do not.
  [[nodiscard]] Place place() const;
  /// Takes the edge in that direction, if its box allows it.
  [[nodiscard]] std::optional<Marking> cross(const Paths::Edge& edge, Marking values, bool forward) const;
  /// By node, and sorted.
  [[nodiscard]] const std::vector<std::vector<Marking>>& lists(bool forward) const { return forward ? ahead_ : back_; }

 private:
  void spread(const Paths::Edge& edge, bool forward);

  const std::vector<Index>& counters_;
  Budget& budget_;
  std::vector<std::vector<Marking>> ahead_;
  std::vector<std::vector<Marking>> back_;
};

}  // namespace vasco::checker
