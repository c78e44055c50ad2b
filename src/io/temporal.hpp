// Formulas with temporal operators, as LoLA and the contest write them, and the questions that they come to.
// Both readers build the same tree. A part without a temporal operator is folded into one Formula at once, so the tree
// of a plain EF or AG has three nodes. `add_question` then pushes negations inwards by the dualities of CTL, and
// accepts only the shapes that reachability decides.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

struct Temporal {
  /// Each operator from `finite` on is followed by its dual.
  enum class Op : std::uint8_t { state, negation, finite, infinite, all, any, for_all, exists, always, eventually };

  Formula state;
  Op op = Op::state;
  /// For `finite`, which is LoLA's `sum < oo`.
  Terms sum;
  std::vector<Temporal> parts;
  std::size_t size = 1;
  std::size_t depth = 1;

  [[nodiscard]] bool is_state() const { return op == Op::state; }
};

inline constexpr const char* kBeyondReachability =
    "CTL and LTL are not supported beyond EF, AG, their Boolean combinations, AG EF and EF AG";

/// Builds formulas within the limits, since `deadlock` and `<->` make one far larger than its text.
class TemporalBuilder {
 public:
  /// `line` tells where the reader is. All formulas together may have `most_nodes`.
  TemporalBuilder(std::string file, std::function<std::size_t()> line, std::size_t most_nodes, Budget& budget)
      : file_(std::move(file)), line_(std::move(line)), nodes_left_(most_nodes), budget_(budget) {}

  /// A formula that was spelt out from `fireable` or `deadlock`.
  Formula firing(Formula formula);
  Temporal junction(Formula::Kind kind, std::vector<Temporal> parts);
  Temporal both(Formula::Kind kind, Temporal a, Temporal b);
  Temporal negation(Temporal part);
  Temporal implication(Temporal a, Temporal b) {
    return both(Formula::Kind::any, negation(std::move(a)), std::move(b));
  }
  Temporal equivalence(const Temporal& a, const Temporal& b);
  /// `letters` are among A, E, G and F, the outermost first.
  Temporal quantified(std::string_view letters, Temporal part);

  /// Adds the formula to the queries, bounds, combinations or home spaces of `problem`, or fails.
  void add_question(const Temporal& formula, const std::string& id, const Net& net, Problem& problem);
  /// Whether `firing` was called since the last call of this or of `add_question`.
  bool take_about_firing() { return std::exchange(about_firing_, false); }
  void charge(std::size_t nodes);

 private:
  Temporal node(Temporal::Op op, std::vector<Temporal> parts);

  std::string file_;
  std::function<std::size_t()> line_;
  std::size_t nodes_left_;
  Budget& budget_;
  bool about_firing_ = false;
};

}  // namespace vasco::io
