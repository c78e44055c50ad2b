// Search through the markings: best first for one goal, and breadth first for all goals.
#include <algorithm>
#include <map>
#include <set>

#include "engines/diagram/forest.hpp"
#include "engines/engine.hpp"
#include "engines/explicit/marking_store.hpp"
#include "engines/explicit/stubborn.hpp"
#include "model/random.hpp"

namespace vasco::engines {
namespace {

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

Json diagram_of(const MarkingStore& store, const FastNet& net, Budget& budget) {
  Forest forest(variable_order(net, 0, budget), budget);
  std::vector<Forest::Node> partial;  // as in a binary counter, so that unions are between sets of like size
  std::size_t number = 0;
  for (MarkingStore::Id id = 0; id < store.end(); id = store.next(id)) {
    Forest::Node set = forest.singleton(store.marking(id));
    for (std::size_t carry = number++; carry % 2 == 1; carry /= 2, partial.pop_back())
      set = forest.unite(set, partial.back());
    partial.push_back(set);
  }
  Forest::Node all = Forest::kEmpty;
  for (const Forest::Node set : partial) all = forest.unite(all, set);
  return forest.proof(all);
}

}  // namespace

void search_best_first(const Job& job, Budget& budget) {
  const std::optional<FastNet> net = FastNet::of(job.system);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, job.goals) : std::nullopt;
  if (!net || !cursor) return;
  if (cursor->distances.to(0) == 0) return job.reach(0, net->witness({}));
  MarkingStore store(*net, budget);
  Pruner pruner(*net);
  Frontier frontier(job.seed);
  for (frontier.push(0, 0); !frontier.empty();) {
    store.visit(frontier.pop(), *cursor);
    const std::span<const Index> actions = pruner.actions(*cursor);
    if (!store.prepare(actions)) return;
    for (std::size_t i = 0; i < actions.size(); ++i) {
      const MarkingStore::Id id = store.insert(i);
      if (id == kNone) continue;
      const std::int64_t distance = cursor->distances.peek(0, net->effect[actions[i]]);
      if (distance == 0) return job.reach(0, net->witness(store.word_to(id)));
      frontier.push(distance, id);
    }
  }
  // What stubborn sets leave is not closed under firing, so it is no proof that the checker knows.
  if (!job.wants_proof)
    job.refute({0}, {"a search with stubborn sets ends after " + std::to_string(store.size()) + " markings"});
}

void exhaust(const Job& job, Budget& budget) {
  const std::optional<FastNet> net = FastNet::of(job.system);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, job.goals) : std::nullopt;
  if (!net || !cursor) return;
  std::set<Index> open;
  for (Index goal = 0; goal < job.goals.size(); ++goal) open.insert(goal);
  MarkingStore store(*net, budget);
  for (MarkingStore::Id id = 0; id < store.end() && !open.empty(); id = store.next(id)) {
    store.visit(id, *cursor);
    cursor->distances.for_each_arrival([&](Index goal) {
      open.erase(goal);
      if (job.is_open(goal)) job.reach(goal, net->witness(store.word_to(id)));
    });
    if (!store.prepare(cursor->enabled())) return;
    for (std::size_t i = 0; i < cursor->enabled().size(); ++i) store.insert(i);
  }
  if (open.empty() || (job.wants_proof && net->places() > Forest::kMostLevels)) return;
  job.refute({open.begin(), open.end()}, {"it is none of the " + std::to_string(store.size()) + " reachable markings",
                                          {},
                                          job.wants_proof ? diagram_of(store, *net, budget) : Json()});
}

}  // namespace vasco::engines
