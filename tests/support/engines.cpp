#include "support/engines.hpp"

namespace vasco::testing {

Decision decide(engines::Engine engine, const Problem& problem, const std::vector<reduce::Rule>& rules, bool with_proof,
                std::uint64_t work) {
  Budget unlimited;
  const System system(problem.net);
  const std::vector<Formula> goals{problem.queries[0].goal};
  const reduce::Reduction reduction(system, goals, with_proof, unlimited, rules);
  Decision decision;
  engines::Job job{rules.empty() ? system : reduction.system, rules.empty() ? goals : reduction.goals, with_proof};
  job.is_open = [&](Index /*goal*/) { return !decision.reaches().has_value(); };
  job.reach = [&](Index /*goal*/, const Witness& witness) {
    decision.witness = rules.empty() ? witness : reduction.lift(witness, unlimited);
  };
  job.refute = [&](const std::vector<Index>& /*goals*/, engines::Reason reason) {
    if (with_proof && !rules.empty()) reason.proof.set("reductions", reduction.steps());
    decision.reason = std::move(reason);
  };
  try {
    Budget budget = budget_of_work(work);
    engine(job, budget);
  } catch (const LimitReached&) {
    return decision;
  }
  return decision;
}

std::string certificate_of(Json proof) {
  proof.set("ids", Json::list({"target"}));
  return Json::object({{"format", "vasco-certificate"},
                       {"version", 2},
                       {"question", "reach"},
                       {"claims", Json::list({Json::object({{"id", "target"}, {"verdict", "unreachable"}})})},
                       {"proofs", Json::list({proof})}})
      .dump();
}

}  // namespace vasco::testing
