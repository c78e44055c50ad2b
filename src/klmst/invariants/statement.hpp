// A fact about every reachable marking, in the form in which people are shown it.
// It is no part of any proof.
#pragma once

#include <cstdint>

#include "model/terms.hpp"

namespace vasco::klmst {

struct Statement {
  enum class Relation : std::uint8_t { at_least, equal, congruent };
  Terms terms;
  Relation relation = Relation::at_least;
  Integer value;
  Integer modulus;
  /// The place of the one control state that it speaks of, or kNone for all.
  Index state = kNone;
  friend bool operator==(const Statement&, const Statement&) = default;
};

}  // namespace vasco::klmst
