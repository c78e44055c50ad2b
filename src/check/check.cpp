// Matches a certificate's claims with the queries of the problem.
#include "vasco/check.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "check/rules.hpp"
#include "io/file.hpp"
#include "io/json_reader.hpp"
#include "io/source.hpp"
#include "io/witness_json.hpp"
#include "model/certificate.hpp"

namespace vasco {
namespace checker {

Json open_certificate(std::string_view text, const std::string& name, Budget& budget) {
  Json root = text.starts_with('\x1f') ? io::parse_json(io::inflated(std::string(text), name, budget), name, budget)
                                       : io::parse_json(text, name, budget);
  try {
    require(root["format"].string() == kCertificateFormat, "its format is another");
    const Integer version = root["version"].integer();
    require(version >= 1, "its version is not positive");
    if (version <= kCertificateVersion) {
      for (const Json& claim : root["claims"].items())
        require(!claim["verdict"].string().empty() && claim["id"].is_string(), "a claim is malformed");
      for (const Json& proof : root["proofs"].items())
        require(std::ranges::all_of(proof["ids"].items(), &Json::is_string), "an id is malformed");
      return root;
    }
  } catch (const InputError& error) {
    io::fail(name, 0, std::string("this is not a certificate of vasco: ") + error.what());
  }
  io::fail(name, 0,
           "the certificate's version is newer than " + std::to_string(kCertificateVersion) +
               ", which this vasco reads; upgrade vasco");
}

Claim claim_of(const Problem& problem, const Json& proof, Budget& budget) {
  std::vector<Formula> goals;
  for (const Json& id : proof["ids"].items()) {
    const auto query = std::ranges::find(problem.queries, id.string(), &Query::id);
    require(query != problem.queries.end(), "it is about a query that the problem does not have");
    goals.push_back(query->goal);
    budget.tick(problem.queries.size() + query->goal.size());
  }
  Claim claim{System(problem.net), Formula::any(std::move(goals)), std::vector<Index>(problem.net.places.size())};
  std::iota(claim.places.begin(), claim.places.end(), 0);
  const Json* reductions = proof.find("reductions");
  return reductions != nullptr ? reduce(claim, *reductions, budget) : claim;
}

}  // namespace checker
namespace {

// Empty if the check passes.
template <class Check>
std::string failure_of(const Check& check) {
  try {
    check();
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

void check_proof(const Problem& problem, const Json& proof, Budget& budget) {
  const checker::Claim claim = checker::claim_of(problem, proof, budget);
  const std::string& rule = proof["rule"].string();
  if (rule == "equation") return checker::check_equation(claim, proof, budget);
  if (rule == "decomposition") return checker::check_decomposition(claim, proof, budget);
  if (rule == "diagram") return checker::check_diagram(claim, proof, budget);
  if (rule == "upward") return checker::check_upward(claim, proof, budget);
  checker::require(rule == "false", "unknown rule");
  checker::require(claim.goal.is_false(), "the goal is not false");
}

}  // namespace

bool CheckReport::accepted() const {
  const auto has = [&](CheckedClaim::Status status) {
    return std::ranges::find(claims, status, &CheckedClaim::status) != claims.end();
  };
  return has(CheckedClaim::Status::proved) && !has(CheckedClaim::Status::rejected);
}

CheckReport check(const Problem& problem, std::string_view certificate, const Limits& limits, const std::string& name) {
  problem.validate();
  Budget budget(limits);
  const Json root = checker::open_certificate(certificate, name, budget);
  std::map<std::string, std::string> refuted;  // by id: why its proof fails, or nothing
  for (std::size_t i = 0; i < root["proofs"].items().size(); ++i) {
    const Json& proof = root["proofs"].at(i);
    const std::string failure =
        failure_of([&] { checker::at_step("proof", i, [&] { check_proof(problem, proof, budget); }); });
    for (const Json& id : proof["ids"].items()) refuted[id.string()] += failure;
  }
  std::multimap<std::string, const Json*> claims;
  for (const Json& claim : root["claims"].items()) claims.emplace(claim["id"].string(), &claim);
  const System system(problem.net);
  const io::WitnessReader witnesses(problem.net);
  CheckReport report;
  for (const Query& query : problem.queries) {
    CheckedClaim& result = report.claims.emplace_back(CheckedClaim{query.id, CheckedClaim::Status::proved, {}, {}});
    result.reason = failure_of([&] {
      checker::require(claims.count(query.id) == 1, "the certificate must have exactly one claim about it");
      const Json& claim = *claims.extract(query.id).mapped();
      result.verdict = claim["verdict"].string();
      if (result.verdict == "unknown") {
        result.status = CheckedClaim::Status::unclaimed;
      } else if (result.verdict == (query.invariant ? "violated" : "reachable")) {
        const std::optional<Marking> last = replay(system, witnesses.read(claim["witness"]));
        checker::require(last.has_value(), "witness: it is no run from a source");
        checker::require(last && query.goal.holds(*last), "witness: it ends outside the goal");
      } else {
        checker::require(result.verdict == (query.invariant ? "holds" : "unreachable"),
                         "the verdict does not fit the query");
        checker::require(refuted.contains(query.id), "the verdict has no proof");
        checker::require(refuted[query.id].empty(), refuted[query.id].c_str());
      }
    });
    if (!result.reason.empty()) result.status = CheckedClaim::Status::rejected;
  }
  for (const auto& [id, claim] : claims) {
    if (std::ranges::find(problem.queries, id, &Query::id) != problem.queries.end()) continue;
    report.claims.push_back(
        {id, CheckedClaim::Status::rejected, (*claim)["verdict"].string(), "the problem has no such query"});
  }
  return report;
}

}  // namespace vasco
