#include "engines/diagram/grouping.hpp"

#include <numeric>
#include <unordered_set>

#include "engines/explicit/cursor.hpp"
#include "engines/token_order.hpp"
#include "model/random.hpp"

namespace vasco::engines::diagram {
namespace {

class Partition {
 public:
  explicit Partition(Index places) : parents_(places) { std::iota(parents_.begin(), parents_.end(), 0); }
  Index root(Index p) {
    while (parents_[p] != p) p = parents_[p] = parents_[parents_[p]];
    return p;
  }
  void join(Index kept, Index other) { parents_[root(other)] = root(kept); }

  Groups groups() {
    Groups result;
    std::vector<Index> numbers(parents_.size(), kNone);
    for (Index p = 0; p < parents_.size(); ++p) {
      Index& number = numbers[root(p)];
      if (number == kNone) {
        number = count(result);
        result.emplace_back();
      }
      result[number].push_back(p);
    }
    return result;
  }

 private:
  std::vector<Index> parents_;
};

// Joins the places that a token moves between, the likeliest first, unless two of them are seen to be marked at once:
// in a random run, or in what one action takes or gives.
class ProcessFinder {
 public:
  ProcessFinder(const System& system, Budget& budget)
      : system_(system),
        budget_(budget),
        words_(std::clamp<std::size_t>(system.places() / 16, 1, 16)),
        samples_(words_ * system.places()),
        is_crowded_(system.places()),
        occasions_(system.places()) {}

  void join_into(Partition& partition, const std::vector<Index>& crowded) {
    for (const Index p : crowded) is_crowded_[p] = true;
    if (!sample()) return;
    spread_crowding();
    note_occasions();
    std::unordered_set<std::uint64_t> refused;
    for (const Passage& passage : passages()) {
      Index a = partition.root(passage.from);
      Index b = partition.root(passage.to);
      if (occasions_[a].size() < occasions_[b].size()) std::swap(a, b);
      budget_.tick(10 + words_);
      if (a == b || are_sampled_together(a, b) || refused.contains(std::uint64_t{a} << 32U | b)) continue;
      budget_.tick(10 * occasions_[b].size());
      if (std::ranges::any_of(occasions_[b], [&](Index occasion) { return occasions_[a].contains(occasion); })) {
        refused.insert(std::uint64_t{a} << 32U | b);
        continue;
      }
      occasions_[a].merge(occasions_[b]);
      for (std::size_t i = 0; i < words_; ++i) samples_[a * words_ + i] |= samples_[b * words_ + i];
      partition.join(a, b);
    }
    for (auto& occasions : occasions_) budget_.tick(30 * std::exchange(occasions, {}).size());  // freeing takes long
  }

 private:
  struct Passage {
    double likelihood = 0;
    Index from = 0;
    Index to = 0;
  };

  bool sample() {
    constexpr std::size_t kStepsBetween = 6;
    constexpr std::size_t kRuns = 4;
    const std::optional<FastNet> net = FastNet::of(system_, budget_);
    std::optional<Cursor> cursor = net ? Cursor::start(*net, {}, budget_) : std::nullopt;
    if (!net || !cursor) return false;
    Random random(1);
    for (std::size_t i = 0; i < 64 * words_; ++i) {
      for (Index p = 0; p < net->places(); ++p) {
        if (cursor->marking()[p] > 0) samples_[p * words_ + i / 64] |= std::uint64_t{1} << (i % 64);
        if (cursor->marking()[p] > 1) is_crowded_[p] = true;
      }
      if (cursor->enabled().empty() || (i + 1) % (64 * words_ / kRuns) == 0) cursor->move_to(net->initial);
      for (std::size_t step = 0; step < kStepsBetween && !cursor->enabled().empty(); ++step) {
        if (!cursor->fire(cursor->enabled()[random.below(cursor->enabled().size())])) return false;
      }
      budget_.tick(net->places() + cursor->take_work() + 10 * kStepsBetween);
    }
    return true;
  }

  // An action that takes only from crowded places can fire twice, so it crowds those that it fills.
  void spread_crowding() {
    constexpr int kMostRounds = 8;
    const auto is_crowded = [&](const Term& arc) { return is_crowded_[arc.index]; };
    bool has_spread = true;
    for (int round = 0; has_spread && round < kMostRounds; ++round) {
      has_spread = false;
      for (const Action& action : system_.actions) {
        budget_.tick(5 + action.effect.size());
        const bool repeats = std::ranges::all_of(action.pre, is_crowded);
        for (const Term& arc : action.effect) {
          if (is_crowded(arc) || !(arc.value > 1 || (repeats && arc.value > 0))) continue;
          is_crowded_[arc.index] = true;
          has_spread = true;
        }
      }
    }
  }

  void note_occasions() {
    Index occasion = 0;
    const auto note = [&](const Terms& together) {
      budget_.tick(20 * together.size());
      for (const Term& term : together) {
        if (together.size() > 1 && !is_crowded_[term.index]) occasions_[term.index].insert(occasion);
      }
      ++occasion;
    };
    for (const Action& action : system_.actions) {
      note(action.pre);
      note(action.post());
    }
  }

  [[nodiscard]] bool are_sampled_together(Index a, Index b) const {
    for (std::size_t i = 0; i < words_; ++i) {
      if ((samples_[a * words_ + i] & samples_[b * words_ + i]) != 0) return true;
    }
    return false;
  }

  // A passage is likely if the actions that empty one place are those that fill the other, and certain if one does
  // nothing else.
  std::vector<Passage> passages() {
    constexpr std::size_t kWidestAction = 64;
    const std::vector<Terms> columns = system_.changes();
    std::vector<double> fillers(system_.places());
    for (Index p = 0; p < system_.places(); ++p)
      fillers[p] = static_cast<double>(std::ranges::count(columns[p], 1, &Term::value));
    std::vector<Passage> result;
    std::vector<double> shared(system_.places());
    std::vector<bool> is_certain(system_.places());
    for (Index p = 0; p < system_.places(); ++p) {
      std::vector<Index> targets;
      for (const auto& [t, change] : columns[p]) {
        const Terms& effect = system_.actions[t].effect;
        if (is_crowded_[p] || change != -1 || effect.size() > kWidestAction) continue;
        budget_.tick(5 + 3 * effect.size());
        for (const auto& [q, gain] : effect) {
          if (gain != 1 || is_crowded_[q]) continue;
          if (shared[q]++ == 0) targets.push_back(q);
          if (effect.size() == 2) is_certain[q] = true;
        }
      }
      const double emptiers = static_cast<double>(columns[p].size()) - fillers[p];
      for (const Index q : targets) {
        const double both = std::exchange(shared[q], 0);
        if (!are_sampled_together(p, q))
          result.push_back({(is_certain[q] ? 1 : 0) + both / (emptiers + fillers[q] - both), p, q});
        is_certain[q] = false;
      }
    }
    std::ranges::stable_sort(result, {}, [&](const Passage& passage) {
      budget_.tick(2);
      return std::pair(-passage.likelihood, std::max(passage.from, passage.to) - std::min(passage.from, passage.to));
    });
    return result;
  }

  const System& system_;
  Budget& budget_;
  std::size_t words_;
  std::vector<std::uint64_t> samples_;  // by place: a bit for each sample that marks it
  std::vector<bool> is_crowded_;        // it may hold two tokens
  std::vector<std::unordered_set<Index>> occasions_;
};

// Places whose changes are in proportion determine each other. So do all those that never change. Each that is still
// alone joins another.
void join_copies(const System& system, Partition& partition, Budget& budget) {
  std::vector<Index> sizes(system.places());
  for (Index p = 0; p < system.places(); ++p) ++sizes[partition.root(p)];
  std::vector<Index> places(system.places());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, std::greater(), [&](Index p) { return sizes[partition.root(p)]; });
  std::vector<Terms> columns = system.changes();
  std::unordered_map<Terms, Index, TermsHash> firsts;
  for (const Index p : places) {
    Terms& column = columns[p];
    budget.tick(30 + 10 * column.size());
    Integer divisor;
    for (const Term& term : column) divisor = divisor == 1 ? divisor : gcd(divisor, term.value);
    if (!column.empty() && column[0].value < 0) divisor = -divisor;
    for (Term& term : column) term.value /= divisor;
    const Index first = firsts.try_emplace(std::move(column), p).first->second;
    if (partition.root(p) == p && sizes[p] == 1) partition.join(first, p);
  }
}

// Whether the tokens of the place are a function of where the group's token is. Node `places` stands for no token.
bool is_determined(const System& system, const Terms& column, const std::vector<Index>& movers, Index root,
                   Partition& partition) {
  std::unordered_map<Index, std::vector<Term>> steps;
  for (const Index t : movers) {
    Index from = system.places();
    Index to = system.places();
    for (const auto& [p, change] : system.actions[t].effect) {
      if (partition.root(p) != root) continue;
      if (abs(change) != 1 || std::exchange(change < 0 ? from : to, p) != system.places()) return false;
    }
    steps[from].push_back({to, entry(column, t)});
    steps[to].push_back({from, -entry(column, t)});
  }
  std::vector<Index> open{steps.begin()->first};
  std::unordered_map<Index, Integer> tokens{{open[0], 0}};
  while (!open.empty()) {
    const Index from = open.back();
    open.pop_back();
    for (const auto& [to, change] : steps[from]) {
      const auto [known, is_new] = tokens.try_emplace(to, tokens[from] + change);
      if (is_new) open.push_back(to);
      if (known->second != tokens[from] + change) return false;
    }
  }
  return true;
}

// A flag, or a pair of them, that a process sets as it goes joins that process.
void join_determined(const System& system, Partition& partition, Budget& budget) {
  constexpr std::size_t kMostFlags = 2;
  constexpr int kMostTriesInARow = 6;  // each costs as much as the process is large
  const Groups groups = partition.groups();
  const std::vector<Terms> columns = system.changes();
  std::vector<std::vector<Index>> movers(system.places());  // by root: the actions that change the group
  for (Index t = 0; t < system.actions.size(); ++t) {
    for (const Term& arc : system.actions[t].effect) {
      std::vector<Index>& known = movers[partition.root(arc.index)];
      if (known.empty() || known.back() != t) known.push_back(t);
    }
  }
  std::vector<std::pair<Index, Index>> joins;
  std::vector<int> tries(system.places());
  for (const std::vector<Index>& flags : groups) {
    const std::vector<Index>& own = movers[partition.root(flags[0])];
    if (flags.size() > kMostFlags || own.empty()) continue;
    for (const Term& arc : system.actions[own[0]].effect) {
      const Index root = partition.root(arc.index);
      budget.tick(10 + own.size());
      const auto is_moving = [&](Index t) { return std::ranges::binary_search(movers[root], t); };
      if (movers[root].size() <= own.size() || !std::ranges::all_of(own, is_moving)) continue;
      if (++tries[root] > kMostTriesInARow) continue;
      budget.tick(100 * movers[root].size());
      const auto follows = [&](Index p) { return is_determined(system, columns[p], movers[root], root, partition); };
      if (!std::ranges::all_of(flags, follows)) continue;
      joins.emplace_back(root, flags[0]);
      tries[root] = 0;
      break;
    }
  }
  for (const auto& [process, flag] : joins) partition.join(process, flag);
}

}  // namespace

System essential(const System& system, Budget& budget, std::vector<Index>* origins) {
  System result;
  result.initial = system.initial;
  std::vector<bool> possible(system.actions.size());
  for (const Index t : actions_in_token_order(system, budget)) possible[t] = true;
  for (Index t = 0; t < system.actions.size(); ++t) {
    budget.tick(20 + system.actions[t].pre.size());
    if (!possible[t] || system.actions[t].effect.empty()) continue;
    result.actions.push_back(system.actions[t]);
    if (origins != nullptr) origins->push_back(t);
  }
  std::vector<bool> changes(system.places());
  for (const Action& action : result.actions) {
    for (const Term& arc : action.effect) changes[arc.index] = true;
  }
  for (Action& action : result.actions) std::erase_if(action.pre, [&](const Term& arc) { return !changes[arc.index]; });
  return result;
}

Groups groups_of(const System& system, Grouping grouping, Budget& budget, const std::vector<Index>& crowded) {
  Partition partition(system.places());
  if (grouping == Grouping::processes) ProcessFinder(system, budget).join_into(partition, crowded);
  if (grouping == Grouping::processes) join_determined(system, partition, budget);
  if (grouping != Grouping::none) join_copies(system, partition, budget);
  return partition.groups();
}

}  // namespace vasco::engines::diagram
