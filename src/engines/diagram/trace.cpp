#include "engines/diagram/trace.hpp"

#include <stdexcept>

namespace vasco::engines::diagram {

using Gain = Fixpoint::Gain;

Tracer::Tracer(Attempt& attempt, const System& system) : attempt_(attempt), system_(system), numbers_(attempt.budget) {
  for (Index t = 0; t < system.actions.size(); ++t) {
    attempt.budget.tick(50);
    by_effect_.emplace(system.actions[t].effect, t);
  }
}

// Sorted by the value that gains, and then by age.
const std::vector<Gain>& Tracer::history(Rule rule, Node set, Index level) {
  if (const Index known = numbers_.find(set, rule); known != kNone) return histories_[known];
  std::vector<Gain> gains = attempt_.fixpoint.history(rule, set, level);
  attempt_.budget.tick(10 * gains.size());
  std::ranges::stable_sort(gains, {}, &Gain::to);
  numbers_.put({set, rule, 0, count(histories_)});
  return histories_.emplace_back(std::move(gains));
}

bool Tracer::holds_values(Node set, Index level) const {
  for (; level > 0 && set != kEmpty; --level) {
    attempt_.budget.tick(4);
    set = attempt_.nodes.child(set, values_[level]);
  }
  return set != kEmpty;
}

// Undoes the actions that start at this level, and returns the gain by which the rule brought the marking into the
// node.
const Gain& Tracer::undo_own_actions(Rule rule, Node set, Index level) {
  const std::vector<Gain>& gains = history(rule, set, level);
  for (;;) {
    const std::span<const Gain> candidates(std::ranges::lower_bound(gains, values_[level], {}, &Gain::to),
                                           std::ranges::upper_bound(gains, values_[level], {}, &Gain::to));
    const auto oldest =
        std::ranges::find_if(candidates, [&](const Gain& gain) { return holds_values(gain.image, level - 1); });
    if (oldest == candidates.end()) throw std::logic_error("a marking of a diagram has no origin");
    if (!oldest->is_own) return *oldest;
    undo(*oldest, level);
  }
}

// Undoes one action, and on the way down all that followed it on the lower levels. Those do not see the levels above
// them.
void Tracer::undo(const Gain& first, Index level) {
  const Levels& levels = attempt_.levels;
  const Index top = level;
  Terms effect;
  for (const Gain* gain = &first;; gain = &undo_own_actions(gain->rest, gain->source, --level)) {
    attempt_.budget.tick(30);
    values_[level] = gain->from;
    if (gain->from != gain->to) {
      const Terms change = combined(levels.marking(level, gain->to), levels.marking(level, gain->from), -1);
      effect.insert(effect.end(), change.begin(), change.end());
    }
    if (gain->rest == Relation::kDone) break;
  }
  const auto is_met = [&](const Term& need) {
    const Index at = levels.level_of(need.index);
    return at <= top && entry(levels.marking(at, values_[at]), need.index) >= need.value;
  };
  for (auto [same, end] = by_effect_.equal_range(normalised(std::move(effect))); same != end; ++same) {
    attempt_.budget.tick(20);
    if (std::ranges::all_of(system_.actions[same->second].pre, is_met)) return undone_.push_back(same->second);
  }
  throw std::logic_error("a step of a diagram is no action");
}

std::vector<Index> Tracer::word_to(std::vector<Value> values) {
  values_ = std::move(values);
  Index level = attempt_.levels.top();
  for (Node set = attempt_.fixpoint.result(); level > 0; --level)
    set = undo_own_actions(Fixpoint::kFromSource, set, level).source;
  std::ranges::reverse(undone_);
  return std::exchange(undone_, {});
}

}  // namespace vasco::engines::diagram
