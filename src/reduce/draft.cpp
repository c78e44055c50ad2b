#include "reduce/draft.hpp"

#include <algorithm>

namespace vasco::reduce {

Draft::Draft(const System& from, std::vector<Formula> wanted, bool with_proof, Budget& meter)
    : initial(from.initial),
      open(from.places()),
      forgotten(from.places()),
      recipes(count(from.actions)),
      size(from.places()),
      budget(meter),
      with_proof_(with_proof),
      users_(from.places()) {
  for (const Index p : from.open) open[p] = true;
  actions.reserve(from.actions.size());
  for (Index t = 0; t < from.actions.size(); ++t) {
    actions.push_back(from.actions[t]);
    enrol(t, t);
  }
  set_goals(std::move(wanted));
}

void Draft::enrol(Index action, Index recipe) {
  const auto& [pre, effect] = actions[action];
  budget.tick(30 + 10 * (pre.size() + effect.size()));
  dropped.push_back(0);
  recipe_of.push_back(recipe);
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

void Draft::simplify_goals(const Box& box) {
  std::vector<Formula> simpler;
  for (const Formula& goal : goals) {
    budget.tick(100 * goal.size());
    simpler.push_back(simplified(goal, box));
  }
  set_goals(std::move(simpler));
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

void Draft::merge(const std::vector<Index>& merged) {
  const Index root = merged[0];
  std::vector<Index> touched;
  for (const Index p : merged) {
    for (const Use& use : users(p)) touched.push_back(use.action);
    users_[p].clear();
    if (p == root) continue;
    initial[root] += std::exchange(initial[p], 0);
    forget(p);
  }
  std::ranges::sort(touched);
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  for (const Index t : touched) {
    auto& [pre, effect] = actions[t];
    budget.tick(50 + 20 * (pre.size() + effect.size()));
    pre = gathered(std::move(pre), merged);
    effect = gathered(std::move(effect), merged);
    users_[root].push_back({t, entry(pre, root), entry(effect, root)});
  }
}

void Draft::add_fusion(Index first, Index second) {
  actions.push_back(actions[first].then(actions[second]));
  budget.tick(20 * actions.back().effect.size());
  enrol(count(actions) - 1, recipes.then(recipe_of[first], recipe_of[second]));
}

}  // namespace vasco::reduce
