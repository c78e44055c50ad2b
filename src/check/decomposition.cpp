// The decomposition's tree. Each step replaces a graph by graphs that have a run if it has one.
// The checker rebuilds every graph from the system, and takes from the steps only what to do next. The open graphs
// are a stack, so the steps are the tree in preorder, and at its end no run is left unaccounted for.
#include "check/decomposition.hpp"

#include <algorithm>
#include <set>

#include "check/control.hpp"
#include "check/meeting.hpp"
#include "check/paths.hpp"

namespace vasco::checker {
namespace {

class DecompositionChecker {
 public:
  DecompositionChecker(const System& system, const Formula& whole_goal, bool may_keep, Budget& budget)
      : system_(system), may_keep_(may_keep), budget_(budget) {
    for (Index p = 0; p < system_.places(); ++p) {
      if (!control_.is_state(p)) counters_.push_back(p);
    }
    const Paths whole = all_runs();
    for (Index state = control_.states(); state-- > 0;) {
      budget.tick(50 * whole_goal.size());
      const Formula goal = control_.in_state(whole_goal, state);
      if (goal.is_false()) continue;
      Paths paths = whole;
      paths.edges.push_back({2 + state, 1, &no_effect_, shared({})});
      paths.goal = Subformula{goal}.conjuncts();
      open(std::move(paths));
    }
  }

  void check(const Json& steps) {
    for (std::size_t i = 0; i < steps.items().size(); ++i)
      at_step("decomposition step", i, [&] { apply(steps.at(i)); });
    require(open_.empty(), "the decomposition leaves a graph open");
  }

 private:
  // A graph that later steps may cite, once all that came of it is refuted.
  struct Named {
    Paths paths;
    /// How many other graphs were open then.
    std::size_t others = 0;
    bool is_done = false;
  };

  Paths all_runs() {
    const auto node_of = [&](const Terms& arcs) { return 2 + control_.state_in(arcs); };
    Paths paths{2 + control_.states(), {}, {}};
    paths.edges.push_back({0, node_of(sparse(system_.initial)), &no_effect_, shared(control_.sources())});
    effects_.reserve(system_.actions.size());
    for (const Action& action : system_.actions) {
      budget_.tick(100);
      effects_.push_back(control_.on_counters(action.effect));
      paths.edges.push_back({node_of(action.pre), node_of(action.post()), &effects_.back(),
                             shared(box_above(control_.on_counters(action.pre)))});
    }
    return paths;
  }

  void open(Paths paths) {
    paths.settle(budget_);
    open_.push_back(std::move(paths));
  }

  [[nodiscard]] FlowConstraints constraints(const Paths& paths) const {
    return {paths, counters_, system_.places(), budget_};
  }

  static bool is_forward(const Json& direction) {
    require(direction.string() == "forward" || direction.string() == "backward", "unknown direction");
    return direction.string() == "forward";
  }

  void apply(const Json& step) {
    require(!open_.empty(), "no graph is left to refute");
    for (; !pending_.empty() && named_[pending_.back()].others >= open_.size(); pending_.pop_back())
      named_[pending_.back()].is_done = true;
    Paths paths = std::move(open_.back());
    open_.pop_back();
    budget_.tick(20 * paths.edges.size());
    const std::string& rule = step.at(0).string();
    if (rule == "name") return name(std::move(paths));
    if (rule == "again") return cite(paths, named_[step.at(1).index(named_.size())]);
    if (rule == "keep" && may_keep_) return keep(paths, step.at(1).integer());
    if (rule == "empty") return require(paths.edges.empty(), "the graph has a path");
    if (rule == "refute") return constraints(paths).refute(step.at(1), {}, budget_);
    if (rule == "meet")
      return require(Meeting(paths, counters_, step.at(1).index(kNone), budget_).place().node == kNone,
                     "the graph has a run");
    if (rule == "cases") return split_goal(paths, step.at(1).index(kNone));
    if (rule == "unfold") return unfold(paths, is_forward(step.at(1)), step);
    if (rule == "forget") return forget(paths, is_forward(step.at(1)), step.at(2).indices(paths.nodes));
    const Index e = step.at(1).index(paths.edges.size());
    if (rule == "choose") return choose(std::move(paths), e);
    if (rule == "fix") return fix(paths, e, step.at(2));
    require(rule == "split", "unknown rule");
    const Index counter = step.at(2).index(system_.places());
    const Integer at = step.at(3).integer();
    require(constraints(paths).excess(e, counter) > 0 && at >= 0, "the split is below zero");
    open(narrowed(paths, e, {{counter, at + 1, {}}}));
    open(narrowed(paths, e, {{counter, 0, at}}));
  }

  void name(Paths paths) {
    pending_.push_back(count(named_));
    named_.push_back({paths, open_.size()});
    open_.push_back(std::move(paths));
  }

  static void cite(const Paths& paths, const Named& earlier) {
    require(earlier.is_done, "the cited graph is not yet refuted");
    require(paths.equals(earlier.paths), "the cited graph is another");
  }

  static void keep(const Paths& paths, const Integer& expected) {
    std::size_t hash = 0;
    for (const Paths::Edge& edge : paths.edges) hash = hash_edge(hash, edge.from, edge.to, *edge.effect, *edge.box);
    require(expected == hash, "the graph that was kept is another");
  }

  static Paths narrowed(Paths paths, Index e, const Box& to) {
    if (std::optional<Box> box = intersection(*paths.edges[e].box, to)) {
      paths.edges[e].box = shared(std::move(*box));
    } else {
      paths.edges.erase(paths.edges.begin() + e);
    }
    return paths;
  }

  void split_goal(Paths& paths, Index position) {
    const auto found = std::ranges::find(paths.goal, position, &Subformula::position);
    require(found != paths.goal.end() && found->formula.kind() == Formula::Kind::any, "cases need a disjunction");
    const std::vector<Subformula> options = found->parts();
    paths.goal.erase(found);
    for (auto option = options.rbegin(); option != options.rend(); ++option) {
      Paths child = paths;
      std::ranges::move(option->conjuncts(), std::back_inserter(child.goal));
      open(std::move(child));
    }
  }

  void choose(Paths paths, Index e) {
    const std::vector<bool> before = reachable_from(paths.successors(false), paths.edges[e].from);
    const std::vector<bool> after = reachable_from(paths.successors(true), paths.edges[e].to);
    Paths taken{paths.nodes, {}, paths.goal};
    for (Index i = 0; i < paths.edges.size(); ++i) {
      if (i == e || before[paths.edges[i].to] || after[paths.edges[i].from]) taken.edges.push_back(paths.edges[i]);
    }
    paths.edges.erase(paths.edges.begin() + e);
    open(std::move(paths));
    open(std::move(taken));
  }

  void fix(const Paths& paths, Index e, const Json& items) {
    const FlowConstraints flow = constraints(paths);
    Box values;
    for (const Json& item : items.items()) {
      const Index counter = item.at(0).index(system_.places());
      const Integer tokens = item.at(1).integer();
      require(tokens >= 0 && (values.empty() || values.back().counter < counter), "the values are out of order");
      const Integer excess = tokens - range_of(*paths.edges[e].box, counter).low;
      flow.refute(item.at(2), {{{flow.excess(e, counter), 1}}, excess - 1}, budget_);
      flow.refute(item.at(3), {{{flow.excess(e, counter), -1}}, -excess - 1}, budget_);
      values.push_back({counter, tokens, tokens});
    }
    open(narrowed(paths, e, values));
  }

  // A run leaves the listed nodes for the last time, or enters them for the first. The rest of it is a run too.
  void forget(const Paths& paths, bool forward, const std::vector<Index>& listed) {
    std::vector<bool> gone(paths.nodes);
    for (const Index node : listed) require((gone[node] = node > 1), "the ends of a graph cannot be forgotten");
    Paths result{paths.nodes, {}, forward ? paths.goal : std::vector<Subformula>()};
    std::set<std::pair<Index, Box>> seen;
    for (const Paths::Edge& edge : paths.edges) {
      const Index head = forward ? edge.to : edge.from;
      budget_.tick(20 + 10 * edge.box->size());
      if (gone[head]) continue;
      if (!gone[forward ? edge.from : edge.to]) {
        result.edges.push_back(edge);
      } else if (Box box = forward ? shifted(*edge.box, *edge.effect) : *edge.box; seen.emplace(head, box).second) {
        result.edges.push_back({forward ? 0 : head, forward ? head : 1, &no_effect_, shared(std::move(box))});
      }
    }
    open(std::move(result));
  }

  struct Copy {
    Index image = 0;
    Integer used;
    Box known;
    /// Null if it moves as its node does.
    const Json* moves = nullptr;
    std::vector<Paths::Edge> edges;
    bool reached = false;
  };

  [[nodiscard]] std::vector<Copy> read_copies(const Paths& paths, const Json& listed) const {
    std::vector<Copy> copies;
    for (const Json& item : listed.items()) {
      budget_.tick(50);
      if (item.is_null()) {
        require(copies.size() < paths.nodes, "a copy has no node");
        copies.push_back({count(copies)});
        continue;
      }
      Copy& copy = copies.emplace_back(Copy{item.at(0).index(paths.nodes), item.at(1).integer(), {}, &item.at(3), {}});
      for (std::size_t i = 0; i < item.at(2).items().size(); i += 2) {
        const Index counter = item.at(2).at(i).index(system_.places());
        const Integer tokens = item.at(2).at(i + 1).integer();
        require(tokens >= 0 && (i == 0 || copy.known.back().counter < counter), "the values are out of order");
        copy.known.push_back({counter, tokens, tokens});
      }
      require(
          copies.size() > 2 ? copy.image > 1 : copy.image + 1 == copies.size() && copy.known.empty() && copy.used == 0,
          "the ends of a graph must stay as they are");
    }
    require(copies.size() >= 2, "the ends of a graph are missing");
    return copies;
  }

  // The box of the edge, cut down to the values that are known before it, or after it. Null if nothing is left.
  static std::shared_ptr<const Box> box_within(const Paths::Edge& edge, const Box& known, bool before) {
    if (known.empty()) return edge.box;
    std::optional<Box> box =
        before ? intersection(*edge.box, known) : intersection(shifted(*edge.box, *edge.effect), known);
    if (!box) return nullptr;
    return shared(before ? std::move(*box) : shifted(*box, *edge.effect, -1));
  }

  // Every run of the graph lifts to the copies, agrees with the values that they know, and has taken at least `used`
  // of the counted edges.
  void unfold(const Paths& paths, bool forward, const Json& step) {
    Terms counted;
    const Integer limit = step.items().size() > 3 ? step.at(4).integer() : 0;
    if (step.items().size() > 3) {
      for (const Index e : step.at(3).indices(paths.edges.size())) counted.push_back({e, 1});
      counted = normalised(std::move(counted));
      constraints(paths).refute(step.at(5), {scaled(counted, -1), -limit - 1}, budget_);
    }
    std::vector<Copy> copies = read_copies(paths, step.at(2));
    Adjacency leaving(paths.nodes);
    for (Index e = 0; e < paths.edges.size(); ++e)
      leaving[forward ? paths.edges[e].from : paths.edges[e].to].push_back(e);
    std::vector<Index> order{forward ? 0U : 1U};
    for (std::size_t next = 0; next < order.size(); ++next) {
      Copy& copy = copies[order[next]];
      for (std::size_t i = 0; i < leaving[copy.image].size(); ++i) {
        const Paths::Edge& edge = paths.edges[leaving[copy.image][i]];
        budget_.tick(50 + 10 * (edge.box->size() + copy.known.size()));
        const Integer used = copy.used + entry(counted, leaving[copy.image][i]);
        std::shared_ptr<const Box> box = box_within(edge, copy.known, forward);
        if (!box || used > limit) continue;
        const Index head = forward ? edge.to : edge.from;
        require(copy.moves == nullptr || !copy.moves->at(i).is_null(), "a possible move is missing");
        const Index to = copy.moves == nullptr ? head : copy.moves->at(i).index(copies.size());
        const auto follows = [&](const Range& value) {
          const Range before = range_of(*box, value.counter);
          return before.is_point() && before.low + (forward ? entry(*edge.effect, value.counter) : 0) == value.low;
        };
        require(to < copies.size() && copies[to].image == head && copies[to].used <= used &&
                    std::ranges::all_of(copies[to].known, follows),
                "a move leads to a copy that does not fit");
        copy.edges.push_back({forward ? order[next] : to, forward ? to : order[next], edge.effect, std::move(box)});
        if (!std::exchange(copies[to].reached, true)) order.push_back(to);
      }
    }
    Paths result{count(copies), {}, paths.goal};
    for (Copy& copy : copies) std::ranges::move(copy.edges, std::back_inserter(result.edges));
    open(std::move(result));
  }

  const System& system_;
  Control control_{system_};
  bool may_keep_;
  Budget& budget_;
  std::vector<Index> counters_;
  std::vector<Terms> effects_;
  Terms no_effect_;
  std::vector<Paths> open_;
  std::vector<Named> named_;
  std::vector<Index> pending_;
};

}  // namespace

void check_decomposition(const Claim& claim, const Json& proof, Budget& budget) {
  DecompositionChecker(claim.system, claim.goal, false, budget).check(proof["steps"]);
}

void check_kept_graphs(const System& system, const Formula& goal, const Json& steps, Budget& budget) {
  DecompositionChecker(system, goal, true, budget).check(steps);
}

std::size_t hash_edge(std::size_t hash, Index from, Index to, const Terms& effect, const Box& box) {
  hash = hash_step(hash_step(hash_step(hash, from), to), TermsHash()(effect));
  for (const Range& range : box)
    hash = hash_step(hash_step(hash_step(hash, range.counter), range.low.hash()), range.high.value().hash());
  return hash >> 3U;  // so that it is a small Integer
}

}  // namespace vasco::checker
