#include "check/threshold.hpp"

#include <algorithm>

namespace vasco::checker {

ThresholdNet::ThresholdNet(const Net& net, const Integer& level, Side side, Budget& budget)
    : side_(side), real_places_(count(net.places)) {
  system_.initial = net.initial();
  find_tested_places(net, level);
  for (auto& [place, tested] : tested_) {
    tested.room = add_place(tested.cap() - net.places[place].initial);
    if (side == Side::upper) tested.overflow = add_place(0);
  }
  add_sources(net);
  const auto resets = [](const Transition& transition) { return !transition.resets.empty(); };
  if (idle_ == kNone && std::ranges::any_of(net.transitions, resets)) idle_ = add_place(1);
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    budget.tick(50 * (1 + transition.pre.size() + transition.post.size() + transition.resets.size()));
    add_transition(transition, t);
  }
  for (const auto& [place, tested] : tested_) {
    if (side == Side::lower) break;
    Terms spilt{{place, tested.threshold}};
    if (side == Side::upper) spilt.push_back({tested.overflow, 1});
    add_action({{place, tested.threshold + 1}}, spilt);
    add_action(spilt, {{place, tested.threshold + 1}});
  }
}

void ThresholdNet::find_tested_places(const Net& net, const Integer& level) {
  const auto raise = [](Integer& value, const Integer& other) { value = std::max(value, other); };
  for (const Transition& transition : net.transitions) {
    for (const auto& [place, limit] : transition.inhibitors) raise(tested_[place].threshold, limit);
    for (const Index place : transition.resets) tested_.try_emplace(place);
  }
  for (const Transition& transition : net.transitions) {
    for (const auto& [place, tokens] : transition.pre) {
      if (tested_.contains(place)) raise(tested_[place].most_taken, tokens);
    }
    for (const auto& [place, tokens] : transition.post) {
      if (tested_.contains(place)) raise(tested_[place].most_given, tokens);
    }
  }
  for (auto& [place, tested] : tested_)
    tested.threshold = std::max(tested.threshold, net.places[place].initial) + level;
}

Index ThresholdNet::add_place(Integer initial) {
  system_.initial.push_back(std::move(initial));
  return system_.places() - 1;
}

// Complements follow their places. An arc that is given to one only tests it.
void ThresholdNet::add_action(Terms pre, Terms post, Index transition) {
  pre = normalised(std::move(pre));
  Terms effect = combined(normalised(std::move(post)), pre, -1);
  Terms rooms;
  for (const auto& [place, change] : effect) {
    if (const auto found = tested_.find(place); found != tested_.end()) rooms.push_back({found->second.room, -change});
  }
  system_.actions.push_back({maximum(pre, scaled(rooms, -1)), combined(effect, rooms)});
  transitions_.push_back(transition);
}

// A tested place that may start with more tokens gets them one by one, before the first step.
void ThresholdNet::add_sources(const Net& net) {
  std::vector<Index> loaded;
  for (Index p = 0; p < real_places_; ++p) {
    if (net.places[p].at_least) (tested_.contains(p) ? loaded : system_.open).push_back(p);
  }
  if (loaded.empty()) return;
  idle_ = add_place(0);
  const Index loading = add_place(1);
  for (const Index place : loaded) {
    loads_[count(system_.actions)] = place;
    add_action({{loading, 1}}, {{loading, 1}, {place, 1}});
  }
  add_action({{loading, 1}}, {{idle_, 1}});
}

void ThresholdNet::add_transition(const Transition& transition, Index number) {
  Terms tests;
  for (const auto& [place, limit] : transition.inhibitors)
    tests.push_back({tested_[place].room, tested_[place].cap() - limit + 1});
  const Terms idle = idle_ == kNone ? Terms() : Terms{{idle_, 1}};
  const Terms needs = combined(combined(transition.pre, tests), idle);
  if (transition.resets.empty()) return add_action(needs, combined(combined(transition.post, tests), idle), number);

  const Terms busy{{add_place(0), 1}};
  add_action(needs, combined(tests, busy), number);
  Terms empty;
  for (const Index place : transition.resets) {
    const Tested& tested = tested_[place];
    add_action(combined({{place, 1}}, busy), busy);
    if (tested.overflow != kNone) add_action(combined({{tested.overflow, 1}}, busy), busy);
    empty.push_back({tested.room, tested.cap()});
  }
  add_action(combined(empty, busy), combined(combined(transition.post, empty), idle));
}

// A place counts with its overflow. Where that is not kept, a place at its threshold may stand for any larger number.
Formula ThresholdNet::widened(const Formula& atom) const {
  Terms terms = atom.terms();
  std::vector<Formula> options;
  for (const auto& [place, weight] : atom.terms()) {
    const auto found = tested_.find(place);
    if (found == tested_.end()) continue;
    if (side_ == Side::upper) terms.push_back({found->second.overflow, weight});
    if (side_ == Side::coarse && weight < 0)
      options.push_back(Formula::at_least({{place, 1}}, found->second.threshold));
  }
  options.push_back(Formula::at_most(std::move(terms), atom.bound()));
  return Formula::any(std::move(options));
}

// An overflow is empty unless its place holds its threshold.
Formula ThresholdNet::goal(const Formula& real_goal) const {
  std::vector<Formula> parts{map_atoms(real_goal, [this](const Formula& atom) { return widened(atom); })};
  if (idle_ != kNone) parts.push_back(Formula::at_least({{idle_, 1}}, 1));
  for (const auto& [place, tested] : tested_) {
    if (tested.overflow == kNone) continue;
    parts.push_back(Formula::at_most({{tested.overflow, 1}}, 0) || Formula::at_least({{place, 1}}, tested.threshold));
  }
  return Formula::all(std::move(parts));
}

Witness ThresholdNet::witness(const Witness& own) const {
  Marking source(own.source.begin(), own.source.begin() + real_places_);
  const auto translate = [&](const auto& self, const Steps& steps, const Integer& times) -> Steps {
    Steps real;
    for (const Step& step : steps) {
      if (step.is_loop()) {
        append(real, self(self, step.body, times * step.repeat), step.repeat);
      } else if (transitions_[step.transition] != kNone) {
        append(real, {Step::fire(transitions_[step.transition])}, step.repeat);
      } else if (const auto load = loads_.find(step.transition); load != loads_.end()) {
        source[load->second] += times * step.repeat;
      }
    }
    return real;
  };
  Steps steps = translate(translate, own.steps, 1);
  return {std::move(source), std::move(steps)};
}

}  // namespace vasco::checker
