// Agglomeration (Berthelot 1986; Thierry-Mieg 2020): a place that only passes tokens on is replaced by actions that
// fire a producer and a consumer in a row.
//
// A run may end with tokens still on their way. If the goals want the place empty, none does. Otherwise it must do them
// no harm to fire the missing consumers at the end, or to leave out the spare producers.
#include <algorithm>

#include "model/box.hpp"
#include "reduce/draft.hpp"

namespace vasco::reduce {
namespace {

// Long chains would otherwise build ever wider actions.
constexpr std::size_t kMostArcs = 64;

enum class Fusion : std::uint8_t { none, hastened, delayed };

// It leaves the place without arcs.
Fusion fuse_at(Draft& draft, Index p, bool ends_empty) {
  if (draft.forgotten[p] != 0 || draft.open[p] || !draft.initial[p].is_zero()) return Fusion::none;
  std::vector<Index> producers;
  std::vector<Index> consumers;
  bool can_hasten = true;
  bool can_delay = true;
  for (const auto& [t, taken, change] : draft.users(p)) {
    const Action& action = draft.actions[t];
    if (2 * taken + change != 1 || action.effect.size() > kMostArcs) return Fusion::none;
    if (taken > 0) {
      can_hasten = can_hasten && action.pre.size() == 1 && (ends_empty || draft.is_harmless(action.effect, 1));
    } else {
      can_delay = can_delay && action.post().size() == 1 && (ends_empty || draft.is_harmless(action.effect, -1));
    }
    if (!can_hasten && !can_delay) return Fusion::none;
    (taken > 0 ? consumers : producers).push_back(t);
  }
  if ((consumers.empty() && !ends_empty) || producers.size() * consumers.size() > producers.size() + consumers.size())
    return Fusion::none;
  for (const std::vector<Index>* side : {&producers, &consumers}) {
    for (const Index t : *side) draft.drop(t);
  }
  for (const Index producer : producers) {
    for (const Index consumer : consumers) draft.add_fusion(producer, consumer);
  }
  return can_hasten ? Fusion::hastened : Fusion::delayed;
}

std::vector<Index> emptied_by_all(const Draft& draft) {
  for (const Formula& goal : draft.goals) draft.budget.tick(20 * goal.size());
  return emptied_places(draft.goals);
}

}  // namespace

void fuse_actions(Draft& draft) {
  for (Index p = 0; p < draft.places(); ++p) {
    const Fusion fusion = draft.is_observed(p) ? Fusion::none : fuse_at(draft, p, false);
    if (fusion == Fusion::none) continue;
    draft.forget(p);
    draft.note(fusion == Fusion::hastened ? "hasten" : "delay", p);
  }
}

void fuse_at_emptied_places(Draft& draft) {
  std::vector<Index> joined;
  Box empty;
  for (const Index p : emptied_by_all(draft)) {
    if (fuse_at(draft, p, true) == Fusion::none) continue;
    draft.forget(joined.emplace_back(p));
    empty.push_back({p, 0, 0});
  }
  if (joined.empty()) return;
  draft.simplify_goals(empty);
  draft.note("join", Json::of(joined));
}

// The only consumer of a place needs nothing else, so it may as well take the first tokens before all else. That leaves
// the place empty, for a fusion.
void advance_tokens(Draft& draft) {
  const std::vector<Index> emptied = emptied_by_all(draft);
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.forgotten[p] != 0 || draft.open[p] || draft.initial[p].is_zero()) continue;
    const std::vector<Use>& users = draft.users(p);
    const auto takes = [](const Use& use) { return use.pre > 0; };
    if (std::ranges::count_if(users, takes) != 1) continue;
    const auto& [t, taken, change] = *std::ranges::find_if(users, takes);
    const Action& action = draft.actions[t];
    if (taken != 1 || change != -1 || action.pre.size() != 1) continue;
    if (!std::ranges::binary_search(emptied, p) && !draft.is_harmless(action.effect, 1)) continue;
    const Integer times = draft.initial[p];
    add_to(draft.initial, action.effect, times);
    draft.openings.push_back({draft.recipes.repeated(draft.recipe_of[t], times)});
    draft.note("advance", p);
  }
}

}  // namespace vasco::reduce
