// Rules that forget places which never keep an action from firing.
#include <algorithm>
#include <unordered_map>

#include "reduce/draft.hpp"

namespace vasco::reduce {
namespace {

void forget_place(Draft& draft, Index place) {
  draft.forget(place);
  draft.note("forget", place);
}

}  // namespace

// A place that never falls below what is asked of it, or that may start as high as a run needs.
void forget_idle_places(Draft& draft) {
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.forgotten[p] != 0 || draft.is_observed(p)) continue;
    const auto is_served = [&](const Use& use) { return use.effect >= 0 && use.pre <= draft.initial[p]; };
    if (draft.open[p] || std::ranges::all_of(draft.users(p), is_served)) forget_place(draft, p);
  }
}

// An action that needs nothing, and does the goals no harm, can give its places all that a run needs before the run
// starts. That may leave another action without needs.
void forget_supplied_places(Draft& draft) {
  std::vector<Index> suppliers;
  const auto consider = [&](Index t) {
    const auto& [pre, effect] = draft.actions[t];
    if (draft.dropped[t] == 0 && pre.empty() && draft.is_harmless(effect, 1)) suppliers.push_back(t);
  };
  draft.budget.tick(2 * draft.actions.size());
  for (Index t = 0; t < draft.actions.size(); ++t) consider(t);
  while (!suppliers.empty()) {
    const Index supplier = suppliers.back();
    suppliers.pop_back();
    for (const Term& arc : Terms(draft.actions[supplier].effect)) {
      if (draft.is_observed(arc.index) || draft.open[arc.index]) continue;
      const std::vector<Use> users = draft.users(arc.index);
      draft.openings.push_back({draft.recipe_of[supplier], arc.index, draft.initial[arc.index]});
      forget_place(draft, arc.index);
      for (const Use& use : users) {
        if (use.pre > 0) consider(use.action);
      }
    }
  }
}

// Of two places with the same arcs, the one with more tokens.
void forget_parallel_places(Draft& draft) {
  std::unordered_map<Terms, Index, TermsHash> by_arcs;
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.forgotten[p] != 0 || draft.open[p]) continue;
    Terms arcs;
    arcs.reserve(2 * draft.users(p).size());
    for (const Use& use : draft.users(p)) arcs.insert(arcs.end(), {{use.action, use.pre}, {use.action, use.effect}});
    Index& kept = by_arcs.try_emplace(std::move(arcs), p).first->second;
    if (kept == p) continue;
    if (draft.initial[p] >= draft.initial[kept] && !draft.is_observed(p)) {
      forget_place(draft, p);
    } else if (draft.initial[kept] >= draft.initial[p] && !draft.is_observed(kept)) {
      forget_place(draft, std::exchange(kept, p));
    }
  }
}

}  // namespace vasco::reduce
