#include "engines/diagram/selection.hpp"

#include <algorithm>
#include <map>

namespace vasco::engines {
namespace {

using Node = Forest::Node;

class Selector {
 public:
  Selector(Forest& forest, Budget& budget) : forest_(forest), budget_(budget) {}

  Node select(Node set, const Formula& formula, bool some_suffice) {
    if (formula.terms().size() > 1) {
      SumRanges ranges(forest_, formula.terms(), budget_);
      std::map<std::pair<Node, Integer>, Node> memo;
      return select_sum(set, forest_.levels(), formula.bound(), ranges, memo);
    }
    const bool all = formula.kind() != Formula::Kind::any;
    std::vector<Formula> parts = formula.is_atom() ? std::vector{formula} : formula.parts();
    std::ranges::stable_sort(parts, {}, &Formula::size);
    Pass pass{all, {}, Memo(budget_)};
    for (const Formula& part : parts) {
      if (part.terms().size() == 1) pass.atoms.emplace(forest_.level_of(part.terms()[0].index), &part);
    }
    Node result = select_places(set, forest_.levels(), pass);
    for (const Formula& part : parts) {
      if (all ? result == Forest::kEmpty : result == set || (some_suffice && result != Forest::kEmpty)) break;
      if (part.terms().size() == 1) continue;
      result = all ? select(result, part, some_suffice && &part == &parts.back())
                   : forest_.unite(result, select(set, part, some_suffice));
    }
    return result;
  }

 private:
  // All, or any, of some atoms on single places, by level. One pass over the set decides them together.
  struct Pass {
    bool all = true;
    std::multimap<Index, const Formula*> atoms;
    Memo memo;
  };

  template <class Change>
  Node rebuilt(Node set, const Change& change) {
    const std::size_t first = forest_.stack.size();
    budget_.tick(10 * forest_.edges(set).size());
    for (const Forest::Edge& edge : forest_.edges(set)) {
      if (const Node child = change(edge); child != Forest::kEmpty) forest_.stack.push_back({edge.tokens, child});
    }
    return forest_.close(first);
  }

  Node select_places(Node set, Index level, Pass& pass) {
    if (pass.atoms.empty() || level < pass.atoms.begin()->first) return pass.all ? set : Forest::kEmpty;
    if (const Node known = pass.memo.find(set, 0); known != kNone) return known;
    const auto here = pass.atoms.equal_range(level);
    return pass.memo.put(set, 0, rebuilt(set, [&](const Forest::Edge& edge) {
                           for (auto at = here.first; at != here.second; ++at) {
                             const Integer& factor = at->second->terms()[0].value;
                             const bool holds = factor * edge.tokens <= at->second->bound() ||
                                                (factor < 0 && edge.tokens >= forest_.classes_at(level).threshold);
                             if (holds != pass.all) return holds ? edge.child : Forest::kEmpty;
                           }
                           return select_places(edge.child, level - 1, pass);
                         }));
  }

  Node select_sum(Node set, Index level, const Integer& bound, SumRanges& ranges,
                  std::map<std::pair<Node, Integer>, Node>& memo) {
    const SumRanges::Span& span = ranges.in(set, level);
    if (span.least > bound && !span.is_bottomless) return Forest::kEmpty;
    if (span.greatest <= bound) return set;
    const auto [known, is_new] = memo.try_emplace({set, bound});
    budget_.tick(40);
    if (!is_new) return known->second;
    return known->second = rebuilt(set, [&](const Forest::Edge& edge) {
             return ranges.sinks(level, edge.tokens)
                        ? edge.child
                        : select_sum(edge.child, level - 1, bound - ranges.factor(level) * edge.tokens, ranges, memo);
           });
  }

  Forest& forest_;
  Budget& budget_;
};

}  // namespace

SumRanges::SumRanges(const Forest& forest, const Terms& terms, Budget& budget)
    : forest_(forest), budget_(budget), factors_(forest.levels() + 1) {
  for (const auto& [place, factor] : terms) {
    factors_[forest.level_of(place)] = factor;
    bottom_ = std::min(bottom_, forest.level_of(place));
  }
}

const SumRanges::Span& SumRanges::in(Forest::Node set, Index level) {
  if (level < bottom_) return zero_;
  const auto [known, is_new] = spans_.try_emplace(set);
  Span& span = known->second;
  if (!is_new) return span;
  const std::span<const Forest::Edge> edges = forest_.edges(set);
  budget_.tick(20 + 10 * edges.size());
  for (const Forest::Edge& edge : edges) {
    const Span& below = in(edge.child, level - 1);
    const Integer here = factors_[level] * edge.tokens;
    span.is_bottomless = span.is_bottomless || below.is_bottomless || sinks(level, edge.tokens);
    if (&edge == edges.data() || here + below.least < span.least) span.least = here + below.least;
    if (&edge == edges.data() || here + below.greatest > span.greatest) span.greatest = here + below.greatest;
  }
  return span;
}

Forest::Node select_some(Forest& forest, Forest::Node set, const Formula& formula, Budget& budget) {
  return Selector(forest, budget).select(set, formula, true);
}

}  // namespace vasco::engines
