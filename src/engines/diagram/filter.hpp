// The markings of a set that satisfy a formula.
//
// A conjunction or disjunction is taken from the bottom up: each part is applied to the nodes of the highest level that
// it mentions, after the parts below. A sum is followed down with what is left of its bound, until the least and the
// greatest value below decide it. A wide value satisfies an atom if one of its counts does, which the checker does
// alike.
#pragma once

#include "engines/diagram/levels.hpp"

namespace vasco::engines::diagram {

enum class Wanted : std::uint8_t {
  all,
  /// Some of them, and none only if there is none.
  some
};

/// kNone if it would take more than `most_work`.
Node filtered(Nodes& nodes, const Levels& levels, Node set, const Formula& formula, Wanted wanted, Budget& budget,
              std::uint64_t most_work = UINT64_MAX);

}  // namespace vasco::engines::diagram
