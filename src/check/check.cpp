// Matches a certificate's claims with the questions of the problem, and hands each to the checks for its kind.
#include "vasco/check.hpp"

#include <algorithm>
#include <map>

#include "check/abstraction.hpp"
#include "check/claims.hpp"
#include "check/properties/properties.hpp"
#include "io/file.hpp"
#include "io/json_reader.hpp"
#include "io/source.hpp"
#include "io/witness_json.hpp"
#include "model/box.hpp"
#include "model/certificate.hpp"

namespace vasco {
namespace checker {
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

using Goals = std::map<std::string_view, Formula>;

Goals goals_of(const std::vector<Query>& queries) {
  Goals goals;
  for (const Query& query : queries) goals.emplace(query.id, query.goal);
  return goals;
}

Formula union_of(const Goals& goals, const Json& ids, Budget& budget) {
  std::vector<Formula> parts;
  for (const Json& id : ids.items()) {
    require(goals.contains(id.string()), "it is about a query that the problem does not have");
    budget.tick(20 + parts.emplace_back(goals.at(id.string())).size());
  }
  return Formula::any(std::move(parts));
}

class ClaimChecker {
 public:
  ClaimChecker(const Problem& problem, const Json& root, Budget& budget)
      : problem_(problem), root_(root), budget_(budget), witnesses_(problem.net) {
    if (problem.net.is_plain()) system_.emplace(problem.net);
    for (const Json& claim : root["claims"].items()) claims_.emplace(claim["id"].string(), &claim);
  }

  void check_reach() {
    check_proofs(problem_.queries);
    for (const Query& query : problem_.queries) judge(query.id, [&](const Json& claim) { check_query(query, claim); });
    for (const Combination& combination : problem_.combinations)
      judge(combination.id, [&](const Json& claim) { check_combination(combination, claim); });
    if (!problem_.home_spaces.empty()) check_analysis(questions_of(problem_, {Property::home_space}));
  }

  void check_analysis(const std::vector<Question>& questions) {
    check_properties(problem_, questions, std::bind_front(&ClaimChecker::judge, this), budget_);
  }

  void check_bounds() {
    check_proofs(excesses_of(problem_, root_));
    for (const BoundQuery& query : sums_of(problem_))
      judge(query.id, [&](const Json& claim) { check_bound(query, claim); });
  }

  CheckReport finish() {
    for (const auto& [id, claim] : claims_) {
      report_.claims.push_back(
          {id, CheckedClaim::Status::rejected, (*claim)["verdict"].string(), "the problem has no such query"});
    }
    return std::move(report_);
  }

 private:
  void check_proofs(const std::vector<Query>& queries) {
    const Goals goals = goals_of(queries);
    for (std::size_t i = 0; i < root_["proofs"].items().size(); ++i) {
      const Json& proof = root_["proofs"].at(i);
      const std::string failure =
          failure_of([&] { at_step("proof", i, [&] { refute(union_of(goals, proof["ids"], budget_), proof); }); });
      for (const Json& id : proof["ids"].items()) failures_[id.string()] += failure;
    }
  }

  void refute(const Formula& goal, const Json& proof) {
    system_ ? check_refutation(*system_, goal, proof, budget_) : check_abstraction(problem_.net, goal, proof, budget_);
  }

  void reach(const Formula& goal, const Json& witness) {
    budget_.tick(10 * (problem_.net.places.size() + witness["steps"].items().size()));
    if (!system_) return check_net_run(problem_.net, goal, witnesses_.read(witness), budget_);
    check_run(*system_, goal, witnesses_.read(witness));
  }

  void require_proof(const std::string& id) {
    require(failures_.contains(id), "the verdict has no proof");
    require(failures_[id].empty(), failures_[id].c_str());
  }

  void judge(const std::string& id, const std::function<void(const Json&)>& check) {
    CheckedClaim& result = report_.claims.emplace_back(CheckedClaim{id, CheckedClaim::Status::proved, {}, {}});
    result.reason = failure_of([&] {
      require(claims_.count(id) == 1, "the certificate must have exactly one claim about it");
      const Json& claim = *claims_.find(id)->second;
      result.verdict = claim["verdict"].string();
      if (result.verdict == "unknown") {
        result.status = CheckedClaim::Status::unclaimed;
        return;
      }
      check(claim);
      if (result.verdict == "bounded") result.verdict += " by " + claim["bound"].integer().str();
    });
    claims_.erase(id);
    if (!result.reason.empty()) result.status = CheckedClaim::Status::rejected;
  }

  void check_query(const Query& query, const Json& claim) {
    const std::string& verdict = claim["verdict"].string();
    if (verdict == (query.invariant ? "violated" : "reachable")) return reach(query.goal, claim["witness"]);
    require(verdict == (query.invariant ? "holds" : "unreachable"), "the verdict does not fit the query");
    require_proof(query.id);
  }

  void check_combination(const Combination& combination, const Json& claim) {
    std::vector<std::optional<bool>> reachable(combination.goals.size());
    for (std::size_t i = 0; i < reachable.size(); ++i) {
      at_step("part", i, [&] {
        const Json& part = claim["parts"].at(i);
        if (const Json* witness = part.find("witness")) {
          reach(combination.goals[i], *witness);
          reachable[i] = true;
        } else if (const Json* proof = part.find("proof")) {
          refute(combination.goals[i], *proof);
          reachable[i] = false;
        }
      });
    }
    const std::optional<bool> truth = truth_of(combination, reachable);
    require(truth && claim["verdict"].string() == (*truth ? "holds" : "violated"), "the parts do not give the verdict");
  }

  void check_bound(const BoundQuery& query, const Json& claim) {
    if (claim["verdict"].string() == "unbounded") {
      const Pump pump{witnesses_.read(claim["witness"]).steps, claim["loops"].indices(kNone)};
      if (!system_)
        return check_net_pump(problem_.net, query.sum, witnesses_.read(claim["witness"]), pump.loops, budget_);
      return check_pump(*system_, query.sum, pump, budget_);
    }
    require(claim["verdict"].string() == "bounded", "the verdict does not fit the query");
    reach(Formula::at_least(query.sum, claim["bound"].integer()), claim["witness"]);
    require_proof(query.id);
  }

  const Problem& problem_;
  const Json& root_;
  Budget& budget_;
  std::optional<System> system_;  // of a plain net
  io::WitnessReader witnesses_;
  std::multimap<std::string, const Json*> claims_;  // not yet judged
  std::map<std::string, std::string> failures_;     // by id: why its proof fails, or nothing
  CheckReport report_;
};

}  // namespace

Json open_certificate(std::string_view text, const std::string& name, Budget& budget) {
  Json root = text.starts_with('\x1f') ? io::parse_json(io::inflated(std::string(text), name, budget), name, budget)
                                       : io::parse_json(text, name, budget);
  try {
    require(root["format"].string() == kCertificateFormat, "its format is another");
    const Integer version = root["version"].integer();
    require(version >= 1, "its version is not positive");
    if (version <= kCertificateVersion) {
      for (const Json& claim : root["claims"].items()) {
        require(!claim["verdict"].string().empty() && claim["id"].is_string(), "a claim is malformed");
      }
      const std::string question = question_of(root);
      require(question == "reach" || question == "bounds" || question == "analyse", "its question is unknown");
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

std::string question_of(const Json& root) {
  return root["version"].integer() == 1 ? "reach" : root["question"].string();
}

Claim claim_of(const Problem& problem, const Json& proof, Budget& budget) {
  return claim_of(System(problem.net), union_of(goals_of(problem.queries), proof["ids"], budget), proof, budget);
}

std::optional<bool> truth_of(const Combination& combination, const std::vector<std::optional<bool>>& reachable) {
  Box known;
  for (Index i = 0; i < reachable.size(); ++i)
    known.push_back({i, reachable[i] == true ? 1 : 0, reachable[i] == false ? 0 : 1});
  if (!may_hold(combination.truth, known)) return false;
  return may_hold(!combination.truth, known) ? std::nullopt : std::optional(true);
}

CheckReport check_certificate(const Problem& problem, const Json& root, const std::vector<std::string>& properties,
                              Budget& budget) {
  problem.validate();
  ClaimChecker claims(problem, root, budget);
  if (question_of(root) == "reach") claims.check_reach();
  if (question_of(root) == "bounds") claims.check_bounds();
  if (question_of(root) == "analyse") claims.check_analysis(questions_claimed(problem, root["claims"], properties));
  return claims.finish();
}

}  // namespace checker

bool CheckReport::accepted() const {
  const auto has = [&](CheckedClaim::Status status) {
    return std::ranges::find(claims, status, &CheckedClaim::status) != claims.end();
  };
  return has(CheckedClaim::Status::proved) && !has(CheckedClaim::Status::rejected);
}

CheckReport check(const Problem& problem, std::string_view certificate, const Limits& limits, const std::string& name) {
  Budget budget(limits);
  return checker::check_certificate(problem, checker::open_certificate(certificate, name, budget), {}, budget);
}

}  // namespace vasco
