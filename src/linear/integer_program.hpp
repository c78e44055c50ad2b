// Boolean combinations of linear constraints over the natural numbers.
// Depth-first search splits on violated disjunctions and on fractional forms, and jumps back over choices that a
// conflict did not use. A refuted case is remembered for as long as the choices that it did use stand. It always ends:
// past a few splits it branches on a Lattice.
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "linear/linear_program.hpp"
#include "linear/refutation.hpp"

namespace vasco::linear {

struct Outcome {
  enum class Kind { solved, refuted, open };
  Kind kind = Kind::open;
  /// If solved. Its denominator is 1 unless only a rational solution was asked for.
  Point point;
  Refutation refutation;

  [[nodiscard]] bool solved() const { return kind == Kind::solved; }
  [[nodiscard]] bool refuted() const { return kind == Kind::refuted; }
};

struct Effort {
  static constexpr std::size_t kUnlimited = std::numeric_limits<std::size_t>::max();
  /// The outcome is open after this many linear programs.
  std::size_t nodes = kUnlimited;
  /// And after this many splits on fractional values.
  std::size_t splits = kUnlimited;
  bool integral = true;
  bool lattice = true;
  /// Sees each rational point that satisfies all disjunctions. It returns true if it cut the point off with `learn`.
  std::function<bool(const Point&)> examine;
};

class IntegerProgram {
 public:
  struct Checkpoint {
    LinearProgram::Checkpoint relaxation;
    std::size_t labels = 0;
    std::size_t disjunctions = 0;
    std::size_t lemmas = 0;
  };

  /// Index i of a formula stands for `forms[i]`.
  IntegerProgram(std::vector<int> costs, std::vector<Affine> forms, bool guided = true);

  void require(Inequality inequality, const Fact& fact) { assume(std::move(inequality), {fact, 1, 0}); }
  void require_equal(const Terms& terms, const Integer& value, const Fact& fact);
  /// Its parts are named `kind, position`, or `kind, number, position`.
  void require(const Subformula& formula, std::string_view kind, Index number = kNone);
  /// Adds a formula that no rollback removes.
  void learn(Formula lemma, std::string_view kind, Index number);

  [[nodiscard]] Checkpoint checkpoint() const;
  void rollback(const Checkpoint& checkpoint);

  void suggest_zeros(std::vector<Index> variables) { relaxation_.suggest_zeros(std::move(variables)); }
  Outcome solve(Budget& budget, const Effort& effort = {});
  /// Solves with one more inequality, named `extra`, and then forgets it.
  Outcome solve_with(Inequality extra, Budget& budget, const Effort& effort = {});
  /// Makes a sum with positive terms small, by bisection from a solution. It ends least unless the effort runs out.
  Marking least_solution(Marking solution, const Terms& sum, Budget& budget, const Effort& effort = {});
  [[nodiscard]] Cone cone(Budget& budget) const { return relaxation_.cone(budget); }
  /// The value of each form at the point, times its denominator.
  [[nodiscard]] Marking evaluate(const Point& point) const;
  [[nodiscard]] const std::vector<Affine>& forms() const { return forms_; }

 private:
  class Search;
  struct Label {
    Fact fact;
    int sign = 1;
    /// The depth of the choice that brought it in, or 0.
    Index level = 0;
  };
  struct Named {
    Subformula part;
    std::string_view kind;
    Index number = kNone;
    Index level = 0;

    [[nodiscard]] Fact fact() const {
      return number == kNone ? Fact{kind, part.position} : Fact{kind, number, part.position};
    }
  };

  void assume(Inequality inequality, const Label& label);
  void assume(const Named& formula);
  const LinearProgram::Literal& literal_of(const Formula& atom);
  /// Whether the bounds so far rule the formula out, with no linear program.
  bool excludes(const Formula& formula);
  bool implies(const Formula& formula);

  LinearProgram relaxation_;
  std::vector<Affine> forms_;
  /// By variable: the forms that it occurs in.
  std::vector<Terms> columns_;
  std::vector<Label> labels_;
  /// By the address of an atom's terms, which the formula beside it keeps in use.
  std::unordered_map<const Terms*, std::pair<Formula, LinearProgram::Literal>> literals_;
  /// Atoms on one form go by their value, since a goal about firing repeats each of them thousands of times.
  struct BoundHash {
    std::size_t operator()(const std::pair<Term, Integer>& atom) const {
      return hash_step(hash_step(atom.first.index, atom.first.value.hash()), atom.second.hash());
    }
  };
  std::unordered_map<std::pair<Term, Integer>, LinearProgram::Literal, BoundHash> bounds_on_forms_;
  std::vector<Named> disjunctions_;
  std::vector<Named> lemmas_;
  std::size_t assumed_lemmas_ = 0;
};

}  // namespace vasco::linear
