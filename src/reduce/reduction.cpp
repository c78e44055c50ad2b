#include "reduce/reduction.hpp"

#include <algorithm>

namespace vasco::reduce {

Reduction::Reduction(const System& original, std::vector<Formula> wanted, bool with_proof, Budget& budget,
                     const std::vector<Rule>& rules)
    : original_(original) {
  Draft draft(original, std::move(wanted), with_proof, budget);
  for (std::size_t before = kNone; draft.size + draft.size / 100 < before;) {
    before = draft.size;
    for (const Rule& rule : rules) rule.apply(draft);
  }
  std::vector<Index> image(draft.places(), kNone);
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.forgotten[p] != 0) continue;
    image[p] = count(places);
    if (draft.open[p]) system.open.push_back(image[p]);
    places.push_back(p);
    system.initial.push_back(draft.initial[p]);
  }
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (draft.dropped[t] != 0) continue;
    Action& action = system.actions.emplace_back(std::move(draft.actions[t]));
    for (Term& arc : action.pre) arc.index = image[arc.index];
    for (Term& arc : action.effect) arc.index = image[arc.index];
    actions_.push_back(t);
    budget.tick(10);
  }
  for (const Formula& goal : draft.goals) {
    budget.tick(60 * goal.size());
    goals.push_back(places.size() == image.size() ? goal : renamed(goal, image));
  }
  fusions_ = std::move(draft.fusions);
  steps_ = std::move(draft.steps);
}

Reduction::Reduction(std::shared_ptr<const Reduction> earlier, std::vector<Formula> wanted, bool with_proof,
                     Budget& budget)
    : Reduction(earlier->system, std::move(wanted), with_proof, budget) {
  earlier_ = std::move(earlier);
}

Json Reduction::steps() const {
  if (!earlier_) return steps_;
  Json all = earlier_->steps();
  all.push(Json::list({"renumber"}));
  all.items().insert(all.items().end(), steps_.items().begin(), steps_.items().end());
  return all;
}

Steps Reduction::lift(const Steps& reduced, Budget& budget) const {
  return earlier_ ? earlier_->lift(unfuse(reduced, budget), budget) : unfuse(reduced, budget);
}

Steps Reduction::unfuse(const Steps& reduced, Budget& budget) const {
  Steps lifted;
  for (const Step& step : reduced) {
    Steps body = unfuse(step.body, budget);
    for (std::vector<Index> ahead(step.is_loop() ? 0 : 1, actions_[step.transition]); !ahead.empty();) {
      const Index t = ahead.back();
      ahead.pop_back();
      budget.tick(10);
      if (t < original_.actions.size()) {
        body.push_back(Step::fire(t));
      } else {
        const auto [first, second] = fusions_[t - original_.actions.size()];
        ahead.insert(ahead.end(), {second, first});
      }
    }
    append(lifted, std::move(body), step.repeat);
  }
  return lifted;
}

Witness Reduction::lift(const Witness& witness, Budget& budget) const {
  Witness lifted{original_.initial, unfuse(witness.steps, budget)};
  for (Index p = 0; p < places.size(); ++p) lifted.source[places[p]] = witness.source[p];
  if (original_.open.size() != system.open.size()) {
    const Terms needed = summary(original_.actions, lifted.steps).pre;
    for (const Index p : original_.open) lifted.source[p] = std::max(lifted.source[p], entry(needed, p));
  }
  return earlier_ ? earlier_->lift(lifted, budget) : lifted;
}

}  // namespace vasco::reduce
