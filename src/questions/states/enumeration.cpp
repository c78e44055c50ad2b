// The markings of a goal, one reachability question at a time. This also works where the net has infinitely many.
//
// Each question excludes the markings found so far, so a refutation ends the count. If a part of a run takes nothing
// away, its effect can be added to the last marking any number of times, and so can tokens on an open place. Along such
// a ray each atom changes its truth at most once. So a goal that holds past the last change holds infinitely often.
#include <algorithm>

#include "questions/states/census.hpp"

namespace vasco::census {
namespace {

Marking moved(Marking marking, const Terms& direction, const Integer& times) {
  add_to(marking, direction, times);
  return marking;
}

// A marking on the ray from which the goal holds all the way.
std::optional<Marking> tail_in_goal(const Formula& goal, const Marking& from, const Terms& direction, Budget& budget) {
  const Marking once = moved(from, direction, 1);
  Integer times;
  for_each_atom(goal, [&](const Formula& atom) {
    budget.tick(20 + 10 * atom.terms().size());
    const Integer slack = atom.bound() - dot(atom.terms(), from);
    const Integer slope = dot(atom.terms(), once) - dot(atom.terms(), from);
    if (slope > 0) times = std::max(times, slack / slope + 1);
    if (slope < 0) times = std::max(times, ceil_div(slack, slope));
  });
  budget.tick(4 * from.size());
  const Marking far = moved(from, direction, times);
  return goal.holds(far) ? std::optional(far) : std::nullopt;
}

// What can be added to the end of the run again and again. Tokens for an open place are put into the source.
std::vector<Terms> directions_of(const System& system, const Steps& steps, Budget& budget) {
  constexpr std::size_t kLongestPart = 200;
  constexpr std::size_t kMostDirections = 200;
  const auto is_open = [&](const Term& term) { return std::ranges::binary_search(system.open, term.index); };
  std::vector<Terms> directions;
  for (const Index p : system.open) directions.push_back({{p, 1}});
  std::vector<Terms> effects;
  for (const Step& step : steps) {
    budget.tick(100);
    effects.push_back(summary(system.actions, {step}).effect);
  }
  for (std::size_t first = 0; first < steps.size() && directions.size() < kMostDirections; ++first) {
    Terms effect;
    for (std::size_t last = first; last < std::min(steps.size(), first + kLongestPart); ++last) {
      budget.tick(20 + 5 * effect.size());
      Terms gain = effect = combined(effect, effects[last]);
      std::erase_if(gain, [&](const Term& term) { return term.value < 0 && is_open(term); });
      if (!gain.empty() && std::ranges::all_of(gain, [](const Term& term) { return term.value > 0; }))
        directions.push_back(std::move(gain));
    }
  }
  Terms all;
  for (const Terms& direction : directions) all = combined(all, direction);
  if (directions.size() > 1) directions.push_back(std::move(all));
  return directions;
}

}  // namespace

void enumerate(Census& census, Index question, Budget& budget) {
  constexpr double kShare = 0.5;
  const System& system = *census.system;
  const Formula& goal = census.goals[question];
  std::vector<Marking> found;
  for (std::vector<Formula> conditions{goal};;) {
    const solver::Outcome outcome =
        census.solver.decide(census.system, Formula::all(conditions), budget, {.share = kShare});
    if (outcome.refutation) {
      return census.settle(question, {.value = Integer(found.size()),
                                      .checked = outcome.refutation->checked,
                                      .engine = outcome.engine,
                                      .markings = found});
    }
    if (!outcome.witness) return;
    found.push_back(replay(system, *outcome.witness).value());
    conditions.push_back(!Net::exactly(found.back()));
    budget.tick(100 * system.places());
    census.offer(question, found);
    for (const Terms& direction : directions_of(system, outcome.witness->steps, budget)) {
      std::optional<Marking> next = tail_in_goal(goal, found.back(), direction, budget);
      if (!next) continue;
      for (const std::ptrdiff_t asked = std::ssize(found); found.size() < census.options.list;
           add_to(*next, direction)) {
        budget.tick(10 + next->size());
        if (std::count(found.begin(), found.begin() + asked, *next) == 0) found.push_back(*next);
      }
      return census.settle(question, {.value = OmegaNumber::omega(), .engine = outcome.engine, .markings = found});
    }
  }
}

}  // namespace vasco::census
