// Sets of markings: Boolean combinations of linear constraints, kept in negation normal form.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "vasco/integer.hpp"

namespace vasco {

/// The position of a place, a transition or a variable in its list.
using Index = std::uint32_t;
using Marking = std::vector<Integer>;

struct Term {
  Index index = 0;
  Integer value;
  friend auto operator<=>(const Term&, const Term&) = default;
};

/// A sparse vector. Normal terms are sorted by index, with no index twice and no zero.
using Terms = std::vector<Term>;

Terms normalised(Terms terms);
Integer dot(const Terms& terms, const Marking& values);

/// An immutable formula that is cheap to copy. The default is `true`.
class Formula {
 public:
  enum class Kind { at_most, all, any };
  /// Deeper formulas are refused with InputError, so that recursion on one is safe.
  static constexpr std::size_t kMaxDepth = 1000;

  Formula();
  static Formula constant(bool truth);
  /// `terms ≤ bound`, divided by the greatest common divisor of the terms. With no terms it is a constant.
  static Formula at_most(Terms terms, Integer bound);
  static Formula at_least(Terms terms, const Integer& bound);
  static Formula equal(const Terms& terms, const Integer& value);
  /// These two fold constants, lift the parts of a part of the same kind, and unwrap a single part.
  static Formula all(std::vector<Formula> parts) { return junction(Kind::all, std::move(parts)); }
  static Formula any(std::vector<Formula> parts) { return junction(Kind::any, std::move(parts)); }
  static Formula junction(Kind kind, std::vector<Formula> parts);

  Formula operator!() const;
  friend Formula operator&&(const Formula& a, const Formula& b) { return all({a, b}); }
  friend Formula operator||(const Formula& a, const Formula& b) { return any({a, b}); }

  [[nodiscard]] Kind kind() const { return node_->kind; }
  [[nodiscard]] bool is_atom() const { return kind() == Kind::at_most; }
  [[nodiscard]] bool is_true() const { return kind() == Kind::all && parts().empty(); }
  [[nodiscard]] bool is_false() const { return kind() == Kind::any && parts().empty(); }
  [[nodiscard]] const Terms& terms() const { return node_->terms; }
  [[nodiscard]] const Integer& bound() const { return node_->bound; }
  [[nodiscard]] const std::vector<Formula>& parts() const { return node_->parts; }
  /// The number of nodes, this one included.
  [[nodiscard]] std::size_t size() const { return node_->size; }
  [[nodiscard]] bool holds(const Marking& marking) const;

 private:
  struct Node {
    Kind kind = Kind::all;
    Terms terms;
    Integer bound;
    std::vector<Formula> parts;
    std::size_t size = 1;
    std::size_t depth = 1;
  };
  explicit Formula(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}
  std::shared_ptr<const Node> node_;
};

}  // namespace vasco
