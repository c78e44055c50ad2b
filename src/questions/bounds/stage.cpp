#include <algorithm>

#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

// Each proof replays the reductions, and with more sums than this most rules leave the net as it is anyway.
constexpr Index kMostReducedSums = 64;

}  // namespace

// The reductions for a sum that passes its start hold for every higher value too: they look only at which way a goal
// pulls, and at which of its places can move.
Stage::Stage(Tally& sums, Budget& budget) : tally(sums) {
  const Marking& initial = tally.system->initial;
  std::vector<Formula> goals;
  for (Index sum = 0; sum < tally.size(); ++sum) {
    goals.push_back(Formula::at_least(tally.terms(sum), dot(tally.terms(sum), initial) + 1));
  }
  std::vector<reduce::Rule> rules(reduce::kRules.begin(), reduce::kRules.end());
  std::erase_if(rules, [](const reduce::Rule& rule) { return rule.has_openings; });  // pumps are lifted loop by loop
  if (tally.size() > kMostReducedSums)
    std::erase_if(rules, [](const reduce::Rule& rule) { return rule.name != "bounds" && rule.name != "idle"; });
  const reduce::Reduction& reduction =
      reduction_.emplace(solver::shown_to("reduce", *tally.system), goals, tally.ledger.wants_proofs(), budget, rules);
  std::vector<Tally::Cap> still;
  for (Index sum = 0; sum < tally.size(); ++sum) {
    Affine moving{{}, dot(tally.terms(sum), initial)};
    for (const Term& term : reduction.goals[sum].terms()) {
      const Index p = reduction.places[term.index];
      moving.constant -= initial[p] * moving.terms.emplace_back(Term{term.index, entry(tally.terms(sum), p)}).value;
    }
    if (moving.terms.empty()) still.push_back({sum, moving.constant});
    sums_.push_back(std::move(moving));
  }
  note_caps("reduce", still, {.proof = Json::object({{"rule", "false"}})}, budget);
}

const System& Stage::system(std::string_view method) const { return solver::shown_to(method, reduction_->system); }

void Stage::note_run(std::string_view method, const Witness& run, Budget& budget) const {
  tally.note_run(method, reduction_->lift(run, budget), budget);
}

void Stage::note_caps(std::string_view method, const std::vector<Tally::Cap>& caps, engines::Reason reason,
                      Budget& budget) const {
  if (!caps.empty() && reason.proof.is_object()) reason.proof.set("reductions", reduction_->steps());
  tally.note_caps(method, caps, std::move(reason), budget);
}

void Stage::note_pump(std::string_view method, const std::vector<Index>& sums, checker::Pump pump,
                      Budget& budget) const {
  for (Step& step : pump.steps) step = Step::loop(1, reduction_->lift(Steps{step}, budget));
  tally.note_pump(method, sums, pump, budget);
}

}  // namespace vasco::questions
