// The search of an IntegerProgram: depth first, with backjumping, and in stages of growing cost.
// It starts by listing the cases of violated disjunctions and by splitting on single variables. If that goes on for
// long it starts again, and then splits on atoms that disjunctions share (as in DPLL), and on the forms of a Lattice.
// Last, it decides every disjunction before it splits, and builds a lattice for each conjunction that remains.
// That stage ends on every input. A stage changes which tree is found, never what makes the tree a refutation.
#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "linear/integer_program.hpp"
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
      if (enters_next_stage(nodes)) {
        program_.rollback(root);
        choices_.clear();
        lattice_.reset();
        if (stage_ == Stage::one_lattice) lattice_.emplace(program_.cone(budget_), budget_);
      }
      visit();
    }
    if (branches_ > 0) program_.rollback(root);  // otherwise the next call starts from this basis
    return std::move(outcome_);
  }

 private:
  enum class Stage : std::uint8_t { variables, one_lattice, lattice_for_each_case };
  static constexpr std::size_t kPlainSplits = 8;
  static constexpr std::size_t kSplitsOnOneLattice = 40;
  static constexpr std::size_t kNodesOfPlainCases = 200;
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
    bool is_on_atom = false;
  };

  // A case of a disjunction, refuted under the branches that `levels` had then.
  struct Lesson {
    Index node = 0;
    std::set<Index> levels;
    std::size_t branch_number = 0;
  };
  using CaseName = std::pair<Index, Index>;

  bool enters_next_stage(std::size_t nodes) {
    const bool has_cases = !program_.disjunctions_.empty();
    if (effort_.lattice && stage_ == Stage::variables && splits_ > kPlainSplits) {
      stage_ = Stage::one_lattice;
    } else if (stage_ == Stage::one_lattice && splits_ > kSplitsOnOneLattice && has_cases) {
      stage_ = Stage::lattice_for_each_case;
      splits_on_atoms_ = true;
    } else if (!splits_on_atoms_ && nodes > kNodesOfPlainCases && has_cases) {
      splits_on_atoms_ = true;
    } else {
      return false;
    }
    return true;
  }

  // Whether the choice at that depth is still in the branch with that number. Depth 0 is the root.
  [[nodiscard]] bool stands(std::size_t depth, std::size_t branch_number) const {
    return depth == 0 || (depth <= choices_.size() && choices_[depth - 1].branch_number == branch_number);
  }

  [[nodiscard]] const Lesson* lesson_for(const Named& disjunction, const Subformula& part) const {
    const auto known = lessons_.find({disjunction.number, part.position});
    if (known == lessons_.end()) return nullptr;
    return stands(*known->second.levels.rbegin(), known->second.branch_number) ? &known->second : nullptr;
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
    if (!program_.relaxation_.is_contradictory() && take_forced_case()) return;
    if (!program_.relaxation_.solve(budget_)) return close_leaf();
    const Point& point = program_.relaxation_.point();
    if (split_on_disjunction(point, false) || (effort_.examine && effort_.examine(point))) return;
    if (!effort_.integral || point.denominator == 1) return finish(point);
    if (stage_ == Stage::lattice_for_each_case) {
      if (split_on_disjunction(point, true)) return;
      if (!lattice_ || !stands(lattice_depth_, lattice_branch_)) {
        lattice_.emplace(program_.cone(budget_), budget_);
        lattice_depth_ = choices_.size();
        lattice_branch_ = choices_.empty() ? 0 : choices_.back().branch_number;
      }
    }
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

  // After a split on an atom, the clauses with one case left take it at once, and not after a linear program each.
  bool take_forced_case() {
    for (; next_clause_ < program_.disjunctions_.size(); ++next_clause_) {
      const Named& clause = program_.disjunctions_[next_clause_];
      const std::vector<Formula>& cases = clause.part.formula.parts();
      const auto is_open = [&](const Formula& atom) { return !program_.excludes(atom); };
      budget_.tick(10 * cases.size());
      if (!std::ranges::all_of(cases, &Formula::is_atom) || std::ranges::count_if(cases, is_open) > 1 ||
          program_.implies(clause.part.formula))
        continue;
      Choice choice = cases_of(clause);
      std::ranges::stable_sort(choice.order, {}, [&](Index i) { return is_open(cases[i]); });
      ++next_clause_;
      open(std::move(choice));
      return true;
    }
    next_clause_ = kNone;
    return false;
  }

  [[nodiscard]] Choice cases_of(const Named& disjunction) const {
    Choice choice{
        program_.checkpoint(), {Node::Kind::cases, {}, disjunction.fact()}, disjunction, disjunction.part.parts()};
    choice.levels.insert(disjunction.level);
    choice.order.resize(choice.parts.size());
    std::iota(choice.order.begin(), choice.order.end(), 0);
    return choice;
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

  // Takes a disjunction that the point violates, or else one that the bounds so far leave undecided.
  bool split_on_disjunction(const Point& point, bool takes_undecided) {
    if (program_.disjunctions_.empty()) return false;
    const Marking values = program_.evaluate(point);
    const Named* narrowest = nullptr;
    std::size_t fewest = Effort::kUnlimited;
    // A disjunction whose case is chosen can still be violated, through the disjunctions within that case.
    std::vector<CaseName> chosen;
    for (const Choice& choice : choices_) {
      if (choice.node.kind == Node::Kind::cases)
        chosen.emplace_back(choice.disjunction.number, choice.disjunction.part.position);
    }
    std::ranges::sort(chosen);
    for (const Named& named : program_.disjunctions_) {
      if (fewest == 0 || std::ranges::binary_search(chosen, CaseName{named.number, named.part.position})) continue;
      budget_.tick(4 * named.part.formula.size());
      if (takes_undecided ? program_.implies(named.part.formula)
                          : shortfall(named.part.formula, values, point.denominator) == 0)
        continue;
      if (const std::size_t open = open_cases(named, fewest); open < fewest) {
        narrowest = &named;
        fewest = open;
      }
    }
    if (narrowest == nullptr) return false;
    Choice choice = cases_of(*narrowest);
    std::vector<double> distances;
    for (const Subformula& part : choice.parts) distances.push_back(shortfall(part.formula, values, point.denominator));
    std::ranges::stable_sort(choice.order, {}, [&](Index i) { return distances[i]; });
    if (const Formula* atom = splits_on_atoms_ && fewest > 1 ? shared_atom(choice) : nullptr) {
      open(split_at(substituted(*atom, program_.forms_), false, true));
    } else {
      open(std::move(choice));
    }
    return true;
  }

  // The first open case, if it is an atom on which other disjunctions depend too. Its negation then helps with those.
  const Formula* shared_atom(const Choice& choice) {
    const auto first = std::ranges::find_if(choice.order, [&](Index i) {
      return lesson_for(choice.disjunction, choice.parts[i]) == nullptr && !program_.excludes(choice.parts[i].formula);
    });
    const Formula& atom = choice.parts[*first].formula;
    if (!atom.is_atom() || program_.implies(atom)) return nullptr;
    std::size_t uses = 0;
    for (const Named& named : program_.disjunctions_) {
      budget_.tick(named.part.formula.parts().size());
      for (const Formula& part : named.part.formula.parts()) uses += part.terms() == atom.terms() ? 1 : 0;
      if (uses > 1) return &atom;
    }
    return nullptr;
  }

  void split_on(const Terms& form, const Point& point) {
    ++splits_;
    const Integer value = dot(form, point.numerators);
    open(split_at({form, value / point.denominator}, lattice_ && 2 * (value % point.denominator) > point.denominator,
                  false));
  }

  Choice split_at(Inequality at_most, bool high_first, bool is_on_atom) {
    if (names_ == kNone - 1) throw LimitReached("memory");
    Choice choice{program_.checkpoint(), {Node::Kind::split, {}, {"split", ++names_}, std::move(at_most)}};
    choice.order = {high_first ? 1U : 0U, high_first ? 0U : 1U};
    choice.is_on_atom = is_on_atom;
    return choice;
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
      if (choice.is_on_atom) next_clause_ = 0;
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
  Stage stage_ = Stage::variables;
  bool splits_on_atoms_ = false;
  std::optional<Lattice> lattice_;
  /// The branch under which the lattice was built.
  std::size_t lattice_depth_ = 0;
  std::size_t lattice_branch_ = 0;
  std::map<CaseName, Lesson> lessons_;
  std::size_t splits_ = 0;
  std::size_t branches_ = 0;
  Index names_ = 0;
  /// Where `take_forced_case` goes on.
  std::size_t next_clause_ = kNone;
};

Outcome IntegerProgram::solve(Budget& budget, const Effort& effort) { return Search(*this, budget, effort).run(); }

}  // namespace vasco::linear
