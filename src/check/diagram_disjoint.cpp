// Whether a diagram misses a goal.
//
// `restricted` keeps at least those markings of a set that satisfy a formula, so an empty result is a proof. It keeps
// more only on wide values, where an atom is taken to hold if it does for any count of the class. Each part of a
// formula is applied on the highest level that it mentions, so one pass over the set serves thousands of parts.
#include <map>

#include "check/diagram.hpp"

namespace vasco::checker {
namespace {

class GoalChecker {
 public:
  GoalChecker(Diagram& diagram, Budget& budget)
      : diagram_(diagram), budget_(budget), made_(budget), unions_(budget), results_(budget), sums_(budget) {}

  bool misses(const Formula& goal) { return restricted(diagram_.root, add_test(goal)) == kNone; }

 private:
  using Edges = std::vector<Diagram::Edge>;
  // An atom, or all or any of: some atoms within the level `top`, a test of lower levels, and other tests.
  struct Test {
    Formula formula;
    Index top = 0;
    Index bottom = kNone;
    std::vector<Formula> atoms;
    Index lower = kNone;
    std::vector<Index> others;
  };
  // The least and the greatest value of a sum in a set, and the parts of the set in which it is at most some bound.
  struct Sums {
    Integer least;
    Integer greatest;
    bool sinks = false;
    std::map<Integer, Index> at_most;
  };

  Index add_test(const Formula& formula) {
    Test whole{formula};
    for (const Term& term : formula.terms()) {
      whole.top = std::max(whole.top, diagram_.level_of[term.index]);
      whole.bottom = std::min(whole.bottom, diagram_.level_of[term.index]);
    }
    budget_.tick(50 + formula.terms().size());
    std::multimap<Index, Index> parts;
    for (const Formula& part : formula.parts()) {
      const Index test = add_test(part);
      parts.emplace(tests_[test].top, test);
    }
    for (const auto& [top, test] : parts) {
      if (top > whole.top && whole.top > 0) {
        tests_.push_back(std::exchange(whole, {formula}));
        whole.lower = count(tests_) - 1;
      }
      whole.top = top;
      if (tests_[test].formula.is_atom() && tests_[test].bottom == top) {
        whole.atoms.push_back(tests_[test].formula);
      } else {
        whole.others.push_back(test);
      }
    }
    tests_.push_back(std::move(whole));
    return count(tests_) - 1;
  }

  // The set with each child replaced by what `change` makes of its edge.
  template <class Change>
  Index rebuilt(Index set, const Edges& edges, const Change& change) {
    budget_.tick(30 + 10 * edges.size());
    Edges kept;
    std::size_t hash = 0;
    for (const Diagram::Edge& edge : edges) {
      const Index below = change(edge);
      if (below == kNone) continue;
      kept.push_back({edge.value, below});
      hash = hash_step(hash, std::size_t{below} << 32U | edge.value);
    }
    if (kept.empty()) return kNone;
    if (kept == diagram_.nodes[set].edges) return set;
    const TripleTable::Key key{diagram_.nodes[set].level, static_cast<Index>(hash), static_cast<Index>(hash >> 32U)};
    if (const Index* same = made_.find(key); same != nullptr && diagram_.nodes[*same].edges == kept) return *same;
    require(diagram_.nodes.size() < kNone, "there are too many nodes");
    diagram_.nodes.push_back({key[0], std::move(kept)});
    return made_.put(key, count(diagram_.nodes) - 1);
  }

  Index united(Index a, Index b) {
    if (a == kNone || b == kNone || a == b) return std::min(a, b);
    if (const Index* known = unions_.find({a, b, 0})) return *known;
    Edges edges;
    std::ranges::set_union(diagram_.nodes[a].edges, diagram_.nodes[b].edges, std::back_inserter(edges), {},
                           &Diagram::Edge::value, &Diagram::Edge::value);
    const auto both = [&](const Diagram::Edge& edge) { return united(edge.child, diagram_.child(b, edge.value)); };
    return unions_.put({a, b, 0}, rebuilt(a, edges, both));
  }

  // What a value of the level adds to the atom's sum. Nothing if its class makes the sum as small as one likes.
  [[nodiscard]] std::optional<Integer> share(const Formula& atom, Index number, Index value) const {
    const Diagram::Level& level = diagram_.levels[number];
    if (level.is_wide(level.markings[value]) && entry(atom.terms(), level.places[0]) < 0) return std::nullopt;
    Integer sum;
    for (const auto& [p, tokens] : level.markings[value]) sum += entry(atom.terms(), p) * tokens;
    return sum;
  }

  Sums& sums_in(Index set, Index test) {
    const Diagram::Node& node = diagram_.nodes[set];
    if (node.level < tests_[test].bottom) return all_sums_[0];
    if (const Index* known = sums_.find({test, set, 0})) return all_sums_[*known];
    Sums sums;
    budget_.tick(30 + 15 * node.edges.size());
    for (const Diagram::Edge& edge : node.edges) {
      const Sums& below = sums_in(edge.child, test);
      const std::optional<Integer> here = share(tests_[test].formula, node.level, edge.value);
      const Integer least = below.least + here.value_or(0);
      const Integer greatest = below.greatest + here.value_or(0);
      sums.sinks = sums.sinks || below.sinks || !here;
      if (&edge == node.edges.data() || least < sums.least) sums.least = least;
      if (&edge == node.edges.data() || greatest > sums.greatest) sums.greatest = greatest;
    }
    sums_.put({test, set, 0}, count(all_sums_));
    return all_sums_.emplace_back(std::move(sums));
  }

  Index at_most(Index set, Index test, const Integer& bound) {
    Sums& sums = sums_in(set, test);
    if (sums.least > bound && !sums.sinks) return kNone;
    if (sums.greatest <= bound) return set;
    if (const auto known = sums.at_most.find(bound); known != sums.at_most.end()) return known->second;
    const Diagram::Node& node = diagram_.nodes[set];
    return sums.at_most[bound] = rebuilt(set, node.edges, [&](const Diagram::Edge& edge) {
             const std::optional<Integer> here = share(tests_[test].formula, node.level, edge.value);
             return here ? at_most(edge.child, test, bound - *here) : edge.child;
           });
  }

  // The test without its `others`, on one edge of its top level.
  Index restricted_edge(const Diagram::Edge& edge, const Test& test, bool all) {
    for (const Formula& atom : test.atoms) {
      budget_.tick(5);
      const std::optional<Integer> sum = share(atom, test.top, edge.value);
      if ((!sum || *sum <= atom.bound()) != all) return all ? kNone : edge.child;
    }
    if (test.lower != kNone) return restricted(edge.child, test.lower);
    return all ? edge.child : kNone;
  }

  Index restricted(Index set, Index number) {
    const Test& test = tests_[number];
    const Diagram::Node& node = diagram_.nodes[set];
    if (test.top == 0) return test.formula.is_true() ? set : kNone;
    if (test.formula.is_atom() && node.level == test.top) return at_most(set, number, test.formula.bound());
    if (const Index* known = results_.find({number, set, 0})) return *known;
    const bool all = test.formula.kind() == Formula::Kind::all;
    Index result = rebuilt(set, node.edges, [&](const Diagram::Edge& edge) {
      return node.level > test.top ? restricted(edge.child, number) : restricted_edge(edge, test, all);
    });
    for (const Index other : test.others) {
      if (node.level > test.top || result == (all ? kNone : set)) break;
      budget_.tick(10);
      result = all ? restricted(result, other) : united(result, restricted(set, other));
    }
    return results_.put({number, set, 0}, result);
  }

  Diagram& diagram_;
  Budget& budget_;
  std::vector<Test> tests_;
  std::deque<Sums> all_sums_{1};
  TripleTable made_;
  TripleTable unions_;
  TripleTable results_;
  TripleTable sums_;
};

}  // namespace

// The larger parts of a disjunction go one by one, so that the memory of each is free for the next.
void require_disjoint(Diagram& diagram, const Formula& goal, Budget& budget) {
  constexpr std::size_t kMostAlone = 64;
  const std::size_t listed = diagram.nodes.size();
  const bool splits = goal.kind() == Formula::Kind::any && goal.parts().size() <= kMostAlone;
  for (const Formula& part : splits ? goal.parts() : std::vector{goal}) {
    require(GoalChecker(diagram, budget).misses(part), "the set meets the goal");
    diagram.nodes.resize(listed);
  }
}

}  // namespace vasco::checker
