// The two kinds of evidence that all claims are built from: a run into a goal, and a proof that there is none.
#include <algorithm>
#include <array>
#include <numeric>

#include "check/invariant.hpp"
#include "check/rules.hpp"

namespace vasco::checker {
namespace {

void check_false(const Claim& claim, const Json& /*proof*/, Budget& /*budget*/) {
  require(claim.goal.is_false(), "the goal is not false");
}

struct Rule {
  std::string_view name;
  void (*check)(const Claim&, const Json&, Budget&);
};

constexpr std::array kRules = {
    Rule{"equation", check_equation},   Rule{"decomposition", check_decomposition},
    Rule{"diagram", check_diagram},     Rule{"upward", check_upward},
    Rule{"downward", check_downward},   Rule{"exploration", check_exploration},
    Rule{"invariant", check_invariant}, Rule{"false", check_false},
    Rule{"clauses", check_clauses},
};

}  // namespace

Claim claim_of(const System& system, const Formula& goal, const Json& proof, Budget& budget) {
  Claim claim{system, goal, std::vector<Index>(system.places())};
  budget.tick(10 * system.size());
  std::iota(claim.places.begin(), claim.places.end(), 0);
  const Json* reductions = proof.find("reductions");
  if (reductions == nullptr) return claim;
  claim.system.states.clear();  // they are ordinary places from here on
  return reduce(std::move(claim), *reductions, budget);
}

void check_refutation(const System& system, const Formula& goal, const Json& proof, Budget& budget) {
  const auto* rule = std::ranges::find(kRules, proof["rule"].string(), &Rule::name);
  require(rule != kRules.end(), "unknown rule");
  rule->check(claim_of(system, goal, proof, budget), proof, budget);
}

Marking check_run(const System& system, const Formula& goal, const Witness& witness) {
  std::optional<Marking> last = replay(system, witness);
  if (!last) throw InputError("witness: it is no run from a source");
  require(goal.holds(*last), "witness: it ends outside the goal");
  return std::move(*last);
}

}  // namespace vasco::checker
