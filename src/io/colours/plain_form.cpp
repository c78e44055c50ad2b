#include "io/colours/plain_form.hpp"

#include <algorithm>

#include "io/colours/unfolder.hpp"
#include "io/extensions.hpp"
#include "io/limits.hpp"
#include "model/colouring.hpp"

namespace vasco::io {
namespace {

void unfold_problem(Problem& problem, Budget& budget) {
  Net net = unfold(problem.net.colouring->source, kLargestUnfolding, budget);
  GoalUnfolder unfolder(problem.net, net, budget);
  for (Query& query : problem.queries) query.goal = unfolder.goal(query.goal);
  for (HomeSpaceQuery& query : problem.home_spaces) query.goal = unfolder.goal(query.goal);
  for (BoundQuery& query : problem.bounds) query.sum = unfolder.sum(query.sum);
  for (Combination& combination : problem.combinations) {
    for (Formula& goal : combination.goals) goal = unfolder.goal(goal);
  }
  problem.net = std::move(net);
}

}  // namespace

Problem plain_form(const Problem& problem, Budget& budget) {
  problem.validate();
  Problem plain = problem;
  if (colours::is_folded(plain.net)) unfold_problem(plain, budget);
  if (plain.net.is_plain()) return plain;
  for (const auto& [place, bound] : remove_special_arcs(plain.net, budget)) {
    for (Marking& final_marking : plain.finals)
      final_marking.push_back(std::max<Integer>(bound - final_marking[place], 0));
  }
  return plain;
}

Terms GoalUnfolder::sum(const Terms& terms) {
  Terms result;
  for (const auto& [index, weight] : terms) {
    const auto [kind, place, colour] = colours::observable(*folded_.colouring, index);
    const bool is_total = kind == colours::Observable::Kind::total;
    for (const Term& term :
         is_total ? colours::tokens_in(unfolded_, place) : colours::tokens_in(unfolded_, place, colour)) {
      budget_.tick(10);
      result.push_back({term.index, weight});
    }
  }
  return normalised(std::move(result));
}

const Formula& GoalUnfolder::fireable(Index transition, bool truth) {
  if (const auto found = known_.find({transition, truth}); found != known_.end()) return found->second;
  Formula formula = truth ? colours::fireable(unfolded_, transition, budget_) : !fireable(transition, true);
  return known_[{transition, truth}] = std::move(formula);
}

Formula GoalUnfolder::goal(const Formula& formula) {
  std::size_t size = 0;
  return map_atoms(formula, [&](const Formula& atom) {
    const auto& [index, weight] = atom.terms().front();
    const colours::Observable first = colours::observable(*folded_.colouring, index);
    Formula result = first.kind == colours::Observable::Kind::fireable
                         ? fireable(first.node, weight < 0)
                         : Formula::at_most(sum(atom.terms()), atom.bound());
    budget_.tick(result.size());
    if ((size += result.size()) > kMaxFormulaSize)
      throw colours::TooLarge("a target is too large once its colours are unfolded");
    return result;
  });
}

}  // namespace vasco::io
