#include "engines/diagram/levels.hpp"

namespace vasco::engines::diagram {

Levels::Levels(Groups order, Index places, const std::vector<Classes>& classes)
    : levels_(order.size() + 1), level_of_(places) {
  for (Index level = 1; level <= top(); ++level) {
    levels_[level].places = std::move(order[level - 1]);
    for (const Index p : places_at(level)) level_of_[p] = level;
    if (!classes.empty()) levels_[level].classes = classes[places_at(level)[0]];
  }
}

Value Levels::value_of(Index level, const Terms& marking) {
  Level& at = levels_[level];
  const auto number = [&](const Terms& least) {
    const auto [known, is_new] = at.values.try_emplace(least, count(at.markings));
    if (is_new) at.markings.push_back(&known->first);
    return known->second;
  };
  if (!is_wide(level, marking)) return number(marking);
  const Integer above = entry(marking, at.places[0]) - at.classes.threshold;
  return number(normalised({{at.places[0], at.classes.threshold + above % at.classes.period}}));
}

std::vector<Value> Levels::values_of(const Terms& marking) {
  std::vector<Terms> parts(levels_.size());
  for (const Term& term : marking) parts[level_of(term.index)].push_back(term);
  std::vector<Value> result(levels_.size());
  for (Index level = 1; level <= top(); ++level) result[level] = value_of(level, parts[level]);
  return result;
}

Integer Levels::share(const Terms& sum, Index level, Value value) const {
  Integer total;
  for (const Term& tokens : marking(level, value)) total += tokens.value * entry(sum, tokens.index);
  return total;
}

}  // namespace vasco::engines::diagram
