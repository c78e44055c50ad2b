#include "check/properties/shrinking.hpp"

#include <algorithm>
#include <numeric>

#include "check/properties/graph.hpp"
#include "check/rules.hpp"

namespace vasco::checker {

// A block as a net of its own. Its last place gets a token from each action that gives to the outside.
struct Shrinking::Interior {
  std::vector<Index> places;
  System system;
  /// The numbers of its actions, and of the other actions that give to it.
  std::vector<Index> inner;
  std::vector<Index> entries;
  Terms output;
  /// By inner action: the entries after which it can fire, as positions. By entry: a way through.
  Adjacency fired_after;
  Adjacency ways;

  /// The terms on its places, by their numbers inside, and the other terms.
  [[nodiscard]] std::pair<Terms, Terms> split(const Terms& terms) const {
    std::pair<Terms, Terms> parts;
    for (const Term& term : terms) {
      const auto at = std::ranges::lower_bound(places, term.index);
      if (at != places.end() && *at == term.index) {
        parts.first.push_back({static_cast<Index>(at - places.begin()), term.value});
      } else {
        parts.second.push_back(term);
      }
    }
    return parts;
  }
};

std::vector<bool> Core::spread(const std::vector<bool>& fires) const {
  std::vector<bool> result(all_actions);
  for (Index t = 0; t < origins.size(); ++t) result[origins[t]] = fires[t];
  for (auto legacy = legacies.rbegin(); legacy != legacies.rend(); ++legacy) {
    result[legacy->action] = std::ranges::any_of(legacy->heirs, [&](Index t) { return t == kNone || result[t]; });
  }
  return result;
}

Shrinking::Shrinking(const Subject& subject, std::optional<Marking> final_marking, Budget& budget)
    : budget_(budget),
      initial_(subject.system->initial),
      final_(std::move(final_marking)),
      around_(initial_.size()),
      is_gone_(initial_.size()),
      is_single_(initial_.size()) {
  for (const Action& action : subject.system->actions) add(action, {});
}

bool Shrinking::applies_to(const Subject& subject) {
  return subject.system->open.empty() && subject.all_tokens().size() == subject.system->places();
}

Index Shrinking::add(Action action, std::vector<Index> word) {
  budget_.tick(50 + 10 * (action.pre.size() + action.effect.size()));
  for (const Term& arc : maximum(action.pre, action.effect)) around_[arc.index].push_back(count(entries_));
  entries_.push_back({std::move(action), std::move(word)});
  return count(entries_) - 1;
}

void Shrinking::retire(Index action, std::vector<Index> heirs) {
  entries_[action].is_alive = false;
  entries_[action].action = {};
  legacies_.push_back({action, std::move(heirs)});
}

const std::vector<Index>& Shrinking::around(Index place) {
  budget_.tick(5 + 3 * around_[place].size());
  std::erase_if(around_[place], [&](Index t) { return !entries_[t].is_alive; });
  return around_[place];
}

bool Shrinking::is_passage(Index place) const {
  return !is_gone_[place] && initial_[place].is_zero() && (!final_ || (*final_)[place].is_zero());
}

bool Shrinking::fuse(Index place) {
  if (!is_passage(place)) return false;
  std::vector<Index> givers;
  std::vector<Index> takers;
  Index successor = kNone;  // two tokens here become two tokens there
  for (const Index t : around(place)) {
    const Action& action = entries_[t].action;
    const Integer change = entry(action.effect, place);
    if (change == 1 && entry(action.pre, place).is_zero()) {
      givers.push_back(t);
    } else if (change == -1 && action.pre == Terms{{place, 1}}) {
      takers.push_back(t);
      if (successor == kNone && action.effect.size() > 1) successor = action.post().front().index;
    } else {
      return false;
    }
  }
  if (successor == kNone) return false;
  Adjacency heirs(givers.size() + takers.size());
  for (std::size_t g = 0; g < givers.size(); ++g) {
    for (std::size_t t = 0; t < takers.size(); ++t) {
      const Index both = add(entries_[givers[g]].action.then(entries_[takers[t]].action), {givers[g], takers[t]});
      heirs[g].push_back(both);
      heirs[givers.size() + t].push_back(both);
    }
  }
  givers.insert(givers.end(), takers.begin(), takers.end());
  for (std::size_t i = 0; i < givers.size(); ++i) retire(givers[i], std::move(heirs[i]));
  if (is_single_[place]) is_single_[successor] = true;
  is_gone_[place] = true;
  return true;
}

std::optional<Shrinking::Interior> Shrinking::interior_of(const std::vector<Index>& places) {
  Interior interior{.places = places};
  std::vector<Index> actions;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!is_passage(places[i]) || (i > 0 && places[i - 1] >= places[i])) return std::nullopt;
    const std::vector<Index>& near = around(places[i]);
    actions.insert(actions.end(), near.begin(), near.end());
  }
  std::ranges::sort(actions);
  actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
  for (const Index t : actions) {
    budget_.tick(50 + 20 * entries_[t].action.effect.size());
    auto [pre, outer_pre] = interior.split(entries_[t].action.pre);
    auto [effect, output] = interior.split(entries_[t].action.effect);
    (pre.empty() ? interior.entries : interior.inner).push_back(t);
    if (pre.empty()) continue;
    if (!outer_pre.empty()) return std::nullopt;
    if (!output.empty()) {
      if (!interior.output.empty() && output != interior.output) return std::nullopt;
      interior.output = std::move(output);
      effect.push_back({count(places), 1});
    }
    interior.system.actions.push_back({std::move(pre), std::move(effect)});
  }
  if (interior.output.empty()) return std::nullopt;
  interior.fired_after.resize(interior.inner.size());
  return interior;
}

bool Shrinking::try_entry(Interior& interior, Index action) const {
  const Terms done{{count(interior.places), 1}};
  interior.system.initial.assign(interior.places.size() + 1, 0);
  add_to(interior.system.initial, interior.split(entries_[action].action.effect).first);
  MarkingGraph graph(std::make_shared<const System>(interior.system), budget_);
  if (!graph.fill(kMostBlockStates)) return false;
  std::vector<Index> states(graph.size());
  std::iota(states.begin(), states.end(), 0);
  for (const Index state : states) {
    const Terms tokens = graph.tokens_at(state);
    if (tokens == done) continue;
    for (const auto& [place, value] : tokens) {
      if (place == interior.places.size() || (value > 1 && is_single_[interior.places[place]])) return false;
    }
  }
  const Adjacency bottoms = graph.bottoms();
  if (bottoms.size() != 1 || graph.tokens_at(bottoms[0][0]) != done) return false;
  const std::vector<bool> fires = graph.fired_in(states);
  for (Index t = 0; t < fires.size(); ++t) {
    if (fires[t]) interior.fired_after[t].push_back(count(interior.ways));
  }
  std::vector<Index>& way = interior.ways.emplace_back(1, action);
  for (const Index t : graph.path_to(bottoms[0][0])) way.push_back(interior.inner[t]);
  return true;
}

// If the block were entered while it works, both visits could end, and its output would be there twice.
bool Shrinking::block(const std::vector<Index>& places) {
  std::optional<Interior> found = interior_of(places);
  if (!found) return false;
  Interior& interior = *found;
  if (!std::ranges::all_of(interior.entries, [&](Index t) { return try_entry(interior, t); })) return false;
  const Index first = count(entries_);
  for (std::size_t i = 0; i < interior.entries.size(); ++i) {
    const Action& entering = entries_[interior.entries[i]].action;
    Action whole{entering.pre, combined(interior.split(entering.effect).second, interior.output)};
    retire(interior.entries[i], {add(std::move(whole), std::move(interior.ways[i]))});
  }
  for (std::size_t i = 0; i < interior.inner.size(); ++i) {
    for (Index& heir : interior.fired_after[i]) heir += first;
    retire(interior.inner[i], std::move(interior.fired_after[i]));
  }
  for (const Index p : places) is_gone_[p] = true;
  is_single_[interior.output.front().index] = true;
  return true;
}

bool Shrinking::twin(Index action, Index other) {
  if (action == other || !entries_[action].is_alive || !entries_[other].is_alive) return false;
  const Action& own = entries_[action].action;
  const Action& others = entries_[other].action;
  budget_.tick(5 + own.pre.size());
  if (own.pre != others.pre || (!own.effect.empty() && own.effect != others.effect)) return false;
  retire(action, {other});
  return true;
}

bool Shrinking::constant(Index place) {
  const Integer& tokens = initial_[place];
  if (is_gone_[place] || (final_ && (*final_)[place] != tokens) || (is_single_[place] && tokens > 1)) return false;
  const auto only_reads = [&](Index t) {
    return entry(entries_[t].action.effect, place).is_zero() && entry(entries_[t].action.pre, place) <= tokens;
  };
  if (!std::ranges::all_of(around(place), only_reads)) return false;
  for (const Index t : std::exchange(around_[place], {})) {
    budget_.tick(entries_[t].action.pre.size());
    std::erase_if(entries_[t].action.pre, [&](const Term& arc) { return arc.index == place; });
  }
  is_gone_[place] = true;
  return true;
}

bool Shrinking::enables_other(const Marking& marking, Index action) const {
  budget_.tick(5 * entries_.size());
  for (Index t = 0; t < entries_.size(); ++t) {
    if (t != action && entries_[t].is_alive && covers(marking, entries_[t].action.pre)) return true;
  }
  return false;
}

bool Shrinking::is_raised_by_other(Index place, Index action) {
  return std::ranges::any_of(around(place),
                             [&](Index t) { return t != action && entry(entries_[t].action.effect, place) > 0; });
}

bool Shrinking::start(Index action) {
  const Action& first = entries_[action].action;
  if (!final_ || !entries_[action].is_alive || covers(initial_, sparse(*final_))) return false;
  if (!covers(initial_, first.pre) || enables_other(initial_, action)) return false;
  const auto is_crowded = [&](const Term& term) { return is_single_[term.index] && term.value > 1; };
  const auto runs_dry = [&](const Term& arc) {
    return initial_[arc.index] + entry(first.effect, arc.index) < arc.value && !is_raised_by_other(arc.index, action);
  };
  if (std::ranges::any_of(sparse(initial_), is_crowded) || std::ranges::none_of(first.pre, runs_dry)) return false;
  add_to(initial_, first.effect);
  retire(action, {kNone});
  return true;
}

// If no marking is larger than what the action needs, it fires only there, and leaves just the final marking.
bool Shrinking::finish(Index action) {
  const Action& last = entries_[action].action;
  if (!final_ || !entries_[action].is_alive || enables_other(*final_, kNone)) return false;
  Terms wanted = sparse(*final_);
  std::erase_if(wanted, [&](const Term& term) { return is_gone_[term.index]; });
  const auto is_crowded = [&](const Term& term) { return is_single_[term.index] && term.value > 1; };
  const auto is_its_alone = [&](const Term& term) {
    return initial_[term.index] < term.value && !is_raised_by_other(term.index, action);
  };
  if (last.post() != wanted || std::ranges::any_of(wanted, is_crowded)) return false;
  if (std::ranges::none_of(wanted, is_its_alone)) return false;
  add_to(*final_, last.effect, -1);
  retire(action, {kNone});
  is_finished_ = true;
  return true;
}

Core Shrinking::core() const {
  Core core{.all_actions = entries_.size(), .legacies = legacies_, .is_finished = is_finished_};
  System system;
  Marking final_marking;
  std::vector<Index> number(initial_.size(), kNone);
  for (Index p = 0; p < initial_.size(); ++p) {
    if (is_gone_[p]) continue;
    number[p] = system.places();
    system.initial.push_back(initial_[p]);
    if (final_) final_marking.push_back((*final_)[p]);
    if (is_single_[p]) core.singles.push_back(number[p]);
  }
  for (Index t = 0; t < entries_.size(); ++t) {
    budget_.tick(20 + 10 * entries_[t].action.pre.size());
    if (!entries_[t].is_alive) continue;
    Action& action = system.actions.emplace_back(entries_[t].action);
    for (Term& arc : action.pre) arc.index = number[arc.index];
    for (Term& arc : action.effect) arc.index = number[arc.index];
    core.origins.push_back(t);
  }
  core.system = std::make_shared<const System>(std::move(system));
  if (final_) core.final_marking = std::move(final_marking);
  return core;
}

Core core_of(const Subject& subject, const std::optional<Marking>& final_marking, const Json& proof, Budget& budget) {
  const Json* steps = proof.find("shrink");
  if (steps == nullptr || steps->items().empty()) {
    Core core{.system = subject.system, .final_marking = final_marking, .all_actions = subject.system->actions.size()};
    core.origins.resize(core.all_actions);
    std::iota(core.origins.begin(), core.origins.end(), 0);
    return core;
  }
  require(Shrinking::applies_to(subject), "this net cannot be shrunk");
  Shrinking shrinking(subject, final_marking, budget);
  const Index places = subject.system->places();
  const auto apply = [&](const Json& step) {
    const auto action = [&](std::size_t position) { return step.at(position).index(shrinking.entries().size()); };
    const std::string& kind = step.at(0).string();
    if (kind == "fuse") return shrinking.fuse(step.at(1).index(places));
    if (kind == "block") return shrinking.block(step.at(1).indices(places));
    if (kind == "twin") return shrinking.twin(action(1), action(2));
    if (kind == "constant") return shrinking.constant(step.at(1).index(places));
    if (kind == "start") return shrinking.start(action(1));
    return kind == "finish" && shrinking.finish(action(1));
  };
  for (std::size_t i = 0; i < steps->items().size(); ++i) {
    at_step("shrink", i, [&] { require(apply(steps->at(i)), "it does not apply"); });
  }
  return shrinking.core();
}

}  // namespace vasco::checker
