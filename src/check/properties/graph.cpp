#include "check/properties/graph.hpp"

#include <algorithm>

#include "check/codes.hpp"

namespace vasco::checker {
namespace {

constexpr std::size_t kBytesPerState = 200;

}  // namespace

MarkingGraph::MarkingGraph(std::shared_ptr<const System> system, Budget& budget)
    : system_(std::move(system)),
      budget_(budget),
      filed_(system_->places() + 1),
      readers_(system_->places()),
      lowerers_(system_->places()),
      marking_(system_->places()),
      marks_(system_->actions.size()),
      raised_(system_->places()) {
  const std::vector<Action>& actions = system_->actions;
  for (Index t = 0; t < actions.size(); ++t) {
    budget.tick(20 + 10 * actions[t].pre.size());
    for (const Term& arc : actions[t].pre) readers_[arc.index].push_back(t);
    for (const Term& arc : actions[t].effect) {
      if (arc.value < 0) lowerers_[arc.index].push_back(t);
    }
  }
  const auto popularity = [&](const Term& arc) { return readers_[arc.index].size(); };
  for (Index t = 0; t < actions.size(); ++t) {
    const Terms& pre = actions[t].pre;
    filed_[pre.empty() ? system_->places() : std::ranges::min_element(pre, {}, popularity)->index].push_back(t);
  }
  state_of(sparse(system_->initial));
}

Index MarkingGraph::state_of(const Terms& tokens) {
  budget_.tick(60 + 6 * tokens.size());
  const auto [known, is_new] = states_.try_emplace(encoded(tokens), size());
  if (is_new) {
    if (codes_.size() == codes_.capacity()) budget_.reserve(kBytesPerState * codes_.size());
    codes_.push_back(&known->first);
    fired_.emplace_back();
    successors_.emplace_back();
    parents_.push_back({current_, kNone});
  }
  return known->second;
}

Terms MarkingGraph::tokens_at(Index state) const {
  budget_.tick(10 + codes_[state]->size());
  return decoded(*codes_[state]);
}

void MarkingGraph::load(Index state) {
  for (const Term& term : tokens_) marking_[term.index] = 0;
  current_ = state;
  tokens_ = tokens_at(state);
  add_to(marking_, tokens_);
}

bool MarkingGraph::satisfies(Index state, const Formula& formula) {
  load(state);
  budget_.tick(formula.size());
  return formula.holds(marking_);
}

void MarkingGraph::visit(Index state) {
  load(state);
  enabled_ = filed_.back();
  for (const Term& term : tokens_) {
    budget_.tick(2 + 3 * filed_[term.index].size());
    for (const Index t : filed_[term.index]) {
      if (covers(marking_, system_->actions[t].pre)) enabled_.push_back(t);
    }
  }
  std::ranges::sort(enabled_);
}

Index MarkingGraph::fire(Index action) {
  const Terms& effect = system_->actions[action].effect;
  const Index known = size();
  const Index next = effect.empty() ? current_ : state_of(combined(tokens_, effect));
  if (next == known) parents_[next].action = action;
  fired_[current_].push_back(action);
  successors_[current_].push_back(next);
  return next;
}

// The other actions that need what a chosen one lowers, or lower what it needs.
std::vector<Index> MarkingGraph::rivals_of(const std::vector<Index>& chosen) {
  std::vector<Index> rivals;
  const auto add = [&](const std::vector<Index>& actions) {
    budget_.tick(2 + actions.size());
    for (const Index t : actions) {
      if (marks_[t].chosen != round_ && std::exchange(marks_[t].rival, round_) != round_) rivals.push_back(t);
    }
  };
  for (const Index t : chosen) {
    const Action& action = system_->actions[t];
    for (const Term& arc : action.pre) add((entry(action.effect, arc.index) < 0 ? readers_ : lowerers_)[arc.index]);
  }
  return rivals;
}

// Spreads what could fire without the chosen actions: an action could, once each place that it is short of could be
// raised. Returns the enabled action with which a rival came into reach.
Index MarkingGraph::first_enabler() {
  const auto is_short = [&](const Term& arc) { return marking_[arc.index] < arc.value; };
  for (const Index root : enabled_) {
    if (marks_[root].chosen == round_) continue;
    for (std::vector<Index> possible{root}; !possible.empty();) {
      const Index t = possible.back();
      possible.pop_back();
      if (marks_[t].rival == round_) return root;
      for (const auto& [place, change] : system_->actions[t].effect) {
        budget_.tick(3);
        if (change < 0 || std::exchange(raised_[place], round_) == round_) continue;
        budget_.tick(8 * readers_[place].size());
        for (const Index reader : readers_[place]) {
          const Terms& pre = system_->actions[reader].pre;
          if (marking_[place] >= entry(pre, place)) continue;
          ActionMarks& marks = marks_[reader];
          if (std::exchange(marks.counted, round_) != round_) {
            marks.short_places = static_cast<Index>(std::ranges::count_if(pre, is_short));
          }
          if (--marks.short_places == 0) possible.push_back(reader);
        }
      }
    }
  }
  return kNone;
}

std::vector<Index> MarkingGraph::intruders(const std::vector<Index>& chosen) {
  ++round_;
  for (const Index t : chosen) marks_[t].chosen = round_;
  std::vector<Index> rivals = rivals_of(chosen);
  if (rivals.empty()) return {};
  std::erase_if(rivals, [&](Index t) { return !std::ranges::binary_search(enabled_, t); });
  if (!rivals.empty()) return rivals;
  const Index enabler = first_enabler();
  return enabler == kNone ? std::vector<Index>() : std::vector{enabler};
}

bool MarkingGraph::fill(std::size_t most_states) {
  for (Index state = 0; state < size(); ++state) {
    if (size() > most_states) return false;
    visit(state);
    for (const Index t : enabled_) fire(t);
  }
  return true;
}

Adjacency MarkingGraph::bottoms() const {
  const std::vector<Index> component = strong_components(successors_);
  std::vector<bool> is_left(size());
  for (Index state = 0; state < size(); ++state) {
    budget_.tick(20 + 10 * successors_[state].size());
    for (const Index next : successors_[state]) {
      if (component[next] != component[state]) is_left[component[state]] = true;
    }
  }
  Adjacency result;
  std::vector<Index> position(size(), kNone);
  for (Index state = 0; state < size(); ++state) {
    if (is_left[component[state]]) continue;
    if (position[component[state]] == kNone) {
      position[component[state]] = count(result);
      result.emplace_back();
    }
    result[position[component[state]]].push_back(state);
  }
  return result;
}

std::vector<bool> MarkingGraph::fired_in(const std::vector<Index>& states) const {
  std::vector<bool> fires(system_->actions.size());
  for (const Index state : states) {
    budget_.tick(2 + fired_[state].size());
    for (const Index t : fired_[state]) fires[t] = true;
  }
  return fires;
}

std::vector<Index> MarkingGraph::ignored_in(const std::vector<Index>& bottom) {
  visit(bottom.front());
  if (enabled_.empty()) return {};
  const std::vector<bool> fires = fired_in(bottom);
  std::vector<Index> ignored = enabled_;
  std::erase_if(ignored, [&](Index t) { return fires[t]; });
  return ignored;
}

std::vector<Index> MarkingGraph::path_to(Index state) const {
  std::vector<Index> word;
  for (; state != 0; state = parents_[state].state) word.push_back(parents_[state].action);
  std::ranges::reverse(word);
  return word;
}

}  // namespace vasco::checker
