// Search through the markings: best first for one goal, and breadth first for all goals.
#include <algorithm>
#include <map>
#include <set>

#include "engines/diagram/reachable.hpp"
#include "engines/explicit/large_numbers.hpp"
#include "engines/explicit/marking_store.hpp"
#include "engines/explicit/stubborn.hpp"
#include "model/random.hpp"

namespace vasco::engines {
namespace {

// Up to this many markings times places, the proof is a diagram, which can be exported as an invariant.
constexpr std::size_t kMostDiagramCells = 20'000;

// Stubborn sets cost time. While they save little, they are computed for ever fewer markings.
class Pruner {
 public:
  explicit Pruner(const FastNet& net) : sets_(net) {}

  std::span<const Index> actions(Cursor& cursor) {
    if (pause_ > 0 || cursor.enabled().size() < 2) {
      pause_ -= pause_ > 0 ? 1 : 0;
      return cursor.enabled();
    }
    const std::vector<Index>& chosen = sets_.of(cursor, 0);
    misses_ = chosen.size() < cursor.enabled().size() ? 0 : misses_ + 1;
    pause_ = std::min<std::size_t>(misses_ / 32, 100);
    return chosen;
  }

 private:
  StubbornSets sets_;
  std::size_t misses_ = 0;
  std::size_t pause_ = 0;
};

// By distance. Among equals it takes the newest or a random one, in turns, so that it neither dives nor floods for
// ever.
class Frontier {
 public:
  explicit Frontier(std::uint64_t seed) : random_(seed) {}
  [[nodiscard]] bool empty() const { return buckets_.empty(); }
  void push(std::int64_t distance, MarkingStore::Id id) { buckets_[distance].push_back(id); }

  MarkingStore::Id pop() {
    auto bucket = buckets_.begin();
    if (++taken_ % 512 == 0) {
      while (std::next(bucket) != buckets_.end() && !random_.one_in(4)) ++bucket;
    }
    std::vector<MarkingStore::Id>& ids = bucket->second;
    if (taken_ % 64 == 0) std::swap(ids.back(), ids[random_.below(1 + random_.below(ids.size()))]);
    const MarkingStore::Id id = ids.back();
    ids.pop_back();
    if (ids.empty()) buckets_.erase(bucket);
    return id;
  }

 private:
  std::map<std::int64_t, std::vector<MarkingStore::Id>> buckets_;
  Random random_;
  std::size_t taken_ = 0;
};

Json diagram_of(const System& system, const MarkingStore& store, Budget& budget) {
  MarkingStore::Id id = 0;
  const auto next = [&](Terms& marked) {
    if (id == store.end()) return false;
    const std::vector<Tokens> marking = store.marking(id);
    marked = sparse({marking.begin(), marking.end()});
    id = store.next(id);
    return true;
  };
  return proof_of_markings(system, next, budget);
}

// The search once more, in the checker's order. A stubborn set depends only on its marking, so this visits no marking
// that the first search did not.
Json stubborn_proof(const FastNet& net, Cursor& cursor, Budget& budget) {
  cursor.move_to(net.initial);
  MarkingStore store(net, budget);
  StubbornSets sets(net);
  Json choices = Json::list();
  std::size_t number = 0;
  for (MarkingStore::Id id = 0; id < store.end(); id = store.next(id), ++number) {
    store.visit(id, cursor);
    std::vector<Index> actions = cursor.enabled().size() < 2 ? cursor.enabled() : sets.of(cursor, 0);
    std::ranges::sort(actions);
    if (actions.size() < cursor.enabled().size()) choices.push(Json::list({number, Json::of(actions)}));
    store.prepare(actions);
    for (std::size_t i = 0; i < actions.size(); ++i) store.insert(i);
  }
  return exploration_proof(store.size(), std::move(choices));
}

}  // namespace

void search_best_first(const Job& job, Budget& budget) {
  const std::optional<FastNet> net = FastNet::of(job.system, budget);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, job.goals, budget) : std::nullopt;
  if (!net || !cursor) return search_exactly(job, budget);
  if (cursor->distances.to(0) == 0) return job.reach(0, net->witness({}));
  MarkingStore store(*net, budget);
  Pruner pruner(*net);
  Frontier frontier(job.seed);
  for (frontier.push(0, 0); !frontier.empty();) {
    store.visit(frontier.pop(), *cursor);
    const std::span<const Index> actions = pruner.actions(*cursor);
    if (!store.prepare(actions)) return search_exactly(job, budget);
    for (std::size_t i = 0; i < actions.size(); ++i) {
      const MarkingStore::Id id = store.insert(i);
      if (id == kNone) continue;
      const std::int64_t distance = cursor->distances.peek(0, net->effect[actions[i]]);
      budget.tick(cursor->take_work());
      if (distance == 0) return job.reach(0, net->witness(store.word_to(id)));
      frontier.push(distance, id);
    }
  }
  job.refute({0}, {"a search with stubborn sets ends after " + std::to_string(store.size()) + " markings",
                   {},
                   job.wants_proof ? stubborn_proof(*net, *cursor, budget) : Json()});
}

void exhaust(const Job& job, Budget& budget) {
  const std::optional<FastNet> net = FastNet::of(job.system, budget);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, {}, budget) : std::nullopt;
  if (!net || !cursor || !fits_words(job, budget)) return search_exactly(job, budget);
  cursor->monitor = Monitor(job.goals, net->initial, budget);
  std::set<Index> open;
  for (Index goal = 0; goal < job.goals.size(); ++goal) open.insert(goal);
  MarkingStore store(*net, budget);
  for (MarkingStore::Id id = 0; id < store.end() && !open.empty(); id = store.next(id)) {
    store.visit(id, *cursor);
    cursor->monitor.for_each_arrival([&](Index goal) {
      open.erase(goal);
      if (job.is_open(goal)) job.reach(goal, net->witness(store.word_to(id)));
    });
    if (!store.prepare(cursor->enabled())) return search_exactly(job, budget);
    for (std::size_t i = 0; i < cursor->enabled().size(); ++i) store.insert(i);
  }
  if (open.empty()) return;
  const bool as_diagram = store.size() * net->places() <= kMostDiagramCells;
  job.refute({open.begin(), open.end()},
             {"it is none of the " + std::to_string(store.size()) + " reachable markings",
              {},
              job.wants_proof && as_diagram ? diagram_of(job.system, store, budget) : exploration_proof(store.size())});
}

}  // namespace vasco::engines
