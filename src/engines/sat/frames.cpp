#include "engines/sat/frames.hpp"

#include <algorithm>

namespace vasco::engines::sat {
namespace {

// The solver is made anew when it has this many stale clauses, and as many as it has lemmas.
constexpr std::size_t kStaleClauses = 3000;
// To drop a literal, so many cubes that stand in the way may be made lemmas (Hassan, Bradley and Somenzi 2013).
constexpr int kMostDigressions = 1;
// Widening ends after so many literals in a row could not be dropped.
constexpr int kMostFailures = 5;

// Whether each marking of `inner` is in `outer`.
bool is_within(const Cube& inner, const Cube& outer) {
  auto own = inner.begin();
  return outer.size() <= inner.size() && std::ranges::all_of(outer, [&](const Literal& literal) {
           while (own != inner.end() && own->side < literal.side) ++own;
           return own != inner.end() && own->side == literal.side && own->least >= literal.least;
         });
}

}  // namespace

Frames::Frames(const CubeSpace& space, LinearFacts& facts, Budget& budget)
    : space_(space), facts_(facts), budget_(budget), lemmas_(2), uses_(space.raisers.size()) {
  renew_solver();
}

void Frames::renew_solver() {
  solver_ = std::make_unique<CubeSolver>(space_, facts_, budget_);
  switches_.assign(1, 0);
  clauses_ = 0;
  for (Index level = 1; level <= top(); ++level) {
    switches_.push_back(solver_->new_switch(switches_.back()));
    for (const Cube& lemma : lemmas_[level]) solver_->exclude(lemma, switches_[level]);
    clauses_ += lemmas_[level].size();
  }
}

bool Frames::holds_at_start(const Cube& cube) const {
  return std::ranges::all_of(cube, [&](const Literal& literal) { return space_.holds_at_start(literal); });
}

Cube Frames::tidied(Cube cube) const {
  budget_.tick(20 + 20 * cube.size());
  std::erase_if(cube, [&](const Literal& literal) { return facts_.floors[literal.side] >= literal.least; });
  std::sort(cube.rbegin(), cube.rend());
  cube.erase(std::unique(cube.begin(), cube.end(), [](const auto& a, const auto& b) { return a.side == b.side; }),
             cube.end());
  std::reverse(cube.begin(), cube.end());
  return cube;
}

Cube Frames::before(Index action, const Cube& cube) const { return tidied(space_.before(action, cube)); }

// A disjunction takes a part that the cube has already, if it can.
void Frames::add_implicant(const Literal& part, Cube& cube) {
  const Index variable = checker::variable_of(part.side);
  if (variable < space_.counters()) {
    if (std::ranges::find(cube, part) == cube.end()) cube.push_back(part);
    return budget_.tick(cube.size());
  }
  const auto& [is_all, parts] = space_.junctions[variable - space_.counters()];
  budget_.tick(parts.size() * (10 + cube.size()));
  if (!is_all && std::ranges::find_first_of(parts, cube) != parts.end()) return;
  for (const Literal& inner : parts) {
    if (!solver_->is_true(inner)) continue;
    add_implicant(inner, cube);
    if (!is_all) return;
  }
}

std::optional<Cube> Frames::goal_cube() {
  if (!solver_->is_possible({space_.goal}, switches_[top()])) return std::nullopt;
  Cube cube;
  add_implicant(space_.goal, cube);
  return tidied(std::move(cube));
}

bool Frames::meets(Index level, const Cube& cube) { return solver_->is_possible(cube, switches_[level]); }

std::optional<std::vector<Index>> Frames::reasons_against(const Cube& cube, Index level) {
  budget_.tick(50 + 20 * cube.size());
  if (level == 0) {
    for (Index i = 0; i < cube.size(); ++i) {
      if (!space_.holds_at_start(cube[i])) return std::vector{i};
    }
    return std::nullopt;
  }
  if (meets(level, cube)) return std::nullopt;
  std::vector<Index> reasons;
  for (Index i = 0; i < cube.size(); ++i) {
    if (solver_->is_blamed(i)) reasons.push_back(i);
  }
  return reasons;
}

// The needed literals grow from one that is false at the start. Only the actions that raise one of them matter. They
// stand first in the cube, so that the solver blames them rather than others.
std::optional<Index> Frames::way_into(Cube& cube, Index level) {
  Cube ordered = cube;
  const auto cost = [&](const Literal& literal) {
    return std::pair(space_.holds_at_start(literal), space_.raisers[literal.side].size());
  };
  std::swap(ordered[0], *std::ranges::min_element(ordered, {}, cost));
  std::size_t needed = 1;
  for (std::size_t next = 0; next < needed; ++next) {
    for (const Term& raiser : space_.raisers[ordered[next].side]) {
      const Cube entrance = space_.entrance(ordered, ordered[next], raiser.index);
      const std::optional<std::vector<Index>> reasons = reasons_against(entrance, level - 1);
      if (!reasons) return raiser.index;
      const std::size_t first_own = entrance.size() - ordered.size();
      for (const Index position : *reasons) {
        if (position >= first_own + needed) std::swap(ordered[needed++], ordered[position - first_own]);
      }
    }
  }
  ordered.resize(needed);
  cube = tidied(std::move(ordered));
  return std::nullopt;
}

bool Frames::shut_out(Cube& cube, Index level, bool may_digress) {
  if (holds_at_start(cube)) return false;
  for (int digressions = 0;; ++digressions) {
    const std::optional<Index> action = way_into(cube, level);
    if (!action) return true;
    if (!may_digress || level < 2 || digressions == kMostDigressions) return false;
    Cube obstacle = before(*action, cube);
    if (!shut_out(obstacle, level - 1, false)) return false;
    learn(std::move(obstacle), level - 1, false);
  }
}

// Literals that few lemmas have are tried first.
void Frames::widen(Cube& cube, Index level, bool may_digress) {
  Cube candidates = cube;
  std::ranges::stable_sort(candidates, {}, [&](const Literal& literal) { return uses_[literal.side]; });
  int failures = 0;
  for (const Literal& literal : candidates) {
    Cube wider = cube;
    if (std::erase(wider, literal) == 0) continue;
    if (shut_out(wider, level, may_digress)) {
      cube = std::move(wider);
      failures = 0;
    } else if (++failures == kMostFailures) {
      return;
    }
  }
}

Index Frames::learn(Cube cube, Index level, bool may_digress) {
  widen(cube, level, may_digress);
  while (level < top() && !way_into(cube, level + 1)) ++level;
  for (const Literal& literal : cube) ++uses_[literal.side];
  add_lemma(std::move(cube), level);
  return level;
}

void Frames::add_lemma(Cube cube, Index level) {
  std::size_t lemmas = 0;
  for (Index below = 1; below <= top(); ++below) {
    if (below <= level) std::erase_if(lemmas_[below], [&](const Cube& lemma) { return is_within(lemma, cube); });
    lemmas += lemmas_[below].size();
  }
  budget_.tick(3 * lemmas);
  solver_->exclude(cube, switches_[level]);
  lemmas_[level].push_back(std::move(cube));
  if (++clauses_ > 2 * lemmas + kStaleClauses) renew_solver();
}

std::optional<std::vector<Cube>> Frames::grow() {
  lemmas_.emplace_back();
  switches_.push_back(solver_->new_switch(switches_.back()));
  for (Index level = 1; level < top(); ++level) {
    for (Cube lemma : std::vector(lemmas_[level])) {
      if (!way_into(lemma, level + 1)) add_lemma(std::move(lemma), level + 1);
    }
    if (!lemmas_[level].empty()) continue;
    std::vector<Cube> invariant;
    for (Index above = level + 1; above <= top(); ++above)
      invariant.insert(invariant.end(), lemmas_[above].begin(), lemmas_[above].end());
    return invariant;
  }
  return std::nullopt;
}

}  // namespace vasco::engines::sat
