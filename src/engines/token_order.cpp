#include "engines/token_order.hpp"

#include <algorithm>

namespace vasco::engines {

std::vector<Index> actions_in_token_order(const System& system, Budget& budget) {
  std::vector<std::vector<Index>> waiting(system.places());
  std::vector<Index> missing(system.actions.size());
  std::vector<Index> order;
  for (Index t = 0; t < system.actions.size(); ++t) {
    for (const auto& [p, need] : system.actions[t].pre) {
      if (need <= system.initial[p] || std::ranges::binary_search(system.open, p)) continue;
      waiting[p].push_back(t);
      ++missing[t];
    }
    if (missing[t] == 0) order.push_back(t);
    budget.tick(5 + 5 * system.actions[t].pre.size());
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const auto& [p, change] : system.actions[order[next]].effect) {
      if (change < 0) continue;
      budget.tick(5 + waiting[p].size());
      for (const Index t : std::exchange(waiting[p], {})) {
        if (--missing[t] == 0) order.push_back(t);
      }
    }
  }
  return order;
}

}  // namespace vasco::engines
