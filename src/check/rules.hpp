// The rules that refute a goal. docs/certificates.md states each one. A rule that does not apply throws InputError.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

/// The claim that no run of the system from a source ends in the goal.
struct Claim {
  System system;
  Formula goal;
  /// The number of each place in the user's net.
  std::vector<Index> places;
};

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw InputError(otherwise);
}

/// Runs `check`, and puts the step's name before the message of a failure.
template <class Check>
void at_step(const char* list, std::size_t number, const Check& check) {
  try {
    check();
  } catch (const InputError& error) {
    throw InputError(std::string(list) + " " + std::to_string(number) + ": " + error.what());
  }
}

/// Constraints on variables that range over the natural numbers.
struct Constraints {
  std::size_t variables = 0;
  /// Index i of a formula stands for `forms[i]`.
  std::vector<Affine> forms;
  std::vector<Subformula> goal;
  std::vector<Formula> lemmas;
  /// The other constraints, from the summand `[weight, kind, …]` that names one. It sets the flag for an equation.
  std::function<Inequality(const Json& summand, bool& is_equation)> named;
};

/// Checks that the constraints, with `extra`, have no solution.
void refute_linear(const Constraints& constraints, const Json& steps, const Inequality& extra, Budget& budget);

/// A claim that implies the given one.
Claim reduce(Claim claim, const Json& steps, Budget& budget);
/// The lemmas of an `equation` proof. Index `places + t` counts the firings of action t.
std::vector<Formula> lemmas_of(const System& system, const Json& lemmas, Budget& budget);

void check_equation(const Claim& claim, const Json& proof, Budget& budget);
void check_decomposition(const Claim& claim, const Json& proof, Budget& budget);
void check_diagram(const Claim& claim, const Json& proof, Budget& budget);
void check_clauses(const Claim& claim, const Json& proof, Budget& budget);
void check_upward(const Claim& claim, const Json& proof, Budget& budget);
void check_downward(const Claim& claim, const Json& proof, Budget& budget);
void check_exploration(const Claim& claim, const Json& proof, Budget& budget);

/// The claim that a proof's rule has to establish, after its reductions.
Claim claim_of(const System& system, const Formula& goal, const Json& proof, Budget& budget);
/// Checks that the proof, after its reductions, shows that no run from a source ends in the goal.
void check_refutation(const System& system, const Formula& goal, const Json& proof, Budget& budget);
/// The last marking of the witness, which must be a run from a source into the goal.
Marking check_run(const System& system, const Formula& goal, const Witness& witness);

/// Parses a certificate and checks its format and version.
Json open_certificate(std::string_view text, const std::string& name, Budget& budget);
/// The same as the other `claim_of`, for the union of the goals of the queries that the proof lists.
Claim claim_of(const Problem& problem, const Json& proof, Budget& budget);

}  // namespace vasco::checker
