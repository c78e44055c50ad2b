#include "linear/integer_program.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "linear/lattice.hpp"

namespace vasco::linear {
namespace {

// Zero if the formula holds at `values / denominator`, and otherwise roughly how far it is from holding.
double shortfall(const Formula& formula, const Marking& values, const Integer& denominator) {
  if (formula.is_atom()) {
    const Integer excess = dot(formula.terms(), values) - formula.bound() * denominator;
    if (excess <= 0) return 0;
    const double missing =
        denominator.is_small() ? excess.to_double() / denominator.to_double() : (excess / denominator).to_double();
    return std::clamp(missing, 1e-9, 1e30);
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
    for (std::size_t nodes = 0;
         nodes < effort_.nodes && splits_ <= effort_.splits && outcome_.kind == Outcome::Kind::open; ++nodes) {
      if (effort_.lattice && !lattice_ && splits_ > kPlainSplits) {
        program_.rollback(root);
        choices_.clear();
        lattice_.emplace(program_.cone(budget_), budget_);
      }
      visit();
    }
    if (branches_ > 0) program_.rollback(root);  // otherwise the next call starts from this basis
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
    /// Tells the current branch from every other that was ever at this level.
    std::size_t branch_number = 0;
  };

  // A case of a disjunction, refuted under the branches that `levels` had then.
  struct Lesson {
    Index node = 0;
    std::set<Index> levels;
    std::size_t branch_number = 0;
  };
  using CaseName = std::pair<Index, Index>;

  [[nodiscard]] const Lesson* lesson_for(const Named& disjunction, const Subformula& part) const {
    const auto known = lessons_.find({disjunction.number, part.position});
    if (known == lessons_.end()) return nullptr;
    const Index deepest = *known->second.levels.rbegin();
    return deepest == 0 ||
                   (deepest <= choices_.size() && choices_[deepest - 1].branch_number == known->second.branch_number)
               ? &known->second
               : nullptr;
  }

  // Stops counting at `most`.
  std::size_t open_cases(const Named& disjunction, std::size_t most) {
    std::size_t open = 0;
    Index position = disjunction.part.position + 1;
    for (const Formula& part : disjunction.part.formula.parts()) {
      budget_.tick(10 + 5 * part.size());
      if (lesson_for(disjunction, {part, position}) == nullptr && !program_.excludes(part) && ++open == most) break;
      position += count(part);
    }
    return open;
  }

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
    std::size_t fewest = Effort::kUnlimited;
    // A disjunction whose case is chosen can still be violated, through the disjunctions within that case.
    std::set<CaseName> chosen;
    for (const Choice& choice : choices_) {
      if (choice.node.kind == Node::Kind::cases)
        chosen.emplace(choice.disjunction.number, choice.disjunction.part.position);
    }
    for (const Named& named : program_.disjunctions_) {
      if (fewest == 0 || chosen.contains({named.number, named.part.position})) continue;
      budget_.tick(4 * named.part.formula.size());
      if (shortfall(named.part.formula, values, point.denominator) == 0) continue;
      if (const std::size_t open = open_cases(named, fewest); open < fewest) {
        narrowest = &named;
        fewest = open;
      }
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
    open(std::move(choice));
    return true;
  }

  void split_on(const Terms& form, const Point& point) {
    ++splits_;
    const Integer value = dot(form, point.numerators);
    Choice choice{program_.checkpoint(),
                  {Node::Kind::split, {}, {"split", static_cast<Index>(splits_)}, {form, value / point.denominator}}};
    choice.order = {0, 1};
    if (lattice_ && 2 * (value % point.denominator) > point.denominator) choice.order = {1, 0};
    open(std::move(choice));
  }

  void open(Choice choice) {
    choice.node.children.resize(choice.order.size());
    choices_.push_back(std::move(choice));
    if (!enter_branch()) back_up_from_choice();
  }

  // False if no branch of the last choice is left to enter.
  bool enter_branch() {
    Choice& choice = choices_.back();
    const Index level = count(choices_);
    choice.branch_number = ++branches_;
    if (choice.node.kind == Node::Kind::split && choice.tried < 2) {
      const Inequality& split = choice.node.split;
      program_.assume(choice.order[choice.tried] == 0 ? split : Inequality{scaled(split.terms, -1), -split.bound - 1},
                      {choice.node.fact, 1, level});
      return true;
    }
    for (; choice.tried < choice.order.size(); ++choice.tried) {
      const Subformula& part = choice.parts[choice.order[choice.tried]];
      const Lesson* lesson = lesson_for(choice.disjunction, part);
      if (lesson == nullptr) {
        program_.assume({part, choice.disjunction.kind, choice.disjunction.number, level});
        return true;
      }
      choice.node.children[choice.order[choice.tried]] = lesson->node;
      choice.levels.insert(lesson->levels.begin(), lesson->levels.end());
    }
    return false;
  }

  void back_up_from_choice() {
    Choice done = std::move(choices_.back());
    choices_.pop_back();
    back_up(std::move(done.node), std::move(done.levels));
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
      if (choice.node.kind == Node::Kind::cases) {
        levels.insert(0);
        const Index deepest = *levels.rbegin();
        lessons_[{choice.disjunction.number, choice.parts[choice.order[choice.tried]].position}] = {
            count(nodes) - 1, levels, deepest > 0 ? choices_[deepest - 1].branch_number : 0};
      }
      choice.levels.merge(levels);
      if (++choice.tried < choice.order.size()) {
        program_.rollback(choice.before);
        if (enter_branch()) return;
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
  std::map<CaseName, Lesson> lessons_;
  std::size_t splits_ = 0;
  std::size_t branches_ = 0;
};

IntegerProgram::IntegerProgram(std::vector<int> costs, std::vector<Affine> forms, bool guided)
    : relaxation_(std::move(costs), guided), forms_(std::move(forms)) {}

void IntegerProgram::assume(Inequality inequality, const Label& label) {
  labels_.push_back(label);
  relaxation_.assume(std::move(inequality), count(labels_) - 1);
}

const LinearProgram::Literal& IntegerProgram::literal_of(const Formula& atom) {
  auto known = literals_.find(&atom.terms());
  if (known == literals_.end())
    known = literals_.try_emplace(&atom.terms(), atom, relaxation_.literal(substituted(atom, forms_))).first;
  return known->second.second;
}

bool IntegerProgram::excludes(const Formula& formula) {
  if (formula.is_atom()) return relaxation_.excludes(literal_of(formula));
  const auto is_excluded = [&](const Formula& part) { return excludes(part); };
  return formula.kind() == Formula::Kind::all ? std::ranges::any_of(formula.parts(), is_excluded)
                                              : std::ranges::all_of(formula.parts(), is_excluded);
}

void IntegerProgram::assume(const Named& formula) {
  for (const Subformula& part : formula.part.conjuncts()) {
    const Named named{part, formula.kind, formula.number, formula.level};
    if (part.formula.is_atom()) {
      labels_.push_back({named.fact(), 1, named.level});
      relaxation_.assume(literal_of(part.formula), count(labels_) - 1);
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
