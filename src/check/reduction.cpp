// Net reductions. Each keeps a run to the goal if there is one.
#include <algorithm>

#include "check/rules.hpp"
#include "model/box.hpp"

namespace vasco::checker {
namespace {

class ReductionChecker {
 public:
  ReductionChecker(Claim claim, Budget& budget)
      : claim_(std::move(claim)),
        actions_(claim_.system.actions),
        budget_(budget),
        users_(places()),
        forgotten_(places()) {
    for (Index t = 0; t < actions_.size(); ++t) enrol(t);
    read_goal();
  }

  void apply(const Json& step) {
    const std::string& rule = step.at(0).string();
    if (rule == "bounds") return apply_bounds(step.at(1).indices(places()));
    if (rule == "useless") return drop_useless(step.at(1).indices(actions_.size()));
    if (rule == "subsumed") return drop_subsumed(step.at(1).index(actions_.size()), step.at(2).index(actions_.size()));
    if (rule == "forget") return forget(step.at(1).index(places()));
    if (rule == "advance") return advance(step.at(1).index(places()));
    if (rule == "join") return join(step.at(1).indices(places()));
    if (rule == "merge") return merge(step.at(1).indices(places()));
    require(rule == "hasten" || rule == "delay", "unknown rule");
    agglomerate(step.at(1).index(places()), rule == "hasten");
  }

  /// Ends its use.
  [[nodiscard]] Claim result() {
    Claim reduced;
    std::vector<Index> image(places(), kNone);
    for (Index p = 0; p < places(); ++p) {
      if (forgotten_[p]) continue;
      image[p] = count(reduced.places);
      if (is_open(p)) reduced.system.open.push_back(image[p]);
      reduced.places.push_back(claim_.places[p]);
      reduced.system.initial.push_back(claim_.system.initial[p]);
    }
    for (Index t = 0; t < actions_.size(); ++t) {
      if (dropped_[t]) continue;
      Action& action = reduced.system.actions.emplace_back(std::move(actions_[t]));
      for (Term& arc : action.pre) arc.index = image[arc.index];
      for (Term& arc : action.effect) arc.index = image[arc.index];
    }
    reduced.goal = renamed(claim_.goal, image);
    return reduced;
  }

 private:
  [[nodiscard]] Index places() const { return claim_.system.places(); }
  [[nodiscard]] bool is_open(Index p) const { return std::ranges::binary_search(claim_.system.open, p); }

  void enrol(Index t) {
    dropped_.push_back(false);
    budget_.tick(10);
    for (const Terms* arcs : {&actions_[t].pre, &actions_[t].effect}) {
      for (const Term& arc : *arcs) {
        if (users_[arc.index].empty() || users_[arc.index].back() != t) users_[arc.index].push_back(t);
      }
    }
  }

  const std::vector<Index>& users(Index p) {
    budget_.tick(10 * users_[p].size());
    std::erase_if(users_[p], [&](Index t) { return dropped_[t]; });
    return users_[p];
  }

  void read_goal() {
    emptied_.reset();
    wants_more_.assign(places(), false);
    wants_fewer_.assign(places(), false);
    for_each_atom(claim_.goal, [&](const Formula& atom) {
      for (const auto& [p, factor] : atom.terms()) (factor < 0 ? wants_more_ : wants_fewer_)[p] = true;
    });
  }

  bool ends_empty(Index p) {
    if (!emptied_) emptied_ = emptied_places({claim_.goal});
    return claim_.goal.is_false() || std::ranges::binary_search(*emptied_, p);
  }

  // Whether adding `sign · effect` to a marking of the goal stays in the goal.
  [[nodiscard]] bool is_harmless(const Terms& effect, int sign) const {
    return std::ranges::none_of(
        effect, [&](const Term& arc) { return (arc.value * sign > 0 ? wants_fewer_ : wants_more_)[arc.index]; });
  }

  // The listed places never rise above their start, since all that would raise one needs one to be above it.
  void apply_bounds(const std::vector<Index>& listed) {
    budget_.tick(10 * (claim_.system.size() + claim_.goal.size()));
    const Marking& initial = claim_.system.initial;
    std::vector<bool> capped(places());
    std::vector<bool> lowered(places());
    for (const Index p : listed) require((capped[p] = !is_open(p)), "a capped place has a lower bound");
    for (Index t = 0; t < actions_.size(); ++t) {
      if (std::ranges::any_of(actions_[t].pre,
                              [&](const Term& arc) { return capped[arc.index] && arc.value > initial[arc.index]; })) {
        dropped_[t] = true;
      }
      if (dropped_[t]) continue;
      for (const auto& [p, change] : actions_[t].effect) {
        require(change < 0 || !capped[p], "an action raises a capped place");
        if (change < 0) lowered[p] = true;
      }
    }
    Box box;
    for (Index p = 0; p < places(); ++p)
      box.push_back({p, lowered[p] ? 0 : initial[p], capped[p] ? initial[p] : OmegaNumber()});
    claim_.goal = simplified(claim_.goal, box);
    read_goal();
  }

  // Leaving these actions out of a run takes no token from the others, and does the goal no harm.
  void drop_useless(const std::vector<Index>& listed) {
    budget_.tick(claim_.system.size());
    for (const Index t : listed) dropped_[t] = true;
    std::vector<bool> needed(places());
    for (Index t = 0; t < actions_.size(); ++t) {
      for (const Term& arc : actions_[t].pre) needed[arc.index] = needed[arc.index] || !dropped_[t];
    }
    for (const Index t : listed) {
      require(is_harmless(actions_[t].effect, -1), "a dropped action can help the goal");
      for (const auto& [p, change] : actions_[t].effect)
        require(change < 0 || !needed[p], "a dropped action feeds another");
    }
  }

  void drop_subsumed(Index t, Index by) {
    require(t != by && !dropped_[by] && actions_[t].effect == actions_[by].effect &&
                maximum(actions_[t].pre, actions_[by].pre) == actions_[t].pre,
            "the other action cannot stand in");
    dropped_[t] = true;
  }

  void forget(Index p) {
    require(!wants_more_[p] && !wants_fewer_[p], "the goal speaks of the place");
    for (const Index t : users(p)) {
      std::erase_if(actions_[t].pre, [&](const Term& arc) { return arc.index == p; });
      std::erase_if(actions_[t].effect, [&](const Term& arc) { return arc.index == p; });
    }
    users_[p].clear();
    forgotten_[p] = true;
  }

  // The only consumer of the place needs nothing else, so its first firings can be moved to the start. A run has enough
  // of them if it ends with the place empty, and otherwise the missing ones can be added at its end.
  void advance(Index p) {
    std::vector<Index> consumers = users(p);
    std::erase_if(consumers, [&](Index t) { return entry(actions_[t].pre, p).is_zero(); });
    require(consumers.size() == 1, "the place does not have exactly one consumer");
    const auto& [pre, effect] = actions_[consumers[0]];
    require(pre == Terms{{p, 1}} && entry(effect, p) == -1, "the consumer does not take just one token");
    require(is_harmless(effect, 1) || ends_empty(p), "moving the action can harm the goal");
    add_to(claim_.system.initial, effect, Integer(claim_.system.initial[p]));
  }

  // The actions on a place that starts empty, and whose tokens come and go one at a time.
  struct Passage {
    std::vector<Index> producers;
    std::vector<Index> consumers;
  };

  Passage passage_at(Index p) {
    require(claim_.system.initial[p].is_zero() && !is_open(p), "the place does not start empty");
    Passage passage;
    for (const Index t : users(p)) {
      const Integer taken = entry(actions_[t].pre, p);
      require(taken + entry(actions_[t].post(), p) == 1, "an action does not move exactly one token of the place");
      (taken > 0 ? passage.consumers : passage.producers).push_back(t);
    }
    return passage;
  }

  // Whether a token's producer and its consumer can be made to fire in a row: either the consumer needs nothing else
  // and fires at once, or the producer gives nothing else and waits.
  [[nodiscard]] bool can_meet(const Passage& passage, bool hasten) const {
    return std::ranges::all_of(hasten ? passage.consumers : passage.producers,
                               [&](Index t) { return (hasten ? actions_[t].pre : actions_[t].post()).size() == 1; });
  }

  void fuse(const Passage& passage) {
    for (const Index t : passage.consumers) dropped_[t] = true;
    for (const Index producer : passage.producers) {
      dropped_[producer] = true;
      for (const Index consumer : passage.consumers) {
        actions_.push_back(actions_[producer].then(actions_[consumer]));
        budget_.tick(50 + 10 * actions_.back().effect.size());
        enrol(count(actions_) - 1);
      }
    }
  }

  // For the tokens that a run leaves on the place, consumers are added at its end, or their producers left out.
  void agglomerate(Index p, bool hasten) {
    const Passage passage = passage_at(p);
    require(can_meet(passage, hasten), "the moved action has another arc on that side");
    require(!hasten || !passage.consumers.empty(), "the place has no consumer");
    for (const Index t : hasten ? passage.consumers : passage.producers)
      require(is_harmless(actions_[t].effect, hasten ? 1 : -1), "moving the action can harm the goal");
    fuse(passage);
    forget(p);
  }

  // A run to the goal leaves no token on these places, so it is only put in another order.
  void join(const std::vector<Index>& listed) {
    budget_.tick(10 * (places() + claim_.goal.size()));
    Box empty;
    for (const Index p : listed) {
      require(empty.empty() || empty.back().counter < p, "the places are not in order");
      require(ends_empty(p), "the goal allows a token on the place");
      const Passage passage = passage_at(p);
      require(can_meet(passage, true) || can_meet(passage, false), "actions on both sides have other arcs");
      fuse(passage);
      empty.push_back({p, 0, 0});
    }
    claim_.goal = simplified(claim_.goal, empty);
    read_goal();
    for (const Index p : listed) forget(p);
  }

  // Every run is still one if the tokens of these places are counted together.
  void merge(const std::vector<Index>& listed) {
    require(!listed.empty() && std::ranges::adjacent_find(listed, std::greater_equal()) == listed.end(),
            "the places are not in order");
    std::vector<Index> touched;
    Integer tokens;
    for (const Index p : listed) {
      require(!wants_more_[p] && !wants_fewer_[p], "the goal speaks of the place");
      require(!forgotten_[p] && !is_open(p), "the place is gone, or has a lower bound");
      std::ranges::copy(users(p), std::back_inserter(touched));
      users_[p].clear();
      tokens += std::exchange(claim_.system.initial[p], 0);
      forgotten_[p] = p != listed[0];
    }
    claim_.system.initial[listed[0]] = tokens;
    std::ranges::sort(touched);
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    for (const Index t : touched) {
      auto& [pre, effect] = actions_[t];
      budget_.tick(50 + 20 * (pre.size() + effect.size()));
      pre = gathered(std::move(pre), listed);
      effect = gathered(std::move(effect), listed);
    }
    users_[listed[0]] = std::move(touched);
  }

  Claim claim_;
  std::vector<Action>& actions_;
  Budget& budget_;
  std::vector<std::vector<Index>> users_;
  std::vector<bool> dropped_;
  std::vector<bool> forgotten_;
  std::vector<bool> wants_more_;
  std::vector<bool> wants_fewer_;
  std::optional<std::vector<Index>> emptied_;  // of the goal, once a step has asked
};

}  // namespace

Claim reduce(Claim claim, const Json& steps, Budget& budget) {
  for (std::size_t i = 0; i < steps.items().size(); ++i) {
    ReductionChecker checker(std::move(claim), budget);
    for (; i < steps.items().size() && steps.at(i).at(0).string() != "renumber"; ++i)
      at_step("reduction", i, [&] { checker.apply(steps.at(i)); });
    claim = checker.result();
  }
  return claim;
}

}  // namespace vasco::checker
