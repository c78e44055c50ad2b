#include "model/box.hpp"

#include <algorithm>

namespace vasco {

Range range_of(const Box& box, Index counter) {
  const auto found = std::partition_point(box.begin(), box.end(), [&](const Range& r) { return r.counter < counter; });
  return found != box.end() && found->counter == counter ? *found : Range{counter, 0, {}};
}

Box box_above(const Terms& least) {
  Box box;
  for (const auto& [counter, low] : least) box.push_back({counter, low, {}});
  return box;
}

Box box_of(const OmegaVector& values) {
  Box box;
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i].is_finite()) box.push_back({i, values[i].value(), values[i]});
  }
  return box;
}

OmegaVector points_of(const Box& box, Index counters) {
  OmegaVector values(counters);
  for (const Range& range : box) {
    if (range.is_point()) values[range.counter] = range.high;
  }
  return values;
}

std::optional<Box> intersection(const Box& a, const Box& b) {
  Box result;
  result.reserve(std::max(a.size(), b.size()));
  for (auto x = a.begin(), y = b.begin(); x != a.end() || y != b.end();) {
    if (y == b.end() || (x != a.end() && x->counter < y->counter)) {
      result.push_back(*x++);
    } else if (x == a.end() || y->counter < x->counter) {
      result.push_back(*y++);
    } else {
      result.push_back({x->counter, std::max(x->low, y->low), std::min(x->high, y->high)});
      ++x, ++y;
    }
    if (result.back().high < result.back().low) return std::nullopt;
  }
  return result;
}

Box shifted(const Box& box, const Terms& effect, int sign) {
  Box result;
  result.reserve(std::max(box.size(), effect.size()));
  auto next = box.begin();
  for (const auto& [counter, change] : effect) {
    while (next != box.end() && next->counter < counter) result.push_back(*next++);
    Range range = next != box.end() && next->counter == counter ? *next++ : Range{counter, 0, {}};
    range.low += change * sign;
    range.high += change * sign;
    if (range.low > 0 || range.high.is_finite()) result.push_back(std::move(range));
  }
  result.insert(result.end(), next, box.end());
  return result;
}

std::optional<Box> box_where(const Formula& atom) {
  const auto& [counter, factor] = atom.terms().front();
  if (factor < 0) return atom.bound() < 0 ? Box{{counter, -atom.bound(), {}}} : Box{};
  if (atom.bound() < 0) return std::nullopt;
  return Box{{counter, 0, atom.bound()}};
}

std::optional<Box> box_around(const std::vector<Subformula>& conjuncts) {
  Box ranges;
  for (const Subformula& part : conjuncts) {
    if (part.formula.terms().size() != 1) continue;
    const std::optional<Box> box = box_where(part.formula);
    if (!box) return std::nullopt;
    ranges.insert(ranges.end(), box->begin(), box->end());
  }
  std::ranges::sort(ranges, {}, &Range::counter);
  Box result;
  for (const Range& range : ranges) {
    if (result.empty() || result.back().counter != range.counter) result.push_back(range);
    Range& last = result.back();
    last = {range.counter, std::max(last.low, range.low), std::min(last.high, range.high)};
    if (last.high < last.low) return std::nullopt;
  }
  return result;
}

bool may_hold(const Formula& formula, const Box& box) {
  const auto part_may_hold = [&](const Formula& part) { return may_hold(part, box); };
  const std::vector<Formula>& parts = formula.parts();
  if (formula.kind() == Formula::Kind::all) return std::all_of(parts.begin(), parts.end(), part_may_hold);
  if (formula.kind() == Formula::Kind::any) return std::any_of(parts.begin(), parts.end(), part_may_hold);
  Integer least;
  for (const auto& [counter, factor] : formula.terms()) {
    const Range range = range_of(box, counter);
    if (factor < 0 && range.high.is_omega()) return true;
    least += factor * (factor > 0 ? range.low : range.high.value());
  }
  return least <= formula.bound();
}

namespace {

std::vector<Index> emptied_by(const Formula& formula) {
  if (formula.kind() == Formula::Kind::any) return emptied_places(formula.parts());
  std::vector<Index> places;
  if (formula.is_atom() && formula.bound() <= 0 &&
      std::ranges::all_of(formula.terms(), [](const Term& term) { return term.value > 0; })) {
    for (const Term& term : formula.terms()) places.push_back(term.index);
  }
  for (const Formula& part : formula.parts()) std::ranges::copy(emptied_by(part), std::back_inserter(places));
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

}  // namespace

std::vector<Index> emptied_places(const std::vector<Formula>& formulas) {
  std::optional<std::vector<Index>> common;
  for (const Formula& formula : formulas) {
    if (formula.is_false()) continue;
    std::vector<Index> own = emptied_by(formula);
    if (common) std::erase_if(own, [&](Index p) { return !std::ranges::binary_search(*common, p); });
    if (own.empty()) return {};
    common = std::move(own);
  }
  return common.value_or(std::vector<Index>());
}

Formula simplified(const Formula& formula, const Box& box) {
  return map_atoms(formula, [&](const Formula& atom) {
    if (!may_hold(atom, box)) return Formula::constant(false);
    if (!may_hold(!atom, box)) return Formula::constant(true);
    Inequality rest{{}, atom.bound()};
    for (const Term& term : atom.terms()) {
      const Range range = range_of(box, term.index);
      if (range.is_point()) rest.bound -= term.value * range.low;
      if (!range.is_point()) rest.terms.push_back(term);
    }
    return rest.terms.size() == atom.terms().size() ? atom : Formula::at_most(std::move(rest.terms), rest.bound);
  });
}

}  // namespace vasco
