#include "klmst/solutions.hpp"

#include <algorithm>
#include <set>

#include "klmst/step.hpp"

namespace vasco::klmst {
namespace {

constexpr std::size_t kNodesForVariant = 100;
constexpr int kMostJoins = 16;
constexpr int kMostAvoidedEdges = 6;
constexpr int kRandomVariants = 6;
constexpr int kMostForcedEdges = 16;
// The bisection solves one program for each bit.
constexpr std::size_t kMostEdgesForLeast = 8;
constexpr std::uint64_t kMostBitsForLeast = 128;

Inequality at_least(const std::vector<Index>& edges, int times) {
  Terms terms;
  for (const Index e : edges) terms.push_back({e, -1});
  return {normalised(std::move(terms)), -times};
}

Inequality never(const std::vector<Index>& edges) { return {scaled(at_least(edges, 0).terms, -1), 0}; }

class SolutionSearch {
 public:
  SolutionSearch(const SequenceView& sequence, std::size_t effort, Random& random, Budget& budget)
      : sequence_(sequence),
        edges_(sequence.graph.edges),
        program_(sequence.system.program()),
        effort_(effort),
        random_(random),
        budget_(budget) {}

  std::optional<Witness> run(const Marking& first) {
    const auto start = program_.checkpoint();
    std::optional<Witness> witness = fire(first, effort_);
    const bool varies = effort_ > kFirstEffort && edges_.size() <= effort_ / 4;
    if (!witness && varies) witness = fire_least(first);
    if (!witness && varies) witness = avoid_edges(first);
    for (int variant = 0; varies && !witness && variant < kRandomVariants; ++variant) {
      program_.rollback(start);
      witness = force_edges();
    }
    if (has_changed_) program_.rollback(start);
    return witness;
  }

 private:
  // Requires all of them, if the rationals allow it.
  bool try_to_require(const std::vector<Inequality>& wishes) {
    has_changed_ = true;
    const auto before = program_.checkpoint();
    for (const Inequality& wish : wishes) program_.require(wish, {"extra"});
    if (program_.solve(budget_, {.nodes = kNodesForVariant, .integral = false}).solved()) return true;
    program_.rollback(before);
    return false;
  }

  [[nodiscard]] linear::Effort variant_effort() const {
    return {.nodes = std::max(kNodesForVariant, effort_ / 16), .lattice = edges_.size() <= effort_};
  }

  std::optional<Marking> solve() {
    linear::Outcome outcome = program_.solve(budget_, variant_effort());
    return outcome.solved() ? std::optional(std::move(outcome.point.numerators)) : std::nullopt;
  }

  // The nodes that the used edges reach from the start.
  std::vector<bool> reached_by(const Marking& solution) {
    budget_.tick(20 * edges_.size());
    Adjacency used(sequence_.graph.nodes);
    for (Index e = 0; e < edges_.size(); ++e) {
      if (solution[e] > 0) used[edges_[e].from].push_back(edges_[e].to);
    }
    return reachable_from(used, kStart);
  }

  // The edges of a shortest path from the reached nodes to another.
  std::vector<Index> path_to(Index node, const std::vector<bool>& reached) {
    budget_.tick(20 * edges_.size());
    const Adjacency entering = sequence_.graph.edges_by_tail(Direction::backward);
    std::vector<Index> way_out(reached.size(), kNone);
    std::vector<Index> order{node};
    std::size_t next = 0;
    for (; !reached[order[next]]; ++next) {
      for (const Index e : entering[order[next]]) {
        if (edges_[e].from == node || way_out[edges_[e].from] != kNone) continue;
        way_out[edges_[e].from] = e;
        order.push_back(edges_[e].from);
      }
    }
    std::vector<Index> path;
    for (Index at = order[next]; at != node; at = edges_[way_out[at]].to) path.push_back(way_out[at]);
    return path;
  }

  // Asks for a path to a stray edge, or for any way into the nodes that are not reached, or for no use of them.
  bool join(Index stray, const std::vector<bool>& reached) {
    std::vector<Inequality> path;
    for (const Index e : path_to(edges_[stray].from, reached)) path.push_back(at_least({e}, 1));
    std::vector<Index> entering;
    std::vector<Index> inside;
    for (Index e = 0; e < edges_.size(); ++e) {
      if (!reached[edges_[e].to]) (reached[edges_[e].from] ? entering : inside).push_back(e);
    }
    return try_to_require(path) || try_to_require({at_least(entering, 1)}) || try_to_require({never(inside)});
  }

  std::optional<Witness> fire(std::optional<Marking> solution, std::size_t effort) {
    for (int joins = 0; solution; ++joins) {
      const std::vector<bool> reached = reached_by(*solution);
      Index stray = 0;
      while (stray < edges_.size() && (reached[edges_[stray].from] || (*solution)[stray].is_zero())) ++stray;
      if (stray == edges_.size()) {
        if (!tried_.insert(*solution).second) break;
        return run_of_solution(sequence_, *solution, effort, random_, budget_);
      }
      if (Integer(joins) > kMostJoins + effort_ / kFirstEffort || !join(stray, reached)) break;
      solution = solve();
    }
    return std::nullopt;
  }

  // Rounding on a lattice may add whole periods that no run can make.
  std::optional<Witness> fire_least(const Marking& solution) {
    if (edges_.size() > kMostEdgesForLeast) return std::nullopt;
    const auto is_huge = [](const Integer& times) { return times > power(2, kMostBitsForLeast); };
    if (std::ranges::any_of(solution, is_huge)) return std::nullopt;
    Terms all;
    for (Index e = 0; e < edges_.size(); ++e) all.push_back({e, 1});
    const Marking least = program_.least_solution(solution, all, budget_, variant_effort());
    return fire(least, effort_);
  }

  // Of several edges with one effect, the solution may have picked one that cannot fire where it is needed.
  std::optional<Witness> avoid_edges(Marking solution) {
    for (int avoided = 0; avoided < kMostAvoidedEdges; ++avoided) {
      std::vector<Index> used;
      for (Index e = 0; e < edges_.size(); ++e) {
        if (solution[e] > 0 && !sequence_.components.is_bridge(edges_[e])) used.push_back(e);
      }
      bool has_avoided = false;
      for (int tries = 0; tries < kMostForcedEdges && !used.empty() && !has_avoided; ++tries) {
        std::swap(used[random_.below(used.size())], used.back());
        has_avoided = try_to_require({never({used.back()})});
        used.pop_back();
      }
      std::optional<Marking> next = has_avoided ? solve() : std::nullopt;
      if (!next) break;
      if (std::optional<Witness> witness = fire(next, effort_ / 8)) return witness;
      solution = std::move(*next);
    }
    return std::nullopt;
  }

  // The least solution often lacks the few steps that get a run started or finished. These take more kinds of edges.
  std::optional<Witness> force_edges() {
    for (int i = random_.between(1, kMostForcedEdges); i > 0; --i)
      try_to_require({at_least({random_.below(edges_.size())}, 1 << random_.below(6))});
    return fire(solve(), effort_ / 8);
  }

  const SequenceView& sequence_;
  const std::vector<Edge>& edges_;
  linear::IntegerProgram& program_;
  std::size_t effort_;
  Random& random_;
  Budget& budget_;
  std::set<Marking> tried_;
  bool has_changed_ = false;
};

}  // namespace

std::optional<Witness> run_near_solution(const SequenceView& sequence, const Marking& solution, std::size_t effort,
                                         Random& random, Budget& budget) {
  return SolutionSearch(sequence, effort, random, budget).run(solution);
}

}  // namespace vasco::klmst
