// Checks the sorts of terms, and makes them fit where the tools are looser than the standard.
//
// A value counts as one token, and a tuple with a multiset inside as a product of multisets. A set of a partition
// counts as its members where their sort is expected. A constant takes the expected sort if that has the same number or
// id.
#pragma once

#include <span>
#include <vector>

#include "io/colours/declarations.hpp"

namespace vasco::io {

/// Reports errors at the line of one element.
class Sorting {
 public:
  using Expression = colours::Expression;

  Sorting(const Declarations& declarations, const XmlElement& element, Budget& budget)
      : declarations_(declarations), element_(element), budget_(budget) {}

  static Expression number(Integer value) { return {.value = std::move(value)}; }
  static bool is_number(const Expression& term) { return !term.is_bag() && term.sort == kNone; }
  [[nodiscard]] Expression in_sort(Expression term, Index sort) const;
  [[nodiscard]] Expression tuple(std::vector<Expression> parts) const;
  [[nodiscard]] Expression all(const colours::Domain& domain) const;

  [[nodiscard]] Expression as_value(Expression term) const;
  [[nodiscard]] Expression as_number(Expression term) const;
  [[nodiscard]] Expression as_truth(Expression term) const;
  [[nodiscard]] Expression as_bag(Expression term) const;
  /// The term as a multiset over the domain.
  [[nodiscard]] Expression fitted(Expression term, std::span<const Index> domain) const;
  /// The domain that a multiset shows by itself.
  [[nodiscard]] colours::Domain domain_of(const Expression& term) const;

  /// The set of the partition that holds the value.
  [[nodiscard]] Expression set_of(Expression term, Index partition) const;
  /// Brings two values into one sort, or makes both numbers.
  void align(Expression& a, Expression& b) const;

  [[noreturn]] void fail(const std::string& cause) const { declarations_.fail(element_, cause); }

 private:
  /// False if the term is neither of that sort nor a constant that the sort has too.
  bool convert(Expression& term, Index sort) const;
  [[nodiscard]] Expression fitted_value(Expression term, Index sort) const;
  [[nodiscard]] Expression fitted_tuple(Expression term, std::span<const Index> domain) const;
  [[nodiscard]] std::string describe(Index sort) const;

  const Declarations& declarations_;
  const XmlElement& element_;
  Budget& budget_;
};

/// The operator on one or two parts.
colours::Expression applied(colours::Expression::Op op, colours::Expression first);
colours::Expression applied(colours::Expression::Op op, colours::Expression first, colours::Expression second);

}  // namespace vasco::io
