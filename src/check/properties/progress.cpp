#include "check/properties/progress.hpp"

#include "check/properties/runs.hpp"
#include "check/rules.hpp"

namespace vasco::checker {

Formula Progress::stuck(const System& system, const std::vector<Formula>& targets, Budget& budget) const {
  std::vector<Formula> ways = targets;
  for (const Action& action : system.actions) {
    budget.tick(50 * action.pre.size() + action.effect.size());
    if (dot(action.effect, weights) < 0) ways.push_back(above(action.pre));
  }
  for (const Steps& word : moves) {
    const Action move = summary(system.actions, word);
    budget.tick(50 * (word.size() + move.pre.size()));
    require(dot(move.effect, weights) < 0, "a move does not lower the rank");
    ways.push_back(above(move.pre));
  }
  for (const auto& [target, word] : arrivals) {
    budget.tick(50 * (word.size() + targets[target].size()));
    ways.push_back(leading_into(summary(system.actions, word), targets[target]));
  }
  return !Formula::any(std::move(ways));
}

void check_progress(const System& system, const std::vector<Formula>& targets, const Json& proof, Budget& budget) {
  Progress progress{.weights = Marking(system.places())};
  for (const auto& [place, weight] : proof["weights"].terms(system.places())) {
    require(weight > 0, "a weight is negative");
    progress.weights[place] = weight;
  }
  for (const Json& word : proof["moves"].items()) progress.moves.push_back(read_steps(system, word, budget));
  for (const Json& arrival : proof["arrivals"].items()) {
    progress.arrivals.push_back({arrival.at(0).index(targets.size()), read_steps(system, arrival.at(1), budget)});
  }
  check_refutation(system, progress.stuck(system, targets, budget), proof["refutation"], budget);
}

Formula without_way_back(const System& system, Index action, const std::vector<Steps>& cycles) {
  if (system.actions[action].effect.empty()) return Formula::constant(false);
  std::vector<Formula> parts{above(system.actions[action].pre)};
  for (const Steps& rest : cycles) {
    const Action cycle = system.actions[action].then(summary(system.actions, rest));
    require(cycle.effect.empty(), "a cycle does not come back");
    parts.push_back(!above(cycle.pre));
  }
  return Formula::all(std::move(parts));
}

void check_cycles(const System& system, const Json& proof, Budget& budget) {
  for (Index t = 0; t < system.actions.size(); ++t) {
    at_step("action", t, [&] {
      const Json& item = proof["actions"].at(t);
      std::vector<Steps> cycles;
      for (const Json& word : item["cycles"].items()) cycles.push_back(read_steps(system, word, budget));
      const Formula goal = without_way_back(system, t, cycles);
      if (!goal.is_false()) check_refutation(system, goal, item["refutation"], budget);
    });
  }
}

PumpSearch::PumpSearch(const System& original, bool grows) {
  const Index places = original.places();
  const Index before = 2 * places;
  const Index after = before + 1;
  const Index fired = before + 2;
  const auto moved = [&](Terms terms) {
    for (Term& term : terms) term.index += places;
    return terms;
  };
  const auto on_both = [&](const Terms& terms) { return combined(terms, moved(terms)); };
  const Terms tally = grows ? Terms() : Terms{{fired, 1}};
  system.initial.resize(fired + 1);
  add_to(system.initial, on_both(sparse(original.initial)));
  system.initial[before] = 1;
  for (const Action& action : original.actions) {
    system.actions.push_back({combined(on_both(action.pre), {{before, 1}}), on_both(action.effect)});
  }
  for (const Action& action : original.actions) {
    system.actions.push_back({combined(moved(action.pre), {{after, 1}}), combined(moved(action.effect), tally)});
  }
  system.actions.push_back({{{before, 1}}, {{before, -1}, {after, 1}}});
  for (const Index p : original.open) system.actions.push_back({{{before, 1}}, on_both({{p, 1}})});

  std::vector<Formula> parts;
  Terms growth;
  for (Index p = 0; p < places; ++p) {
    const Terms gain{{p, -1}, {places + p, 1}};
    parts.push_back(Formula::at_least(gain, 0));
    growth.insert(growth.end(), gain.begin(), gain.end());
  }
  parts.push_back(Formula::at_least(grows ? growth : tally, 1));
  goal = Formula::all(std::move(parts));
}

}  // namespace vasco::checker
