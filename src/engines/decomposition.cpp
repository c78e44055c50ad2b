// The KLMST decomposition as an engine. It is the complete one.
// Its leaps are also an engine by themselves, since they need no small system.
#include "klmst/decomposition.hpp"

#include "engines/leap.hpp"

namespace vasco::engines {
namespace {

// In nodes and arcs. On larger nets the leaps' dense vectors cost more than they gain.
constexpr std::size_t kLargestNetForLeaps = 50'000;
// Most runs are found within these. After them the search for an invariant no longer starts afresh.
constexpr int kShortTries = 5;

Reason reason_of(std::vector<klmst::Statement> statements, Json proof) {
  return {"an inductive invariant in linear arithmetic excludes it", std::move(statements), std::move(proof)};
}

}  // namespace

void decompose(const Job& job, Budget& budget) {
  const klmst::Machine machine(job.system);
  klmst::Settings settings;
  settings.with_proof = job.wants_proof;
  settings.shortcuts.leaps = job.system.size() <= kLargestNetForLeaps;
  klmst::Observer observer;
  observer.on_run = [&](const klmst::Graph& /*sequence*/, std::optional<Witness> witness) {
    job.reach(0, std::move(witness).value_or(Witness()));
    return false;
  };
  klmst::Decomposition decomposition(machine, settings, observer, job.seed);
  if (!decomposition.run(job.goals[0], job.threads, budget)) return;
  Json proof = job.wants_proof ? decomposition.proof(budget) : Json();
  if (const auto& invariant = decomposition.invariant())
    return job.refute({0}, reason_of(invariant->statements, std::move(proof)));
  const std::string steps = std::to_string(decomposition.steps()) + (decomposition.steps() == 1 ? " step" : " steps");
  job.refute({0}, {"the decomposition ends after " + steps + ", and no branch has a run", {}, std::move(proof)});
}

void leap(const Job& job, Budget& budget) {
  if (job.system.size() > kLargestNetForLeaps) return;
  const klmst::Machine machine(job.system);
  klmst::Leaps leaps(machine, job.goals[0], true, job.seed);
  for (int tries = 0; !leaps.is_exhausted(); ++tries) {
    auto [witness, invariant] = tries == kShortTries ? leaps.finish_invariant(budget) : leaps.try_again(budget);
    if (witness) return job.reach(0, std::move(*witness));
    if (invariant) return job.refute({0}, reason_of(std::move(invariant->statements), std::move(invariant->proof)));
  }
}

}  // namespace vasco::engines
