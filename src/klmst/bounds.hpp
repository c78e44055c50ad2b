// What the characteristic system bounds, and by how much. Each bound comes with its refutation.
#pragma once

#include <optional>
#include <vector>

#include "klmst/characteristic_system.hpp"

namespace vasco::klmst {

class SystemBounds {
 public:
  SystemBounds(linear::IntegerProgram& program, Budget& budget) : program_(program), budget_(budget) {}

  struct Bound {
    Integer limit;
    linear::Refutation beyond;
  };

  /// Why the variables cannot sum to at least, or at most, that value. Nothing if they can in the rationals.
  std::optional<linear::Refutation> refute_at_least(const std::vector<Index>& variables, const Integer& value);
  std::optional<linear::Refutation> refute_at_most(Index variable, const Integer& value);
  /// The least bound on the sum of the variables, if it is at most `most`.
  std::optional<Bound> least_bound(const std::vector<Index>& variables, const Integer& most);
  /// Keeps those of the variables that are zero in every solution, and says why.
  std::optional<linear::Refutation> keep_zeros(std::vector<Index>& variables);

 private:
  linear::Outcome probe(Inequality inequality);

  linear::IntegerProgram& program_;
  Budget& budget_;
};

}  // namespace vasco::klmst
