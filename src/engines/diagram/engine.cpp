// Decision diagrams as an engine: build the reachable set once, and ask it for every goal.
//
// The set is exact, so a goal that it misses is unreachable, and the set itself is the proof. A goal that it meets gets
// a run from the way the set was made. Goals take turns with ever more work, so that a hard one holds up no other, and
// those that are refuted in one round share one copy of the proof.
#include "engines/engine.hpp"

#include <numeric>

#include "engines/diagram/reachable.hpp"

namespace vasco::engines {

void saturate(const Job& job, Budget& budget) {
  constexpr std::uint64_t kLeastTurn = 5'000'000;
  constexpr std::uint64_t kLongestTurn = UINT64_MAX / 4;
  const std::unique_ptr<ReachableSet> set = ReachableSet::of(job.system, budget);
  std::vector<Index> waiting(set ? job.goals.size() : 0);
  std::iota(waiting.begin(), waiting.end(), 0);
  for (std::uint64_t turn = kLeastTurn + budget.work() / 4; !waiting.empty(); turn = 4 * std::min(turn, kLongestTurn)) {
    std::vector<Index> refuted;
    const std::vector<Index> goals = std::exchange(waiting, {});
    for (const Index goal : goals) {
      if (!job.is_open(goal)) continue;
      const auto some = set->try_some(set->all(), job.goals[goal], goals.size() == 1 ? UINT64_MAX : turn);
      if (!some || *some == ReachableSet::kEmpty) {
        (some ? refuted : waiting).push_back(goal);
      } else if (std::optional<Witness> witness = set->run_to(set->list(*some, 1)[0])) {
        job.reach(goal, std::move(*witness));
      }
    }
    std::erase_if(refuted, [&](Index goal) { return !job.is_open(goal); });
    if (refuted.empty()) continue;
    job.refute(refuted, {.summary = "a decision diagram of all reachable markings holds no such marking",
                         .proof = job.wants_proof ? set->proof() : Json()});
  }
}

}  // namespace vasco::engines
