#include "model/runs.hpp"

#include <algorithm>
#include <map>

#include "model/colouring.hpp"
#include "model/colours/matcher.hpp"
#include "model/system.hpp"

namespace vasco {
namespace {

// A place and, in a folded net, a colour. A total comes before its colours, so it is tested before they change.
using Counter = std::pair<Index, std::optional<colours::Colour>>;
constexpr std::optional<colours::Colour> kAllColours;

// What a word does to one counter.
struct Change {
  Counter counter;
  Integer least;
  std::optional<Integer> most;
  /// Whether the counter ends at `gain`, and not `gain` above its start.
  bool resets = false;
  Integer gain;

  [[nodiscard]] bool admits(const Integer& value) const { return value >= least && (!most || value <= *most); }
  [[nodiscard]] Integer after(const Integer& value) const { return resets ? gain : value + gain; }
  void admit_nothing() { most = -1; }

  void append(const Change& next) {
    if (resets) {
      if (!next.admits(gain)) admit_nothing();
    } else {
      least = std::max(least, next.least - gain);
      if (next.most) most = most ? std::min(*most, *next.most - gain) : *next.most - gain;
    }
    gain = next.after(gain);
    resets = resets || next.resets;
  }

  // The first and the last round are the hardest to fire. There are at least two.
  void repeat(const Integer& times) {
    const Change round = *this;
    if (!resets) gain *= times - 1;
    append(round);
  }
};

// In the order of the counters once merged.
using Changes = std::vector<Change>;

// Joins the changes of each counter, which come in the order in which they happen.
void merge_changes(Changes& changes) {
  std::stable_sort(changes.begin(), changes.end(),
                   [](const Change& a, const Change& b) { return a.counter < b.counter; });
  Changes merged;
  for (Change& change : changes) {
    if (!merged.empty() && merged.back().counter == change.counter) {
      merged.back().append(change);
    } else {
      merged.push_back(std::move(change));
    }
  }
  changes = std::move(merged);
}

class Replay {
 public:
  Replay(const Net& net, Budget& budget)
      : net_(net),
        coloured_(colours::is_folded(net) ? net.colouring->source.get() : nullptr),
        evaluator_(coloured_ != nullptr ? coloured_->variables.size() : 0, budget) {}

  // False if the witness is no run from a source.
  bool run(const Witness& witness) {
    if (witness.source.size() != net_.places.size()) return false;
    for (Index p = 0; p < net_.places.size(); ++p) {
      const Place& place = net_.places[p];
      if (place.at_least ? witness.source[p] < place.initial : witness.source[p] != place.initial) return false;
    }
    marking_ = witness.source;
    if (coloured_ != nullptr) state_ = colours::initial_state(*coloured_, evaluator_.budget);
    return follow(witness.steps);
  }

  bool follow(const Steps& steps) {
    Changes changes;
    fireable_.clear();
    return std::ranges::all_of(steps, [&](const Step& step) {
      changes.clear();
      return add_step(step, changes) && std::ranges::all_of(changes, [&](const Change& c) { return apply(c); });
    });
  }

  // Appends what the step does. False if it is malformed, or its guard fails.
  bool add_step(const Step& step, Changes& changes) {
    if (step.repeat < 0) return false;
    if (step.repeat == 1) return add_round(step, changes);
    Changes round;
    if (!add_round(step, round)) return false;
    if (step.repeat.is_zero()) return true;
    evaluator_.budget.tick(20 * round.size());
    merge_changes(round);
    for (Change& change : round) {
      change.repeat(step.repeat);
      changes.push_back(std::move(change));
    }
    return true;
  }

  [[nodiscard]] Integer held(const Counter& counter) const {
    if (coloured_ == nullptr) return marking_[counter.first];
    const colours::Tokens& tokens = state_[counter.first];
    return counter.second ? tokens.count_of(*counter.second) : tokens.total();
  }

  Integer value_of(const Terms& sum) {
    Integer total;
    evaluator_.budget.tick(sum.size());
    for (const auto& [index, weight] : sum) total += weight * observe(index);
    return total;
  }

  // Whether the loop can go on for ever from here.
  bool admits_for_ever(const Steps& loop) {
    Changes round;
    if (!std::ranges::all_of(loop, [&](const Step& step) { return add_step(step, round); })) return false;
    merge_changes(round);
    return std::ranges::all_of(round, [&](const Change& change) {
      const bool repeats =
          change.resets ? change.admits(change.gain) : change.gain.is_zero() || (change.gain > 0 && !change.most);
      return repeats && change.admits(held(change.counter));
    });
  }

  bool satisfies(const Formula& formula) {
    if (formula.is_atom()) return value_of(formula.terms()) <= formula.bound();
    const auto part_holds = [this](const Formula& part) { return satisfies(part); };
    return formula.kind() == Formula::Kind::all ? std::ranges::all_of(formula.parts(), part_holds)
                                                : std::ranges::any_of(formula.parts(), part_holds);
  }

 private:
  Integer observe(Index index) {
    using Kind = colours::Observable::Kind;
    if (coloured_ == nullptr) return marking_[index];
    const auto [kind, node, colour] = colours::observable(*net_.colouring, index);
    if (kind != Kind::fireable) return held({node, kind == Kind::total ? kAllColours : std::optional(colour)});
    const auto [known, is_new] = fireable_.try_emplace(node, 0);
    if (is_new && colours::Matcher(*coloured_, node, evaluator_, state_).find_enabled()) known->second = 1;
    return known->second;
  }

  bool apply(const Change& change) {
    evaluator_.budget.tick(5);
    const auto [place, colour] = change.counter;
    const Integer before = held(change.counter);
    if (!change.admits(before)) return false;
    if (coloured_ == nullptr) {
      marking_[place] = change.after(before);
    } else if (colour) {
      state_[place].add(*colour, change.gain);
    }
    return true;
  }

  bool add_round(const Step& step, Changes& changes) {
    if (step.is_loop())
      return std::ranges::all_of(step.body, [&](const Step& inner) { return add_step(inner, changes); });
    if (step.transition >= net_.transitions.size()) return false;
    if (coloured_ != nullptr) return add_binding(step, changes);
    const Transition& t = net_.transitions[step.transition];
    evaluator_.budget.tick(1 + t.pre.size() + t.post.size());
    for (const auto& [place, limit] : t.inhibitors)
      changes.push_back({.counter = {place, kAllColours}, .most = limit - 1});
    for (const auto& [place, tokens] : t.pre)
      changes.push_back({.counter = {place, kAllColours}, .least = tokens, .gain = -tokens});
    for (const Index place : t.resets) changes.push_back({.counter = {place, kAllColours}, .resets = true});
    for (const auto& [place, tokens] : t.post) changes.push_back({.counter = {place, kAllColours}, .gain = tokens});
    return true;
  }

  bool add_binding(const Step& step, Changes& changes) {
    const colours::ColouredTransition& t = coloured_->transitions[step.transition];
    if (!coloured_->bind(step.transition, step.binding, evaluator_.binding) || !guard_holds(t, evaluator_))
      return false;
    for (const auto& [place, limit] : t.total_inhibitors) {
      changes.push_back({.counter = {place, kAllColours}, .most = limit - 1});
    }
    for (const auto& [place, term] : t.inhibitors) {
      evaluator_.evaluate(term, tokens_);
      for (const auto& [colour, limit] : tokens_) changes.push_back({.counter = {place, colour}, .most = limit - 1});
    }
    for (const colours::ColouredArc& arc : t.inputs) add_arc(arc, -1, changes);
    for (const colours::ColouredArc& arc : t.outputs) add_arc(arc, 1, changes);
    return true;
  }

  // A total follows from its colours, so its own change only serves to carry a test through a loop.
  void add_arc(const colours::ColouredArc& arc, int sign, Changes& changes) {
    evaluator_.evaluate(arc.tokens, tokens_);
    for (const auto& [colour, tokens] : tokens_) {
      changes.push_back({.counter = {arc.place, colour}, .least = sign < 0 ? tokens : 0, .gain = tokens * sign});
    }
    if (coloured_->places[arc.place].is_total_tested) {
      changes.push_back({.counter = {arc.place, kAllColours}, .gain = colours::size_of(tokens_) * sign});
    }
  }

  const Net& net_;
  const colours::ColouredNet* coloured_;
  colours::Evaluator evaluator_;
  Marking marking_;
  colours::State state_;
  colours::Bag tokens_;
  std::map<Index, int> fireable_;
};

}  // namespace

std::optional<Marking> values_after(const Net& net, const Witness& witness, const std::vector<Terms>& sums,
                                    Budget& budget) {
  Replay replayed(net, budget);
  if (!replayed.run(witness)) return std::nullopt;
  Marking values;
  for (const Terms& sum : sums) values.push_back(replayed.value_of(sum));
  return values;
}

std::optional<Marking> replay(const Net& net, const Witness& witness) {
  std::vector<Terms> places;
  for (Index p = 0; p < net.places.size(); ++p) places.push_back({{p, 1}});
  Budget budget;
  return values_after(net, witness, places, budget);
}

bool ends_in(const Net& net, const Witness& witness, const Formula& goal, Budget& budget) {
  Replay replayed(net, budget);
  return replayed.run(witness) && replayed.satisfies(goal);
}

bool ends_in(const Net& net, const Witness& witness, const Formula& goal) {
  Budget budget;
  return ends_in(net, witness, goal, budget);
}

// After one round the counters that the loop resets have their lasting values, so each further round gains the same.
bool pumps(const Net& net, const Witness& witness, const Steps& loop, const Terms& sum, Budget& budget) {
  Replay replayed(net, budget);
  if (!replayed.run(witness) || !replayed.admits_for_ever(loop) || !replayed.follow(loop)) return false;
  const Integer before = replayed.value_of(sum);
  return replayed.follow(loop) && replayed.value_of(sum) > before;
}

}  // namespace vasco
