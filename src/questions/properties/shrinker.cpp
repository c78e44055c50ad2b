#include "questions/properties/shrinker.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

namespace vasco::properties {
namespace {

// Fusion copies the giver's arcs, so a wide one would make it quadratic.
constexpr std::size_t kWidestGiver = 500;
// Blocks are not worth a second look in a net this small.
constexpr std::size_t kFewActions = 30;

class Shrinker {
 public:
  Shrinker(const Subject& subject, const std::optional<Marking>& final_marking, Budget& budget)
      : net_(subject, final_marking, budget), budget_(budget), is_queued_(subject.system->places()) {}

  Shrunk run(Depth depth) {
    if (depth >= Depth::blocks) take_blocks();
    simplify();
    while (depth >= Depth::blocks && alive().size() > kFewActions && take_blocks()) simplify();
    if (depth >= Depth::ends && take_ends()) simplify();
    result_.core = net_.core();
    for (const auto& item : net_.entries()) result_.words.push_back(item.word);
    return std::move(result_);
  }

 private:
  [[nodiscard]] const Action& action(Index t) const { return net_.entries()[t].action; }

  [[nodiscard]] std::vector<Index> alive() const {
    budget_.tick(net_.entries().size());
    std::vector<Index> actions;
    for (Index t = 0; t < net_.entries().size(); ++t) {
      if (net_.entries()[t].is_alive) actions.push_back(t);
    }
    return actions;
  }

  void note(Json step, Depth depth) {
    result_.steps.push(std::move(step));
    result_.depth = std::max(result_.depth, depth);
  }

  void wake(Index t) {
    for (const Terms* arcs : {&action(t).pre, &action(t).effect}) {
      for (const Term& arc : *arcs) {
        if (!is_queued_[arc.index]) queue_.push_back(arc.index);
        is_queued_[arc.index] = true;
      }
    }
  }

  bool take_twin(Index t, Index other) {
    if (!net_.twin(t, other)) return false;
    note(Json::list({"twin", t, other}), Depth::fusions);
    return true;
  }

  // For an action that is new, or that needs less than it did.
  void file(Index t) {
    if (!net_.entries()[t].is_alive) return;
    budget_.tick(50 + 5 * action(t).pre.size());
    wake(t);
    std::vector<Index>& alike = by_need_[TermsHash()(action(t).pre)];
    std::erase_if(alike, [&](Index other) { return take_twin(other, t) || !net_.entries()[other].is_alive; });
    if (std::ranges::none_of(alike, [&](Index other) { return take_twin(t, other); })) alike.push_back(t);
  }

  bool is_worth_fusing(Index place) {
    std::size_t givers = 0;
    std::size_t takers = 0;
    for (const Index t : net_.around(place)) {
      if (action(t).effect.size() > kWidestGiver) return false;
      ++(entry(action(t).pre, place).is_zero() ? givers : takers);
    }
    return givers * takers <= givers + takers;
  }

  void simplify() {
    while (filed_ < net_.entries().size() || !queue_.empty()) {
      if (filed_ < net_.entries().size()) {
        file(filed_++);
        continue;
      }
      const Index place = queue_.front();
      queue_.pop_front();
      is_queued_[place] = false;
      const std::vector<Index> near = net_.around(place);
      if (is_worth_fusing(place) && net_.fuse(place)) {
        note(Json::list({"fuse", place}), Depth::fusions);
      } else if (net_.constant(place)) {
        note(Json::list({"constant", place}), Depth::fusions);
        for (const Index t : near) file(t);
      }
    }
  }

  bool take_blocks() {
    const std::size_t known = result_.steps.items().size();
    const auto take = [&](const std::vector<Index>& places) {
      if (net_.block(places)) note(Json::list({"block", Json::of(places)}), Depth::blocks);
    };
    find_blocks(net_, take, budget_);
    return result_.steps.items().size() > known;
  }

  // Worth it where the first action hands out resources that the last one collects.
  bool take_ends() {
    if (!net_.final_marking()) return false;
    const Terms wanted = sparse(*net_.final_marking());
    const std::vector<Index> actions = alive();
    const auto first = std::ranges::find_if(actions, [&](Index t) { return covers(net_.initial(), action(t).pre); });
    const auto last = std::ranges::find_if(actions, [&](Index t) { return action(t).post() == wanted; });
    if (first == actions.end() || last == actions.end() || first == last) return false;
    const auto is_resource = [&](const Term& arc) { return entry(action(*first).effect, arc.index) > 0; };
    if (std::ranges::none_of(action(*last).pre, is_resource)) return false;
    wake(*first);
    wake(*last);
    if (!net_.start(*first)) return false;
    note(Json::list({"start", *first}), Depth::ends);
    result_.before = {Step::fire(*first)};
    if (net_.finish(*last)) {
      note(Json::list({"finish", *last}), Depth::ends);
      result_.after = {Step::fire(*last)};
    }
    return true;
  }

  checker::Shrinking net_;
  Budget& budget_;
  Shrunk result_;
  std::deque<Index> queue_;
  std::vector<bool> is_queued_;
  Index filed_ = 0;
  std::unordered_map<std::size_t, std::vector<Index>> by_need_;
};

// The steps are numbered among all actions that there ever were.
Steps spelled_out(const Adjacency& words, const Steps& steps, Budget& budget) {
  Steps result;
  for (const Step& step : steps) {
    Steps body = spelled_out(words, step.body, budget);
    for (std::vector<Index> open(step.is_loop() ? 0 : 1, step.transition); !open.empty();) {
      budget.tick(20);
      const Index t = open.back();
      open.pop_back();
      if (words[t].empty()) body.push_back(Step::fire(t));
      open.insert(open.end(), words[t].rbegin(), words[t].rend());
    }
    append(result, std::move(body), step.repeat);
  }
  return result;
}

}  // namespace

Steps Shrunk::lift(const Steps& steps_of_core, Budget& budget) const {
  return depth == Depth::none ? steps_of_core : spelled_out(words, renamed(steps_of_core, core.origins), budget);
}

Witness Shrunk::lift(const Witness& run, Budget& budget) const {
  if (depth == Depth::none) return run;
  Witness lifted{source, before};
  append(lifted.steps, lift(run.steps, budget));
  return lifted;
}

std::vector<Index> Shrunk::heirs_of(const std::vector<Index>& actions, Budget& budget) const {
  if (depth == Depth::none) return actions;
  budget.tick(5 * core.all_actions);
  std::vector<bool> inherits(core.all_actions);
  for (const Index t : actions) inherits[t] = true;
  for (const Core::Legacy& legacy : core.legacies) {
    for (const Index heir : legacy.heirs) {
      if (inherits[legacy.action] && heir != kNone) inherits[heir] = true;
    }
  }
  std::vector<Index> heirs;
  for (Index t = 0; t < core.origins.size(); ++t) {
    if (inherits[core.origins[t]]) heirs.push_back(t);
  }
  return heirs;
}

Json Shrunk::proof(const char* rule) const {
  Json result = Json::object({{"rule", rule}});
  if (depth != Depth::none) result.set("shrink", steps);
  return result;
}

Shrunk shrink(const Subject& subject, const std::optional<Marking>& final_marking, Depth depth, Budget& budget) {
  Shrunk result;
  if (depth != Depth::none && checker::Shrinking::applies_to(subject)) {
    result = Shrinker(subject, final_marking, budget).run(depth);
    result.source = subject.system->initial;
    result.before = spelled_out(result.words, result.before, budget);
    result.after = spelled_out(result.words, result.after, budget);
  }
  if (result.depth == Depth::none) result.core = checker::core_of(subject, final_marking, Json::object(), budget);
  return result;
}

}  // namespace vasco::properties
