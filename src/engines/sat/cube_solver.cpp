#include "engines/sat/cube_solver.hpp"

#include <algorithm>

namespace vasco::engines::sat {
namespace {

using checker::side_of;
using checker::sign_of;
using checker::variable_of;

// Looking at the caps costs as much as solving. After each so many solutions in a row that they allow, one more passes
// unseen, up to a limit.
constexpr std::size_t kAllowedForAPass = 4;
constexpr std::size_t kMostPasses = 30;

}  // namespace

CubeSolver::CubeSolver(const CubeSpace& space, LinearFacts& facts, Budget& budget, std::vector<Cube>* derived)
    : facts_(facts),
      budget_(budget),
      derived_(derived),
      ladders_(space.variables()),
      solver_(
          SatSolver::Use::many_easy_calls, budget,
          derived == nullptr ? SatSolver::OnLearnt() : [this](auto clause) { note_learnt(clause); }) {
  for (Index p = 0; p < space.places; ++p) {
    number_of({side_of(p, 1), 1});
    const std::optional<Integer>& floor = facts.floors[side_of(p, -1)];
    if (derived != nullptr && floor) derived->push_back({!Literal{side_of(p, -1), *floor}});
  }
  for (const Process& process : facts.processes) {
    std::vector<int> marked;
    for (const Index p : process.places) marked.push_back(number_of({side_of(p, 1), 1}));
    solver_.add_exclusions(marked);
    if (process.keeps_its_token) solver_.add(marked);
  }
  for (const Cube& cube : space.definitions()) exclude(cube);
  if (derived != nullptr) derived->insert(derived->end(), facts.lessons.begin(), facts.lessons.end());
  for (const Cube& cube : facts.lessons) exclude(cube);
}

int CubeSolver::number_of(const Literal& literal) {
  if (sign_of(literal.side) < 0) return -number_of(!literal);
  if (literal.side < facts_.floors.size()) {
    const auto always_holds = [&](const Literal& bound) { return facts_.floors[bound.side] >= bound.least; };
    if (always_holds(literal)) return SatSolver::kTrue;
    if (always_holds(!literal)) return -SatSolver::kTrue;
  }
  std::map<Integer, int>& ladder = ladders_[variable_of(literal.side)];
  const auto [rung, is_new] = ladder.try_emplace(literal.least, 0);
  if (!is_new) return rung->second;
  rung->second = solver_.new_variable();
  literals_.resize(static_cast<std::size_t>(rung->second));
  literals_.push_back(literal);
  if (rung != ladder.begin()) solver_.add({-rung->second, std::prev(rung)->second});
  if (std::next(rung) != ladder.end()) solver_.add({-std::next(rung)->second, rung->second});
  return rung->second;
}

int CubeSolver::new_switch(int implied_by) {
  const int result = solver_.new_variable();
  if (implied_by != 0) solver_.add({-implied_by, result});
  return result;
}

void CubeSolver::exclude(const Cube& cube, int under) {
  std::vector<int> clause{-under};
  for (const Literal& literal : cube) clause.push_back(-number_of(literal));
  solver_.add(clause);
}

void CubeSolver::note_learnt(std::span<const int> clause) {
  if (std::ranges::count(clause, SatSolver::kTrue) > 0) return;
  Cube& cube = derived_->emplace_back();
  for (const int number : clause) {
    const Literal& literal = literals_[static_cast<std::size_t>(std::abs(number))];
    cube.push_back(number > 0 ? !literal : literal);
  }
}

std::optional<Integer> CubeSolver::low_of(Index side) const {
  std::optional<Integer> low = facts_.floors[side];
  for (const auto& [least, number] : ladders_[variable_of(side)]) {
    if (!solver_.is_true(number)) return sign_of(side) > 0 ? low : 1 - least;
    if (sign_of(side) > 0) low = least;
  }
  return low;
}

std::optional<Cube> CubeSolver::violation_of(const Inequality& cap) const {
  Integer excess = -cap.bound;
  for (const auto& [side, weight] : cap.terms) {
    budget_.tick(10);
    const std::optional<Integer> low = low_of(side);
    if (!low) return std::nullopt;
    excess += weight * *low;
  }
  if (excess <= 0) return std::nullopt;
  Cube cube;
  for (const auto& [side, weight] : cap.terms) {
    const Integer low = low_of(side).value_or(0);
    const std::optional<Integer>& floor = facts_.floors[side];
    const Integer share = floor ? weight * (low - *floor) : excess;
    if (share < excess) {
      excess -= share;
    } else {
      cube.push_back({side, low});
    }
  }
  return cube;
}

bool CubeSolver::learn_from_caps() {
  if (++unseen_ <= std::min(allowed_ / kAllowedForAPass, kMostPasses)) return false;
  const std::size_t known = facts_.lessons.size();
  for (LinearFacts::Cap& cap : facts_.caps) {
    std::optional<Cube> lesson = cap.is_in_clauses ? std::nullopt : violation_of(cap.sum);
    if (!lesson) continue;
    facts_.lessons.push_back(std::move(*lesson));
    cap.is_in_use = true;
  }
  for (std::size_t i = known; i < facts_.lessons.size(); ++i) {
    if (derived_ != nullptr) derived_->push_back(facts_.lessons[i]);
    exclude(facts_.lessons[i]);
  }
  unseen_ = 0;
  allowed_ = facts_.lessons.size() > known ? 0 : allowed_ + 1;
  return allowed_ == 0;
}

bool CubeSolver::is_possible(const Cube& cube, int under) {
  assumptions_.assign(1, under);
  for (const Literal& literal : cube) assumptions_.push_back(number_of(literal));
  while (solver_.solve(assumptions_)) {
    if (!learn_from_caps()) return true;
  }
  return false;
}

}  // namespace vasco::engines::sat
