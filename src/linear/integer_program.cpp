#include "linear/integer_program.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "linear/lattice.hpp"

namespace vasco::linear {
namespace {

// Zero if the formula holds at `values / denominator`, and otherwise roughly how far it is from holding.
double shortfall(const Formula& formula, const Marking& values, const Integer& denominator) {
  if (formula.is_atom()) {
    const Integer excess = dot(formula.terms(), values) - formula.bound() * denominator;
    return excess > 0 ? std::clamp(excess.to_double() / denominator.to_double(), 1e-9, 1e30) : 0;
  }
  const bool all = formula.kind() == Formula::Kind::all;
  double total = all ? 0 : 1e30;
  for (const Formula& part : formula.parts()) {
    const double missing = shortfall(part, values, denominator);
    total = all ? total + missing : std::min(total, missing);
    if (!all && total == 0) break;
  }
  return total;
}

}  // namespace

class IntegerProgram::Search {
 public:
  Search(IntegerProgram& program, Budget& budget, const Effort& effort)
      : program_(program), budget_(budget), effort_(effort) {}

  Outcome run() {
    const Checkpoint root = program_.checkpoint();
    for (std::size_t nodes = 0; nodes < effort_.nodes && outcome_.kind == Outcome::Kind::open; ++nodes) {
      if (effort_.lattice && !lattice_ && splits_ > kPlainSplits) {
        program_.rollback(root);
        choices_.clear();
        lattice_.emplace(program_.cone(budget_), budget_);
      }
      visit();
    }
    if (branched_) program_.rollback(root);  // otherwise the next call starts from this basis
    return std::move(outcome_);
  }

 private:
  static constexpr std::size_t kPlainSplits = 8;
  using Node = Refutation::Node;

  struct Choice {
    Checkpoint before;
    Node node;
    Named disjunction;
    std::vector<Subformula> parts;
    std::vector<Index> order;
    std::size_t tried = 0;
    /// The earlier choices that the finished branches rest on.
    std::set<Index> levels;
  };

  void visit() {
    while (program_.assumed_lemmas_ < program_.lemmas_.size())
      program_.assume(program_.lemmas_[program_.assumed_lemmas_++]);
    if (!program_.relaxation_.solve(budget_)) return close_leaf();
    const Point& point = program_.relaxation_.point();
    if (split_on_disjunction(point) || (effort_.examine && effort_.examine(point))) return;
    if (!effort_.integral || point.denominator == 1) return finish(point);
    if (lattice_) {
      if (const Terms* form = lattice_->fractional_form(point)) return split_on(*form, point);
      if (const Point rounded{lattice_->round(point), 1}; satisfies_choices(rounded)) return finish(rounded);
    }
    for (Index j = 0; j < point.numerators.size(); ++j) {
      if (!(point.numerators[j] % point.denominator).is_zero()) return split_on({{j, 1}}, point);
    }
    Point whole{point.numerators, 1};
    for (Integer& value : whole.numerators) value /= point.denominator;
    finish(whole);
  }

  // The lattice knows the inequalities at the root. Disjunctions and later lemmas have to be tested.
  [[nodiscard]] bool satisfies_choices(const Point& point) const {
    if (program_.disjunctions_.empty() && program_.lemmas_.empty()) return true;
    const Marking values = program_.evaluate(point);
    const auto holds = [&](const Named& named) { return named.part.formula.holds(values); };
    return std::ranges::all_of(program_.disjunctions_, holds) && std::ranges::all_of(program_.lemmas_, holds);
  }

  void finish(const Point& point) {
    outcome_.kind = Outcome::Kind::solved;
    outcome_.point = point;
  }

  bool split_on_disjunction(const Point& point) {
    if (program_.disjunctions_.empty()) return false;
    const Marking values = program_.evaluate(point);
    const Named* narrowest = nullptr;
    for (const Named& named : program_.disjunctions_) {
      if (narrowest != nullptr && named.part.formula.parts().size() >= narrowest->part.formula.parts().size()) continue;
      budget_.tick(named.part.formula.size());
      if (shortfall(named.part.formula, values, point.denominator) > 0) narrowest = &named;
    }
    if (narrowest == nullptr) return false;
    Choice choice{
        program_.checkpoint(), {Node::Kind::cases, {}, narrowest->fact()}, *narrowest, narrowest->part.parts()};
    choice.levels.insert(narrowest->level);
    std::vector<double> distances;
    for (const Subformula& part : choice.parts) distances.push_back(shortfall(part.formula, values, point.denominator));
    choice.order.resize(distances.size());
    std::iota(choice.order.begin(), choice.order.end(), 0);
    std::ranges::stable_sort(choice.order, {}, [&](Index i) { return distances[i]; });
    if (choice.order.empty()) {
      back_up(std::move(choice.node), std::move(choice.levels));
    } else {
      open(std::move(choice));
    }
    return true;
  }

  void split_on(const Terms& form, const Point& point) {
    ++splits_;
    const Integer value = dot(form, point.numerators);
    Choice choice{program_.checkpoint(),
                  {Node::Kind::split, {}, {"split", count(choices_) + 1}, {form, value / point.denominator}}};
    choice.order = {0, 1};
    if (lattice_ && 2 * (value % point.denominator) > point.denominator) choice.order = {1, 0};
    open(std::move(choice));
  }

  void open(Choice choice) {
    branched_ = true;
    choice.node.children.resize(choice.order.size());
    choices_.push_back(std::move(choice));
    enter_branch();
  }

  void enter_branch() {
    const Choice& choice = choices_.back();
    const Index level = count(choices_);
    const Index branch = choice.order[choice.tried];
    if (choice.node.kind == Node::Kind::cases) {
      return program_.assume({choice.parts[branch], choice.disjunction.kind, choice.disjunction.number, level});
    }
    const Inequality& split = choice.node.split;
    program_.assume(branch == 0 ? split : Inequality{scaled(split.terms, -1), -split.bound - 1},
                    {choice.node.fact, 1, level});
  }

  void close_leaf() {
    Node leaf;
    std::set<Index> levels;
    for (const auto& [number, weight] : program_.relaxation_.conflict()) {
      const Label& label = program_.labels_[number];
      leaf.summands.push_back({label.fact, weight * label.sign});
      levels.insert(label.level);
    }
    back_up(std::move(leaf), std::move(levels));
  }

  // Takes a finished subtree to the deepest choice that it rests on.
  void back_up(Node finished, std::set<Index> levels) {
    std::vector<Node>& nodes = outcome_.refutation.nodes;
    nodes.push_back(std::move(finished));
    for (; !choices_.empty(); choices_.pop_back()) {
      if (levels.erase(count(choices_)) == 0) continue;
      Choice& choice = choices_.back();
      choice.node.children[choice.order[choice.tried]] = count(nodes) - 1;
      choice.levels.merge(levels);
      if (++choice.tried < choice.order.size()) {
        program_.rollback(choice.before);
        return enter_branch();
      }
      levels = std::move(choice.levels);
      nodes.push_back(std::move(choice.node));
    }
    outcome_.kind = Outcome::Kind::refuted;
  }

  IntegerProgram& program_;
  Budget& budget_;
  const Effort& effort_;
  Outcome outcome_;
  std::vector<Choice> choices_;
  std::optional<Lattice> lattice_;
  std::size_t splits_ = 0;
  bool branched_ = false;
};

IntegerProgram::IntegerProgram(std::vector<int> costs, std::vector<Affine> forms, bool guided)
    : relaxation_(std::move(costs), guided), forms_(std::move(forms)) {}

void IntegerProgram::assume(Inequality inequality, const Label& label) {
  labels_.push_back(label);
  relaxation_.assume(std::move(inequality), count(labels_) - 1);
}

void IntegerProgram::assume(const Named& formula) {
  for (const Subformula& part : formula.part.conjuncts()) {
    const Named named{part, formula.kind, formula.number, formula.level};
    if (part.formula.is_atom()) {
      assume(substituted(part.formula, forms_), {named.fact(), 1, named.level});
    } else {
      disjunctions_.push_back(named);
    }
  }
}

void IntegerProgram::require_equal(const Terms& terms, const Integer& value, const Fact& fact) {
  assume({terms, value}, {fact, 1, 0});
  assume({scaled(terms, -1), -value}, {fact, -1, 0});
}

void IntegerProgram::require(const Subformula& formula, std::string_view kind, Index number) {
  assume({formula, kind, number, 0});
}

void IntegerProgram::learn(Formula lemma, std::string_view kind, Index number) {
  lemmas_.push_back({{std::move(lemma), 0}, kind, number, 0});
}

IntegerProgram::Checkpoint IntegerProgram::checkpoint() const {
  return {relaxation_.checkpoint(), labels_.size(), disjunctions_.size(), assumed_lemmas_};
}

void IntegerProgram::rollback(const Checkpoint& checkpoint) {
  relaxation_.rollback(checkpoint.relaxation);
  labels_.resize(checkpoint.labels);
  disjunctions_.erase(disjunctions_.begin() + static_cast<std::ptrdiff_t>(checkpoint.disjunctions),
                      disjunctions_.end());
  assumed_lemmas_ = checkpoint.lemmas;
}

Outcome IntegerProgram::solve(Budget& budget, const Effort& effort) { return Search(*this, budget, effort).run(); }

Outcome IntegerProgram::solve_with(Inequality extra, Budget& budget, const Effort& effort) {
  const Checkpoint before = checkpoint();
  require(std::move(extra), {"extra"});
  Outcome outcome = solve(budget, effort);
  rollback(before);
  return outcome;
}

Marking IntegerProgram::evaluate(const Point& point) const {
  Marking values;
  values.reserve(forms_.size());
  for (const Affine& form : forms_)
    values.push_back(dot(form.terms, point.numerators) + form.constant * point.denominator);
  return values;
}

}  // namespace vasco::linear
