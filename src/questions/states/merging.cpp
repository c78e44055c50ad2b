#include "questions/states/merging.hpp"

#include <algorithm>
#include <numeric>

#include "engines/diagram/grouping.hpp"
#include "model/components.hpp"

namespace vasco::census {
namespace {

// The place that a shift takes from, or kNone.
Index shifted_from(const Action& action, const std::vector<bool>& may_merge) {
  const auto is_unit = [&](const Term& arc) { return abs(arc.value) == 1 && may_merge[arc.index]; };
  const bool is_shift = action.pre.size() == 1 && is_unit(action.pre[0]) && action.effect.size() == 2 &&
                        std::ranges::all_of(action.effect, is_unit) && action.effect[0].value != action.effect[1].value;
  return is_shift ? action.pre[0].index : kNone;
}

// An edge for each shift, and one back from each place that may leave its tokens behind. Once the latter have merged,
// what is left of a component is cycles of shifts.
Adjacency merging_graph(const System& system, const std::vector<bool>& may_merge, Budget& budget) {
  Adjacency successors(system.places());
  std::vector<Index> feeders(system.places(), kNone);
  std::vector<bool> has_other_tokens(system.places());
  for (const Action& action : system.actions) {
    budget.tick(30 + 5 * action.effect.size());
    const Index from = shifted_from(action, may_merge);
    for (const Term& arc : action.post()) {
      if (from != kNone) successors[from].push_back(arc.index);
      const Index before = std::exchange(feeders[arc.index], from);
      if (from == kNone || (before != kNone && before != from)) has_other_tokens[arc.index] = true;
    }
  }
  for (Index p = 0; p < system.places(); ++p) {
    if (feeders[p] != kNone && !has_other_tokens[p] && system.initial[p] == 0) successors[p].push_back(feeders[p]);
  }
  return successors;
}

// The components, numbered in the order of their first places.
std::vector<Index> in_order(std::vector<Index> components, Index& size) {
  std::vector<Index> numbers(components.size(), kNone);
  size = 0;
  for (Index& component : components) {
    if (numbers[component] == kNone) numbers[component] = size++;
    component = numbers[component];
  }
  return components;
}

}  // namespace

Terms merged_terms(Terms terms, const std::vector<Index>& image) {
  for (Term& term : terms) term.index = image[term.index];
  return normalised(std::move(terms));
}

Merged merged(const System& system, std::vector<bool> may_merge, Budget& budget) {
  constexpr int kMostRounds = 40;
  Merged result{engines::diagram::essential(system, budget), std::vector<Index>(system.places()), {}};
  std::iota(result.image.begin(), result.image.end(), 0);
  for (int round = 0; round < kMostRounds; ++round) {
    Index places = 0;
    const std::vector<Index> image =
        in_order(strong_components(merging_graph(result.system, may_merge, budget)), places);
    if (places == image.size()) break;
    System next;
    next.initial.resize(places);
    std::vector<bool> may_merge_next(places);
    for (Index p = 0; p < image.size(); ++p) {
      next.initial[image[p]] += result.system.initial[p];
      may_merge_next[image[p]] = may_merge[p];
    }
    for (Action& action : result.system.actions) {
      budget.tick(30 + 10 * action.effect.size());
      next.actions.push_back(
          {merged_terms(std::move(action.pre), image), merged_terms(std::move(action.effect), image)});
    }
    result.system = engines::diagram::essential(next, budget);
    may_merge = std::move(may_merge_next);
    for (Index& place : result.image) place = image[place];
  }
  result.widths.resize(result.system.places());
  for (const Index place : result.image) ++result.widths[place];
  return result;
}

}  // namespace vasco::census
