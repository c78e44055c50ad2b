// Bisects for the largest value of each sum that the state equation allows, and tries to fire the solution.
#include <algorithm>

#include "engines/state_equation.hpp"
#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

constexpr std::string_view kEquation = "equation";
constexpr int kMostBisections = 300;
// Each squares the value. A sum that passes them all is taken to have no bound in the state equation.
constexpr int kMostSquarings = 6;
constexpr std::size_t kNodesPerQuestion = 60;
constexpr std::size_t kFiringEffort = 500;

// A weighted sum of places that never rises bounds every sum over those places, by the rule `upward`.
void share_invariant(const Stage& stage, const engines::Invariant& invariant, Budget& budget) {
  using enum engines::Invariant::Relation;
  const Terms weights = scaled(invariant.terms, invariant.relation == equal ? 1 : -1);
  const System& system = stage.system(kEquation);
  if (invariant.relation == congruent || std::ranges::any_of(weights, [](const Term& term) { return term.value < 0; }))
    return;
  const Integer total = dot(weights, system.initial);
  std::vector<Tally::Cap> caps;
  for (const Index sum : stage.tally.open_sums()) {
    OmegaNumber most = 0;
    for (const auto& [p, factor] : stage.terms(sum)) {
      const Integer weight = entry(weights, p);
      most = std::max(most, weight.is_zero() ? OmegaNumber::omega() : total * factor / weight);
    }
    if (most.is_finite() && most < stage.tally.span(sum).high) caps.push_back({sum, most.value()});
    budget.tick(10 * stage.terms(sum).size());
  }
  const Json proof =
      Json::object({{"rule", "upward"}, {"weights", Json::Array{Json::of(weights)}}, {"basis", Json::list()}});
  stage.note_caps(kEquation, caps, {.proof = proof}, budget);
}

void bound_sum(const Stage& stage, Index sum, engines::StateEquation& equation, Budget& budget) {
  const linear::Effort effort{.nodes = kNodesPerQuestion, .lattice = false, .examine = [&](const linear::Point& point) {
                                return equation.refine(point);
                              }};
  auto [possible, high] = stage.tally.span(sum);
  std::optional<Marking> solution;
  std::optional<engines::Reason> reason;
  Integer asked = possible + 1;
  for (int question = 0; question < kMostBisections && high > possible && stage.tally.ledger.is_open(sum); ++question) {
    equation.set_goal(Formula::at_least(stage.terms(sum), asked));
    const linear::Outcome outcome = equation.program().solve(budget, effort);
    if (outcome.refuted()) {
      high = asked - 1;
      reason = equation.reason(outcome.refutation, stage.tally.ledger.wants_proofs());
    } else {
      possible = asked;
    }
    if (outcome.solved()) solution = outcome.point.numerators;
    if (high.is_omega() && question >= kMostSquarings) break;
    // After the first solution, most sums have met their bound.
    asked = question == 0     ? possible + 1
            : high.is_omega() ? (possible + 2) * (possible + 2)
                              : (possible + high.value() + 1) / 2;
  }
  if (reason) {
    for (const engines::Invariant& invariant : reason->invariants) share_invariant(stage, invariant, budget);
    if (high < stage.tally.span(sum).high)
      stage.note_caps(kEquation, {{sum, high.value()}}, std::move(*reason), budget);
  }
  if (!solution || !stage.tally.ledger.is_open(sum)) return;
  if (const auto run = equation.run_of(*solution, kFiringEffort, sum)) stage.note_run(kEquation, *run, budget);
}

}  // namespace

void bound_by_equation(const Stage& stage, Budget& budget) {
  engines::StateEquation equation(stage.system(kEquation), Formula(), budget);
  for (Index sum = 0; sum < stage.tally.size(); ++sum) {
    if (stage.tally.ledger.is_open(sum)) bound_sum(stage, sum, equation, budget);
  }
}

}  // namespace vasco::questions
