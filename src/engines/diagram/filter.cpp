#include "engines/diagram/filter.hpp"

#include <deque>
#include <optional>

namespace vasco::engines::diagram {
namespace {

struct OutOfWork {};

class Filter {
 public:
  Filter(Nodes& nodes, const Levels& levels, std::uint64_t most_work, Budget& budget)
      : nodes_(nodes),
        levels_(levels),
        first_work_(budget.work()),
        most_work_(most_work),
        budget_(budget),
        selected_(budget),
        ranged_(budget),
        bounded_(budget) {}

  // Returns the number of the stage that stands for the whole formula.
  Index compile(const Formula& formula) {
    budget_.tick(40 + 2 * formula.terms().size());
    if (formula.is_atom()) {
      const auto level_of = [&](const Term& term) { return levels_.level_of(term.index); };
      const auto [lowest, highest] = std::ranges::minmax(formula.terms(), {}, level_of);
      stages_.push_back({.formula = formula, .top = level_of(highest), .bottom = level_of(lowest)});
      return count(stages_) - 1;
    }
    std::vector<Index> parts;
    for (const Formula& part : formula.parts()) parts.push_back(compile(part));
    std::ranges::stable_sort(parts, {}, [&](Index i) { return std::pair(stages_[i].top, stages_[i].formula.size()); });
    Index last = kNone;
    for (const Index part : parts) {
      if (last == kNone || stages_[last].top < stages_[part].top) {
        const Index bottom = last == kNone ? kNone : stages_[last].bottom;
        stages_.push_back({.formula = formula, .top = stages_[part].top, .bottom = bottom, .before = last});
        last = count(stages_) - 1;
      }
      Stage& stage = stages_[last];
      stage.bottom = std::min(stage.bottom, stages_[part].bottom);
      (stages_[part].bottom == stage.top ? stage.local : stage.spanning).push_back(part);
    }
    return last;
  }

  Node select(Index number, Node set, Index level, Wanted wanted) {
    const Stage& stage = stages_[number];
    if (level == stage.top && stage.formula.is_atom())
      return select_sum(number, set, level, stage.formula.bound(), wanted);
    budget_.tick(8);
    if (const Node known = selected_.find(set, number, static_cast<Index>(wanted)); known != kNone) return known;
    const Node result =
        level == stage.top
            ? select_junction(number, set, wanted)
            : each_edge(set, wanted, [&](const Edge& edge) { return select(number, edge.child, level - 1, wanted); });
    return selected_.put({set, number, static_cast<Index>(wanted), result});
  }

 private:
  // An atom, or those parts of a junction that mention nothing above `top`.
  struct Stage {
    Formula formula;
    Index top = 0;
    Index bottom = 0;
    // The stage of the parts that lie wholly below `top`, or kNone.
    Index before = kNone;
    // The other parts: those within that level, and those that reach further down.
    std::vector<Index> local;
    std::vector<Index> spanning;
    // By value: what `local` comes to, once it is known.
    std::vector<std::optional<bool>> verdicts;

    [[nodiscard]] bool is_all() const { return formula.kind() == Formula::Kind::all; }
  };
  struct Range {
    Integer least;
    Integer greatest;
    bool is_bottomless = false;
  };

  template <class Change>
  Node each_edge(Node set, Wanted wanted, const Change& change) {
    if (budget_.work() - first_work_ > most_work_) throw OutOfWork();
    bool has_enough = false;
    return nodes_.mapped(set, [&](const Edge& edge) {
      const Node child = has_enough ? kEmpty : change(edge);
      has_enough |= wanted == Wanted::some && child != kEmpty;
      return child;
    });
  }

  [[nodiscard]] bool sinks(const Stage& atom, Index level, Value value) const {
    return levels_.is_wide(level, levels_.marking(level, value)) &&
           entry(atom.formula.terms(), levels_.places_at(level)[0]) < 0;
  }

  // Whether the atom holds at a value of its only level, or the junction of the stage's local parts.
  bool holds_locally(Index number, Value value) {
    Stage& stage = stages_[number];
    budget_.tick(3);
    if (stage.formula.is_atom()) {
      return levels_.share(stage.formula.terms(), stage.top, value) <= stage.formula.bound() ||
             sinks(stage, stage.top, value);
    }
    const auto judge = [&] {
      const auto holds = [&](Index part) { return holds_locally(part, value); };
      return stage.is_all() ? std::ranges::all_of(stage.local, holds) : std::ranges::any_of(stage.local, holds);
    };
    constexpr std::size_t kFewParts = 4;
    if (stage.local.size() < kFewParts) return judge();
    if (stage.verdicts.empty()) stage.verdicts.resize(levels_.values(stage.top));
    if (!stage.verdicts[value]) stage.verdicts[value] = judge();
    return stage.verdicts[value] == true;
  }

  Node select_junction(Index number, Node set, Wanted wanted) {
    const Stage& stage = stages_[number];
    const bool all = stage.is_all();
    const Wanted at_first = all && !stage.spanning.empty() ? Wanted::all : wanted;
    Node result = each_edge(set, at_first, [&](const Edge& edge) {
      const bool holds = holds_locally(number, edge.value);
      if (holds != all || stage.before == kNone) return holds ? edge.child : kEmpty;
      return select(stage.before, edge.child, stage.top - 1, at_first);
    });
    for (const Index& part : stage.spanning) {
      if (all) {
        if (result == kEmpty) break;
        result = select(part, result, stage.top, &part == &stage.spanning.back() ? wanted : Wanted::all);
      } else {
        if (result == set || (wanted == Wanted::some && result != kEmpty)) break;
        result = nodes_.unite(result, select(part, set, stage.top, wanted));
      }
    }
    return result;
  }

  Index range_of(Index atom, Node set, Index level) {
    const Stage& stage = stages_[atom];
    if (level < stage.bottom) return 0;
    if (const Index known = ranged_.find(set, atom); known != kNone) return known;
    std::optional<Range> whole;
    budget_.tick(20 + 12 * nodes_.edges(set).size());
    for (const Edge& edge : nodes_.edges(set)) {
      Range path = ranges_[range_of(atom, edge.child, level - 1)];
      const Integer share = levels_.share(stage.formula.terms(), level, edge.value);
      path = {path.least + share, path.greatest + share, path.is_bottomless || sinks(stage, level, edge.value)};
      whole = !whole ? path
                     : Range{std::min(whole->least, path.least), std::max(whole->greatest, path.greatest),
                             whole->is_bottomless || path.is_bottomless};
    }
    ranges_.push_back(whole.value_or(Range()));
    return ranged_.put({set, atom, 0, count(ranges_) - 1});
  }

  Node select_sum(Index atom, Node set, Index level, const Integer& bound, Wanted wanted) {
    const Index number = range_of(atom, set, level);
    const Range& range = ranges_[number];
    if (range.greatest <= bound) return set;
    if (range.least > bound && !range.is_bottomless) return kEmpty;
    budget_.tick(20);
    const Index bound_number = bounds_.try_emplace(bound, count(bounds_)).first->second;
    if (const Node known = bounded_.find(number, bound_number, static_cast<Index>(wanted)); known != kNone)
      return known;
    const Stage& stage = stages_[atom];
    const Node result = each_edge(set, wanted, [&](const Edge& edge) {
      budget_.tick(10);
      if (sinks(stage, level, edge.value)) return edge.child;
      const Integer left = bound - levels_.share(stage.formula.terms(), level, edge.value);
      return select_sum(atom, edge.child, level - 1, left, wanted);
    });
    return bounded_.put({number, bound_number, static_cast<Index>(wanted), result});
  }

  struct IntegerHash {
    std::size_t operator()(const Integer& value) const { return value.hash(); }
  };

  Nodes& nodes_;
  const Levels& levels_;
  std::uint64_t first_work_;
  std::uint64_t most_work_;
  Budget& budget_;
  std::vector<Stage> stages_;
  std::deque<Range> ranges_{1};  // the first is that of no term
  std::unordered_map<Integer, Index, IntegerHash> bounds_;
  Memo selected_;
  Memo ranged_;
  Memo bounded_;
};

}  // namespace

Node filtered(Nodes& nodes, const Levels& levels, Node set, const Formula& formula, Wanted wanted, Budget& budget,
              std::uint64_t most_work) {
  if (set == kEmpty || formula.is_false()) return kEmpty;
  if (formula.is_true()) return set;
  Filter filter(nodes, levels, most_work, budget);
  try {
    return filter.select(filter.compile(formula), set, levels.top(), wanted);
  } catch (const OutOfWork&) {
    nodes.stack.clear();
    return kNone;
  }
}

}  // namespace vasco::engines::diagram
