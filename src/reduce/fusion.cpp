// Agglomeration (Berthelot 1986; Thierry-Mieg 2020): a place that only passes tokens on is replaced by actions that
// fire a producer and a consumer in a row.
#include <algorithm>

#include "reduce/draft.hpp"

namespace vasco::reduce {
namespace {

// Long chains would otherwise build ever wider actions.
constexpr std::size_t kMostArcs = 64;

void fuse_at(Draft& draft, Index p) {
  std::vector<Index> producers;
  std::vector<Index> consumers;
  bool can_hasten = true;
  bool can_delay = true;
  for (const auto& [t, taken, change] : draft.users(p)) {
    const Action& action = draft.actions[t];
    if (2 * taken + change != 1 || action.effect.size() > kMostArcs) return;
    if (taken > 0) {
      can_hasten = can_hasten && action.pre.size() == 1 && draft.is_harmless(action.effect, 1);
    } else {
      can_delay = can_delay && action.post().size() == 1 && draft.is_harmless(action.effect, -1);
    }
    if (!can_hasten && !can_delay) return;
    (taken > 0 ? consumers : producers).push_back(t);
  }
  if (consumers.empty() || producers.size() * consumers.size() > producers.size() + consumers.size()) return;
  for (const std::vector<Index>* side : {&producers, &consumers}) {
    for (const Index t : *side) draft.drop(t);
  }
  for (const Index producer : producers) {
    for (const Index consumer : consumers) draft.add_fusion(producer, consumer);
  }
  draft.forget(p);
  draft.note(can_hasten ? "hasten" : "delay", p);
}

}  // namespace

void fuse_actions(Draft& draft) {
  for (Index p = 0; p < draft.places(); ++p) {
    if (draft.forgotten[p] == 0 && !draft.is_observed(p) && !draft.open[p] && draft.initial[p].is_zero())
      fuse_at(draft, p);
  }
}

}  // namespace vasco::reduce
