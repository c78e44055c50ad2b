#include "solver/ledger.hpp"

#include <algorithm>
#include <stdexcept>

#include "io/witness_json.hpp"
#include "model/certificate.hpp"
#include "model/text.hpp"

namespace vasco::solver {

Ledger::Ledger(const Problem& problem, const ReachOptions& options, const Budget& clock)
    : problem_(problem),
      options_(options),
      clock_(clock),
      system_(problem.net),
      open_count_(problem.queries.size()),
      answers_(problem.queries.size()) {
  while (open_.size() < problem.queries.size()) open_.emplace_back(true);
}

std::vector<Index> Ledger::open_queries() const {
  std::vector<Index> queries;
  for (Index q = 0; q < open_.size(); ++q) {
    if (open_[q]) queries.push_back(q);
  }
  return queries;
}

void Ledger::settle(Index query, Answer answer) {
  answer.id = problem_.queries[query].id;
  answer.seconds = clock_.seconds();
  answers_[query] = std::move(answer);
  open_[query] = false;
  --open_count_;
  if (options_.on_answer) options_.on_answer(answers_[query]);
}

void Ledger::reach(Index query, const std::string& engine, Witness witness) {
  if (!is_open(query)) return;
  const std::optional<Marking> last = replay(system_, witness);
  if (!last || !problem_.queries[query].goal.holds(*last)) {
    throw std::logic_error("the engine '" + engine + "' gave a witness that does not replay");
  }
  const std::scoped_lock lock(mutex_);
  if (!is_open(query)) return;
  settle(query, {{},
                 problem_.queries[query].invariant ? Verdict::violated : Verdict::reachable,
                 engine,
                 0,
                 std::move(witness),
                 {},
                 {}});
}

void Ledger::refute(const std::vector<Index>& queries, const std::string& engine, const engines::Reason& reason) {
  const std::vector<std::string> invariants = describe(reason.invariants);
  // The proof is turned into text here, outside the lock and within the time limit.
  const std::string proof = options_.certificate ? reason.proof.dump() : "";
  const std::scoped_lock lock(mutex_);
  Json ids = Json::list();
  for (const Index query : queries) {
    if (!is_open(query)) continue;
    ids.push(problem_.queries[query].id);
    settle(query, {{},
                   problem_.queries[query].invariant ? Verdict::holds : Verdict::unreachable,
                   engine,
                   0,
                   {},
                   reason.summary,
                   invariants});
  }
  if (options_.certificate && !ids.items().empty())
    proofs_.push_back("{\"ids\": " + ids.dump() + ", " + proof.substr(1));
}

std::vector<std::string> Ledger::describe(const std::vector<engines::Invariant>& invariants) const {
  constexpr std::size_t kMostInvariants = 6;
  constexpr std::size_t kMostTerms = 12;
  using Relation = engines::Invariant::Relation;
  if (invariants.empty() || invariants.size() > kMostInvariants ||
      std::ranges::any_of(invariants, [](const auto& invariant) { return invariant.terms.size() > kMostTerms; })) {
    return {};
  }
  const std::vector<std::string> names = place_names(problem_.net);
  std::vector<std::string> texts;
  for (const auto& [terms, relation, value, modulus] : invariants) {
    texts.push_back(relation == Relation::congruent
                        ? describe_relation(names, terms, "≡", value) + " (mod " + modulus.str() + ")"
                        : describe_relation(names, terms, relation == Relation::equal ? "=" : ">=", value));
  }
  return texts;
}

void Ledger::report_progress(std::vector<std::string> engines) {
  const std::scoped_lock lock(mutex_);
  if (options_.on_progress) options_.on_progress({open_.size() - open_count_, open_.size(), std::move(engines)});
}

std::string Ledger::certificate() const {
  std::vector<std::string> claims;
  for (const Answer& answer : answers_) {
    Json claim = Json::object({{"id", answer.id}, {"verdict", to_string(answer.verdict)}});
    if (answer.witness) claim.set("witness", io::witness_to_json(problem_.net, *answer.witness));
    claims.push_back(claim.dump());
  }
  return "{\"format\": " + Json(kCertificateFormat).dump() + ", \"version\": " + std::to_string(kCertificateVersion) +
         ",\n\"claims\": [\n" + joined(claims, ",\n") + "\n],\n\"proofs\": [\n" + joined(proofs_, ",\n") + "\n]}\n";
}

ReachResult Ledger::close(const std::string& reason) {
  const std::scoped_lock lock(mutex_);
  for (const Index query : open_queries()) settle(query, {{}, Verdict::unknown, options_.engine, 0, {}, reason, {}});
  std::string text = options_.certificate ? certificate() : "";
  return {std::move(answers_), std::move(text), {}};
}

}  // namespace vasco::solver
