#include "questions/properties/words.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace vasco::properties {
namespace {

// Both searches are quadratic, so longer words stay as they are.
constexpr int kLongestWord = 200;

void spell(const Steps& steps, std::vector<Index>& word) {
  for (const Step& step : steps) {
    for (Integer round = 0; round < step.repeat; round += 1) {
      if (!step.is_loop()) word.push_back(step.transition);
      spell(step.body, word);
    }
  }
}

}  // namespace

Steps trimmed(const System& system, Steps word, const std::function<bool(const Action&)>& serves, Budget& budget) {
  if (length(word) > kLongestWord) return word;
  std::vector<Index> letters;
  spell(word, letters);
  std::vector<Action> prefixes(1);
  for (const Index t : letters) prefixes.push_back(prefixes.back().then(system.actions[t]));
  std::size_t end = 0;
  while (end < letters.size() && !serves(prefixes[end])) ++end;
  std::vector<Index> kept;
  Action rest;
  while (end-- > 0) {
    budget.tick(100 + 50 * prefixes[end].pre.size());
    if (serves(prefixes[end].then(rest))) continue;
    rest = system.actions[letters[end]].then(rest);
    kept.push_back(letters[end]);
  }
  std::ranges::reverse(kept);
  return compressed(kept);
}

Steps with_least_need(const System& system, const Action& first, const Steps& word, Budget& budget) {
  if (length(word) > kLongestWord) return word;
  std::vector<Index> left;
  spell(word, left);
  const Terms old_need = first.then(summary(system.actions, word)).pre;
  const auto is_within_old = [&](const Term& term) { return term.value <= entry(old_need, term.index); };
  std::vector<Index> ordered;
  for (Action done = first; !left.empty();) {
    const auto cost = [&](Index t) {
      budget.tick(50 + 20 * done.pre.size());
      const Terms need = done.before(system.actions[t].pre);
      Integer total;
      for (const Term& term : need) total += term.value;
      return std::pair(!std::ranges::all_of(need, is_within_old), total);
    };
    const auto next = std::ranges::min_element(left, {}, cost);
    if (cost(*next).first) return word;
    done = done.then(system.actions[*next]);
    ordered.push_back(*next);
    left.erase(next);
  }
  return compressed(ordered);
}

std::vector<Index> search_towards(checker::MarkingGraph& graph, const Terms& target, std::size_t most_states) {
  std::vector<Integer> distances;
  const auto is_nearer = [&](Index a, Index b) { return std::tie(distances[a], a) < std::tie(distances[b], b); };
  std::set<Index, decltype(is_nearer)> open(is_nearer);
  for (bool has_arrived = false;;) {
    while (distances.size() < graph.size()) {
      Integer distance;
      for (const Term& gap : combined(graph.tokens_at(count(distances)), target, -1)) distance += abs(gap.value);
      has_arrived = has_arrived || distance.is_zero();
      distances.push_back(std::move(distance));
      open.insert(count(distances) - 1);
    }
    if (has_arrived || open.empty() || graph.size() >= most_states) break;
    graph.visit(open.extract(open.begin()).value());
    for (const Index t : graph.enabled()) graph.fire(t);
  }
  std::vector<Index> states(graph.size());
  std::iota(states.begin(), states.end(), 0);
  std::ranges::sort(states, is_nearer);
  return states;
}

}  // namespace vasco::properties
