// Arithmetic on sparse vectors, and walks over the atoms of a formula.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "vasco/formula.hpp"

namespace vasco {

inline constexpr Index kNone = std::numeric_limits<Index>::max();

template <class Container>
Index count(const Container& items) {
  return static_cast<Index>(items.size());
}

/// `terms ≤ bound`.
struct Inequality {
  Terms terms;
  Integer bound;
};

/// `terms + constant`.
struct Affine {
  Terms terms;
  Integer constant;
};

/// The entry of normal terms at `index`.
Integer entry(const Terms& terms, Index index);
Terms scaled(Terms terms, const Integer& factor);
/// `a + factor · b`, for normal terms.
Terms combined(const Terms& a, const Terms& b, const Integer& factor = 1);
/// The entry-wise maximum of `a`, `b` and zero.
Terms maximum(const Terms& a, const Terms& b);
/// With the entries at the sorted `indices` added up at the first of them.
Terms gathered(Terms terms, const std::vector<Index>& indices);
void add_to(Marking& marking, const Terms& terms, const Integer& factor = 1);
bool covers(const Marking& marking, const Terms& least);
Terms sparse(const Marking& marking);
/// Divides by the common divisor of the terms and rounds the bound down, which keeps every integer point.
Inequality tightened(Inequality inequality);
/// The atom with variable i replaced by `forms[i]`.
Inequality substituted(const Formula& atom, const std::vector<Affine>& forms);

inline std::size_t hash_step(std::size_t seed, std::size_t value) {
  const std::size_t mixed = (seed ^ value) * 0x9E3779B97F4A7C15ULL;
  return mixed ^ (mixed >> 29U);
}

struct TermsHash {
  std::size_t operator()(const Terms& terms) const;
};

struct MarkingHash {
  std::size_t operator()(const Marking& marking) const;
};

template <class Visit>
void for_each_atom(const Formula& formula, const Visit& visit) {
  if (formula.is_atom()) visit(formula);
  for (const Formula& part : formula.parts()) for_each_atom(part, visit);
}

/// The formula with each atom replaced by the formula that `change` makes of it.
template <class Change>
Formula map_atoms(const Formula& formula, const Change& change) {
  if (formula.is_atom()) return change(formula);
  std::vector<Formula> parts;
  parts.reserve(formula.parts().size());
  for (const Formula& part : formula.parts()) parts.push_back(map_atoms(part, change));
  return Formula::junction(formula.kind(), std::move(parts));
}

/// The formula with each place p renamed to `image[p]`. It keeps its shape.
Formula renamed(const Formula& formula, const std::vector<Index>& image);

/// A subformula with its position in the whole formula, in preorder. Proofs name facts by position.
struct Subformula {
  Formula formula;
  Index position = 0;

  [[nodiscard]] std::vector<Subformula> parts() const;
  /// The parts of a conjunction, and otherwise this formula alone.
  [[nodiscard]] std::vector<Subformula> conjuncts() const;
};

}  // namespace vasco
