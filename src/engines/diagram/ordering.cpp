#include "engines/diagram/ordering.hpp"

#include <cmath>
#include <deque>
#include <numeric>
#include <queue>

#include "model/components.hpp"
#include "model/random.hpp"

namespace vasco::engines::diagram {
namespace {

using Order = std::vector<Index>;

std::vector<Index> positions_in(const Order& order) {
  std::vector<Index> positions(order.size());
  for (Index i = 0; i < order.size(); ++i) positions[order[i]] = i;
  return positions;
}

// The groups are the vertices of a hypergraph. Each set of groups that an action touches is one *tie*.
class Orderer {
 public:
  Orderer(const System& system, const Groups& groups, std::uint64_t seed, Budget& budget)
      : budget_(budget), ties_of_(groups.size()) {
    std::vector<Index> group_of(system.places());
    for (Index g = 0; g < groups.size(); ++g) {
      for (const Index p : groups[g]) group_of[p] = g;
    }
    for (const Action& action : system.actions) {
      std::vector<Index> tie;
      for (const Term& arc : action.pre) tie.push_back(group_of[arc.index]);
      for (const Term& arc : action.effect) tie.push_back(group_of[arc.index]);
      budget.tick(60 + 10 * tie.size());
      std::ranges::sort(tie);
      tie.erase(std::unique(tie.begin(), tie.end()), tie.end());
      if (tie.size() > 1) ties_.push_back(std::move(tie));
    }
    std::ranges::sort(ties_);
    ties_.erase(std::unique(ties_.begin(), ties_.end()), ties_.end());
    constexpr unsigned kWeights = 4;
    Random random(seed);
    for (Index tie = 0; tie < ties_.size(); ++tie) {
      for (const Index g : ties_[tie]) ties_of_[g].push_back(tie);
      pins_ += ties_[tie].size();
      weights_.push_back(seed == 0 ? 1 : 1U << random.below(kWeights));
    }
  }

  [[nodiscard]] Order as_given() const {
    Order order(ties_of_.size());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  [[nodiscard]] Order searched(std::uint64_t seed) const {
    constexpr int kRoots = 2;
    constexpr std::size_t kSifted = 3;
    Random random(seed);
    std::vector<Order> starts;
    if (seed == 0) starts = {as_given(), forced(as_given())};
    for (int i = 0; i < kRoots; ++i) {
      const Order flood = traversal(random.below(ties_of_.size()), false);
      starts.push_back(grown(flood.back(), traversal(flood.back(), false)));
      starts.push_back(forced(i == 0 ? traversal(flood.back(), true) : traversal(flood.back(), false)));
    }
    std::vector<std::pair<double, Order>> ranked;
    for (Order& order : starts) ranked.emplace_back(cost(order), std::move(order));
    std::ranges::sort(ranked);
    ranked.resize(kSifted);
    for (auto& [price, order] : ranked) {
      order = sifted(std::move(order));
      price = cost(order);
    }
    return std::ranges::min(ranked).second;
  }

  [[nodiscard]] Order sifted(Order order) const {
    constexpr int kMostPasses = 8;
    constexpr double kLeastGain = 0.005;
    std::vector<Index> positions = positions_in(order);
    std::vector<double> cuts = cuts_of(order);
    double before = cost(order);
    for (int pass = 0; pass < kMostPasses; ++pass) {
      for (const Index g : Order(order)) sift(g, order, positions, cuts);
      const double after = cost(order);
      if (after >= std::exchange(before, after) * (1 - kLeastGain)) break;
    }
    return order;
  }

  // Whether the actions would start lower in the mirror image.
  [[nodiscard]] bool is_top_heavy(const Order& order) const {
    const std::vector<Index> positions = positions_in(order);
    std::size_t ends = 0;
    for (const std::vector<Index>& tie : ties_) {
      const auto [low, high] = extent(tie, positions);
      ends += low + high + 1;
    }
    return ends > ties_.size() * order.size();
  }

 private:
  static std::pair<Index, Index> extent(const std::vector<Index>& tie, const std::vector<Index>& positions,
                                        Index without = kNone) {
    std::pair<Index, Index> result{kNone, 0};
    for (const Index g : tie) {
      if (g != without) result = {std::min(result.first, positions[g]), std::max(result.second, positions[g])};
    }
    return result;
  }

  // Entry k is the number of ties between the first k groups and the rest.
  [[nodiscard]] std::vector<double> cuts_of(const Order& order) const {
    budget_.tick(2 * pins_ + 4 * order.size());
    const std::vector<Index> positions = positions_in(order);
    std::vector<double> cuts(order.size() + 1);
    for (Index tie = 0; tie < ties_.size(); ++tie) {
      const auto [low, high] = extent(ties_[tie], positions);
      cuts[low + 1] += weights_[tie];
      cuts[high + 1] -= weights_[tie];
    }
    std::partial_sum(cuts.begin(), cuts.end(), cuts.begin());
    return cuts;
  }

  [[nodiscard]] double cost(const Order& order) const {
    const std::vector<double> cuts = cuts_of(order);
    return std::inner_product(cuts.begin(), cuts.end(), cuts.begin(), 0.0);
  }

  // Takes the group out, and puts it into the best gap nearby. Gap j has j other groups before it. The cut there has
  // one size with the group before it, and one with the group after it. One of the two is known, and they differ only
  // by the group's own ties.
  void sift(Index group, Order& order, std::vector<Index>& positions, std::vector<double>& cuts) const {
    constexpr Index kFarthestMove = 300;
    const Index from = positions[group];
    const Index first = from - std::min(from, kFarthestMove);
    const Index last = std::min(count(order) - 1, from + kFarthestMove);
    std::vector<double> difference(last - first + 2);
    for (const Index tie : ties_of_[group]) {
      budget_.tick(4 + ties_[tie].size());
      const auto [low, high] = extent(ties_[tie], positions, group);
      difference[0] += weights_[tie];
      for (const Index end : {low, high})
        difference[std::clamp(end < from ? end + 1 : end, first, last + 1) - first] -= weights_[tie];
    }
    std::partial_sum(difference.begin(), difference.end(), difference.begin());
    const auto group_after = [&](Index gap) {
      return gap <= from ? cuts[gap] : cuts[gap + 1] - difference[gap - first];
    };
    const auto group_before = [&](Index gap) { return group_after(gap) + difference[gap - first]; };
    budget_.tick(20 + 3 * difference.size());
    Index best = first;
    double least = 0;
    double price = 0;
    for (Index gap = first + 1; gap <= last; ++gap) {
      price += group_after(gap) * group_after(gap) - group_before(gap - 1) * group_before(gap - 1);
      if (price < least || (price == least && gap <= from)) std::tie(best, least) = std::pair(gap, price);
    }
    for (Index gap = from; gap < best; ++gap) {
      cuts[gap + 1] = group_after(gap + 1);
      positions[order[gap] = order[gap + 1]] = gap;
    }
    for (Index gap = from; gap > best; --gap) {
      cuts[gap] = group_before(gap - 1);
      positions[order[gap] = order[gap - 1]] = gap;
    }
    positions[order[best] = group] = best;
  }

  // The groups in the order in which a depth-first or breadth-first traversal meets them.
  [[nodiscard]] Order traversal(Index root, bool depth_first) const {
    budget_.tick(6 * pins_ + 10 * ties_of_.size());
    Order order;
    std::vector<bool> placed(ties_of_.size());
    std::vector<bool> crossed(ties_.size());
    std::deque<Index> open;
    for (Index i = 0; i < ties_of_.size(); ++i) {
      for (open.push_back((root + i) % count(ties_of_)); !open.empty();) {
        const Index g = depth_first ? open.back() : open.front();
        depth_first ? open.pop_back() : open.pop_front();
        if (placed[g]) continue;
        placed[g] = true;
        order.push_back(g);
        for (const Index tie : ties_of_[g]) {
          if (!crossed[tie]) open.insert(open.end(), ties_[tie].begin(), ties_[tie].end());
          crossed[tie] = true;
        }
      }
    }
    return order;
  }

  // As Sloan (1986) does for matrices: the next group is the one at the front that widens the cut least, and among
  // equals the one that comes first in the flood from the root.
  [[nodiscard]] Order grown(Index root, const Order& flood) const {
    const std::vector<Index> ranks = positions_in(flood);
    std::vector<std::int64_t> gains(flood.size());
    for (Index g = 0; g < gains.size(); ++g) gains[g] = -std::ssize(ties_of_[g]);
    std::vector<Index> members_placed(ties_.size());
    std::vector<bool> placed(flood.size());
    std::priority_queue<std::tuple<std::int64_t, Index, Index>> front;
    Order order;
    for (Index i = 0; i < flood.size(); ++i) {
      for (front.emplace(0, 0, i == 0 ? root : flood[i]); !front.empty();) {
        const Index g = std::get<2>(front.top());
        front.pop();
        if (placed[g]) continue;
        placed[g] = true;
        order.push_back(g);
        for (const Index tie : ties_of_[g]) {
          const Index now = ++members_placed[tie];
          const int gain = (now == 1 ? 1 : 0) + (now + 1 == ties_[tie].size() ? 1 : 0);
          budget_.tick(gain == 0 ? 2 : 30 * ties_[tie].size());
          for (const Index other : gain == 0 ? std::span<const Index>() : ties_[tie]) {
            if (!placed[other]) front.emplace(gains[other] += gain, kNone - ranks[other], other);
          }
        }
      }
    }
    return order;
  }

  // Each group moves to the mean of the centres of its ties, for as long as that helps.
  [[nodiscard]] Order forced(Order order) const {
    constexpr int kMostRounds = 100;
    constexpr int kMostIdleRounds = 4;
    constexpr double kLeastGain = 0.002;
    const auto mean = [](const std::vector<Index>& indices, const auto& values) {
      double sum = 0;
      for (const Index i : indices) sum += values[i];
      return sum / static_cast<double>(indices.size());
    };
    Order best = order;
    double least = cost(best);
    std::vector<double> centres(ties_.size());
    std::vector<double> pulls(order.size());
    for (int round = 0, idle = 0; round < kMostRounds && idle < kMostIdleRounds; ++round) {
      budget_.tick(2 * pins_ + 30 * order.size());
      const std::vector<Index> positions = positions_in(order);
      for (Index tie = 0; tie < ties_.size(); ++tie) centres[tie] = mean(ties_[tie], positions);
      for (Index g = 0; g < order.size(); ++g) pulls[g] = ties_of_[g].empty() ? -1 : mean(ties_of_[g], centres);
      std::ranges::stable_sort(order, {}, [&](Index g) { return pulls[g]; });
      const double now = cost(order);
      idle = now < least * (1 - kLeastGain) ? 0 : idle + 1;
      if (now < least) std::tie(least, best) = std::pair(now, order);
    }
    return best;
  }

  Budget& budget_;
  Adjacency ties_;
  Adjacency ties_of_;
  std::vector<double> weights_;  // by tie; whole numbers, so that sums of them are exact
  std::size_t pins_ = 0;
};

}  // namespace

Groups ordered(const System& system, const Groups& groups, const Ordering& ordering, Budget& budget) {
  if (groups.size() < 2) return groups;
  const Orderer orderer(system, groups, ordering.seed, budget);
  Order order = ordering.start == Ordering::Start::searched ? orderer.searched(ordering.seed) : orderer.as_given();
  if (ordering.start == Ordering::Start::sifted) order = orderer.sifted(std::move(order));
  if (orderer.is_top_heavy(order) != ordering.is_mirrored) std::ranges::reverse(order);
  Groups result;
  for (const Index g : order) result.push_back(groups[g]);
  return result;
}

}  // namespace vasco::engines::diagram
