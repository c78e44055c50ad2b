#include "check/skeleton.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/extensions.hpp"
#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"

namespace vasco::checker {
namespace {

using colours::ColouredArc;
using colours::ColouredNet;
using colours::ColouredTransition;
using colours::Expression;

// What holds of a multiset under every binding.
struct BagSize {
  Integer least;
  std::optional<Integer> most;
  /// It has each colour at least this often.
  Integer each;
};

BagSize size_by_form(const Expression& term);

BagSize size_of_difference(const Expression& term) {
  const BagSize a = size_by_form(term.parts[0]);
  const BagSize b = size_by_form(term.parts[1]);
  if (!b.most) return {0, a.most, 0};
  if (a.each < *b.most) return {std::max<Integer>(a.least - *b.most, 0), a.most, 0};
  return {a.least - *b.most, a.most ? std::optional(*a.most - b.least) : std::nullopt, a.each - *b.most};
}

BagSize size_by_form(const Expression& term) {
  using Op = Expression::Op;
  if (term.op == Op::constant) return {term.value, term.value, term.value};  // the factor of a multiset
  if (!term.is_bag()) return {0, std::nullopt, 0};
  if (term.op == Op::tuple) return {1, 1, term.parts.empty() ? 1 : 0};
  if (term.op == Op::all) return {term.colours, term.colours, 1};
  if (term.op == Op::difference) return size_of_difference(term);
  const bool adds = term.op == Op::sum;
  const auto join = [adds](const Integer& a, const Integer& b) { return adds ? a + b : a * b; };
  const Integer neutral = adds ? 0 : 1;
  BagSize size{neutral, neutral, neutral};
  for (const Expression& part : term.parts) {
    const BagSize next = size_by_form(part);
    size = {join(size.least, next.least),
            size.most && next.most ? std::optional(join(*size.most, *next.most)) : std::nullopt,
            join(size.each, next.each)};
  }
  return size;
}

// Where the form leaves the size open and the arc has few bindings, each one that the guard may allow is tried.
BagSize size_of_arc(const ColouredNet& net, const ColouredTransition& transition, const ColouredArc& arc,
                    Budget& budget) {
  constexpr int kMostTokensTried = 4'000'000;
  BagSize by_form = size_by_form(arc.tokens);
  if (by_form.most == by_form.least) return by_form;
  const std::vector<Index> variables = variables_in(arc.tokens);
  const Integer colours = net.places[arc.place].colours;
  Integer tokens = 1 + std::min(colours, by_form.most.value_or(colours));
  for (const Index variable : variables) tokens *= net.values_of(variable);
  if (tokens > kMostTokensTried) return by_form;

  std::vector<const Expression*> guard;
  for (const Expression& part : transition.guard) {
    if (std::ranges::includes(variables, variables_in(part))) guard.push_back(&part);
  }
  colours::Evaluator evaluator(net.variables.size(), budget);
  for (const Index variable : variables) evaluator.binding[variable] = 0;
  const auto advance = [&](Index variable) {
    Index& value = evaluator.binding[variable];
    value = (value + 1) % net.values_of(variable);
    return value != 0;
  };
  std::set<Integer> sizes;
  do {
    if (std::ranges::all_of(guard, [&](const Expression* part) { return evaluator.holds(*part); })) {
      sizes.insert(colours::size_of(evaluator.bag(arc.tokens)));
    }
  } while (std::ranges::any_of(variables, advance));
  return sizes.empty() ? by_form : BagSize{*sizes.begin(), *sizes.rbegin(), 0};
}

// Adds how often the term takes each of its tuples. False unless those consist of variables that appear nowhere else.
bool takes_any_colours(const Expression& term, const Integer& factor, std::set<Index>& used,
                       std::vector<Integer>& counts) {
  using Op = Expression::Op;
  if (term.op == Op::scaled) {
    return term.parts[0].op == Op::constant &&
           takes_any_colours(term.parts[1], factor * term.parts[0].value, used, counts);
  }
  if (term.op == Op::sum) {
    return std::ranges::all_of(term.parts,
                               [&](const Expression& part) { return takes_any_colours(part, factor, used, counts); });
  }
  counts.push_back(factor);
  return term.op == Op::tuple && std::ranges::all_of(term.parts, [&](const Expression& part) {
           const Expression& core = part.op == Op::shift ? part.parts[0] : part;
           return part.colours == 1 || (core.op == Op::variable && used.insert(core.variable).second);
         });
}

// Among (k - 1) n + 1 tokens of n colours, k have the same. So with this many, each tuple in turn finds its tokens.
Formula enough_for(const ColouredNet& net, const ColouredTransition& transition) {
  if (!transition.guard.empty() || !transition.inhibitors.empty()) return Formula::constant(false);
  std::vector<Formula> needs;
  std::set<Index> used;
  for (const auto& [place, term] : transition.inputs) {
    std::vector<Integer> counts;
    if (!takes_any_colours(term, 1, used, counts)) return Formula::constant(false);
    Integer sum;
    Integer largest = 1;
    for (const Integer& tokens : counts) {
      sum += tokens;
      largest = std::max(largest, tokens);
    }
    needs.push_back(Formula::at_least({{place, 1}}, sum + (largest - 1) * (net.places[place].colours - 1)));
  }
  for (const auto& [place, limit] : transition.total_inhibitors)
    needs.push_back(Formula::at_most({{place, 1}}, limit - 1));
  return Formula::all(std::move(needs));
}

// The inhibitor arcs that do not depend on colours, with the strictest of each place.
Terms colourless_inhibitors(const ColouredNet& net, const ColouredTransition& transition) {
  Terms limits = transition.total_inhibitors;
  for (const auto& [place, term] : transition.inhibitors) {
    const BagSize size = size_by_form(term);
    if (net.places[place].colours == 1 && size.least > 0 && size.most) limits.push_back({place, *size.most});
  }
  io::keep_least_limits(limits);
  return limits;
}

}  // namespace

Skeleton::Skeleton(const Net& folded, Budget& budget) : folded_(folded), net_(folded.colouring->source->nodes) {
  const ColouredNet& coloured = *folded.colouring->source;
  std::set<Index> leaking;
  std::set<Index> filling;
  for (Index t = 0; t < coloured.transitions.size(); ++t) {
    const ColouredTransition& transition = coloured.transitions[t];
    const auto weigh = [&](const std::vector<ColouredArc>& arcs, std::set<Index>& varying) {
      Terms weights;
      for (const ColouredArc& arc : arcs) {
        budget.tick(50);
        const BagSize size = size_of_arc(coloured, transition, arc, budget);
        if (size.least > 0) weights.push_back({arc.place, size.least});
        if (size.most != size.least) varying.insert(arc.place);
      }
      return weights;
    };
    net_.transitions[t].pre = weigh(transition.inputs, leaking);
    net_.transitions[t].post = weigh(transition.outputs, filling);
    net_.transitions[t].inhibitors = colourless_inhibitors(coloured, transition);
    enough_.push_back(enough_for(coloured, transition));
    is_exact_.push_back(is_same_formula(enough_.back(), net_.fireable(t)));
  }
  for (const Index place : leaking) net_.add_transition({}, {{place, 1}}, {});
  for (const Index place : filling) net_.add_transition({}, {}, {{place, 1}});
}

// The tokens of one colour lie between none and the total, so each term is replaced by its least value.
Formula Skeleton::widened(const Formula& atom) const {
  using Kind = colours::Observable::Kind;
  Terms totals;
  for (const auto& [index, weight] : atom.terms()) {
    const colours::Observable seen = colours::observable(*folded_.colouring, index);
    if (seen.kind == Kind::fireable) return weight < 0 ? net_.fireable(seen.node) : !enough_[seen.node];
    if (seen.kind == Kind::total || weight < 0) totals.push_back({seen.node, weight});
  }
  return Formula::at_most(std::move(totals), atom.bound());
}

// Widening alone would let a transition be both fireable and not. So the first few that the formula has both ways are
// taken case by case.
Formula Skeleton::by_cases(const Formula& formula, int splits) const {
  std::set<std::pair<Index, bool>> literals;
  Index mixed = kNone;
  for_each_atom(formula, [&](const Formula& atom) {
    const auto& [index, weight] = atom.terms().front();
    const colours::Observable seen = colours::observable(*folded_.colouring, index);
    if (seen.kind != colours::Observable::Kind::fireable || is_exact_[seen.node]) return;
    literals.emplace(index, weight < 0);
    if (literals.contains({index, weight > 0})) mixed = std::min(mixed, index);
  });
  if (mixed == kNone || splits == 0) return map_atoms(formula, [this](const Formula& atom) { return widened(atom); });
  const auto assuming = [&](bool fires) {
    const Formula rest = map_atoms(formula, [&](const Formula& atom) {
      const auto& [index, weight] = atom.terms().front();
      return index == mixed ? Formula::constant((weight < 0) == fires) : atom;
    });
    const Formula literal = Formula::at_least({{mixed, 1}}, 1);
    return widened(fires ? literal : !literal) && by_cases(rest, splits - 1);
  };
  return assuming(true) || assuming(false);
}

// Each disjunct is taken alone, so that the image of a union of goals is the union of their images.
Formula Skeleton::goal(const Formula& coloured_goal) const {
  constexpr int kMostSplits = 3;
  if (coloured_goal.kind() != Formula::Kind::any) return by_cases(coloured_goal, kMostSplits);
  std::vector<Formula> images;
  for (const Formula& part : coloured_goal.parts()) images.push_back(by_cases(part, kMostSplits));
  return Formula::any(std::move(images));
}

bool is_same_formula(const Formula& a, const Formula& b) {
  return a.kind() == b.kind() && a.terms() == b.terms() && a.bound() == b.bound() &&
         std::ranges::equal(a.parts(), b.parts(), is_same_formula);
}

}  // namespace vasco::checker
