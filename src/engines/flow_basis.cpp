// A basis of the flows, by sparse elimination. It starts with one vector for each place. An action that changes some of
// the vectors costs the shortest of them, which is first used to cancel the change in the others. So after each action
// the vectors span exactly the sums that no action so far changes.
#include <algorithm>

#include "engines/flows.hpp"

namespace vasco::engines {
namespace {

// The basis may have this many entries for each node and arc of the net.
constexpr std::size_t kMostFill = 20;

class Elimination {
 public:
  Elimination(const System& system, Budget& budget)
      : budget_(budget), columns_(system.places()), supports_(system.places()), changes_(system.places()) {
    for (Index p = 0; p < system.places(); ++p) {
      if (!std::ranges::binary_search(system.open, p)) add(p, p, 1);
    }
  }

  void keep_under(const Terms& effect) {
    Terms changed = changes_by(effect);
    if (changed.empty()) return;
    const auto cost = [&](const Term& term) { return std::pair(abs(term.value) != 1, supports_[term.index].size()); };
    std::iter_swap(std::ranges::min_element(changed, {}, cost), changed.rbegin());
    const Term pivot = changed.back();
    changed.pop_back();
    const Terms cancelling = take(pivot.index);
    for (const auto& [vector, change] : changed) {
      const Integer divisor = gcd(change, pivot.value) * pivot.value.sign();
      const Integer scale = pivot.value / divisor;
      if (scale != 1) {
        for (const auto& [p, weight] : take(vector)) add(vector, p, weight * scale);
      }
      for (const auto& [p, weight] : cancelling) add(vector, p, -weight * (change / divisor));
      if (scale != 1) {
        for (const auto& [p, weight] : tightened({take(vector), 0}).terms) add(vector, p, weight);
      }
    }
  }

  /// Removes the vector, and returns it.
  Terms take(Index vector) {
    Terms terms;
    for (const Index p : std::exchange(supports_[vector], {})) {
      const auto found = find(vector, p);
      if (found == columns_[p].end()) continue;
      terms.push_back({p, found->value});
      erase(p, found);
    }
    return normalised(std::move(terms));
  }

  std::size_t entries = 0;

 private:
  Terms changes_by(const Terms& effect) {
    Terms changed;
    for (const auto& [p, change] : effect) {
      budget_.tick(3 + 3 * columns_[p].size());
      for (const auto& [vector, weight] : columns_[p]) {
        if (changes_[vector].is_zero()) changed.push_back({vector, 0});
        changes_[vector] += weight * change;
      }
    }
    for (Term& term : changed) term.value = std::exchange(changes_[term.index], 0);
    std::erase_if(changed, [](const Term& term) { return term.value.is_zero(); });
    return changed;
  }

  Terms::iterator find(Index vector, Index p) {
    budget_.tick(20 + columns_[p].size());
    return std::ranges::find(columns_[p], vector, &Term::index);
  }

  void erase(Index p, Terms::iterator entry) {
    std::swap(*entry, columns_[p].back());
    columns_[p].pop_back();
    --entries;
  }

  void add(Index vector, Index p, const Integer& weight) {
    const auto found = find(vector, p);
    if (found == columns_[p].end()) {
      columns_[p].push_back({vector, weight});
      supports_[vector].push_back(p);
      ++entries;
    } else if ((found->value += weight).is_zero()) {
      erase(p, found);
    }
  }

  Budget& budget_;
  std::vector<Terms> columns_;                // by place: its weight in each vector, in any order
  std::vector<std::vector<Index>> supports_;  // by vector: the places that it has had
  Marking changes_;                           // by vector; zero between actions
};

}  // namespace

std::optional<std::vector<Terms>> flows_of(const System& system, Budget& budget) {
  const std::size_t most_entries = kMostFill * system.size();
  std::vector<const Terms*> effects;
  for (const Action& action : system.actions) effects.push_back(&action.effect);
  std::ranges::stable_sort(effects, [&](const Terms* a, const Terms* b) {  // narrow ones fill least
    budget.tick(4);
    return a->size() < b->size();
  });
  Elimination elimination(system, budget);
  for (const Terms* effect : effects) {
    elimination.keep_under(*effect);
    if (elimination.entries > most_entries) return std::nullopt;
  }
  std::vector<Terms> flows;
  for (Index vector = 0; vector < system.places(); ++vector) {
    if (Terms flow = elimination.take(vector); !flow.empty()) flows.push_back(tightened({std::move(flow), 0}).terms);
  }
  return flows;
}

}  // namespace vasco::engines
