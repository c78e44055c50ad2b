#include "check/properties/survey.hpp"

#include <algorithm>
#include <numeric>

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

// Returns whether every enabled action was fired.
bool replay_graph(MarkingGraph& graph, std::size_t own_actions, const Json& proof) {
  const Index states = proof["states"].index(kNone);
  const Json* lists = proof.find("fire");
  bool fires_all = true;
  for (Index state = 0; state < graph.size(); ++state) {
    at_step("state", state, [&] {
      require(state < states, "there are more states than the proof says");
      graph.visit(state);
      const std::vector<Index>& enabled = graph.enabled();
      require(enabled.empty() || enabled.back() < own_actions, "it enables an alarm");
      const std::vector<Index> chosen = lists != nullptr ? lists->at(state).indices(own_actions) : enabled;
      require(std::ranges::is_sorted(chosen) && std::ranges::includes(enabled, chosen), "an action is not enabled");
      if (chosen.size() < enabled.size()) {
        fires_all = false;
        require(!chosen.empty() && graph.intruders(chosen).empty(), "its actions are not persistent");
      }
      for (const Index t : chosen) graph.fire(t);
    });
  }
  return fires_all;
}

}  // namespace

Terms counted_in(const Subject& subject, const Core& core) {
  if (core.system == subject.system) return subject.all_tokens();
  return sparse(Marking(core.system->places(), 1));
}

bool keeps_leftovers(const Subject& subject, const Core& core) {
  if (!core.final_marking) return false;
  const Terms counted = counted_in(subject, core);
  const auto counts = [&](const Term& arc) { return !entry(counted, arc.index).is_zero(); };
  const auto is_final = [&](const Term& arc) { return counts(arc) && (*core.final_marking)[arc.index] > 0; };
  return std::ranges::all_of(core.system->actions, [&](const Action& action) {
    return action.effect.empty() ||
           (std::ranges::none_of(action.pre, is_final) && std::ranges::any_of(action.post(), counts));
  });
}

std::shared_ptr<const System> with_alarms(const Subject& subject, const Core& core, bool on_leftovers) {
  if (core.singles.empty() && !on_leftovers) return core.system;
  System system = *core.system;
  for (const Index p : core.singles) system.actions.push_back({{{p, 2}}, {}});
  if (on_leftovers && core.final_marking) {
    const Terms counted = counted_in(subject, core);
    Terms least = sparse(*core.final_marking);
    std::erase_if(least, [&](const Term& term) { return entry(counted, term.index).is_zero(); });
    for (const Term& more : counted) system.actions.push_back({combined(least, {more}), {}});
  }
  return std::make_shared<const System>(std::move(system));
}

Survey::Survey(const Subject& subject, const Core& core, MarkingGraph& graph, bool fires_all)
    : subject_(subject),
      core_(core),
      graph_(graph),
      fires_all_(fires_all),
      states_(graph.size()),
      bottoms_(graph.bottoms()) {
  std::iota(states_.begin(), states_.end(), 0);
}

bool Survey::is_unshrunk() const { return core_.system == subject_.system; }

std::vector<bool> Survey::fires() const { return fires_in(states_); }

std::vector<bool> Survey::fires_in(const std::vector<Index>& bottom) const {
  return core_.spread(graph_.fired_in(bottom));
}

Index Survey::deadlock() const {
  const auto found = std::ranges::find_if(states_, [&](Index state) { return is_deadlock(state); });
  return found == states_.end() ? kNone : *found;
}

Index Survey::state_on_cycle() const {
  const std::vector<Index> component = strong_components(graph_.successors());
  const auto found = std::ranges::find_if(states_, [&](Index state) {
    return std::ranges::any_of(graph_.successors()[state],
                               [&](Index next) { return component[next] == component[state]; });
  });
  return found == states_.end() ? kNone : *found;
}

Index Survey::first_in(const std::vector<Index>& states, const Formula& goal) const {
  const auto found = std::ranges::find_if(states, [&](Index state) { return graph_.satisfies(state, goal); });
  return found == states.end() ? kNone : *found;
}

Index Survey::state_in(const Formula& goal) const { return first_in(states_, goal); }

Index Survey::bottom_without(const Formula& goal) const {
  const auto found =
      std::ranges::find_if(bottoms_, [&](const auto& bottom) { return first_in(bottom, goal) == kNone; });
  return found == bottoms_.end() ? kNone : found->front();
}

const std::vector<Index>* Survey::bottom_with_idle_transition() const {
  const auto found = std::ranges::find_if(
      bottoms_, [&](const auto& bottom) { return subject_.first_idle(fires_in(bottom)) != kNone; });
  return found == bottoms_.end() ? nullptr : &*found;
}

Replay::Replay(const Subject& subject, const std::optional<Marking>& final_marking, bool on_leftovers,
               const Json& proof, Budget& budget)
    : core(core_of(subject, final_marking, proof, budget)),
      graph(with_alarms(subject, core, on_leftovers && !keeps_leftovers(subject, core)), budget),
      survey(subject, core, graph, replay_graph(graph, core.system->actions.size(), proof)) {
  require(subject.system->open.empty(), "the source is not one marking");
  for (const std::vector<Index>& bottom : survey.bottoms()) {
    at_step("state", bottom.front(),
            [&] { require(graph.ignored_in(bottom).empty(), "an action is ignored for ever"); });
  }
}

}  // namespace vasco::checker
