// Least upper bounds: a run reaches the value and a proof refutes one more, or a pump shows that there is no bound.
//
// A pump is fired on a marking in which ω stands for "as large as one likes, all at once". A loop that takes nothing
// from the finite places can be repeated as often as the ω places allow, which is any number of times. So the places
// that it raises become ω too (Karp and Miller 1969).
#include <algorithm>
#include <map>

#include "check/claims.hpp"
#include "model/colouring.hpp"
#include "vasco/omega.hpp"

namespace vasco::checker {

std::vector<BoundQuery> sums_of(const Problem& problem) {
  if (!problem.bounds.empty()) return problem.bounds;
  std::vector<BoundQuery> sums;
  for (const Colouring::Group& group : colours::place_groups(problem.net)) {
    sums.push_back({group.id, {}});
    for (const Index p : group.members) sums.back().sum.push_back({p, 1});
  }
  return sums;
}

std::vector<Query> excesses_of(const Problem& problem, const Json& root) {
  std::map<std::string, Integer> values;
  for (const Json& claim : root["claims"].items()) {
    if (claim["verdict"].string() == "bounded") values.emplace(claim["id"].string(), claim["bound"].integer());
  }
  std::vector<Query> excesses;
  for (const BoundQuery& query : sums_of(problem)) {
    if (values.contains(query.id)) excesses.push_back({query.id, Formula::at_least(query.sum, values[query.id] + 1)});
  }
  return excesses;
}

void check_pump(const System& system, const Terms& sum, const Pump& pump, Budget& budget) {
  require(is_well_formed(pump.steps, system.actions.size()), "pump: it is malformed");
  OmegaVector marking(system.initial.begin(), system.initial.end());
  for (const Index p : system.open) marking[p] = OmegaNumber::omega();
  std::vector<bool> is_loop(pump.steps.size());
  for (const Index position : pump.loops) {
    require(position < is_loop.size(), "pump: a loop is none of its steps");
    is_loop[position] = true;
  }
  for (std::size_t i = 0; i < pump.steps.size(); ++i) {
    const Action action = summary(system.actions, {pump.steps[i]});
    budget.tick(50 + 10 * action.effect.size());
    for (const auto& [p, needed] : action.pre)
      require(marking[p].is_omega() || marking[p].value() >= needed, "pump: a step cannot fire");
    for (const auto& [p, change] : action.effect) {
      if (marking[p].is_omega()) continue;
      require(!is_loop[i] || change > 0, "pump: a loop takes tokens away");
      marking[p] = is_loop[i] ? OmegaNumber::omega() : OmegaNumber(marking[p].value() + change);
    }
  }
  require(std::ranges::any_of(sum, [&](const Term& term) { return marking[term.index].is_omega(); }),
          "pump: it raises no place of the sum");
}

}  // namespace vasco::checker
