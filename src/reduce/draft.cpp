#include "reduce/draft.hpp"

#include <algorithm>

namespace vasco::reduce {

Draft::Draft(const System& from, std::vector<Formula> wanted, bool with_proof, Budget& meter)
    : initial(from.initial),
      open(from.places()),
      forgotten(from.places()),
      size(from.places()),
      budget(meter),
      with_proof_(with_proof),
      users_(from.places()) {
  for (const Index p : from.open) open[p] = true;
  actions.reserve(from.actions.size());
  for (Index t = 0; t < from.actions.size(); ++t) {
    actions.push_back(from.actions[t]);
    enrol(t);
  }
  set_goals(std::move(wanted));
}

void Draft::enrol(Index action) {
  const auto& [pre, effect] = actions[action];
  budget.tick(30 + 10 * (pre.size() + effect.size()));
  dropped.push_back(0);
  ++size;
  for (const auto& [p, needed] : pre) users_[p].push_back({action, needed, 0});
  for (const auto& [p, change] : effect) {
    if (users_[p].empty() || users_[p].back().action != action) users_[p].push_back({action, 0, 0});
    users_[p].back().effect = change;
  }
}

const std::vector<Use>& Draft::users(Index place) {
  budget.tick(4 + 2 * users_[place].size());
  std::erase_if(users_[place], [&](const Use& use) { return dropped[use.action] != 0; });
  return users_[place];
}

bool Draft::is_harmless(const Terms& effect, int sign) const {
  return std::ranges::none_of(
      effect, [&](const Term& arc) { return (arc.value.sign() == sign ? wants_fewer : wants_more)[arc.index] != 0; });
}

void Draft::set_goals(std::vector<Formula> wanted) {
  goals = std::move(wanted);
  wants_more.assign(places(), 0);
  wants_fewer.assign(places(), 0);
  for (const Formula& goal : goals) {
    budget.tick(4 * goal.size());
    for_each_atom(goal, [&](const Formula& atom) {
      for (const auto& [p, factor] : atom.terms()) (factor < 0 ? wants_more : wants_fewer)[p] = 1;
    });
  }
}

void Draft::drop(Index action) {
  dropped[action] = 1;
  --size;
}

void Draft::forget(Index place) {
  const auto is_on_place = [&](const Term& arc) { return arc.index == place; };
  for (const Use& use : users(place)) {
    std::erase_if(actions[use.action].pre, is_on_place);
    std::erase_if(actions[use.action].effect, is_on_place);
  }
  users_[place].clear();
  forgotten[place] = 1;
  --size;
}

void Draft::add_fusion(Index first, Index second) {
  actions.push_back(actions[first].then(actions[second]));
  fusions.emplace_back(first, second);
  budget.tick(20 * actions.back().effect.size());
  enrol(count(actions) - 1);
}

}  // namespace vasco::reduce
