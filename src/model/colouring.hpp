// How a net stands for a coloured one.
//
// An unfolded net has a place for each colour and a transition for each binding that can occur, and each coloured node
// is a group of those. A folded net, which is not plain, has only the coloured nodes, without arcs: its steps carry
// bindings, and its formulas speak of observables. These are numbered: first the number of tokens in each place, then
// for each transition 1 if it is fireable and otherwise 0, then the tokens of each colour in each place.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco {

namespace colours {
struct ColouredNet;
}

struct Colouring {
  struct Group {
    std::string id;
    std::string name;
    /// A place for each colour, or a transition for each binding, that can occur. There may be none.
    std::vector<Index> members;
  };
  std::vector<Group> places;
  std::vector<Group> transitions;
  bool is_unfolded = true;

  /// Not set where the groups come from splitting reset arcs.
  std::shared_ptr<const colours::ColouredNet> source;
  /// If unfolded: the group and the colour of each place, and the group and the binding of each transition, in order.
  std::vector<std::pair<Index, std::uint64_t>> colours;
  std::vector<std::pair<Index, Integer>> bindings;
  /// If folded: where the observables of each place's colours start, and where the last ones end. A place with too
  /// many colours has none.
  std::vector<Index> colour_starts;

  /// If folded: the unfolding, or the limit that it passes, once somebody has found out; and how many are at it.
  mutable std::mutex mutex;
  mutable std::shared_ptr<const Net> unfolding;
  mutable std::string passed_limit;
  mutable std::atomic<int> unfolders = 0;
};

namespace colours {

inline bool is_folded(const Net& net) { return net.colouring && !net.colouring->is_unfolded; }

struct Observable {
  enum class Kind : std::uint8_t { total, fireable, colour };
  Kind kind = Kind::total;
  /// The coloured place or transition.
  Index node = 0;
  std::uint64_t colour = 0;
};

/// What an index of a folded net's formula stands for.
Observable observable(const Colouring& colouring, Index index);
/// The number of indices that the net's formulas may use.
Index observables(const Net& net);

/// The nodes that the user knows: the groups, and each counter or transition that is in none.
std::vector<Colouring::Group> place_groups(const Net& net);
std::vector<Colouring::Group> transition_groups(const Net& net);

/// The tokens in a coloured place.
Terms tokens_in(const Net& net, Index group);
/// Those of one colour. Throws InputError if a folded net has no observable for it.
Terms tokens_in(const Net& net, Index group, std::uint64_t colour);
/// That some member of a group of transitions can fire. What bindings share is stated once.
Formula fireable(const Net& net, Index group, Budget& budget);
Formula fireable(const Net& net, const Colouring::Group& group, Budget& budget);
/// What follows the name of a step's transition: its binding if the net is folded, and otherwise nothing.
std::string step_suffix(const Net& net, const Step& step);

}  // namespace colours
}  // namespace vasco
