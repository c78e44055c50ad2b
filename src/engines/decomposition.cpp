// The KLMST decomposition as an engine. It is the complete one.
#include "klmst/decomposition.hpp"

#include "engines/engine.hpp"

namespace vasco::engines {

void decompose(const Job& job, Budget& budget) {
  const klmst::Machine machine(job.system);
  klmst::Settings settings;
  settings.with_proof = job.wants_proof;
  klmst::Observer observer;
  observer.on_run = [&](const klmst::Graph& /*sequence*/, std::optional<Witness> witness) {
    job.reach(0, std::move(witness).value_or(Witness()));
    return false;
  };
  klmst::Decomposition decomposition(machine, settings, observer, job.seed);
  if (!decomposition.run(job.goals[0], job.threads, budget)) return;
  Reason reason{"the decomposition ends after " + std::to_string(decomposition.steps()) +
                (decomposition.steps() == 1 ? " step" : " steps") + ", and no branch has a run"};
  if (job.wants_proof)
    reason.proof = std::move(Json::object({{"rule", "decomposition"}}).set("steps", decomposition.proof(budget)));
  job.refute({0}, std::move(reason));
}

}  // namespace vasco::engines
