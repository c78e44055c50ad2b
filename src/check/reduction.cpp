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
    require(rule == "hasten" || rule == "delay", "unknown rule");
    fuse(step.at(1).index(places()), rule == "hasten");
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
    wants_more_.assign(places(), false);
    wants_fewer_.assign(places(), false);
    for_each_atom(claim_.goal, [&](const Formula& atom) {
      for (const auto& [p, factor] : atom.terms()) (factor < 0 ? wants_more_ : wants_fewer_)[p] = true;
    });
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

  // Each token of the place passes from a producer to a consumer, and the two can be made to fire in a row: either
  // the consumer needs nothing else and fires at once, or the producer gives nothing else and waits.
  void fuse(Index p, bool hasten) {
    require(claim_.system.initial[p].is_zero() && !is_open(p), "the place does not start empty");
    std::vector<Index> producers;
    std::vector<Index> consumers;
    for (const Index t : users(p)) {
      const Action& action = actions_[t];
      const bool consumes = entry(action.pre, p) > 0;
      require(entry(action.pre, p) + entry(action.post(), p) == 1,
              "an action does not move exactly one token of the place");
      if (consumes == hasten) {
        require((hasten ? action.pre : action.post()).size() == 1, "the moved action has another arc on that side");
        require(is_harmless(action.effect, hasten ? 1 : -1), "moving the action can harm the goal");
      }
      (consumes ? consumers : producers).push_back(t);
      dropped_[t] = true;
    }
    require(!hasten || !consumers.empty(), "the place has no consumer");
    for (const Index producer : producers) {
      for (const Index consumer : consumers) {
        actions_.push_back(actions_[producer].then(actions_[consumer]));
        budget_.tick(50 + 10 * actions_.back().effect.size());
        enrol(count(actions_) - 1);
      }
    }
    forget(p);
  }

  Claim claim_;
  std::vector<Action>& actions_;
  Budget& budget_;
  std::vector<std::vector<Index>> users_;
  std::vector<bool> dropped_;
  std::vector<bool> forgotten_;
  std::vector<bool> wants_more_;
  std::vector<bool> wants_fewer_;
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
