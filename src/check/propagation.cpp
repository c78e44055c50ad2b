#include "check/propagation.hpp"

#include <algorithm>

namespace vasco::checker {

Propagation::Propagation(Index variables, Budget& budget)
    : budget_(budget), lows_(2 * std::size_t{variables}), watchers_(lows_.size()), sums_at_(lows_.size()) {}

bool Propagation::assume(const Literal& literal) {
  if (holds(literal)) return true;
  if (holds(!literal)) return false;
  trail_.emplace_back(literal.side, std::exchange(lows_[literal.side], literal.least));
  return true;
}

bool Propagation::visit_cubes(Index side) {
  budget_.tick(5 + 5 * watchers_[side].size());
  for (std::size_t i = 0; i < watchers_[side].size();) {
    const Index number = watchers_[side][i];
    Cube& cube = cubes_[number];
    if (cube[0].side == side && holds(cube[0])) std::swap(cube[0], cube[1]);
    if (cube[1].side != side || !holds(cube[1])) {
      ++i;
      continue;
    }
    const auto open = std::find_if(cube.begin() + 2, cube.end(), [&](const Literal& other) { return !holds(other); });
    if (open == cube.end()) {
      if (!assume(!cube[0])) return false;
      ++i;
      continue;
    }
    std::swap(cube[1], *open);
    watchers_[side][i] = watchers_[side].back();
    watchers_[side].pop_back();
    watchers_[cube[1].side].push_back(number);
  }
  return true;
}

bool Propagation::visit_sum(const Inequality& sum) {
  budget_.tick(5 * sum.terms.size());
  Integer room = sum.bound;
  for (const auto& [side, weight] : sum.terms) {
    const std::optional<Integer>& low = lows_[side];
    if (!low) return true;
    room -= weight * *low;
  }
  return room >= 0 && std::ranges::all_of(sum.terms, [&](const Term& term) {
           return term.value <= room || assume({opposite(term.index), -*lows_[term.index]});
         });
}

bool Propagation::propagate() {
  for (std::size_t next = 0; next < trail_.size() || !stale_sums_.empty();) {
    if (next < trail_.size()) {
      const Index side = trail_[next++].first;
      for (const Index sum : sums_at_[side]) {
        if (!is_stale_[sum]) stale_sums_.push_back(sum);
        is_stale_[sum] = true;
      }
      if (!visit_cubes(side)) return false;
      continue;
    }
    const Index sum = stale_sums_.back();
    stale_sums_.pop_back();
    is_stale_[sum] = false;
    if (!visit_sum(sums_[sum])) return false;
  }
  return true;
}

void Propagation::make_permanent(bool is_consistent) {
  is_contradictory_ = is_contradictory_ || !is_consistent || !propagate();
  trail_.clear();
}

void Propagation::exclude(Cube cube) {
  budget_.tick(50 + 10 * cube.size());
  std::erase_if(cube, [&](const Literal& literal) { return holds(literal); });
  std::sort(cube.begin(), cube.end());  // a literal that stood twice would never be the last one
  cube.erase(std::unique(cube.begin(), cube.end()), cube.end());
  if (cube.size() < 2) return make_permanent(!cube.empty() && assume(!cube[0]));
  watchers_[cube[0].side].push_back(count(cubes_));
  watchers_[cube[1].side].push_back(count(cubes_));
  cubes_.push_back(std::move(cube));
}

void Propagation::cap(Inequality sum) {
  for (const Term& term : sum.terms) sums_at_[term.index].push_back(count(sums_));
  is_stale_.push_back(false);
  make_permanent(visit_sum(sums_.emplace_back(std::move(sum))));
}

bool Propagation::refutes(const Cube& cube) {
  budget_.tick(20 + 5 * cube.size());
  const bool is_refuted = is_contradictory_ ||
                          !std::ranges::all_of(cube, [&](const Literal& literal) { return assume(literal); }) ||
                          !propagate();
  for (; !trail_.empty(); trail_.pop_back()) lows_[trail_.back().first] = std::move(trail_.back().second);
  for (; !stale_sums_.empty(); stale_sums_.pop_back()) is_stale_[stale_sums_.back()] = false;
  return is_refuted;
}

}  // namespace vasco::checker
