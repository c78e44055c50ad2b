#include "engines/explicit/fast_net.hpp"

#include <algorithm>

namespace vasco::engines {

std::optional<FastNet> FastNet::of(const System& system, Budget& budget) {
  const auto fits = [](const Integer& value) { return value < kTokenLimit && value > -kTokenLimit; };
  const auto arcs_fit = [&](const Action& action) {
    budget.tick(10);
    return std::ranges::all_of(action.pre, fits, &Term::value) &&
           std::ranges::all_of(action.effect, fits, &Term::value);
  };
  if (!std::ranges::all_of(system.initial, fits) || !std::ranges::all_of(system.actions, arcs_fit)) return std::nullopt;
  return FastNet(system, budget);
}

FastNet::FastNet(const System& system, Budget& budget)
    : actions(count(system.actions) + count(system.open)), system_(&system) {
  const auto word = [](const Integer& value) { return static_cast<Tokens>(value.small()); };
  for (const Integer& tokens : system.initial) initial.push_back(word(tokens));
  const Index own = count(system.actions);
  pre = {actions, [&](const auto& add) {
           for (Index t = 0; t < own; ++t) {
             budget.tick(10);
             for (const Term& arc : system.actions[t].pre) add(t, {arc.index, word(arc.value)});
           }
         }};
  effect = {actions, [&](const auto& add) {
              for (Index t = 0; t < own; ++t) {
                budget.tick(10);
                for (const Term& arc : system.actions[t].effect) add(t, {arc.index, word(arc.value)});
              }
              for (Index t = own; t < actions; ++t) add(t, {system.open[t - own], 1});
            }};
  readers = {places(), [&](const auto& add) {
               for (Index t = 0; t < actions; ++t) {
                 budget.tick(10);
                 for (const FastArc& arc : pre[t]) add(arc.index, {t, arc.weight});
               }
             }};
  const auto changing = [&](bool upwards) {
    return FlatLists<Index>(places(), [&](const auto& add) {
      for (Index t = 0; t < actions; ++t) {
        budget.tick(10);
        for (const FastArc& arc : effect[t]) {
          if ((arc.weight > 0) == upwards) add(arc.index, t);
        }
      }
    });
  };
  raisers = changing(true);
  lowerers = changing(false);
}

Witness witness_of(const System& system, std::vector<Index> word) {
  Witness result{system.initial, {}};
  std::erase_if(word, [&](Index t) {
    if (t < system.actions.size()) return false;
    result.source[system.open[t - system.actions.size()]] += 1;
    return true;
  });
  result.steps = compressed(word);
  return result;
}

}  // namespace vasco::engines
