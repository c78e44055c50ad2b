#include "engines/diagram/way_back.hpp"

#include <array>
#include <queue>

#include "engines/explicit/marking_store.hpp"

namespace vasco::engines::diagram {
namespace {

// For each place, the number of rounds until it is first marked, if every action that can fire does so in each round
// and no token is used up.
std::vector<std::int64_t> depths_of(const System& system) {
  std::vector<std::int64_t> depths(system.places(), -1);
  std::vector<std::vector<Index>> waiting(system.places());
  std::vector<std::size_t> missing;
  std::vector<Index> marked;
  const auto mark = [&](const Terms& gains, std::int64_t depth) {
    for (const auto& [p, gain] : gains) {
      if (gain <= 0 || depths[p] >= 0) continue;
      depths[p] = depth;
      marked.push_back(p);
    }
  };
  mark(sparse(system.initial), 0);
  for (const Action& action : system.actions) {
    for (const Term& need : action.pre) waiting[need.index].push_back(count(missing));
    missing.push_back(action.pre.size());
    if (action.pre.empty()) mark(action.effect, 1);
  }
  for (std::size_t next = 0; next < marked.size(); ++next) {
    const Index p = marked[next];
    for (const Index t : waiting[p]) {
      if (--missing[t] == 0) mark(system.actions[t].effect, depths[p] + 1);
    }
  }
  return depths;
}

}  // namespace

std::optional<Witness> way_back(const System& system, Marking from,
                                const std::function<bool(const std::vector<Tokens>&)>& is_reachable, Budget& budget) {
  if (from == system.initial) return Witness{system.initial, {}};
  System mirror;
  mirror.initial = std::move(from);
  for (const Action& action : system.actions) mirror.actions.push_back(action.reversed());
  budget.tick(20 * system.size());
  const std::optional<FastNet> net = FastNet::of(mirror);
  std::optional<Cursor> cursor = net ? Cursor::start(*net, {Net::exactly(system.initial)}) : std::nullopt;
  if (!net || !cursor) return std::nullopt;
  const std::vector<std::int64_t> depths = depths_of(system);

  // The greatest entry is the nearest marking, and among equals the newest.
  struct Entry {
    double nearness = 0;
    MarkingStore::Id id = 0;
    double depth = 0;
    bool operator<(const Entry& other) const { return std::tie(nearness, id) < std::tie(other.nearness, other.id); }
  };
  std::array<std::priority_queue<Entry>, 2> open;
  std::vector<bool> is_visited;
  MarkingStore store(*net, budget);
  open[0].emplace();
  for (std::size_t turn = 0; !open[0].empty() || !open[1].empty(); ++turn) {
    if (open.at(turn % 2).empty()) continue;
    const Entry entry = open.at(turn % 2).top();
    open.at(turn % 2).pop();
    budget.tick(20);
    if (is_visited.size() <= entry.id) is_visited.resize(2 * std::size_t{entry.id} + 1);
    if (is_visited[entry.id]) continue;
    is_visited[entry.id] = true;
    store.visit(entry.id, *cursor);
    if (!is_reachable(cursor->marking())) continue;
    if (!store.prepare(cursor->enabled())) break;
    for (std::size_t i = 0; i < cursor->enabled().size(); ++i) {
      const MarkingStore::Id next = store.insert(i);
      if (next == kNone) continue;
      const std::span<const FastArc> effect = net->effect[cursor->enabled()[i]];
      const auto differing = static_cast<double>(cursor->distances.peek(0, effect));
      if (differing == 0) return Witness{system.initial, reversed(compressed(store.word_to(next)))};
      double depth = entry.depth;
      for (const FastArc& arc : effect) depth += static_cast<double>(arc.weight * depths[arc.index]);
      open[0].push({-differing, next, depth});
      open[1].push({-differing - depth, next, depth});
      budget.tick(20);
    }
  }
  return std::nullopt;
}

}  // namespace vasco::engines::diagram
