// Refutations of linear constraints: case distinctions whose leaves are sums that contradict themselves.
#include <algorithm>
#include <map>
#include <optional>

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

class LinearChecker {
 public:
  LinearChecker(const Constraints& constraints, const Inequality& extra, Budget& budget)
      : constraints_(constraints), extra_(extra), budget_(budget) {
    for (const Subformula& part : constraints.goal) assume(kGoal, part);
    for (Index j = 0; j < constraints.lemmas.size(); ++j) assume(j, {constraints.lemmas[j]});
    open_.push_back({assumed_.size()});
  }

  void check(const Json& steps) {
    for (std::size_t i = 0; i < steps.items().size(); ++i) at_step("linear step", i, [&] { apply(steps.at(i)); });
    require(open_.empty(), "the linear refutation leaves a case open");
  }

 private:
  static constexpr Index kGoal = kNone;
  static constexpr Index kSplit = kNone - 1;
  // A lemma's number, kGoal or kSplit; and a position.
  using Key = std::pair<Index, Index>;
  // A case to refute: how many assumptions it inherits, and its own.
  struct Case {
    std::size_t inherited = 0;
    Index owner = kGoal;
    Subformula assumption;
  };

  void assume(Index owner, const Subformula& formula) {
    for (const Subformula& part : formula.conjuncts()) {
      budget_.tick(10);
      if (known_.emplace(Key{owner, part.position}, part).second) assumed_.emplace_back(owner, part.position);
    }
  }

  // The assumed formula that `item` names from its second entry on.
  [[nodiscard]] std::optional<Key> key_in(const Json& item) const {
    const std::string& kind = item.at(1).string();
    if (kind != "goal" && kind != "split" && kind != "lemma") return std::nullopt;
    const Key key = kind == "lemma" ? Key{item.at(2).index(constraints_.lemmas.size()), item.at(3).index(kNone)}
                                    : Key{kind == "goal" ? kGoal : kSplit, item.at(2).index(kNone)};
    require(known_.contains(key), "it uses a formula that is not assumed here");
    return key;
  }

  void apply(const Json& step) {
    require(!open_.empty(), "no case is left to refute");
    const Case current = open_.back();
    open_.pop_back();
    for (; assumed_.size() > current.inherited; assumed_.pop_back()) known_.erase(assumed_.back());
    assume(current.owner, current.assumption);
    const std::string& rule = step.at(0).string();
    if (rule == "sum") return check_sum(step);
    if (rule == "split") {
      const Index name = step.at(1).index(kNone);
      const Formula at_most = Formula::at_most(step.at(2).terms(constraints_.variables), step.at(3).integer());
      require(at_most.is_atom(), "the split has no terms");
      open_.push_back({assumed_.size(), kSplit, {!at_most, name}});
      open_.push_back({assumed_.size(), kSplit, {at_most, name}});
      return;
    }
    const std::optional<Key> key = rule == "cases" ? key_in(step) : std::nullopt;
    if (!key) throw InputError("unknown rule");
    require(known_.at(*key).formula.kind() == Formula::Kind::any, "cases need a disjunction");
    const std::vector<Subformula> parts = known_.at(*key).parts();
    budget_.tick(10 * parts.size());
    for (auto part = parts.rbegin(); part != parts.rend(); ++part)
      open_.push_back({assumed_.size(), key->first, *part});
  }

  Inequality named(const Json& summand, bool& is_equation) const {
    if (const std::optional<Key> key = key_in(summand)) {
      const Formula& atom = known_.at(*key).formula;
      require(atom.is_atom(), "a sum needs atoms");
      return key->first == kSplit ? Inequality{atom.terms(), atom.bound()} : substituted(atom, constraints_.forms);
    }
    return summand.at(1).string() == "extra" ? extra_ : constraints_.named(summand, is_equation);
  }

  void check_sum(const Json& step) const {
    Inequality sum;
    for (std::size_t i = 1; i < step.items().size(); ++i) {
      const Integer weight = step.at(i).at(0).integer();
      bool is_equation = false;
      Inequality summand = named(step.at(i), is_equation);
      require(weight > 0 || is_equation, "an inequality needs a positive weight");
      if (weight < 0) summand = {scaled(std::move(summand.terms), -1), -summand.bound};
      summand = tightened(std::move(summand));
      budget_.tick(20 + 20 * summand.terms.size());
      for (const auto& [variable, factor] : summand.terms) sum.terms.push_back({variable, factor * abs(weight)});
      sum.bound += summand.bound * abs(weight);
    }
    require(std::ranges::all_of(normalised(std::move(sum.terms)), [](const Term& term) { return term.value > 0; }),
            "the sum has a negative factor");
    require(sum.bound < 0, "the sum's bound is not negative");
  }

  const Constraints& constraints_;
  const Inequality& extra_;
  Budget& budget_;
  std::map<Key, Subformula> known_;
  std::vector<Key> assumed_;
  std::vector<Case> open_;
};

}  // namespace

void refute_linear(const Constraints& constraints, const Json& steps, const Inequality& extra, Budget& budget) {
  LinearChecker(constraints, extra, budget).check(steps);
}

}  // namespace vasco::checker
