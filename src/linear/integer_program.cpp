#include "linear/integer_program.hpp"

#include <algorithm>

namespace vasco::linear {

IntegerProgram::IntegerProgram(std::vector<int> costs, std::vector<Affine> forms, bool guided)
    : relaxation_(std::move(costs), guided), forms_(std::move(forms)), columns_(relaxation_.variables()) {
  for (Index i = 0; i < forms_.size(); ++i) {
    for (const auto& [variable, factor] : forms_[i].terms) columns_[variable].push_back({i, factor});
  }
}

void IntegerProgram::assume(Inequality inequality, const Label& label) {
  labels_.push_back(label);
  relaxation_.assume(std::move(inequality), count(labels_) - 1);
}

const LinearProgram::Literal& IntegerProgram::literal_of(const Formula& atom) {
  if (atom.terms().size() == 1) {
    const auto [known, is_new] = bounds_on_forms_.try_emplace({atom.terms()[0], atom.bound()});
    if (is_new) known->second = relaxation_.literal(substituted(atom, forms_));
    return known->second;
  }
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

bool IntegerProgram::implies(const Formula& formula) {
  if (formula.is_atom()) return relaxation_.implies(literal_of(formula));
  const auto is_implied = [&](const Formula& part) { return implies(part); };
  return formula.kind() == Formula::Kind::all ? std::ranges::all_of(formula.parts(), is_implied)
                                              : std::ranges::any_of(formula.parts(), is_implied);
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

Outcome IntegerProgram::solve_with(Inequality extra, Budget& budget, const Effort& effort) {
  const Checkpoint before = checkpoint();
  require(std::move(extra), {"extra"});
  Outcome outcome = solve(budget, effort);
  rollback(before);
  return outcome;
}

Marking IntegerProgram::least_solution(Marking solution, const Terms& sum, Budget& budget, const Effort& effort) {
  for (Integer low; low < dot(sum, solution);) {
    const Integer middle = low + (dot(sum, solution) - low) / 2;
    Outcome outcome = solve_with({sum, middle}, budget, effort);
    if (outcome.solved()) {
      solution = std::move(outcome.point.numerators);
    } else {
      low = middle + 1;
    }
  }
  return solution;
}

Marking IntegerProgram::evaluate(const Point& point) const {
  Marking values;
  values.reserve(forms_.size());
  for (const Affine& form : forms_) values.push_back(form.constant * point.denominator);
  for (Index variable = 0; variable < columns_.size(); ++variable) {
    if (!point.numerators[variable].is_zero()) add_to(values, columns_[variable], point.numerators[variable]);
  }
  return values;
}

}  // namespace vasco::linear
