#include "check/cubes.hpp"

#include "check/rules.hpp"

namespace vasco::checker {

Cube read_cube(const Json& item, Index variables) {
  Cube cube;
  for (std::size_t i = 0; i < item.items().size(); i += 2)
    cube.push_back({item.at(i).index(2 * std::size_t{variables}), item.at(i + 1).integer()});
  return cube;
}

CubeSpace::CubeSpace(const System& system, const Formula& wanted, Budget& budget)
    : places(system.places()), initial(system.initial) {
  for_each_atom(wanted, [&](const Formula& atom) {
    budget.tick(10 + 10 * atom.terms().size());
    literal_of(atom);
  });
  goal = encode(wanted, budget);
  std::vector<Terms> shares(places);  // by place: its factor in each sum
  for (Index i = 0; i < sums.size(); ++i) {
    for (const auto& [p, factor] : sums[i]) shares[p].push_back({places + i, factor});
  }
  raisers.resize(2 * std::size_t{counters()});
  const auto add = [&](Action action) {
    Terms on_sums;
    for (const auto& [p, change] : action.effect) {
      for (const auto& [sum, factor] : shares[p]) on_sums.push_back({sum, factor * change});
    }
    budget.tick(50 + 20 * (action.effect.size() + on_sums.size()));
    for (Term& term : normalised(std::move(on_sums))) action.effect.push_back(std::move(term));
    for (const auto& [v, change] : action.effect)
      raisers[side_of(v, change.sign())].push_back({count(actions), abs(change)});
    actions.push_back(std::move(action));
  };
  for (const Action& action : system.actions) add(action);
  for (const Index p : system.open) add({{}, {{p, 1}}});
}

// A sum and its negative are one counter, whose first factor is positive.
Literal CubeSpace::literal_of(const Formula& atom) {
  const int sign = atom.terms()[0].value.sign();
  Index counter = atom.terms()[0].index;  // a single factor is 1 or -1, since atoms are tightened
  if (atom.terms().size() > 1) {
    const auto [known, is_new] = counter_of_sum_.try_emplace(scaled(atom.terms(), sign), counters());
    if (is_new) initial.push_back(dot(sums.emplace_back(known->first), initial));
    counter = known->second;
  }
  return {side_of(counter, -sign), -atom.bound()};
}

Literal CubeSpace::encode(const Formula& formula, Budget& budget) {
  budget.tick(20 + 10 * formula.terms().size());
  if (formula.is_atom()) return literal_of(formula);
  Junction junction{formula.kind() == Formula::Kind::all, {}};
  for (const Formula& part : formula.parts()) junction.parts.push_back(encode(part, budget));
  budget.tick(100);
  const auto [known, is_new] = variable_of_junction_.try_emplace(std::move(junction), variables());
  if (is_new) junctions.push_back(known->first);
  return {side_of(known->second, 1), 1};
}

Cube CubeSpace::before(Index action, const Cube& cube) const {
  const auto& [pre, effect] = actions[action];
  Cube result;
  result.reserve(pre.size() + cube.size() + 1);
  for (const auto& [p, needed] : pre) result.push_back({side_of(p, 1), needed});
  for (const auto& [side, least] : cube)
    result.push_back({side, least - entry(effect, variable_of(side)) * sign_of(side)});
  return result;
}

Cube CubeSpace::entrance(const Cube& cube, const Literal& turning, Index action) const {
  Cube result = before(action, cube);
  result.insert(result.begin(), !turning);
  return result;
}

std::vector<Cube> CubeSpace::definitions() const {
  std::vector<Cube> cubes;
  for (Index i = 0; i < junctions.size(); ++i) {
    const Literal holds{side_of(counters() + i, 1), 1};
    if (!junctions[i].is_all) cubes.push_back({holds});
    for (const Literal& part : junctions[i].parts) {
      if (junctions[i].is_all) cubes.push_back({holds});
      cubes.back().push_back(!part);
    }
  }
  return cubes;
}

Inequality CubeSpace::kept(const Terms& weights, Budget& budget) const {
  Inequality result{{}, dot(weights, initial)};
  Terms changes;
  for (const auto& [v, weight] : weights) {
    const Index side = side_of(v, weight.sign());
    result.terms.push_back({side, abs(weight)});
    for (const auto& [t, rise] : raisers[side]) changes.push_back({t, abs(weight) * rise});
    for (const auto& [t, fall] : raisers[opposite(side)]) changes.push_back({t, -abs(weight) * fall});
    budget.tick(30 * (1 + raisers[side].size() + raisers[opposite(side)].size()));
  }
  for (const Term& change : normalised(std::move(changes))) require(change.value < 0, "an action raises the sum");
  return result;
}

}  // namespace vasco::checker
