#include "model/system.hpp"

#include <algorithm>

namespace vasco {
namespace {

// Halving keeps the cost near linear when the summaries grow wide.
Action summary_of(const std::vector<Action>& actions, const Step* first, std::size_t size) {
  if (size == 0) return {};
  if (size > 1) {
    return summary_of(actions, first, size / 2).then(summary_of(actions, first + size / 2, size - size / 2));
  }
  return (first->is_loop() ? summary(actions, first->body) : actions[first->transition]).repeated(first->repeat);
}

}  // namespace

bool is_well_formed(const Steps& steps, std::size_t actions) {
  return std::all_of(steps.begin(), steps.end(), [&](const Step& step) {
    return step.repeat >= 0 && (step.is_loop() ? is_well_formed(step.body, actions) : step.transition < actions);
  });
}

Action Action::then(const Action& next) const { return {before(next.pre), combined(effect, next.effect)}; }

// The first and the last round are the hardest to fire.
Action Action::repeated(const Integer& times) const {
  if (times == 1) return *this;
  if (times.is_zero()) return {};
  return {maximum(pre, combined(pre, effect, 1 - times)), scaled(effect, times)};
}

System::System(const Net& net, Budget* budget) : initial(net.initial()) {
  if (!net.is_plain())
    throw InputError("this needs a plain net: one without inhibitor or reset arcs, and with its colours unfolded");
  for (Index p = 0; p < net.places.size(); ++p) {
    if (net.places[p].at_least) open.push_back(p);
    if (net.places[p].role == Place::Role::state) states.push_back(p);
  }
  actions.reserve(net.transitions.size());
  for (const Transition& t : net.transitions) {
    actions.push_back({t.pre, combined(t.post, t.pre, -1)});
    if (budget != nullptr) budget->tick(30);
  }
}

bool System::is_source(const Marking& marking) const {
  if (marking.size() != initial.size()) return false;
  for (Index p = 0; p < places(); ++p) {
    if (marking[p] < initial[p]) return false;
    if (marking[p] > initial[p] && !std::binary_search(open.begin(), open.end(), p)) return false;
  }
  return true;
}

std::vector<Terms> System::changes() const {
  std::vector<Index> sizes(places());
  for (const Action& action : actions) {
    for (const Term& arc : action.effect) ++sizes[arc.index];
  }
  std::vector<Terms> columns(places());
  for (Index p = 0; p < places(); ++p) columns[p].reserve(sizes[p]);
  for (Index t = 0; t < actions.size(); ++t) {
    for (const auto& [place, change] : actions[t].effect) columns[place].push_back({t, change});
  }
  return columns;
}

std::vector<Terms> System::changes_with_sources() const {
  std::vector<Terms> rows = changes();
  for (Index i = 0; i < open.size(); ++i) rows[open[i]].push_back({count(actions) + i, 1});
  return rows;
}

std::size_t System::size() const {
  std::size_t total = places();
  for (const Action& action : actions) total += 1 + action.pre.size() + action.effect.size();
  return total;
}

Action summary(const std::vector<Action>& actions, const Steps& steps) {
  return summary_of(actions, steps.data(), steps.size());
}

std::optional<Marking> replay(const System& system, const Witness& witness) {
  if (!system.is_source(witness.source) || !is_well_formed(witness.steps, system.actions.size())) return std::nullopt;
  Marking marking = witness.source;
  Action loop;
  for (const Step& step : witness.steps) {
    const bool plain = !step.is_loop() && step.repeat == 1;
    if (!plain) loop = summary_of(system.actions, &step, 1);
    const Action& action = plain ? system.actions[step.transition] : loop;
    if (!covers(marking, action.pre)) return std::nullopt;
    add_to(marking, action.effect);
  }
  return marking;
}

Integer length(const Steps& steps) {
  Integer total;
  for (const Step& step : steps) total += step.repeat * (step.is_loop() ? length(step.body) : 1);
  return total;
}

void append(Steps& steps, Steps body, const Integer& times) {
  if (times.is_zero() || body.empty()) return;
  if (times != 1 && body.size() > 1) {
    steps.push_back(Step::loop(times, std::move(body)));
    return;
  }
  for (Step& step : body) {
    step.repeat *= times;
    if (!step.is_loop() && !steps.empty() && !steps.back().is_loop() && steps.back().transition == step.transition) {
      steps.back().repeat += step.repeat;
    } else {
      steps.push_back(std::move(step));
    }
  }
}

Steps compressed(const std::vector<Index>& word) {
  constexpr std::size_t kLongestFactor = 12;
  Steps steps;
  for (std::size_t at = 0; at < word.size();) {
    std::size_t best_period = 1;
    std::size_t best_rounds = 1;
    for (std::size_t period = 1; period <= kLongestFactor; ++period) {
      std::size_t end = at + period;
      while (end < word.size() && word[end] == word[end - period]) ++end;
      const std::size_t rounds = (end - at) / period;
      if (rounds > 1 && rounds * period > best_rounds * best_period) {
        best_period = period;
        best_rounds = rounds;
      }
    }
    if (best_rounds == 1 && (steps.empty() || steps.back().is_loop() || steps.back().transition != word[at])) {
      steps.push_back(Step::fire(word[at++]));
      continue;
    }
    Steps body;
    for (std::size_t i = 0; i < best_period; ++i) append(body, {Step::fire(word[at + i])});
    append(steps, std::move(body), best_rounds);
    at += best_period * best_rounds;
  }
  return steps;
}

Steps renamed(Steps steps, const std::vector<Index>& image) {
  for (Step& step : steps) {
    if (!step.is_loop()) step.transition = image[step.transition];
    step.body = renamed(std::move(step.body), image);
  }
  return steps;
}

Steps reversed(Steps steps) {
  std::reverse(steps.begin(), steps.end());
  for (Step& step : steps) step.body = reversed(std::move(step.body));
  return steps;
}

}  // namespace vasco
