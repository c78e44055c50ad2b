// A set of markings, as a decision diagram, that holds the source, is closed under firing and misses the goal.
#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

class DiagramChecker {
 public:
  // Each level is one frame of recursion.
  static constexpr std::size_t kMostLevels = 5000;

  DiagramChecker(const System& system, const Json& proof, Budget& budget)
      : system_(system),
        budget_(budget),
        order_(proof["order"].indices(system.places())),
        level_of_(system.places()),
        by_level_(system.places() + 1) {
    require(order_.size() == system.places() && order_.size() <= kMostLevels, "the order has the wrong length");
    for (Index i = 0; i < order_.size(); ++i)
      require(std::exchange(level_of_[order_[i]], i + 1) == 0, "the order repeats a place");
    classes_.resize(order_.size() + 1);
    for (const Json& item : proof["classes"].items()) {
      Classes& classes =
          classes_[level_of_[item.at(0).index(order_.size())]] = {item.at(1).integer(), item.at(2).integer()};
      require(classes.threshold >= 0 && classes.period > 0, "a threshold or a period is too small");
    }
    for (const Json& item : proof["nodes"].items()) at_step("node", nodes_.size(), [&] { add_node(item); });
    require(nodes_.back().level == order_.size(), "the last node is not at the top");
    root_ = count(nodes_) - 1;
  }

  void check_source() const {
    for (Index at = root_; at != 0;) {
      at = child(at, classes_[nodes_[at].level].of(system_.initial[order_[nodes_[at].level - 1]]));
      require(at != kNone, "the set misses the source");
    }
  }

  void check_closed(const Action& action) {
    if (action.effect.empty()) return;
    Index top = 0;
    bottom_ = kNone;
    for (const Term& arc : maximum(action.pre, action.effect)) {
      top = std::max(top, level_of_[arc.index]);
      bottom_ = std::min(bottom_, level_of_[arc.index]);
    }
    mapped_ = decltype(mapped_)();
    for (const Index node : by_level_[top]) require(maps_into(action, node, node), "it leads out of the set");
  }

  void check_disjoint(const Formula& goal) {
    for (const Formula& part : goal.kind() == Formula::Kind::any ? goal.parts() : std::vector{goal}) {
      require(restrict(root_, part) == kNone, "the set meets the goal");
    }
  }

 private:
  // With a period, a value from the threshold on stands for itself plus every multiple of the period.
  struct Classes {
    Integer threshold;
    Integer period;
    [[nodiscard]] bool is_wide(const Integer& value) const { return period > 0 && value >= threshold; }
    [[nodiscard]] Integer of(const Integer& value) const {
      return is_wide(value) ? threshold + (value - threshold) % period : value;
    }
  };

  // An edge is a term: the child as its index, and the tokens as its value.
  struct Node {
    Index level = 0;
    Terms edges;
  };

  void add_node(const Json& item) {
    Node node;
    for (std::size_t i = 0; i == 0 || i < item.items().size(); i += 2) {
      const Integer value = item.at(i).integer();
      const Index below = item.at(i + 1).index(nodes_.size());
      require(value >= 0 && (i == 0 || value > node.edges.back().value), "the values are not increasing");
      require(i == 0 || node.level == nodes_[below].level + 1, "the children are on different levels");
      node.level = nodes_[below].level + 1;
      node.edges.push_back({below, value});
    }
    require(node.level <= order_.size(), "the node is above the top");
    require(classes_[node.level].of(node.edges.back().value) == node.edges.back().value,
            "a value is past the last class");
    budget_.tick(20 * node.edges.size());
    by_level_[node.level].push_back(count(nodes_));
    unique_.emplace(node.edges, count(nodes_));
    nodes_.push_back(std::move(node));
  }

  [[nodiscard]] Index child(Index node, const Integer& value) const {
    if (node == kNone) return kNone;
    const auto found = std::ranges::lower_bound(nodes_[node].edges, value, {}, &Term::value);
    return found != nodes_[node].edges.end() && found->value == value ? found->index : kNone;
  }

  // Whether the action leads from the set `from` into the set `to`, where kNone is the empty set.
  bool maps_into(const Action& action, Index from, Index to) {
    const Index level = nodes_[from].level;
    if (level < bottom_ && (from == to || to == kNone)) return from == to;
    if (!mapped_.insert(std::uint64_t{from} << 32U | to).second) return true;
    budget_.tick(20 + 5 * nodes_[from].edges.size());
    const Classes& classes = classes_[level];
    const Integer needed = entry(action.pre, order_[level - 1]);
    const Integer change = entry(action.effect, order_[level - 1]);
    for (const auto& [below, value] : nodes_[from].edges) {
      for (Integer tokens = value;; tokens += classes.period) {
        budget_.tick();
        if (tokens >= needed && !maps_into(action, below, child(to, classes.of(tokens + change)))) return false;
        if (!classes.is_wide(value) || (tokens >= needed && classes.is_wide(tokens + change))) break;
      }
    }
    return true;
  }

  // The node whose children are what `change` makes of the given edges.
  template <class Change>
  Index rebuilt(Index level, Terms edges, const Change& change) {
    budget_.tick(50 + 10 * edges.size());
    for (Term& edge : edges) edge.index = change(edge);
    std::erase_if(edges, [](const Term& edge) { return edge.index == kNone; });
    if (edges.empty()) return kNone;
    const auto [known, is_new] = unique_.emplace(edges, count(nodes_));
    if (is_new) nodes_.push_back({level, std::move(edges)});
    return known->second;
  }

  Index unite(Index a, Index b) {
    if (a == kNone || b == kNone || a == b) return std::min(a, b);
    const std::uint64_t key = std::uint64_t{a} << 32U | b;
    if (const auto known = unions_.find(key); known != unions_.end()) return known->second;
    Terms edges;
    std::ranges::set_union(nodes_[a].edges, nodes_[b].edges, std::back_inserter(edges), {}, &Term::value, &Term::value);
    return unions_[key] = rebuilt(nodes_[a].level, std::move(edges),
                                  [&](const Term& edge) { return unite(child(a, edge.value), child(b, edge.value)); });
  }

  // Whether the edge's class makes a sum as small as one likes. An atom is taken to hold then.
  [[nodiscard]] bool sinks(Index level, const Integer& factor, const Term& edge) const {
    return factor < 0 && classes_[level].is_wide(edge.value);
  }

  // The part of the set in which all, or any, of some atoms on single places hold. They are listed by level.
  Index select(Index set, bool all, const std::multimap<Index, Formula>& atoms,
               std::unordered_map<Index, Index>& memo) {
    const Index level = nodes_[set].level;
    if (atoms.empty() || level < atoms.begin()->first) return all ? set : kNone;
    if (const auto known = memo.find(set); known != memo.end()) return known->second;
    return memo[set] = rebuilt(level, nodes_[set].edges, [&](const Term& edge) {
             for (auto [at, end] = atoms.equal_range(level); at != end; ++at) {
               const Integer& factor = at->second.terms()[0].value;
               if ((factor * edge.value <= at->second.bound() || sinks(level, factor, edge)) != all)
                 return all ? kNone : edge.index;
             }
             return select(edge.index, all, atoms, memo);
           });
  }

  // The least and the greatest value of a sum in a set, and the parts of the set in which it is at most some bound.
  struct Sums {
    Integer least;
    Integer greatest;
    bool sinks = false;
    std::map<Integer, Index> at_most;
  };

  Sums& sums_in(Index set, const Terms& terms, std::unordered_map<Index, Sums>& memo) {
    const auto [known, is_new] = memo.try_emplace(set);
    Sums& sums = known->second;
    for (std::size_t i = 0; is_new && i < nodes_[set].edges.size(); ++i) {
      budget_.tick(30);
      const Integer factor = entry(terms, order_[nodes_[set].level - 1]);
      const Integer here = factor * nodes_[set].edges[i].value;
      const Sums& below = sums_in(nodes_[set].edges[i].index, terms, memo);
      sums.sinks = sums.sinks || below.sinks || sinks(nodes_[set].level, factor, nodes_[set].edges[i]);
      if (i == 0 || here + below.least < sums.least) sums.least = here + below.least;
      if (i == 0 || here + below.greatest > sums.greatest) sums.greatest = here + below.greatest;
    }
    return sums;
  }

  Index select_sum(Index set, const Terms& terms, const Integer& bound, std::unordered_map<Index, Sums>& memo) {
    Sums& sums = sums_in(set, terms, memo);
    if (sums.least > bound && !sums.sinks) return kNone;
    if (sums.greatest <= bound) return set;
    if (const auto known = sums.at_most.find(bound); known != sums.at_most.end()) return known->second;
    const Integer factor = entry(terms, order_[nodes_[set].level - 1]);
    return sums.at_most[bound] = rebuilt(nodes_[set].level, nodes_[set].edges, [&](const Term& edge) {
             return sinks(nodes_[set].level, factor, edge)
                        ? edge.index
                        : select_sum(edge.index, terms, bound - factor * edge.value, memo);
           });
  }

  Index restrict(Index set, const Formula& formula) {
    if (formula.terms().size() > 1) {
      std::unordered_map<Index, Sums> memo;
      return select_sum(set, formula.terms(), formula.bound(), memo);
    }
    const bool all = formula.kind() != Formula::Kind::any;
    const std::vector<Formula> parts = formula.is_atom() ? std::vector{formula} : formula.parts();
    std::multimap<Index, Formula> atoms;
    for (const Formula& part : parts) {
      if (part.terms().size() == 1) atoms.emplace(level_of_[part.terms()[0].index], part);
    }
    std::unordered_map<Index, Index> memo;
    Index result = select(set, all, atoms, memo);
    for (const Formula& part : parts) {
      if (result == (all ? kNone : set)) break;
      if (part.terms().size() != 1) result = all ? restrict(result, part) : unite(result, restrict(set, part));
    }
    return result;
  }

  const System& system_;
  Budget& budget_;
  std::vector<Index> order_;
  std::vector<Index> level_of_;
  std::vector<std::vector<Index>> by_level_;
  std::vector<Classes> classes_;  // by level
  std::deque<Node> nodes_{1};
  Index root_ = 0;
  std::unordered_map<Terms, Index, TermsHash> unique_;
  std::unordered_map<std::uint64_t, Index> unions_;
  Index bottom_ = 0;
  std::unordered_set<std::uint64_t> mapped_;
};

}  // namespace

void check_diagram(const Claim& claim, const Json& proof, Budget& budget) {
  DiagramChecker checker(claim.system, proof, budget);
  checker.check_source();
  for (std::size_t t = 0; t < claim.system.actions.size(); ++t) {
    at_step("action", t, [&] { checker.check_closed(claim.system.actions[t]); });
  }
  for (const Index p : claim.system.open) at_step("lower bound", p, [&] { checker.check_closed({{}, {{p, 1}}}); });
  checker.check_disjoint(claim.goal);
}

}  // namespace vasco::checker
