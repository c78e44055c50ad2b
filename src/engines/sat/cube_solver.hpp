// Decides whether a cube has a marking outside some excluded cubes, as far as the net's linear invariants allow.
//
// Each bound that is asked about becomes a Boolean variable, tied to the next lower and higher bound on the same
// counter. So numbers may have any size, and places need no limit. Processes are clauses from the start. The other
// invariants are looked at only in a solution, and one that it violates gives a clause (as in lazy SMT solving).
#pragma once

#include <map>
#include <optional>

#include "engines/sat/linear_facts.hpp"
#include "engines/sat/sat_solver.hpp"

namespace vasco::engines::sat {

using checker::Cube;
using checker::CubeSpace;
using checker::Literal;

class CubeSolver {
 public:
  /// If `derived` is set, it gets all that the rule `clauses` needs to follow this solver's refutations.
  CubeSolver(const CubeSpace& space, LinearFacts& facts, Budget& budget, std::vector<Cube>* derived = nullptr);

  /// A switch turns cubes on for those calls that name it, or one that implies it.
  int new_switch(int implied_by = 0);
  void exclude(const Cube& cube, int under = SatSolver::kTrue);
  /// False is certain. True may overlook a cap, more often the longer the caps have been of no use.
  bool is_possible(const Cube& cube, int under = SatSolver::kTrue);
  /// In the solution of the last call. The literal must be the goal or a part of it.
  [[nodiscard]] bool is_true(const Literal& literal) { return solver_.is_true(number_of(literal)); }
  /// In the refutation of the last call, by position in its cube.
  [[nodiscard]] bool is_blamed(std::size_t position) const { return solver_.is_blamed(assumptions_[position + 1]); }

 private:
  int number_of(const Literal& literal);
  void note_learnt(std::span<const int> clause);
  [[nodiscard]] std::optional<Integer> low_of(Index side) const;
  /// A cube around the solution in which the sum is too large. Nothing if the solution allows the sum.
  [[nodiscard]] std::optional<Cube> violation_of(const Inequality& cap) const;

  /// True if the solution violates a cap, and is now excluded.
  bool learn_from_caps();

  LinearFacts& facts_;
  Budget& budget_;
  std::vector<Cube>* derived_;
  /// By variable of the space: the solver's variable for each lower bound on it.
  std::vector<std::map<Integer, int>> ladders_;
  /// The other way round.
  std::vector<Literal> literals_;
  std::vector<int> assumptions_;
  /// Solutions in a row that the caps allowed, and those since the last that they saw.
  std::size_t allowed_ = 0;
  std::size_t unseen_ = 0;
  SatSolver solver_;
};

}  // namespace vasco::engines::sat
