// A basis of the integer points that separates the bounded directions of a polyhedron from the unbounded ones.
// Branching on the bounded coordinates ends. Once they are whole, the others can be rounded at will, and a
// multiple of the cone's ray repairs what the rounding broke.
#pragma once

#include <optional>
#include <vector>

#include "linear/linear_program.hpp"

namespace vasco::linear {

class Lattice {
 public:
  Lattice(Cone cone, Budget& budget);

  /// A bounded integer form whose value at the point is not whole.
  [[nodiscard]] const Terms* fractional_form(const Point& point) const;
  /// An integer solution near a point that has no fractional form.
  [[nodiscard]] Marking round(const Point& point) const;

 private:
  // A basis vector, and the linear form that gives a point's coordinate along it.
  struct Axis {
    Terms vector;
    Terms coordinate;
  };
  class Reduction;

  static void subtract(Axis& from, Axis& other, const Integer& times);
  void separate(const Terms& form, std::vector<Axis>& into, Budget& budget);

  Cone cone_;
  std::vector<Axis> bounded_;
  std::vector<Axis> free_;
  /// The coordinates along the bounded axes, up to multiples of the equations.
  std::vector<Terms> forms_;
};

}  // namespace vasco::linear
