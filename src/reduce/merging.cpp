// Places between which a token can move freely become one place (Thierry-Mieg 2020).
//
// That only adds runs. It adds no way to the goal, which does not tell them apart: let the tokens rest on one of the
// places, and have each action fetch those that it needs from there and take back those that it gives.
#include <algorithm>

#include "model/components.hpp"
#include "reduce/draft.hpp"

namespace vasco::reduce {
namespace {

// An arc of several tokens repeats a way. Runs stay this shallow, so that they can be written and read.
constexpr Index kDeepestRecipe = 8;

struct Move {
  Index from = 0;
  Index to = 0;
  Index action = 0;
};

std::vector<Move> free_moves(const Draft& draft) {
  const auto is_free = [&](Index p) { return !draft.is_observed(p) && !draft.open[p]; };
  std::vector<Move> moves;
  draft.budget.tick(3 * draft.actions.size());
  for (Index t = 0; t < draft.actions.size(); ++t) {
    const auto& [pre, effect] = draft.actions[t];
    if (draft.dropped[t] != 0 || pre.size() != 1 || effect.size() != 2 || pre[0].value != 1) continue;
    const Term& gain = effect[effect[0].index == pre[0].index ? 1 : 0];
    if (gain.value == 1 && entry(effect, pre[0].index) == -1 && is_free(pre[0].index) && is_free(gain.index) &&
        draft.recipes.depth(draft.recipe_of[t]) < kDeepestRecipe) {
      moves.push_back({pre[0].index, gain.index, t});
    }
  }
  return moves;
}

// By place: the recipe of a shortest way from the root of its component, or else to it.
std::vector<Index> ways(Draft& draft, const std::vector<Move>& moves, std::vector<Index> queue, bool from_root) {
  std::vector<std::vector<const Move*>> onward(draft.places());
  for (const Move& move : moves) onward[from_root ? move.from : move.to].push_back(&move);
  std::vector<Index> result(draft.places(), kNone);
  std::vector<bool> is_seen(draft.places());
  for (const Index root : queue) is_seen[root] = true;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Index way = result[queue[next]];
    for (const Move* move : onward[queue[next]]) {
      const Index other = from_root ? move->to : move->from;
      draft.budget.tick(10);
      if (is_seen[other]) continue;
      is_seen[queue.emplace_back(other)] = true;
      const Index step = draft.recipe_of[move->action];
      result[other] = from_root ? draft.recipes.then(way, step) : draft.recipes.then(step, way);
    }
  }
  return result;
}

Index along(Recipes& recipes, const std::vector<Index>& ways, const Terms& tokens) {
  Index word = kNone;
  for (const auto& [p, times] : tokens) word = recipes.then(word, recipes.repeated(ways[p], times));
  return word;
}

}  // namespace

void merge_places(Draft& draft) {
  std::vector<Move> moves = free_moves(draft);
  if (moves.size() < 2) return;
  Adjacency successors(draft.places());
  for (const Move& move : moves) successors[move.from].push_back(move.to);
  draft.budget.tick(30 * (successors.size() + moves.size()));
  const std::vector<Index> component = strong_components(successors);
  std::erase_if(moves, [&](const Move& move) { return component[move.from] != component[move.to]; });
  if (moves.empty()) return;

  std::vector<std::vector<Index>> members(draft.places());
  for (Index p = 0; p < draft.places(); ++p) members[component[p]].push_back(p);
  std::erase_if(members, [](const std::vector<Index>& places) { return places.size() < 2; });
  std::vector<Index> roots;
  for (const std::vector<Index>& places : members) roots.push_back(places[0]);
  const std::vector<Index> out = ways(draft, moves, roots, true);
  const std::vector<Index> back = ways(draft, moves, roots, false);

  draft.openings.push_back({along(draft.recipes, back, sparse(draft.initial))});
  for (Index t = 0; t < draft.actions.size(); ++t) {
    if (draft.dropped[t] != 0) continue;
    const Action& action = draft.actions[t];
    draft.budget.tick(30 + 10 * action.effect.size());
    const Index fetch = draft.recipes.then(along(draft.recipes, out, action.pre), draft.recipe_of[t]);
    draft.recipe_of[t] = draft.recipes.then(fetch, along(draft.recipes, back, action.post()));
  }
  for (const std::vector<Index>& places : members) {
    draft.merge(places);
    draft.note("merge", Json::of(places));
  }
}

}  // namespace vasco::reduce
