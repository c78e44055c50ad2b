#include <algorithm>

#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

// Each proof replays the reductions, and with more sums than this they leave most of the net anyway.
constexpr Index kMostReducedSums = 64;

}  // namespace

// All rules but `bounds` look only at which way a goal pulls, so they hold for every threshold of a sum.
Stage::Stage(Tally& sums, Budget& budget) : tally(sums) {
  std::vector<Formula> goals;
  for (Index sum = 0; sum < tally.size(); ++sum)
    goals.push_back(Formula::at_least(terms_.emplace_back(tally.terms(sum)), 1));
  if (tally.size() > kMostReducedSums) return;
  std::vector<reduce::Rule> rules(reduce::kRules.begin(), reduce::kRules.end());
  std::erase_if(rules, [](const reduce::Rule& rule) { return rule.name == "bounds"; });
  const std::vector<Index>& kept =
      reduction_.emplace(solver::shown_to("reduce", *tally.system), goals, tally.ledger.wants_proofs(), budget, rules)
          .places;
  for (Terms& terms : terms_) {
    for (Term& term : terms) term.index = static_cast<Index>(std::ranges::lower_bound(kept, term.index) - kept.begin());
  }
}

const System& Stage::system(std::string_view method) const {
  return solver::shown_to(method, reduction_ ? reduction_->system : *tally.system);
}

void Stage::note_run(std::string_view method, const Witness& run, Budget& budget) const {
  tally.note_run(method, reduction_ ? reduction_->lift(run, budget) : run, budget);
}

void Stage::note_caps(std::string_view method, const std::vector<Tally::Cap>& caps, engines::Reason reason,
                      Budget& budget) const {
  if (reduction_ && reason.proof.is_object()) reason.proof.set("reductions", reduction_->steps());
  tally.note_caps(method, caps, std::move(reason), budget);
}

void Stage::note_pump(std::string_view method, const std::vector<Index>& sums, checker::Pump pump,
                      Budget& budget) const {
  for (Step& step : pump.steps) {
    if (reduction_) step = Step::loop(1, reduction_->lift(Steps{step}, budget));
  }
  tally.note_pump(method, sums, pump, budget);
}

}  // namespace vasco::questions
