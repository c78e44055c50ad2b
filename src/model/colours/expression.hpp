// The terms of a symmetric net (ISO/IEC 15909-2), and their values under a binding.
//
// Products are flat: a colour is a tuple of values of basic sorts, numbered with the first value as the leading digit.
// A value of a basic sort is its position there, and a truth value is 0 or 1. The reader has checked the sorts, so
// every term has a value under every binding, and every colour lies in the sort of its place.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/terms.hpp"
#include "vasco/budget.hpp"

namespace vasco::colours {

using Colour = std::uint64_t;

struct Token {
  Colour colour = 0;
  Integer count;
  friend bool operator==(const Token&, const Token&) = default;
};

/// A multiset. A normal one is sorted by colour, with no colour twice and only positive counts.
using Bag = std::vector<Token>;

/// A multiset or an unfolding is past a fixed limit, which the message names.
class TooLarge : public LimitReached {
 public:
  using LimitReached::LimitReached;
};

struct Expression {
  enum class Op : std::uint8_t {
    constant,
    variable,
    /// The value `value` places further on, round the end of the sort.
    shift,
    /// The entry of `table`.
    lookup,
    negation,
    conjunction,
    disjunction,
    equal,
    less,
    plus,
    minus,
    times,
    quotient,
    remainder,
    /// The number of tokens in a multiset.
    size,
    /// How often a multiset holds a tuple.
    multiplicity,
    /// Whether the first multiset includes the second.
    includes,
    same_tokens,
    /// One token, with a value from each part. This and all below are multisets.
    tuple,
    /// The product of multisets.
    cross,
    /// One token of each value of a basic sort.
    all,
    sum,
    /// It stops at zero, colour by colour.
    difference,
    /// A number times a multiset. A negative number counts as zero.
    scaled
  };

  Op op = Op::constant;
  std::vector<Expression> parts;
  Integer value;
  Index variable = kNone;
  /// The basic sort of a value or of `all`. A number has none.
  Index sort = kNone;
  /// How many values its sort has, or how many colours its tokens can have.
  Colour colours = 1;
  std::shared_ptr<const std::vector<Index>> table;

  [[nodiscard]] bool is_bag() const { return op >= Op::tuple; }
};

/// The variables in the term, in order.
std::vector<Index> variables_in(const Expression& term);

class Evaluator {
 public:
  /// More colours than this in one multiset throw TooLarge.
  static constexpr std::size_t kMostColours = std::size_t{1} << 24U;

  Evaluator(std::size_t variables, Budget& meter) : binding(variables, kNone), budget(meter) {}

  Integer value(const Expression& term);
  bool holds(const Expression& term) { return !value(term).is_zero(); }
  Colour colour(const Expression& tuple);
  /// Replaces `result` by the normal value of a multiset term.
  void evaluate(const Expression& term, Bag& result);
  Bag bag(const Expression& term);

  /// The value of each variable of the net, or kNone. A term's own variables must have one.
  std::vector<Index> binding;
  Budget& budget;

 private:
  Integer arithmetic(const Expression& term);
  void add(const Expression& term, const Integer& factor, Bag& result);
  Bag cross(const Expression& term);
  void make_room(const Bag& bag, Colour more);
};

Integer size_of(const Bag& bag);

}  // namespace vasco::colours
