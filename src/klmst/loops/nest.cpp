// Given how often to take each edge, always take the most preferred one that can be taken.
// Preferences are fixed for an attempt, so the walk falls into periods, which the Trail repeats in one step.
// As in Fleury's algorithm, the last use of an edge waits until it cuts no other edge off.
#include <algorithm>

#include "klmst/loops/loops.hpp"
#include "klmst/loops/trail.hpp"

namespace vasco::klmst {
namespace {

// Whether the rest of the counts can still be reached after the last use of the passage.
bool may_leave_by(Index passage, const Errand& errand, const Adjacency& leaving, const Marking& left, Budget& budget) {
  const Passage& last = errand.passages[passage];
  const auto is_other = [&](Index e) { return e != passage && left[e] > 0; };
  if (last.from == last.to || left[passage] > 1 || std::ranges::none_of(leaving[last.from], is_other)) return true;
  std::vector<bool> seen(errand.nodes);
  seen[last.to] = true;
  for (std::vector<Index> open{last.to}; !open.empty() && !seen[last.from];) {
    const Index node = open.back();
    open.pop_back();
    budget.tick(5 + 2 * leaving[node].size());
    for (const Index e : leaving[node]) {
      const Index head = errand.passages[e].to;
      if (!is_other(e) || seen[head]) continue;
      seen[head] = true;
      open.push_back(head);
    }
  }
  return seen[last.from];
}

}  // namespace

std::optional<Steps> nest_loops(const Errand& errand, std::size_t attempt, std::size_t most_strides, Random& random,
                                Budget& budget) {
  Trail trail(errand, std::nullopt, budget);
  const Adjacency leaving = preferences(errand, trail.left(), attempt > 1, random);
  const auto is_possible = [&](Index e) {
    budget.tick(5);
    return trail.can_take(e) && may_leave_by(e, errand, leaving, trail.left(), budget);
  };
  for (std::size_t step = 0; step < most_strides; ++step) {
    const std::vector<Index>& options = leaving[trail.node()];
    const auto next = std::ranges::find_if(options, is_possible);
    if (next == options.end()) break;
    trail.take(*next);
    if (attempt % 2 == 0) trail.repeat_if_ample();
  }
  return std::ranges::all_of(trail.left(), &Integer::is_zero) ? std::optional(trail.steps()) : std::nullopt;
}

}  // namespace vasco::klmst
