// Boxes: a range of values for each counter.
#pragma once

#include <optional>
#include <vector>

#include "model/terms.hpp"
#include "vasco/omega.hpp"

namespace vasco {

struct Range {
  Index counter = 0;
  Integer low;
  OmegaNumber high;

  [[nodiscard]] bool is_point() const { return high.is_finite() && high.value() == low; }
  friend auto operator<=>(const Range&, const Range&) = default;
};

/// Sorted by counter. A counter that is not listed ranges over all natural numbers.
using Box = std::vector<Range>;

Range range_of(const Box& box, Index counter);
/// The markings at or above `least`.
Box box_above(const Terms& least);
/// The markings that agree with the finite entries of `values`.
Box box_of(const OmegaVector& values);
/// The counters that the box fixes, and ω for the others.
OmegaVector points_of(const Box& box, Index counters);
/// Nothing if the boxes are disjoint.
std::optional<Box> intersection(const Box& a, const Box& b);
/// The box moved by `sign · effect`, which must keep it within the natural numbers.
Box shifted(const Box& box, const Terms& effect, int sign = 1);
/// The box in which an atom on a single counter holds. Nothing if there is none.
std::optional<Box> box_where(const Formula& atom);
/// The box of all such atoms among the formulas. Nothing if they contradict each other.
std::optional<Box> box_around(const std::vector<Subformula>& conjuncts);
/// False only if no marking of the box satisfies the formula. It looks at each atom alone.
bool may_hold(const Formula& formula, const Box& box);
/// Places that are empty wherever one of the formulas holds, in order. It looks at each atom alone.
std::vector<Index> emptied_places(const std::vector<Formula>& formulas);
/// A formula that agrees with this one within the box, without its fixed counters and its decided atoms.
Formula simplified(const Formula& formula, const Box& box);

}  // namespace vasco
