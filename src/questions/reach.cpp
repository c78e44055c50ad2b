// Reachability: each query is one goal for the portfolio.
#include "questions/reach.hpp"

#include <algorithm>
#include <array>

#include "io/source.hpp"
#include "io/witness_json.hpp"
#include "model/colouring.hpp"
#include "model/cores.hpp"
#include "model/text.hpp"
#include "questions/properties/under_reach.hpp"
#include "questions/pursuit/pursuit.hpp"
#include "vasco/io.hpp"

namespace vasco {
namespace questions {
namespace {

std::vector<std::string> question_ids(const Problem& problem) {
  std::vector<std::string> ids;
  for (const Query& query : problem.queries) ids.push_back(query.id);
  for (const Combination& combination : problem.combinations) ids.push_back(combination.id);
  for (const HomeSpaceQuery& query : problem.home_spaces) ids.push_back(query.id);
  return ids;
}

// The decomposition alone on one query shares its branches among threads of its own.
bool is_one_decomposition(const Problem& problem, const ReachOptions& options) {
  return options.engine == "klmst" && problem.queries.size() == 1 && problem.net.is_plain() &&
         problem.combinations.empty() && problem.home_spaces.empty();
}

std::vector<std::string> describe(const Net& net, const std::vector<engines::Invariant>& invariants) {
  constexpr std::size_t kMostInvariants = 12;
  constexpr std::size_t kMostTerms = 12;
  using Relation = engines::Invariant::Relation;
  if (invariants.empty() || invariants.size() > kMostInvariants ||
      std::ranges::any_of(invariants, [](const auto& invariant) { return invariant.terms.size() > kMostTerms; })) {
    return {};
  }
  const std::vector<std::string> names = place_names(net);
  std::vector<std::string> texts;
  for (const auto& [terms, relation, value, modulus, state] : invariants) {
    texts.push_back(relation == Relation::congruent
                        ? describe_relation(names, terms, "≡", value) + " (mod " + modulus.str() + ")"
                        : describe_relation(names, terms, relation == Relation::equal ? "=" : ">=", value));
    if (state != kNone) texts.back() += " in state " + names[state];
  }
  return texts;
}

void mark_ignored(const Problem& problem, Index question, Answer& answer) {
  if (problem.ignored.empty()) return;
  const bool has_run = answer.verdict == Verdict::reachable || answer.verdict == Verdict::violated;
  answer.ignored = problem.ignored;
  answer.carries_over = question < problem.queries.size() && carries_over(problem, problem.queries[question], has_run);
  answer.notes.push_back(
      (answer.carries_over ? "this also holds with the net's " : "this may not hold with the net's ") +
      joined(problem.ignored, ", "));
}

}  // namespace

ReachCall::ReachCall(const Problem& asked, const ReachOptions& chosen)
    : problem(asked),
      options(chosen),
      budget(options.limits),
      strategy{.engine = options.engine,
               .reduce = options.reduce,
               .shortest = options.shortest,
               .find_invariants = options.find_invariants,
               .own_threads = is_one_decomposition(problem, options) ? cores_for(options.threads) : 1},
      ledger("reach", question_ids(problem), options.certificate, options.checking),
      answers_(ledger.size()),
      solver({options.limits, strategy.own_threads > 1 ? 1 : options.threads, options.seed, options.on_progress},
             ledger, budget) {}

void ReachCall::settle(Index question, Answer answer, std::shared_ptr<const solver::Refutation> refutation,
                       const std::function<Json()>& more) {
  const auto claim = [&] {
    Json fields = Json::object({{"verdict", to_string(answer.verdict)}});
    if (answer.witness) fields.set("witness", io::witness_to_json(problem.net, *answer.witness));
    Json others = more ? more() : Json::object();
    for (auto& [key, value] : others.fields()) fields.set(key, std::move(value));
    return fields;
  };
  const auto publish = [&] {
    answer.id = ledger.id(question);
    answer.seconds = budget.seconds();
    mark_ignored(problem, question, answer);
    note_proper_ending(problem, answer);
    answers_[question] = std::move(answer);
    if (options.on_answer) options.on_answer(answers_[question]);
  };
  solver.settle(question, {claim, publish, std::move(refutation)});
}

void ReachCall::explain_unknown(Index question, std::string reason, std::string note) {
  ledger.tell([&] {
    if (!ledger.is_open(question)) return;
    answers_[question].reason = std::move(reason);
    if (!note.empty()) answers_[question].notes.push_back(std::move(note));
  });
}

ReachResult ReachCall::run() {
  const std::string limit = solver.run();
  auto [certificate, faults] = ledger.close([&](Index question) {
    Answer& answer = answers_[question];
    answer.id = ledger.id(question);
    answer.engine = options.engine;
    answer.seconds = budget.seconds();
    if (!limit.empty()) answer.reason = limit;
    if (answer.reason.empty()) answer.reason = "the engine '" + options.engine + "' cannot decide it";
    if (options.on_answer) options.on_answer(answer);
  });
  std::vector<std::string> answered;
  for (const Answer& answer : answers_) {
    if (answer.verdict != Verdict::unknown) answered.push_back(answer.engine);
  }
  return {std::move(answers_), std::move(certificate), solver.statistics(answered), std::move(faults)};
}

void ask_queries(ReachCall& call, const std::shared_ptr<const System>& system) {
  std::vector<Formula> goals;
  for (const Query& query : call.problem.queries) goals.push_back(query.goal);
  const auto answer = [&call](Index query, solver::Outcome outcome) {
    const bool invariant = call.problem.queries[query].invariant;
    if (outcome.witness) {
      call.settle(query, {.verdict = invariant ? Verdict::violated : Verdict::reachable,
                          .engine = outcome.engine,
                          .witness = std::move(outcome.witness),
                          .checked = true});
    } else if (outcome.refutation) {
      const engines::Reason& reason = outcome.refutation->reason;
      call.settle(query,
                  {.verdict = invariant ? Verdict::holds : Verdict::unreachable,
                   .engine = outcome.engine,
                   .reason = reason.summary,
                   .invariants = describe(call.problem.net, reason.invariants),
                   .checked = outcome.refutation->checked},
                  outcome.refutation);
    }
  };
  pursue(call.solver, call.problem.net, system, std::move(goals), answer, call.strategy);
}

}  // namespace questions

std::string to_string(Verdict verdict) {
  constexpr std::array kNames = {"reachable", "unreachable", "holds", "violated", "unknown"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

bool ReachResult::complete() const {
  return std::ranges::find(answers, Verdict::unknown, &Answer::verdict) == answers.end();
}

ReachResult reach(const Problem& problem, const ReachOptions& options) {
  questions::ReachCall call(problem, options);
  problem.validate();
  if (const std::vector<std::string> names = engine_names(); std::ranges::find(names, options.engine) == names.end()) {
    throw InputError("unknown engine " + io::cite(options.engine) + "; the engines are " + joined(names, ", "));
  }
  const auto system = problem.net.is_plain() ? std::make_shared<const System>(problem.net) : nullptr;
  for (Index i = 0; !system && i < call.ledger.size(); ++i)
    call.explain_unknown(i, "neither a run nor a proof was found", questions::limits_of_methods(problem.net));
  questions::ask_queries(call, system);
  Index question = count(problem.queries);
  for (const Combination& combination : problem.combinations)
    questions::ask_combination(call, question++, combination, system);
  questions::ask_home_spaces(call, question);
  ReachResult result = call.run();
  if (options.on_finish) options.on_finish(result);
  return result;
}

Answer reach(const Net& net, const Formula& goal, const ReachOptions& options) {
  return reach(Problem{net, {{"target", goal}}}, options).answers.front();
}

std::string to_json(const Net& net, const Answer& answer) {
  Json line = Json::object({{"id", answer.id},
                            {"verdict", to_string(answer.verdict)},
                            {"engine", answer.engine},
                            {"seconds", answer.seconds}});
  if (answer.witness) line.set("witness", io::witness_to_json(net, *answer.witness));
  if (!answer.reason.empty()) line.set("reason", answer.reason);
  if (!answer.invariants.empty())
    line.set("invariants", Json::Array(answer.invariants.begin(), answer.invariants.end()));
  if (!answer.notes.empty()) line.set("notes", Json::Array(answer.notes.begin(), answer.notes.end()));
  if (!answer.ignored.empty()) {
    line.set("ignored", Json::Array(answer.ignored.begin(), answer.ignored.end()));
    line.set("carries_over", answer.carries_over);
  }
  return line.set("checked", answer.checked).dump();
}

std::vector<Query> fireability_queries(const Net& net) {
  std::vector<Query> queries;
  Budget unmetered;
  for (const Colouring::Group& group : colours::transition_groups(net))
    queries.push_back({group.id, colours::fireable(net, group, unmetered)});
  return queries;
}

}  // namespace vasco
