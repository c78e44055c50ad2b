// Bisects for the largest value of each sum that a linear program allows: the flows, or the state equation, whose
// solution may also fire.
#include <algorithm>

#include "engines/flows.hpp"
#include "engines/state_equation.hpp"
#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

constexpr std::string_view kEquation = "equation";
constexpr std::string_view kFlows = "flows";
constexpr int kMostBisections = 300;
// Each squares the value. A sum that passes them all is taken to have no bound in the state equation.
constexpr int kMostSquarings = 6;
constexpr std::size_t kNodesPerQuestion = 60;
constexpr std::size_t kFiringEffort = 500;

// A weighted sum of places that never rises bounds every sum over those places, by the rule `upward`.
void share_invariant(const Stage& stage, std::string_view method, const engines::Invariant& invariant, Budget& budget) {
  using enum engines::Invariant::Relation;
  const Terms weights = scaled(invariant.terms, invariant.relation == equal ? 1 : -1);
  const System& system = stage.system(method);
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
    most += stage.fixed(sum);
    if (most.is_finite() && most < stage.tally.span(sum).high) caps.push_back({sum, most.value()});
    budget.tick(10 * stage.terms(sum).size());
  }
  const Json proof =
      Json::object({{"rule", "upward"}, {"weights", Json::Array{Json::of(weights)}}, {"basis", Json::list()}});
  stage.note_caps(method, caps, {.proof = proof}, budget);
}

// Returns the solution for the largest value that has one.
std::optional<Marking> bisect(const Stage& stage, std::string_view method, Index sum,
                              const std::function<linear::Outcome(const Formula&)>& solve,
                              const std::function<engines::Reason(const linear::Refutation&)>& explain,
                              Budget& budget) {
  auto [possible, high] = stage.tally.span(sum);
  std::optional<Marking> solution;
  std::optional<engines::Reason> reason;
  // A known high end is usually met.
  Integer asked = high.is_finite() ? high.value() : possible + 1;
  for (int question = 0; question < kMostBisections && high > possible && stage.tally.ledger.is_open(sum); ++question) {
    const linear::Outcome outcome = solve(stage.at_least(sum, asked));
    if (outcome.refuted()) {
      high = asked - 1;
      reason = explain(outcome.refutation);
    } else {
      possible = asked;
    }
    if (outcome.solved()) solution = outcome.point.numerators;
    if (high.is_omega() && question >= kMostSquarings) break;
    asked = question == 0     ? possible + 1
            : high.is_omega() ? (possible + 2) * (possible + 2)
                              : (possible + high.value() + 1) / 2;
  }
  if (reason) {
    for (const engines::Invariant& invariant : reason->invariants) share_invariant(stage, method, invariant, budget);
    if (high < stage.tally.span(sum).high) stage.note_caps(method, {{sum, high.value()}}, std::move(*reason), budget);
  }
  return solution;
}

}  // namespace

void bound_by_flows(const Stage& stage, Budget& budget) {
  const System& system = stage.system(kFlows);
  std::optional<std::vector<Terms>> flows = engines::flows_of(system, budget);
  if (!flows || flows->empty()) return;
  engines::FlowProgram program(system, std::move(*flows), budget);
  const auto solve = [&](const Formula& goal) { return program.solve(goal, kNodesPerQuestion); };
  const auto explain = [&](const linear::Refutation& refutation) { return program.reason(refutation); };
  for (const Index sum : stage.tally.open_sums()) {
    if (stage.tally.span(sum).high.is_omega()) bisect(stage, kFlows, sum, solve, explain, budget);
  }
  for (const Index sum : stage.tally.open_sums()) bisect(stage, kFlows, sum, solve, explain, budget);
}

void bound_by_equation(const Stage& stage, Budget& budget) {
  engines::StateEquation equation(stage.system(kEquation), Formula(), budget);
  const linear::Effort effort{.nodes = kNodesPerQuestion, .lattice = false, .examine = [&](const linear::Point& point) {
                                return equation.refine(point);
                              }};
  const auto solve = [&](const Formula& goal) {
    equation.set_goal(goal);
    return equation.program().solve(budget, effort);
  };
  const auto explain = [&](const linear::Refutation& refutation) {
    return equation.reason(refutation, stage.tally.ledger.wants_proofs());
  };
  for (const Index sum : stage.tally.open_sums()) {
    const std::optional<Marking> solution = bisect(stage, kEquation, sum, solve, explain, budget);
    if (!solution || !stage.tally.ledger.is_open(sum)) continue;
    if (const auto run = equation.run_of(*solution, kFiringEffort, sum)) stage.note_run(kEquation, *run, budget);
  }
}

}  // namespace vasco::questions
