#include "model/runs.hpp"

#include <algorithm>
#include <map>
#include <set>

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
    Changes changes;
    return start(witness.source) && std::ranges::all_of(witness.steps, [&](const Step& step) {
             changes.clear();
             return add_step(step, changes) && std::ranges::all_of(changes, [&](const Change& c) { return apply(c); });
           });
  }

  // A place that may start with more tokens starts with as many as one likes, unless the run tests it.
  bool run_pumping(const Witness& witness, const std::set<Index>& loops) {
    if (!start(witness.source)) return false;
    for (Index p = 0; p < net_.places.size(); ++p) {
      if (net_.places[p].at_least) endless_.insert({p, kAllColours});
    }
    std::vector<Changes> steps;
    for (const Step& step : witness.steps) {
      if (!add_step(step, steps.emplace_back())) return false;
      merge_changes(steps.back());
      evaluator_.budget.tick(20 * steps.back().size());
      for (const Change& change : steps.back()) {
        if (change.most) endless_.erase(change.counter);
      }
    }
    for (Index i = 0; i < steps.size(); ++i) {
      const auto passes = [&](const Change& change) { return apply_pumping(change, loops.contains(i)); };
      if (!std::ranges::all_of(steps[i], passes)) return false;
    }
    return true;
  }

  [[nodiscard]] const colours::State& state() const { return state_; }
  [[nodiscard]] bool is_endless(Index index) const { return endless_.contains(counter_at(index)); }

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

  bool satisfies(const Formula& formula) {
    if (formula.is_atom()) return value_of(formula.terms()) <= formula.bound();
    const auto part_holds = [this](const Formula& part) { return satisfies(part); };
    return formula.kind() == Formula::Kind::all ? std::ranges::all_of(formula.parts(), part_holds)
                                                : std::ranges::any_of(formula.parts(), part_holds);
  }

 private:
  bool start(const Marking& source) {
    evaluator_.budget.tick(source.size());
    if (source.size() != net_.places.size()) return false;
    for (Index p = 0; p < net_.places.size(); ++p) {
      const Place& place = net_.places[p];
      if (place.at_least ? source[p] < place.initial : source[p] != place.initial) return false;
    }
    marking_ = source;
    if (coloured_ != nullptr) state_ = colours::initial_state(*coloured_, evaluator_.budget);
    return true;
  }

  // For an index that is not about firing.
  [[nodiscard]] Counter counter_at(Index index) const {
    if (index < net_.places.size()) return {index, kAllColours};
    const colours::Observable seen = colours::observable(*net_.colouring, index);
    return {seen.node, seen.colour};
  }

  Integer observe(Index index) {
    if (coloured_ == nullptr) return marking_[index];
    const auto [kind, node, colour] = colours::observable(*net_.colouring, index);
    if (kind != colours::Observable::Kind::fireable) return held(counter_at(index));
    const auto [known, is_new] = fireable_.try_emplace(node, 0);
    if (is_new && colours::Matcher(*coloured_, node, evaluator_, state_).find_enabled()) known->second = 1;
    return known->second;
  }

  // The other counters have the same value however often the loops are repeated.
  bool apply_pumping(const Change& change, bool is_loop) {
    if (is_loop && change.resets && !change.admits(change.gain)) return false;
    if (endless_.contains(change.counter)) {
      if (change.resets) {
        endless_.erase(change.counter);
        marking_[change.counter.first] = change.gain;
      }
      return !change.most;
    }
    if (is_loop && !change.resets && !change.gain.is_zero()) {
      if (change.gain < 0 || change.most) return false;
      endless_.insert({change.counter, {change.counter.first, kAllColours}});
    }
    return apply(change);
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
  /// While pumping: the counters that can be as large as one likes.
  std::set<Counter> endless_;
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

std::optional<std::vector<colours::Bag>> colours_after(const Net& net, const Witness& witness) {
  Budget budget;
  Replay replayed(net, budget);
  if (!replayed.run(witness)) return std::nullopt;
  std::vector<colours::Bag> bags;
  for (const colours::Tokens& tokens : replayed.state()) {
    std::ranges::sort(bags.emplace_back(tokens.held()), {}, &colours::Token::colour);
  }
  return bags;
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

Pumping pump(const Net& net, const Witness& witness, const std::vector<Index>& loops, const Terms& sum,
             Budget& budget) {
  Replay replayed(net, budget);
  if (!replayed.run_pumping(witness, {loops.begin(), loops.end()})) return Pumping::fails;
  const auto is_endless = [&](const Term& term) { return replayed.is_endless(term.index); };
  return std::ranges::any_of(sum, is_endless) ? Pumping::raises : Pumping::fires;
}

}  // namespace vasco
