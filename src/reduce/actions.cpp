// Rules that drop actions.
#include <algorithm>

#include "reduce/draft.hpp"

namespace vasco::reduce {
namespace {

// The places that may rise above their start, and for each action the number of places that keep it from firing.
std::vector<char> growing_places(Draft& draft, std::vector<Index>& blockers) {
  std::vector<char> grows(draft.places());
  std::vector<Index> fresh;
  const auto raise = [&](Index p) {
    if (std::exchange(grows[p], 1) == 0) fresh.push_back(p);
  };
  const auto fire = [&](Index t) {
    for (const auto& [p, change] : draft.actions[t].effect) {
      if (change > 0) raise(p);
    }
  };
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (draft.dropped[t] != 0) continue;
    draft.budget.tick(10 + 2 * draft.actions[t].pre.size());
    for (const auto& [p, needed] : draft.actions[t].pre) blockers[t] += needed > draft.initial[p] ? 1 : 0;
    if (blockers[t] == 0) fire(t);
  }
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.open[p]) raise(p);
  }
  while (!fresh.empty()) {
    const Index p = fresh.back();
    fresh.pop_back();
    for (const Use& use : draft.users(p)) {
      if (use.pre > draft.initial[p] && --blockers[use.action] == 0) fire(use.action);
    }
  }
  return grows;
}

}  // namespace

// Drops the actions that wait for tokens that never come, and simplifies the goals by the places that cannot rise or
// fall.
void apply_bounds(Draft& draft) {
  const std::size_t size = draft.size;
  std::vector<Index> blockers(draft.actions.size());
  const std::vector<char> grows = growing_places(draft, blockers);
  std::vector<char> falls(draft.places());
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (blockers[t] > 0) draft.drop(t);
    if (draft.dropped[t] != 0) continue;
    for (const auto& [p, change] : draft.actions[t].effect) {
      if (change < 0) falls[p] = 1;
    }
  }
  Box box;
  std::vector<Index> capped;
  for (Index p = 0; p < draft.places(); ++p) {
    if (grows[p] == 0 && draft.forgotten[p] == 0) capped.push_back(p);
    if (draft.is_observed(p))
      box.push_back({p, falls[p] != 0 ? 0 : draft.initial[p], grows[p] != 0 ? OmegaNumber() : draft.initial[p]});
  }
  draft.simplify_goals(box);
  if (draft.size != size || !box.empty()) draft.note("bounds", Json::of(capped));
}

// An action is useful if it moves a place in a direction that a goal wants, or feeds a useful action.
void drop_useless_actions(Draft& draft) {
  std::vector<char> useful(draft.actions.size());
  std::vector<char> needed = draft.wants_more;
  std::vector<Index> open;
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.is_observed(p)) open.push_back(p);
  }
  while (!open.empty()) {
    const Index p = open.back();
    open.pop_back();
    for (const Use& use : draft.users(p)) {
      const Index t = use.action;
      if (useful[t] != 0) continue;
      const int sign = use.effect.sign();
      if (sign == 0 || (sign > 0 ? needed : draft.wants_fewer)[p] == 0) continue;
      useful[t] = 1;
      for (const Term& arc : draft.actions[t].pre) {
        if (std::exchange(needed[arc.index], 1) == 0) open.push_back(arc.index);
      }
    }
  }
  std::vector<Index> useless;
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (useful[t] == 0 && draft.dropped[t] == 0) useless.push_back(t);
  }
  for (const Index t : useless) draft.drop(t);
  if (!useless.empty()) draft.note("useless", Json::of(useless));
}

// Of two actions with one effect, the one that needs more is never needed.
void drop_subsumed_actions(Draft& draft) {
  constexpr std::size_t kMostRivals = 24;
  std::vector<std::pair<std::size_t, Index>> by_effect;
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (draft.dropped[t] == 0) by_effect.emplace_back(TermsHash()(draft.actions[t].effect), t);
  }
  draft.budget.tick(30 * by_effect.size());
  std::ranges::sort(by_effect);
  const auto drop_if_subsumed = [&](Index t, Index by) {
    const Action& action = draft.actions[t];
    const Action& other = draft.actions[by];
    draft.budget.tick(15);
    if (draft.dropped[t] != 0 || draft.dropped[by] != 0 || action.effect != other.effect ||
        std::ranges::any_of(other.pre, [&](const Term& arc) { return arc.value > entry(action.pre, arc.index); })) {
      return;
    }
    draft.drop(t);
    draft.note("subsumed", t, by);
  };
  for (std::size_t i = 0; i < by_effect.size(); ++i) {
    for (std::size_t j = i + 1;
         j < std::min(by_effect.size(), i + kMostRivals) && by_effect[j].first == by_effect[i].first; ++j) {
      drop_if_subsumed(by_effect[j].second, by_effect[i].second);
      drop_if_subsumed(by_effect[i].second, by_effect[j].second);
    }
  }
}

}  // namespace vasco::reduce
