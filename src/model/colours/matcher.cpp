#include "model/colours/matcher.hpp"

#include <algorithm>

namespace vasco::colours {
namespace {

// The term beneath any successors and predecessors.
const Expression& unshifted(const Expression& part) {
  return part.op == Expression::Op::shift ? unshifted(part.parts[0]) : part;
}

}  // namespace

Matcher::Matcher(const ColouredNet& net, Index transition, Evaluator& evaluator, const State& state, Random* random)
    : net_(net), transition_(net.transitions[transition]), evaluator_(evaluator), state_(state), random_(random) {
  for (const ColouredArc& arc : transition_.inputs) add_patterns(arc.place, arc.tokens);
  for (const Expression& term : transition_.guard) guard_.push_back({&term, kNone, variables_in(term)});
}

void Matcher::add_patterns(Index place, const Expression& term) {
  using Op = Expression::Op;
  if (term.op == Op::tuple) {
    patterns_.push_back({&term, place, variables_in(term)});
  } else if (term.op == Op::sum) {
    for (const Expression& part : term.parts) add_patterns(place, part);
  } else if (term.op == Op::scaled && term.parts[0].op == Op::constant && term.parts[0].value > 0) {
    add_patterns(place, term.parts[1]);
  }
}

// Whether a value for the part gives a further variable its value.
bool Matcher::is_open(const Expression& part) const {
  const Expression& core = unshifted(part);
  return core.op == Expression::Op::variable && !is_bound(core.variable);
}

// True also while one of its variables has no value.
bool Matcher::passes(const Condition& condition) {
  evaluator_.budget.tick(2);
  if (!std::ranges::all_of(condition.variables, [this](Index variable) { return is_bound(variable); })) return true;
  if (condition.place == kNone) return evaluator_.holds(*condition.term);
  return state_[condition.place].has(evaluator_.colour(*condition.term));
}

// False if the part cannot have that value. What this does not see is left to `passes`.
bool Matcher::assign(const Expression& part, Index value) {
  using Op = Expression::Op;
  if (part.op == Op::shift)
    return assign(part.parts[0], static_cast<Index>(((value - part.value) % part.colours).small()));
  if (part.op != Op::variable) return part.op != Op::constant || part.value == value;
  if (is_bound(part.variable)) return evaluator_.binding[part.variable] == value;
  evaluator_.binding[part.variable] = value;
  trail_.push_back(part.variable);
  return true;
}

bool Matcher::unify(const Expression& tuple, Colour colour) {
  for (std::size_t i = tuple.parts.size(); i-- > 0;) {
    const Expression& part = tuple.parts[i];
    if (!assign(part, static_cast<Index>(colour % part.colours))) return false;
    colour /= part.colours;
  }
  return true;
}

// Goes on from the values given since the trail had `mark` entries, and takes them back unless the search ends.
bool Matcher::descend(std::size_t mark, bool is_consistent, const Visit& visit) {
  evaluator_.budget.tick(4 + guard_.size() + patterns_.size());
  const auto still_passes = [&](const Condition& condition) {
    const auto is_its = [&](Index variable) { return std::ranges::binary_search(condition.variables, variable); };
    return std::none_of(trail_.begin() + static_cast<std::ptrdiff_t>(mark), trail_.end(), is_its) || passes(condition);
  };
  if (is_consistent && std::ranges::all_of(guard_, still_passes) && std::ranges::all_of(patterns_, still_passes) &&
      extend(visit)) {
    return true;
  }
  for (; trail_.size() > mark; trail_.pop_back()) evaluator_.binding[trail_.back()] = kNone;
  return false;
}

bool Matcher::try_values(Index variable, const Visit& visit) {
  const std::size_t mark = trail_.size();
  const std::size_t values = net_.values_of(variable);
  const std::size_t start = random_ != nullptr ? random_->below(values) : 0;
  for (std::size_t i = 0; i < values; ++i) {
    evaluator_.binding[variable] = static_cast<Index>((start + i) % values);
    trail_.push_back(variable);
    if (descend(mark, true, visit)) return true;
  }
  return false;
}

bool Matcher::try_tokens(const Condition& pattern, const Visit& visit) {
  const std::size_t mark = trail_.size();
  const Bag& held = state_[pattern.place].held();
  const std::size_t start = random_ != nullptr ? random_->below(held.size()) : 0;
  for (std::size_t i = 0; i < held.size(); ++i) {
    if (descend(mark, unify(*pattern.term, held[(start + i) % held.size()].colour), visit)) return true;
  }
  return false;
}

bool Matcher::extend(const Visit& visit) {
  const std::size_t mark = trail_.size();
  if (mark == transition_.variables.size()) return visit();
  evaluator_.budget.tick(guard_.size() + patterns_.size());
  // An equation with one side known leaves no choice.
  for (const Condition& condition : guard_) {
    if (condition.term->op != Expression::Op::equal) continue;
    for (std::size_t side = 0; side < 2; ++side) {
      const Expression& open = condition.term->parts[side];
      const Expression& other = condition.term->parts[1 - side];
      const Expression& core = unshifted(other);
      const bool is_known =
          core.op == Expression::Op::constant || (core.op == Expression::Op::variable && !is_open(core));
      if (!is_open(open) || !is_known || open.sort != other.sort) continue;
      return descend(mark, assign(open, static_cast<Index>(evaluator_.value(other).small())), visit);
    }
  }
  const Condition* best = nullptr;
  Colour fewest = 0;
  for (const Condition& pattern : patterns_) {
    const std::vector<Expression>& parts = pattern.term->parts;
    if (std::ranges::none_of(parts, [this](const Expression& part) { return is_open(part); })) continue;
    Colour candidates = 1;
    for (const Expression& part : parts) candidates *= is_open(part) ? part.colours : 1;
    candidates = std::min<Colour>(candidates, state_[pattern.place].held().size());
    if (best == nullptr || candidates < fewest) {
      best = &pattern;
      fewest = candidates;
    }
  }
  if (best != nullptr && fewest == state_[best->place].held().size()) return try_tokens(*best, visit);
  const std::vector<Index>& variables = best != nullptr ? best->variables : transition_.variables;
  return try_values(*std::ranges::find_if(variables, [this](Index variable) { return !is_bound(variable); }), visit);
}

// Clears the binding, and tries the conditions that need no variable.
bool Matcher::begin() {
  trail_.clear();
  for (const Index variable : transition_.variables) evaluator_.binding[variable] = kNone;
  const auto may_pass = [this](const Condition& condition) {
    return (condition.place == kNone || !state_[condition.place].held().empty()) && passes(condition);
  };
  return std::ranges::all_of(patterns_, may_pass) && std::ranges::all_of(guard_, may_pass);
}

bool Matcher::search(const Visit& visit) { return begin() && extend(visit); }

bool Matcher::search_with(const Condition& pattern, Colour colour, const Visit& visit) {
  if (pattern.variables.empty() && evaluator_.colour(*pattern.term) != colour) return false;
  return begin() && descend(0, unify(*pattern.term, colour), visit);
}

bool Matcher::find_enabled() {
  const auto inhibits = [this](const Term& arc) { return state_[arc.index].total() >= arc.value; };
  if (std::ranges::any_of(transition_.total_inhibitors, inhibits)) return false;
  return search([this] { return arcs_allow(transition_, evaluator_, state_, scratch_); });
}

}  // namespace vasco::colours
