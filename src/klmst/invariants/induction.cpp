#include "klmst/invariants/induction.hpp"

#include <algorithm>

#include "check/invariant.hpp"

namespace vasco::klmst {
namespace {

constexpr std::size_t kMostSplits = 300;
constexpr std::size_t kNodes = 2000;
constexpr std::size_t kNodesPerFact = 8;

Json formula_json(const Formula& formula) {
  if (formula.is_atom()) return Json::list({Json::of(formula.terms()), formula.bound()});
  Json list = Json::list({formula.kind() == Formula::Kind::all ? "all" : "any"});
  for (const Formula& part : formula.parts()) list.push(formula_json(part));
  return list;
}

// Visits the name of every fact that the refutation uses.
template <class Refutation, class Visit>
void for_each_lemma(Refutation& refutation, const Visit& visit) {
  const std::vector<bool> used = refutation.used();
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i]) continue;
    auto& node = refutation.nodes[i];
    if (node.fact.kind == "lemma") visit(node.fact.first);
    for (auto& summand : node.summands) {
      if (summand.fact.kind == "lemma") visit(summand.fact.first);
    }
  }
}

}  // namespace

linear::IntegerProgram& Induction::program_at(Index state) {
  std::optional<Program>& program = programs_[state];
  if (!program || program->variables != facts_.variables()) {
    budget_.tick(100 * facts_.variables());
    std::vector<Affine> forms;
    for (Index v = 0; v < facts_.variables(); ++v) forms.push_back({{{v, 1}}, 0});
    program.emplace(Program{{std::vector<int>(facts_.variables(), 1), std::move(forms)}, facts_.variables()});
  }
  for (; program->facts < facts_.by_state[state].size(); ++program->facts) {
    const Formula& formula = facts_.by_state[state][program->facts].formula;
    budget_.tick(200 * formula.size());
    program->constraints.require({formula}, "lemma", program->facts);
  }
  return program->constraints;
}

linear::Outcome Induction::meet(Index state, const Formula& formula, const Terms& least) {
  linear::IntegerProgram& program = program_at(state);
  budget_.tick(300 + 5 * facts_.variables());
  const auto before = program.checkpoint();
  for (const auto& [p, tokens] : least) program.require({{{p, -1}}, -tokens}, {"guard", p});
  program.require({formula}, "goal");
  linear::Outcome outcome =
      program.solve(budget_, {.nodes = kNodes + kNodesPerFact * facts_.by_state[state].size(), .splits = kMostSplits});
  program.rollback(before);
  return outcome;
}

void Induction::need_facts_of(Index state, const linear::Refutation& refutation) {
  for_each_lemma(refutation, [&](Index number) {
    if (needed_.try_emplace({state, number}).second) unproved_.emplace_back(state, number);
  });
}

bool Induction::show_kept(const FactName& fact, Index action, const Terms& effect) {
  const Formula& formula = facts_.by_state[fact.first][fact.second].formula;
  const Index source = facts_.machine.source_state[action];
  budget_.tick(5 * formula.size());
  if (source == fact.first && checker::is_plainly_kept(formula, effect)) return true;
  linear::Outcome outcome = meet(source, checker::is_broken_by(formula, effect), facts_.machine.actions[action].pre);
  if (!outcome.refuted()) return false;
  need_facts_of(source, outcome.refutation);
  steps_[{action, fact.second}] = std::move(outcome.refutation);
  return true;
}

std::optional<InductiveInvariant> Induction::prove(const std::map<Index, linear::Refutation>& exclusions) {
  const Machine& machine = facts_.machine;
  std::vector<Terms> effects;
  Adjacency entering(machine.states());
  for (Index t = 0; t < machine.actions.size(); ++t) {
    budget_.tick(30 + 5 * facts_.history.size());
    effects.push_back(checker::with_history(machine.effect(t), t, facts_.history, machine.dimension()));
    entering[machine.target_state[t]].push_back(t);
  }
  for (const auto& [state, refutation] : exclusions) need_facts_of(state, refutation);
  Box sources = machine.sources();
  for (Index v = machine.dimension(); v < facts_.variables(); ++v) sources.push_back({v, 0, 0});
  while (!unproved_.empty()) {
    const FactName fact = unproved_.back();
    unproved_.pop_back();
    if (fact.first == machine.initial_state && may_hold(!facts_.by_state[fact.first][fact.second].formula, sources))
      return std::nullopt;
    for (const Index t : entering[fact.first]) {
      if (!show_kept(fact, t, effects[t])) return std::nullopt;
    }
  }
  std::vector<Index> sizes(machine.states());
  for (auto& [fact, position] : needed_) position = sizes[fact.first]++;
  return InductiveInvariant{write_proof(exclusions), statements()};
}

// The facts that it uses, and the refutation, in which they are numbered in that order.
Json Induction::write_step(Index state, linear::Refutation refutation) const {
  std::vector<Index> positions;
  std::map<Index, Index> local;
  for_each_lemma(refutation, [&](Index& number) {
    const auto [known, is_new] = local.try_emplace(number, count(positions));
    if (is_new) positions.push_back(needed_.at({state, number}));
    number = known->second;
  });
  return std::move(Json::list().push(Json::of(positions)).push(refutation.to_json(budget_)));
}

Json Induction::write_proof(const std::map<Index, linear::Refutation>& exclusions) const {
  Json::Array history;
  for (const Terms& counter : facts_.history) history.push_back(Json::of(counter));
  Json::Array formulas(facts_.by_state.size(), Json::list());
  for (const auto& [fact, position] : needed_) {
    budget_.tick(200);
    formulas[fact.first].push(formula_json(facts_.by_state[fact.first][fact.second].formula));
  }
  Json::Array actions(facts_.machine.actions.size(), Json::list());
  for (const auto& [step, refutation] : steps_)
    actions[step.first].push(write_step(facts_.machine.source_state[step.first], refutation));
  Json::Array goal(facts_.by_state.size());
  for (const auto& [state, refutation] : exclusions) goal[state] = write_step(state, refutation);
  Json proof = Json::object({{"rule", "invariant"}});
  proof.set("history", std::move(history)).set("formulas", std::move(formulas));
  return std::move(proof.set("actions", std::move(actions)).set("goal", std::move(goal)));
}

// What holds in every state is said once.
std::vector<Statement> Induction::statements() const {
  constexpr std::size_t kMostFacts = 200;
  std::vector<Statement> all;
  for (const auto& [fact, position] : needed_) {
    const std::optional<Statement>& statement = facts_.by_state[fact.first][fact.second].statement;
    if (!statement || needed_.size() > kMostFacts) return {};
    all.push_back(*statement);
  }
  const auto holds_everywhere = [&](const Statement& statement) {
    const auto is_said = [&](const Facts::Fact& fact) {
      return fact.statement == statement || fact.formula.is_false();
    };
    budget_.tick(20 * facts_.by_state.size() * facts_.by_state[0].size());
    return std::ranges::all_of(facts_.by_state, [&](const auto& facts) { return std::ranges::any_of(facts, is_said); });
  };
  const std::vector<Index>& states = facts_.machine.system.states;
  std::vector<Statement> result;
  auto statement = all.begin();
  for (const auto& [fact, position] : needed_) {
    Statement placed = *statement++;
    if (!states.empty() && !holds_everywhere(placed)) placed.state = states[fact.first];
    if (placed.terms.empty() && placed.state != kNone) placed = {{{placed.state, 1}}, Statement::Relation::equal};
    if (placed.terms.empty()) return {};
    if (std::ranges::find(result, placed) == result.end()) result.push_back(std::move(placed));
  }
  std::stable_partition(result.begin(), result.end(), [](const Statement& one) { return one.state == kNone; });
  return result;
}

}  // namespace vasco::klmst
