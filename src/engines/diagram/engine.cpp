// Decision diagrams as an engine: build the reachable set once, and ask it for every goal.
#include "engines/engine.hpp"

#include <algorithm>
#include <queue>

#include "engines/diagram/saturation.hpp"
#include "engines/diagram/selection.hpp"
#include "engines/explicit/marking_store.hpp"

namespace vasco::engines {
namespace {

// The marking of the set that follows the initial one wherever it can.
Marking pick(const Forest& forest, Forest::Node set, const FastNet& net) {
  Marking marking(net.places());
  for (Index level = forest.levels(); level > 0; --level) {
    const Index place = forest.place_at(level);
    const Forest::Edge edge = std::ranges::min(
        forest.edges(set), {}, [&](const Forest::Edge& e) { return std::abs(e.tokens - net.initial[place]); });
    marking[place] = edge.tokens;
    set = edge.child;
  }
  return marking;
}

// Searches backwards from a reachable marking, through reachable markings only, so it never meets a dead end.
std::optional<Witness> way_back(const System& system, const Forest& forest, Forest::Node reachable, Marking from,
                                Budget& budget) {
  System mirror;
  mirror.initial = std::move(from);
  for (const Action& action : system.actions) mirror.actions.push_back(action.reversed());
  const std::optional<FastNet> net = FastNet::of(mirror);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, {Net::exactly(system.initial)}) : std::nullopt;
  if (!net || !cursor) return std::nullopt;
  MarkingStore store(*net, budget);
  std::priority_queue<std::pair<std::int64_t, MarkingStore::Id>> open;
  for (open.emplace(0, 0); !open.empty();) {
    const MarkingStore::Id id = open.top().second;
    open.pop();
    store.visit(id, *cursor);
    if (cursor->distances.to(0) == 0) return Witness{system.initial, reversed(compressed(store.word_to(id)))};
    budget.tick(2 * forest.levels());
    if (!forest.contains(reachable, cursor->marking())) continue;
    if (!store.prepare(cursor->enabled())) break;
    for (std::size_t i = 0; i < cursor->enabled().size(); ++i) {
      const MarkingStore::Id next = store.insert(i);
      if (next != kNone) open.emplace(-cursor->distances.peek(0, net->effect[cursor->enabled()[i]]), next);
    }
  }
  return std::nullopt;
}

void answer(const Job& job, const FastNet& net, Forest& forest, Forest::Node reachable, Budget& budget) {
  std::vector<Index> refuted;
  std::vector<std::pair<Index, Forest::Node>> met;
  const auto report = [&] {
    if (refuted.empty()) return;
    job.refute(std::exchange(refuted, {}), {"a decision diagram of all reachable markings holds no such marking",
                                            {},
                                            job.wants_proof ? forest.proof(reachable) : Json()});
  };
  for (Index goal = 0; goal < job.goals.size(); ++goal) {
    if (!job.is_open(goal)) continue;
    const Forest::Node found = select_some(forest, reachable, job.goals[goal], budget);
    if (found == Forest::kEmpty) refuted.push_back(goal);
    if (found != Forest::kEmpty) met.emplace_back(goal, found);
    if (!job.wants_proof) report();  // with proofs, the goals share one copy of the diagram
  }
  report();
  for (const auto& [goal, found] : met) {
    if (!job.is_open(goal)) continue;
    if (auto witness = way_back(job.system, forest, reachable, pick(forest, found, net), budget))
      job.reach(goal, std::move(*witness));
  }
}

}  // namespace

// The order decides everything and is hard to foresee, so several are tried, each for longer than the last.
void saturate(const Job& job, Budget& budget) {
  const std::optional<FastNet> net = FastNet::of(job.system);
  if (!net || !job.system.open.empty() || net->places() > Forest::kMostLevels) return;
  std::uint64_t allowance = 20'000'000;
  for (unsigned variant = 0;; ++variant, allowance += allowance / 2) {
    if (variant % 4 == 3) continue;
    Forest forest(variable_order(*net, variant, budget), budget);
    const std::uint64_t most_work = budget.work() + allowance;
    if (const auto reachable = reachable_set(forest, *net, most_work, budget))
      return answer(job, *net, forest, *reachable, budget);
    if (budget.work() < most_work) return;  // a place is too large for any order
  }
}

}  // namespace vasco::engines
