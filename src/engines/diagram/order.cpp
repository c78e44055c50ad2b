// Variable orders by FORCE (Aloul, Markov and Sakallah 2003): each place moves to the mean centre of its actions.
#include <algorithm>
#include <deque>
#include <numeric>

#include "engines/diagram/forest.hpp"
#include "model/components.hpp"
#include "model/random.hpp"

namespace vasco::engines {
namespace {

class Orderer {
 public:
  Orderer(const FastNet& net, Budget& budget) : net_(net), budget_(budget), groups_of_(net.places()) {
    for (Index t = 0; t < net.actions; ++t) {
      std::vector<Index> places;
      for (const FastArc& arc : net.pre[t]) places.push_back(arc.index);
      for (const FastArc& arc : net.effect[t]) places.push_back(arc.index);
      std::ranges::sort(places);
      places.erase(std::unique(places.begin(), places.end()), places.end());
      if (places.size() > 1) groups_.push_back(std::move(places));
    }
    for (Index g = 0; g < groups_.size(); ++g) {
      for (const Index p : groups_[g]) groups_of_[p].push_back(g);
      arcs_ += groups_[g].size();
    }
  }

  [[nodiscard]] std::vector<Index> natural() const {
    std::vector<Index> order(net_.places());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  // Places in the order in which a depth-first or breadth-first traversal meets them.
  [[nodiscard]] std::vector<Index> traversal(Index root, bool depth_first) const {
    std::vector<Index> order;
    std::vector<bool> placed(net_.places());
    std::vector<bool> crossed(groups_.size());
    std::deque<Index> open;
    for (Index i = 0; i < net_.places(); ++i) {
      for (open.push_back((root + i) % net_.places()); !open.empty();) {
        const Index p = depth_first ? open.back() : open.front();
        depth_first ? open.pop_back() : open.pop_front();
        if (placed[p]) continue;
        placed[p] = true;
        order.push_back(p);
        for (const Index g : groups_of_[p]) {
          if (!crossed[g]) open.insert(open.end(), groups_[g].begin(), groups_[g].end());
          crossed[g] = true;
        }
      }
    }
    return order;
  }

  // The summed spans of the actions. It turns the order round if that puts their tops lower.
  double cost(std::vector<Index>& order) const {
    const std::vector<double> position = positions(order);
    double tops = 0;
    double bottoms = 0;
    for (const std::vector<Index>& group : groups_) {
      const auto [low, high] = std::ranges::minmax(group, {}, [&](Index p) { return position[p]; });
      tops += position[high];
      bottoms += position[low];
    }
    if (tops + bottoms > static_cast<double>(groups_.size() * order.size())) std::ranges::reverse(order);
    return tops - bottoms;
  }

  [[nodiscard]] std::vector<Index> forced(std::vector<Index> order) const {
    std::vector<Index> best = order;
    double least = cost(best);
    for (int round = 0, idle = 0; round < 200 && idle < 10; ++round) {
      budget_.tick(4 * arcs_ + 30 * order.size());
      std::vector<double> position = positions(order);
      std::vector<double> centres;
      for (const std::vector<Index>& group : groups_) centres.push_back(mean(group, position));
      for (Index p = 0; p < order.size(); ++p) {
        if (!groups_of_[p].empty()) position[p] = mean(groups_of_[p], centres);
      }
      std::ranges::stable_sort(order, {}, [&](Index p) { return position[p]; });
      const double now = cost(order);
      idle = now < least * 0.999 ? 0 : idle + 1;
      if (now < least) {
        least = now;
        best = order;
      }
    }
    return best;
  }

 private:
  static std::vector<double> positions(const std::vector<Index>& order) {
    std::vector<double> position(order.size());
    for (Index i = 0; i < order.size(); ++i) position[order[i]] = i;
    return position;
  }

  static double mean(const std::vector<Index>& indices, const std::vector<double>& values) {
    double sum = 0;
    for (const Index i : indices) sum += values[i];
    return sum / static_cast<double>(indices.size());
  }

  const FastNet& net_;
  Budget& budget_;
  Adjacency groups_;
  Adjacency groups_of_;
  std::size_t arcs_ = 0;
};

}  // namespace

std::vector<Index> variable_order(const FastNet& net, unsigned variant, Budget& budget) {
  const Orderer orderer(net, budget);
  std::vector<Index> best = orderer.natural();
  if (variant % 4 == 2 || best.empty()) {
    orderer.cost(best);
  } else {
    Random random(variant / 4);
    best = orderer.forced(best);
    for (int start = 0; start < 4; ++start) {
      std::vector<Index> order = orderer.forced(orderer.traversal(random.below(best.size()), start % 2 == 0));
      if (orderer.cost(order) < orderer.cost(best)) best = std::move(order);
    }
  }
  if (variant % 4 == 1 || variant % 8 == 6) std::ranges::reverse(best);
  return best;
}

}  // namespace vasco::engines
