#include "questions/properties/explorer.hpp"

#include <algorithm>

namespace vasco::properties {
namespace {

// The search for pumps may take one part in so many of the work.
constexpr std::uint64_t kPumpShare = 5;
constexpr std::size_t kMostSeeds = 4;

std::vector<Index> ranks_of(const System& system, Budget& budget) {
  const Index actions = count(system.actions);
  Adjacency next(actions + system.places());
  std::vector<Index> roots;
  for (const Term& term : sparse(system.initial)) roots.push_back(actions + term.index);
  for (Index t = 0; t < actions; ++t) {
    budget.tick(20 + 10 * system.actions[t].pre.size());
    for (const Term& arc : system.actions[t].pre) next[actions + arc.index].push_back(t);
    for (const Term& arc : system.actions[t].effect) {
      if (arc.value > 0) next[t].push_back(actions + arc.index);
    }
  }
  std::vector<Index> rank(actions);
  Index position = 0;
  for (const Index node : postorder(next, roots, budget)) {
    if (node < actions) rank[node] = ++position;
  }
  return rank;
}

}  // namespace

Explorer::Explorer(const Subject& subject, const Shrunk& net, const Plan& plan, Budget& budget)
    : subject_(subject),
      net_(net),
      plan_(plan),
      budget_(budget),
      own_actions_(count(net.core.system->actions)),
      graph_(with_alarms(subject, net.core, plan.minds_leftovers && !keeps_leftovers(subject, net.core)), budget),
      first_work_(budget.work()) {
  if (plan.is_persistent) rank_ = ranks_of(*net.core.system, budget);
  if (!net.core.final_marking) return;
  final_ = sparse(*net.core.final_marking);
  if (plan.minds_leftovers) leftovers_ = checker::larger_than(*net.core.final_marking, counted_in(subject, net.core));
}

bool Explorer::has_grown(Index state) {
  Integer& total = totals_.emplace_back();
  for (const Term& term : graph_.tokens()) total += term.value;
  const std::uint64_t start = budget_.work();
  if (sightings_.grown != kNone || kPumpShare * pump_work_ > start - first_work_ + Budget::kQuantum) return false;
  for (Index earlier = state; earlier != 0 && sightings_.grown == kNone;) {
    budget_.tick(2);
    earlier = graph_.parent(earlier).state;
    if (totals_[earlier] >= total || !covers(graph_.marking(), graph_.tokens_at(earlier))) continue;
    sightings_.grown = state;
    sightings_.before_growth = earlier;
  }
  pump_work_ += budget_.work() - start;
  return sightings_.grown != kNone;
}

// Whether the current state is the first of its kind.
bool Explorer::inspect(Index state) {
  const std::vector<Index>& enabled = graph_.enabled();
  const auto first_alarm = std::ranges::lower_bound(enabled, own_actions_);
  if (first_alarm != enabled.end() && *first_alarm < own_actions_ + net_.core.singles.size())
    sightings_.is_spoilt = true;
  const bool is_news = has_grown(state) || sightings_.is_spoilt;
  const bool is_stuck = first_alarm == enabled.begin() && !(net_.core.final_marking && graph_.tokens() == final_);
  const bool is_larger = leftovers_.holds(graph_.marking());
  Index& first = is_larger ? sightings_.leftover : sightings_.deadlock;
  if (!(is_larger || is_stuck) || first != kNone) return is_news;
  first = state;
  return true;
}

// Towards a final marking, upstream work goes first, so that branches meet again. A net that runs for ever is followed
// token by token, which closes cycles early.
Index Explorer::seed_at(Index state, const std::vector<Index>& enabled) const {
  const std::vector<Action>& actions = net_.core.system->actions;
  const auto merit = [&](Index t) {
    const auto is_fresh = [&](const Term& arc) {
      return entry(actions[graph_.parent(state).action].effect, arc.index) > 0;
    };
    const bool is_cyclic = !net_.core.final_marking;
    const bool follows = is_cyclic && state != 0 && std::ranges::any_of(actions[t].pre, is_fresh);
    return std::tuple(!actions[t].effect.empty(), follows, is_cyclic ? ~rank_[t] : rank_[t]);
  };
  budget_.tick(10 * enabled.size());
  return *std::ranges::max_element(enabled, {}, merit);
}

// A persistent set with the seed, or some set of at least `limit` actions.
std::vector<Index> Explorer::closure(Index seed, std::size_t limit) {
  std::vector<Index> chosen{seed};
  while (chosen.size() < limit) {
    const std::vector<Index> more = graph_.intruders(chosen);
    if (more.empty()) break;
    chosen.insert(chosen.end(), more.begin(), more.end());
  }
  return chosen;
}

std::vector<Index> Explorer::persistent_set(Index state, const std::vector<Index>& enabled) {
  const std::vector<Index> first = closure(seed_at(state, enabled), graph_.enabled().size());
  std::vector<Index> best = first;
  for (std::size_t i = 1; i < std::min(first.size(), kMostSeeds) && best.size() > 1; ++i) {
    const Index seed = first[first.size() - i];
    if (graph_.system().actions[seed].effect.empty()) continue;
    if (std::vector<Index> other = closure(seed, best.size()); other.size() < best.size()) best = std::move(other);
  }
  std::erase_if(best, [&](Index t) { return t >= own_actions_; });
  std::ranges::sort(best);
  return best;
}

void Explorer::expand(Index state) {
  std::vector<Index> chosen = graph_.enabled();
  std::erase_if(chosen, [&](Index t) { return t >= own_actions_; });
  const std::size_t enabled = chosen.size();
  if (plan_.is_persistent && enabled > 1) chosen = persistent_set(state, chosen);
  fires_all_ = fires_all_ && chosen.size() == enabled;
  for (const Index t : chosen) graph_.fire(t);
}

// Returns whether there was any.
bool Explorer::mend_ignoring() {
  bool has_mended = false;
  for (const std::vector<Index>& bottom : fires_all_ ? Adjacency() : graph_.bottoms()) {
    std::vector<Index> ignored = graph_.ignored_in(bottom);
    std::erase_if(ignored, [&](Index t) { return t >= own_actions_; });
    const Index state = bottom.front();
    const auto is_fired = [&](Index t) { return std::ranges::count(graph_.fired()[state], t) > 0; };
    for (const Index seed : ignored) {
      budget_.tick(graph_.fired()[state].size());
      if (is_fired(seed)) continue;
      has_mended = true;
      for (const Index t : closure(seed, graph_.enabled().size())) {
        if (t < own_actions_ && !is_fired(t)) graph_.fire(t);
      }
    }
  }
  return has_mended;
}

bool Explorer::advance(std::size_t states) {
  for (std::size_t done = 0; done < states && !sightings_.is_spoilt; ++done) {
    if (next_ == graph_.size()) {
      if (!mend_ignoring()) return true;
      continue;
    }
    const Index state = next_++;
    graph_.visit(state);
    const bool is_news = inspect(state);
    expand(state);
    if (is_news) break;
  }
  return false;
}

Witness Explorer::run_to(Index state) const {
  return net_.lift(Witness{net_.core.system->initial, compressed(graph_.path_to(state))}, budget_);
}

Steps Explorer::growing_loop() const {
  const std::vector<Index> word = graph_.path_to(sightings_.grown);
  const auto first = word.begin() + static_cast<std::ptrdiff_t>(graph_.path_to(sightings_.before_growth).size());
  return net_.lift(compressed({first, word.end()}), budget_);
}

Steps Explorer::cycle_at(Index state) const {
  std::vector<checker::MarkingGraph::Parent> parents(graph_.size(), {kNone, kNone});
  std::vector<Index> queue{state};
  for (std::size_t i = 0; i < queue.size() && parents[state].state == kNone; ++i) {
    const std::vector<Index>& successors = graph_.successors()[queue[i]];
    budget_.tick(5 + 5 * successors.size());
    for (std::size_t edge = 0; edge < successors.size(); ++edge) {
      if (parents[successors[edge]].state != kNone) continue;
      parents[successors[edge]] = {queue[i], graph_.fired()[queue[i]][edge]};
      queue.push_back(successors[edge]);
    }
  }
  std::vector<Index> word;
  for (Index at = state; parents[at].state != kNone && (word.empty() || at != state); at = parents[at].state) {
    word.push_back(parents[at].action);
  }
  std::ranges::reverse(word);
  return net_.lift(compressed(word), budget_);
}

// Mending adds edges out of turn, so the states are numbered again as the checker will meet them.
Json Explorer::proof() const {
  Json result = net_.proof("graph");
  result.set("states", graph_.size());
  if (fires_all_) return result;
  Json lists = Json::list();
  std::vector<Index> queue{0};
  std::vector<bool> is_met(graph_.size());
  is_met[0] = true;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    std::vector<std::pair<Index, Index>> edges;
    for (const Index t : graph_.fired()[queue[i]]) edges.emplace_back(t, graph_.successors()[queue[i]][edges.size()]);
    budget_.tick(30 + 20 * edges.size());
    std::ranges::sort(edges);
    Json list = Json::list();
    for (const auto& [action, next] : edges) {
      list.push(action);
      if (!is_met[next]) queue.push_back(next);
      is_met[next] = true;
    }
    lists.push(std::move(list));
  }
  result.set("fire", std::move(lists));
  return result;
}

}  // namespace vasco::properties
