#include "questions/pursuit/colour_game.hpp"

#include <algorithm>

namespace vasco::questions {

ColourGame::ColourGame(const Net& net, Random& random, Budget& budget)
    : net_(net),
      coloured_(*net.colouring->source),
      evaluator_(coloured_.variables.size(), budget),
      initial_(colours::initial_state(coloured_, budget)),
      state_(initial_),
      knowledge_(coloured_.transitions.size()),
      takers_(coloured_.places.size()),
      inhibited_(coloured_.places.size()) {
  for (const colours::ColouredPlace& place : coloured_.places) initial_size_ += 1 + place.initial.size();
  for (Index t = 0; t < transitions(); ++t) {
    const colours::ColouredTransition& transition = coloured_.transitions[t];
    budget.tick(50);
    matchers_.emplace_back(coloured_, t, evaluator_, state_, &random);
    for (const colours::ColouredArc& arc : transition.inputs) takers_[arc.place].push_back(t);
    for (const colours::ColouredArc& arc : transition.inhibitors) inhibited_[arc.place].push_back(t);
    for (const Term& arc : transition.total_inhibitors) inhibited_[arc.index].push_back(t);
  }
}

bool ColourGame::find_binding(Index transition) {
  const bool found = may_fire(transition) && matchers_[transition].find_enabled();
  knowledge_[transition] = found ? Knowledge::enabled : Knowledge::disabled;
  return found;
}

void ColourGame::move_tokens(const std::vector<colours::ColouredArc>& arcs, int sign) {
  const Knowledge outdated = sign > 0 ? Knowledge::disabled : Knowledge::enabled;
  for (const auto& [place, term] : arcs) {
    evaluator_.evaluate(term, tokens_);
    evaluator_.budget.tick(4 * tokens_.size() + takers_[place].size());
    for (const auto& [colour, tokens] : tokens_) state_[place].add(colour, tokens * sign);
    for (const Index t : takers_[place]) {
      if (knowledge_[t] == outdated) knowledge_[t] = Knowledge::unknown;
    }
    for (const Index t : inhibited_[place]) knowledge_[t] = Knowledge::unknown;
  }
}

bool ColourGame::fire(Index transition) {
  if (!find_binding(transition)) return false;
  run_.emplace_back(transition, coloured_.number_of(transition, evaluator_.binding));
  move_tokens(coloured_.transitions[transition].inputs, -1);
  move_tokens(coloured_.transitions[transition].outputs, 1);
  return true;
}

Integer ColourGame::observe(Index index) {
  if (index < state_.size()) return total(index);
  const auto [kind, node, colour] = colours::observable(*net_.colouring, index);
  if (kind == colours::Observable::Kind::colour) return state_[node].count_of(colour);
  return knowledge_[node] == Knowledge::enabled || find_binding(node) ? 1 : 0;
}

bool ColourGame::satisfies(const Formula& goal) {
  if (goal.is_atom()) {
    evaluator_.budget.tick(1 + goal.terms().size());
    Integer sum;
    for (const auto& [index, weight] : goal.terms()) sum += weight * observe(index);
    return sum <= goal.bound();
  }
  const bool needs_all = goal.kind() == Formula::Kind::all;
  for (const Formula& part : goal.parts()) {
    if (satisfies(part) != needs_all) return !needs_all;
  }
  return needs_all;
}

Witness ColourGame::witness() const {
  Witness witness{net_.initial(), {}};
  for (const auto& [transition, binding] : run_) {
    evaluator_.budget.tick(3);
    if (!witness.steps.empty() && witness.steps.back().transition == transition &&
        witness.steps.back().binding == binding) {
      witness.steps.back().repeat += 1;
    } else {
      witness.steps.push_back({.transition = transition, .binding = binding});
    }
  }
  return witness;
}

// A short run is undone, since the initial marking can be far larger.
void ColourGame::restart() {
  constexpr std::size_t kTokensCopiedPerStep = 30;
  if (run_.size() * kTokensCopiedPerStep > initial_size_) {
    evaluator_.budget.tick(initial_size_);
    state_ = initial_;
    run_.clear();
  }
  for (; !run_.empty(); run_.pop_back()) {
    const auto& [transition, binding] = run_.back();
    coloured_.bind(transition, binding, evaluator_.binding);
    move_tokens(coloured_.transitions[transition].outputs, -1);
    move_tokens(coloured_.transitions[transition].inputs, 1);
  }
  std::fill(knowledge_.begin(), knowledge_.end(), Knowledge::unknown);
}

}  // namespace vasco::questions
