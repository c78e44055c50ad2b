// What the actions of a reduced net stand for: words over the original actions, which share their parts.
#pragma once

#include <vector>

#include "model/system.hpp"

namespace vasco::reduce {

/// Recipe t, below the number of original actions, is action t. `kNone` is the empty word.
class Recipes {
 public:
  explicit Recipes(Index originals) : originals_(originals) {}

  Index then(Index first, Index second);
  Index repeated(Index recipe, const Integer& times);
  /// How deep its repeats are nested.
  [[nodiscard]] Index depth(Index recipe) const {
    return recipe < originals_ || recipe == kNone ? 0 : parts_[recipe - originals_].depth;
  }
  [[nodiscard]] Steps steps(Index recipe, Budget& budget) const;

 private:
  /// `first` and then `second`, or `first` so many times if there is no second.
  struct Part {
    Index first = kNone;
    Index second = kNone;
    Integer times;
    Index depth = 0;
  };

  Index add(Part part);

  Index originals_;
  std::vector<Part> parts_;
};

/// A word that goes before every run of the reduced net.
struct Opening {
  Index recipe = kNone;
  /// With a place, the word is repeated until that has all that the rest of the run needs.
  Index place = kNone;
  /// The tokens that the place starts with.
  Integer tokens;
};

}  // namespace vasco::reduce
