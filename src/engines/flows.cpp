#include "engines/flows.hpp"

#include <algorithm>
#include <map>

namespace vasco::engines {
namespace {

constexpr double kLongestProof = 100'000;

linear::IntegerProgram program_over_places(Index places) {
  std::vector<Affine> forms;
  for (Index p = 0; p < places; ++p) forms.push_back({{{p, 1}}, 0});
  return {std::vector<int>(places, 1), std::move(forms)};
}

}  // namespace

FlowProgram::FlowProgram(const System& system, std::vector<Terms> flows, Budget& budget)
    : system_(system), flows_(std::move(flows)), budget_(budget), program_(program_over_places(system.places())) {
  for (Index i = 0; i < flows_.size(); ++i) {
    budget.tick(50 + 20 * flows_[i].size());
    program_.require_equal(flows_[i], dot(flows_[i], system.initial), {"lemma", i, 0});
  }
  program_.solve(budget, {.nodes = 1, .integral = false});  // each goal starts from this basis
  without_goal_ = program_.checkpoint();
}

linear::Outcome FlowProgram::solve(const Formula& goal, std::size_t most_nodes) {
  program_.rollback(without_goal_);
  program_.require({goal}, "goal");
  linear::Outcome outcome = program_.solve(budget_, {.nodes = most_nodes, .lattice = false});
  if (outcome.refuted() && outcome.refutation.unshared_size() > kLongestProof) return {};
  return outcome;
}

// The checker knows inequalities, so each flow that is used becomes one for each direction in which it is.
Reason FlowProgram::reason(linear::Refutation refutation) const {
  std::map<std::pair<Index, int>, Index> numbers;
  Json formulas = Json::list();
  Json listed = Json::list();
  Terms total;
  const std::vector<bool> used = refutation.used();
  for (std::size_t node = 0; node < used.size(); ++node) {
    for (auto& [fact, weight] : refutation.nodes[node].summands) {
      if (!used[node] || fact.kind != "lemma") continue;
      const Terms& flow = flows_[fact.first];
      const auto [number, is_new] = numbers.try_emplace({fact.first, weight.sign()}, count(numbers));
      if (is_new) {
        formulas.push(Json::list({Json::of(scaled(flow, weight.sign())), dot(flow, system_.initial) * weight.sign()}));
        listed.push(number->second);
      }
      for (const Term& term : node + 1 == used.size() ? scaled(flow, weight) : Terms()) total.push_back(term);
      budget_.tick(50 + (is_new ? 20 * flow.size() : 0));
      fact.first = number->second;
      weight = abs(weight);
    }
  }
  Reason result{"sums of places that no action changes exclude it"};
  total = tightened({normalised(std::move(total)), 0}).terms;
  if (!total.empty()) {
    if (total[0].value < 0) total = scaled(std::move(total), -1);
    result.invariants = {{total, Invariant::Relation::equal, dot(total, system_.initial), 0}};
  }
  result.proof = Json::object({{"rule", "invariant"}, {"history", Json::list()}});
  result.proof.set("formulas", std::move(Json::list().push(std::move(formulas))))
      .set("actions", Json::Array(system_.actions.size(), Json::list()))
      .set("goal", std::move(Json::list().push(std::move(Json::list({listed}).push(refutation.to_json(budget_))))));
  return result;
}

void exclude_by_flows(const Job& job, Budget& budget) {
  std::optional<std::vector<Terms>> flows = job.system.states.empty() ? flows_of(job.system, budget) : std::nullopt;
  if (!flows || flows->empty()) return;
  FlowProgram program(job.system, std::move(*flows), budget);
  std::vector<bool> is_allowed(job.goals.size());
  for (const std::size_t most_nodes : {30, 1000, 20'000}) {
    for (Index goal = 0; goal < job.goals.size(); ++goal) {
      if (!job.is_open(goal) || is_allowed[goal]) continue;
      linear::Outcome outcome = program.solve(job.goals[goal], most_nodes);
      is_allowed[goal] = outcome.solved();
      if (outcome.refuted()) job.refute({goal}, program.reason(std::move(outcome.refutation)));
    }
  }
}

}  // namespace vasco::engines
