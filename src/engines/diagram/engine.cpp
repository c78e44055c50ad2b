// Decision diagrams as an engine: build the reachable set once, and ask it for every goal.
//
// The set is exact, so a goal that it misses is unreachable, and the set itself is the proof. All such goals share one
// copy of it. For a goal that it meets, a search backwards through the set finds the run.
#include "engines/engine.hpp"

#include "engines/diagram/reachable.hpp"

namespace vasco::engines {

void saturate(const Job& job, Budget& budget) {
  const std::unique_ptr<ReachableSet> set = ReachableSet::of(job.system, budget);
  if (!set) return;
  std::vector<Index> refuted;
  std::vector<std::pair<Index, Marking>> met;
  const auto report = [&] {
    if (refuted.empty()) return;
    job.refute(std::exchange(refuted, {}), {"a decision diagram of all reachable markings holds no such marking",
                                            {},
                                            job.wants_proof ? set->proof() : Json()});
  };
  for (Index goal = 0; goal < job.goals.size(); ++goal) {
    if (!job.is_open(goal)) continue;
    if (std::optional<Marking> found = set->find(set->all(), job.goals[goal])) {
      met.emplace_back(goal, std::move(*found));
    } else {
      refuted.push_back(goal);
    }
    if (!job.wants_proof) report();
  }
  report();
  for (const auto& [goal, marking] : met) {
    if (!job.is_open(goal)) continue;
    if (std::optional<Witness> witness = set->run_to(marking)) job.reach(goal, std::move(*witness));
  }
}

}  // namespace vasco::engines
