// That there are infinitely many markings.
//
// A word that takes nothing away and adds something can be repeated for ever, and each round gives a new marking that
// enables a transition. Every infinite net has such a word or an open source, and the Karp–Miller tree meets one in the
// end.
#include <algorithm>

#include "check/claims.hpp"
#include "cover/karp_miller.hpp"
#include "questions/states/census.hpp"
#include "questions/states/firing.hpp"

namespace vasco::census {
namespace {

// The last node is the first with an ω, so some end of the path to it takes nothing away and adds something.
Growth growth_at_last(const System& system, const std::vector<cover::Node>& nodes, Budget& budget) {
  std::vector<Index> stem;
  std::vector<Index> loop;
  Terms effect;
  for (Index at = count(nodes) - 1; at != 0; at = nodes[at].parent) {
    budget.tick(20 + 5 * effect.size());
    const bool is_whole =
        !effect.empty() && std::ranges::all_of(effect, [](const Term& term) { return term.value > 0; });
    (is_whole ? stem : loop).push_back(nodes[at].action);
    if (!is_whole) effect = combined(effect, system.actions[nodes[at].action].effect);
  }
  return {reversed(compressed(stem)), reversed(compressed(loop))};
}

}  // namespace

void report_growth(Census& census, std::string_view method, const Growth& growth, Budget& budget) {
  const System& system = *census.system;
  checker::Pump pump{growth.stem, {}};
  if (!growth.loop.empty()) {
    pump.loops.push_back(count(pump.steps));
    pump.steps.push_back(Step::loop(1, growth.loop));
  }
  if (!census.ledger.passes(method, [&] { checker::check_pump(system, census.counters(), pump, budget); })) return;
  const Count endless{.value = OmegaNumber::omega(), .checked = true, .engine = std::string(method)};
  Count markings = endless;
  markings.markings = first_markings(*census.net, census.options.list, budget);
  census.settle(kMarkings, std::move(markings));

  // What can fire from one source can fire from all larger ones.
  const auto is_met = [&](const Term& need) {
    return system.initial[need.index] >= need.value || std::ranges::binary_search(system.open, need.index);
  };
  const auto can_start = [&](const Action& action) { return std::ranges::all_of(action.pre, is_met); };
  const bool fires = std::ranges::any_of(system.actions, can_start);
  census.settle(
      kFirings,
      {.value = fires ? OmegaNumber::omega() : 0, .checked = !growth.loop.empty(), .engine = std::string(method)});
  census.settle(kMostInAPlace, endless);
  census.settle(kMostInAMarking, endless);
}

void look_for_growth(Census& census, Budget& budget) {
  constexpr std::string_view kTree = "tree";
  const System& system = solver::shown_to(kTree, *census.system);
  cover::Vass vass{system.actions, std::vector<std::vector<cover::Vass::Move>>(1)};
  while (vass.moves[0].size() < vass.actions.size()) vass.moves[0].push_back({.action = count(vass.moves[0])});
  cover::CoverabilityTree tree(vass, 0, OmegaVector(system.initial.begin(), system.initial.end()));
  const auto has_omega = [&](const cover::Node& node) {
    budget.tick(node.values.size());
    return std::ranges::any_of(node.values, &OmegaNumber::is_omega);
  };
  if (tree.grow(has_omega, kNone - 1, budget) != cover::CoverabilityTree::Result::found) return;
  report_growth(census, kTree, growth_at_last(system, tree.nodes(), budget), budget);
}

}  // namespace vasco::census
