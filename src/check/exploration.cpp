// All markings that a search visits, where some of them fire only a part of their enabled actions.
//
// Markings are numbered breadth first, with actions in order. The proof says only which actions each one fires, if not
// all. Call an action *idle* if it might fire before any chosen one does. The choice is sound if idle actions cannot
// bring about the goal, and no chosen action lowers a place that an idle one needs. Then a shortest run to the goal has
// a first chosen action, which can be moved to its front. So by induction on that length, the search would have met
// the goal (Valmari 1991).
#include <algorithm>
#include <deque>
#include <unordered_set>

#include "check/codes.hpp"
#include "check/rules.hpp"

namespace vasco::checker {
namespace {

// A marking is kept as its difference from the initial one.
class Explorer {
 public:
  Explorer(const Claim& claim, Budget& budget)
      : goal_(claim.goal),
        actions_(claim.system.actions),
        budget_(budget),
        marking_(claim.system.initial),
        needers_(marking_.size()),
        waiting_(marking_.size()),
        parts_on_(marking_.size()) {
    file_parts();
    for (const Index p : claim.system.open) actions_.push_back({{}, {{p, 1}}});
    for (Index t = 0; t < actions_.size(); ++t) {
      budget.tick(20 + 10 * actions_[t].pre.size());
      for (const auto& [p, needed] : actions_[t].pre) needers_[p].push_back({t, needed});
      const auto lacking = std::ranges::find_if(actions_[t].pre, [&](const Term& arc) { return lacks(arc); });
      (lacking == actions_[t].pre.end() ? ready_ : waiting_[lacking->index]).push_back(t);
    }
  }

  void check(const Json& proof) {
    const std::size_t most = proof["markings"].index(kNone);
    const Json::Array& choices = proof["choices"].items();
    std::size_t next_choice = 0;
    visit({});
    for (std::size_t number = 0; number < codes_.size(); ++number) {
      require(codes_.size() <= most, "there are more markings than it says");
      const Terms difference = decoded(codes_[number]);
      add_to(marking_, difference);
      require(!is_in_goal(difference), "a marking is in the goal");
      std::vector<Index> fired = enabled(difference);
      if (next_choice < choices.size() && choices[next_choice].at(0).integer() == number) {
        std::vector<Index> chosen = choices[next_choice++].at(1).indices(actions_.size());
        at_step("marking", number, [&] { check_choice(fired, chosen); });
        fired = std::move(chosen);
      }
      for (const Index t : fired) visit(combined(difference, actions_[t].effect));
      add_to(marking_, difference, -1);
    }
  }

 private:
  void visit(const Terms& difference) {
    budget_.tick(40 + 4 * difference.size());
    if (!seen_.insert(codes_.emplace_back(encoded(difference))).second) codes_.pop_back();
  }

  // One false part decides a conjunction, and one true part a disjunction.
  [[nodiscard]] bool decides(const Formula& part) const {
    budget_.tick(4 * part.size());
    return part.holds(marking_) == (goal_.kind() == Formula::Kind::any);
  }

  // A part that does not decide the goal at the start can do so only once one of its places differs.
  [[nodiscard]] bool is_in_goal(const Terms& difference) const {
    const auto some_decides = [&](const std::vector<Formula>& parts) {
      return std::ranges::any_of(parts, [&](const Formula& part) { return decides(part); });
    };
    const bool is_decided = some_decides(deciding_) || std::ranges::any_of(difference, [&](const Term& term) {
                              return some_decides(parts_on_[term.index]);
                            });
    return is_decided == (goal_.kind() == Formula::Kind::any);
  }

  void file_parts() {
    for (const Formula& part : goal_.is_atom() ? std::vector{goal_} : goal_.parts()) {
      if (decides(part)) {
        deciding_.push_back(part);
        continue;
      }
      Terms places;
      for_each_atom(part, [&](const Formula& atom) {
        for (const Term& term : atom.terms()) places.push_back({term.index, 1});
      });
      for (const Term& place : normalised(std::move(places))) parts_on_[place.index].push_back(part);
    }
  }

  [[nodiscard]] bool lacks(const Term& arc) const { return marking_[arc.index] < arc.value; }

  [[nodiscard]] std::vector<Index> enabled(const Terms& difference) const {
    std::vector<Index> result;
    const auto add_enabled = [&](const std::vector<Index>& candidates) {
      budget_.tick(2 * candidates.size());
      std::ranges::copy_if(candidates, std::back_inserter(result),
                           [&](Index t) { return covers(marking_, actions_[t].pre); });
    };
    add_enabled(ready_);
    for (const auto& [p, change] : difference) {
      if (change > 0) add_enabled(waiting_[p]);
    }
    std::ranges::sort(result);
    return result;
  }

  void check_choice(const std::vector<Index>& all, const std::vector<Index>& chosen) {
    require(std::ranges::is_sorted(chosen) && std::ranges::includes(all, chosen), "a chosen action is not enabled");
    // An action is idle if it is enabled but not chosen, or if idle actions raise each place that it lacks.
    std::vector<Index> idle;
    std::ranges::set_difference(all, chosen, std::back_inserter(idle));
    std::vector<Index> supplied(actions_.size());
    rises_.assign(marking_.size(), false);
    falls_.assign(marking_.size(), false);
    std::vector<bool> is_needed(marking_.size());
    const auto is_lacking = [&](const Term& arc) { return lacks(arc); };
    budget_.tick(actions_.size() / 4);
    for (std::size_t next = 0; next < idle.size(); ++next) {
      const Action& action = actions_[idle[next]];
      for (const Term& arc : action.pre) is_needed[arc.index] = true;
      for (const auto& [p, change] : action.effect) {
        if (change < 0) falls_[p] = true;
        if (change < 0 || rises_[p]) continue;
        rises_[p] = true;
        budget_.tick(10 + 10 * needers_[p].size());
        for (const auto& [t, needed] : needers_[p]) {
          if (marking_[p] < needed && ++supplied[t] == std::ranges::count_if(actions_[t].pre, is_lacking))
            idle.push_back(t);
        }
      }
    }
    require(!may_come_true(goal_), "the other actions may reach the goal");
    for (const Index t : chosen) {
      for (const auto& [p, change] : actions_[t].effect)
        require(change > 0 || !is_needed[p], "a chosen action may disable another");
    }
  }

  [[nodiscard]] bool may_come_true(const Formula& formula) const {
    if (formula.is_atom()) {
      const auto helps = [&](const Term& term) { return (term.value < 0 ? rises_ : falls_)[term.index]; };
      return formula.holds(marking_) || std::ranges::any_of(formula.terms(), helps);
    }
    const auto part_may = [&](const Formula& part) { return may_come_true(part); };
    return formula.kind() == Formula::Kind::all ? std::ranges::all_of(formula.parts(), part_may)
                                                : std::ranges::any_of(formula.parts(), part_may);
  }

  const Formula& goal_;
  std::vector<Action> actions_;  // and one for each open place, which adds a token to it
  Budget& budget_;
  Marking marking_;
  std::vector<Terms> needers_;                  // by place: the actions that need it, and how much
  std::vector<Index> ready_;                    // enabled at the start
  std::vector<std::vector<Index>> waiting_;     // the other actions, each under one place that it lacks at the start
  std::vector<Formula> deciding_;               // the parts of the goal that decide it at the start
  std::vector<std::vector<Formula>> parts_on_;  // the other parts, by place
  std::vector<bool> rises_;                     // by place: under idle actions
  std::vector<bool> falls_;
  std::deque<std::string> codes_;
  std::unordered_set<std::string_view> seen_;
};

}  // namespace

void check_exploration(const Claim& claim, const Json& proof, Budget& budget) { Explorer(claim, budget).check(proof); }

}  // namespace vasco::checker
