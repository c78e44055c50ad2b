// The state equation m = m₀ + C·x, refined by traps (Esparza and Melzer 2000) and siphons.
// With all its lemmas, its rational solutions are those of continuous reachability (Fraca and Haddad 2015).
#pragma once

#include <map>
#include <vector>

#include "engines/engine.hpp"
#include "linear/integer_program.hpp"

namespace vasco::engines {

/// Variable t counts action t. After the actions come the tokens that each open place starts with above its least.
class StateEquation {
 public:
  /// A `seed` other than zero gives the actions random costs, and so other solutions.
  StateEquation(const System& system, const Formula& goal, Budget& budget, std::uint64_t seed = 0);

  linear::IntegerProgram& program() { return program_; }
  /// Replaces the goal, and keeps the lemmas.
  void set_goal(const Formula& goal);
  /// Learns a lemma that the point violates, if there is one.
  bool refine(const linear::Point& point);
  /// Tries to fire an integer solution.
  std::optional<Witness> run_of(const Marking& solution, std::size_t effort, std::uint64_t seed);
  [[nodiscard]] Reason reason(const linear::Refutation& refutation, bool with_proof) const;

 private:
  struct Lemma {
    bool is_trap = true;
    std::vector<Index> places;
    Formula formula;
  };

  [[nodiscard]] std::vector<char> largest_trap(std::vector<char> inside, const std::vector<char>& counted) const;
  bool learn_trap(const std::vector<char>& empty, const std::vector<char>& counted, const std::vector<char>& fired);
  [[nodiscard]] Index blocker(Index action, const std::vector<char>& places) const;
  void add_siphon(std::vector<Index> places);
  bool learn_siphon(const std::vector<char>& fired);
  void learn(Lemma lemma);
  [[nodiscard]] std::vector<Invariant> invariants(const linear::Refutation& refutation) const;

  const System& system_;
  Formula goal_;
  Budget& budget_;
  linear::IntegerProgram program_;
  linear::IntegerProgram::Checkpoint without_goal_;
  std::vector<Terms> posts_;
  std::vector<std::vector<Index>> givers_;  // by place: the actions with it in their post
  std::vector<Lemma> lemmas_;
  std::map<Index, int> siphons_from_;  // by the place that they grew from
};

/// Invariants that exclude the goal, if a few quick linear programs find some.
std::vector<Invariant> quick_invariants(const System& system, const Formula& goal);

}  // namespace vasco::engines
