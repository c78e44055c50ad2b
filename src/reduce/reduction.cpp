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
    recipe_of_.push_back(draft.recipe_of[t]);
    budget.tick(10);
  }
  for (const Formula& goal : draft.goals) {
    budget.tick(60 * goal.size());
    goals.push_back(places.size() == image.size() ? goal : renamed(goal, image));
  }
  recipes_ = std::move(draft.recipes);
  openings_ = std::move(draft.openings);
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
    append(lifted, step.is_loop() ? unfuse(step.body, budget) : recipes_.steps(recipe_of_[step.transition], budget),
           step.repeat);
  }
  return lifted;
}

// From the last opening to the first, since each must supply those after it too.
Steps Reduction::opened(Steps rest, Budget& budget) const {
  if (openings_.empty()) return rest;
  const bool supplies = std::ranges::any_of(openings_, [](const Opening& opening) { return opening.place != kNone; });
  Marking needed(original_.places());
  if (supplies) add_to(needed, summary(original_.actions, rest).pre);
  std::vector<std::pair<Steps, Integer>> words;
  for (auto opening = openings_.rbegin(); opening != openings_.rend(); ++opening) {
    const auto& [recipe, place, tokens] = *opening;
    if (place != kNone && needed[place] <= tokens) continue;
    auto& [word, times] = words.emplace_back(recipes_.steps(recipe, budget), 1);
    if (!supplies) continue;
    const Action once = summary(original_.actions, word);
    if (place != kNone) times = ceil_div(needed[place] - tokens, entry(once.effect, place));
    const Action all = once.repeated(times);
    for (const auto& [p, change] : all.effect) needed[p] = std::max<Integer>(needed[p] - change, 0);
    for (const auto& [p, least] : all.pre) needed[p] = std::max(needed[p], least);
  }
  Steps whole;
  for (; !words.empty(); words.pop_back()) append(whole, std::move(words.back().first), words.back().second);
  append(whole, std::move(rest));
  return whole;
}

Witness Reduction::lift(const Witness& witness, Budget& budget) const {
  Witness lifted{original_.initial, opened(unfuse(witness.steps, budget), budget)};
  for (const Index p : system.open) lifted.source[places[p]] += witness.source[p] - system.initial[p];
  if (original_.open.size() != system.open.size()) {
    const Terms needed = summary(original_.actions, lifted.steps).pre;
    for (const Index p : original_.open) lifted.source[p] = std::max(lifted.source[p], entry(needed, p));
  }
  return earlier_ ? earlier_->lift(lifted, budget) : lifted;
}

}  // namespace vasco::reduce
