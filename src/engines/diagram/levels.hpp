// What the levels and values of a diagram mean.
//
// Each level holds some places, and its values number the markings of those places in the order in which they turn up
// (Ciardo, Marmorstein and Siminiceanu 2003). An action treats each place by itself, so any split of the places is
// right, and tokens may be of any size. A good split only makes the diagram smaller.
#pragma once

#include <unordered_map>
#include <vector>

#include "engines/diagram/nodes.hpp"

namespace vasco::engines::diagram {

/// Each place is in one group. As an order, it lists the lowest level first.
using Groups = std::vector<std::vector<Index>>;

/// With a period, a count from the threshold on stands for itself plus every multiple of the period.
struct Classes {
  int threshold = 0;
  int period = 0;
};

class Levels {
 public:
  /// `classes` is by place, or empty. A place with a period must be alone in its group.
  Levels(Groups order, Index places, const std::vector<Classes>& classes = {});

  /// Levels go from 1 to this.
  [[nodiscard]] Index top() const { return count(levels_) - 1; }
  [[nodiscard]] Index places() const { return count(level_of_); }
  [[nodiscard]] Index level_of(Index place) const { return level_of_[place]; }
  [[nodiscard]] const std::vector<Index>& places_at(Index level) const { return levels_[level].places; }
  [[nodiscard]] const Classes& classes_at(Index level) const { return levels_[level].classes; }

  [[nodiscard]] Value values(Index level) const { return count(levels_[level].markings); }
  [[nodiscard]] const Terms& marking(Index level, Value value) const { return *levels_[level].markings[value]; }
  /// The value that stands for a marking of the level's places. It is added if it is new.
  Value value_of(Index level, const Terms& marking);
  /// The same for a marking of all places, by level.
  std::vector<Value> values_of(const Terms& marking);
  /// Whether the marking's class has other members.
  [[nodiscard]] bool is_wide(Index level, const Terms& marking) const {
    const Level& at = levels_[level];
    return at.classes.period > 0 && entry(marking, at.places[0]) >= at.classes.threshold;
  }
  /// What the value adds to a sum of places.
  [[nodiscard]] Integer share(const Terms& sum, Index level, Value value) const;

 private:
  struct Level {
    std::vector<Index> places;
    Classes classes;
    std::unordered_map<Terms, Value, TermsHash> values;
    std::vector<const Terms*> markings;  // the keys of `values`
  };
  std::vector<Level> levels_;
  std::vector<Index> level_of_;
};

}  // namespace vasco::engines::diagram
