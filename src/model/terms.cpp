#include "model/terms.hpp"

#include <algorithm>

namespace vasco {
namespace {

template <class Combine>
Terms merged(const Terms& a, const Terms& b, const Combine& combine) {
  Terms result;
  constexpr std::size_t kShort = 8;  // room to spare in such a list costs less than growing it
  result.reserve(a.size() + b.size() <= kShort ? a.size() + b.size() : std::max(a.size(), b.size()));
  const Integer zero;
  for (auto x = a.begin(), y = b.begin(); x != a.end() || y != b.end();) {
    const Index index = std::min(x == a.end() ? kNone : x->index, y == b.end() ? kNone : y->index);
    const Integer& left = x != a.end() && x->index == index ? (x++)->value : zero;
    const Integer& right = y != b.end() && y->index == index ? (y++)->value : zero;
    if (Integer value = combine(left, right); !value.is_zero()) result.push_back({index, std::move(value)});
  }
  return result;
}

}  // namespace

Terms normalised(Terms terms) {
  const auto is_misplaced = [](const Term& a, const Term& b) { return a.index >= b.index; };
  const auto is_zero = [](const Term& term) { return term.value.is_zero(); };
  if (std::ranges::adjacent_find(terms, is_misplaced) == terms.end() && std::ranges::none_of(terms, is_zero))
    return terms;
  const auto by_index = [](const Term& a, const Term& b) { return a.index < b.index; };
  if (!std::is_sorted(terms.begin(), terms.end(), by_index)) std::sort(terms.begin(), terms.end(), by_index);
  std::size_t kept = 0;
  for (Term& term : terms) {
    if (kept > 0 && terms[kept - 1].index == term.index) {
      terms[kept - 1].value += term.value;
    } else {
      std::swap(terms[kept++], term);
    }
  }
  terms.resize(kept);
  std::erase_if(terms, is_zero);
  return terms;
}

Integer dot(const Terms& terms, const Marking& values) {
  Integer sum;
  for (const auto& [index, value] : terms) sum += value * values[index];
  return sum;
}

Integer entry(const Terms& terms, Index index) {
  const auto found = std::partition_point(terms.begin(), terms.end(), [&](const Term& t) { return t.index < index; });
  return found != terms.end() && found->index == index ? found->value : Integer();
}

Terms scaled(Terms terms, const Integer& factor) {
  if (factor.is_zero()) return {};
  for (Term& term : terms) term.value *= factor;
  return terms;
}

Terms combined(const Terms& a, const Terms& b, const Integer& factor) {
  if (factor == -1) return merged(a, b, std::minus());
  return merged(a, b, [&](const Integer& x, const Integer& y) { return x + factor * y; });
}

Terms maximum(const Terms& a, const Terms& b) {
  return merged(a, b, [](const Integer& x, const Integer& y) { return std::max(std::max(x, y), Integer()); });
}

Terms gathered(Terms terms, const std::vector<Index>& indices) {
  for (Term& term : terms) {
    if (std::ranges::binary_search(indices, term.index)) term.index = indices[0];
  }
  return normalised(std::move(terms));
}

void add_to(Marking& marking, const Terms& terms, const Integer& factor) {
  for (const auto& [index, value] : terms) marking[index] += factor * value;
}

bool covers(const Marking& marking, const Terms& least) {
  return std::all_of(least.begin(), least.end(), [&](const Term& term) { return marking[term.index] >= term.value; });
}

Terms sparse(const Marking& marking) {
  Terms terms;
  for (Index i = 0; i < marking.size(); ++i) {
    if (!marking[i].is_zero()) terms.push_back({i, marking[i]});
  }
  return terms;
}

Inequality tightened(Inequality inequality) {
  Integer divisor;
  for (const Term& term : inequality.terms) {
    divisor = gcd(divisor, term.value);
    if (divisor == 1) return inequality;
  }
  if (divisor.is_zero()) return inequality;
  for (Term& term : inequality.terms) term.value /= divisor;
  inequality.bound /= divisor;
  return inequality;
}

Inequality substituted(const Formula& atom, const std::vector<Affine>& forms) {
  Inequality result{{}, atom.bound()};
  for (const auto& [index, factor] : atom.terms()) {
    for (const Term& term : forms[index].terms) result.terms.push_back({term.index, factor * term.value});
    result.bound -= factor * forms[index].constant;
  }
  result.terms = normalised(std::move(result.terms));
  return result;
}

std::size_t TermsHash::operator()(const Terms& terms) const {
  std::size_t hash = 1;
  for (const auto& [index, value] : terms) hash = hash_step(hash, (value.hash() << 24U) + index);
  return hash;
}

std::size_t MarkingHash::operator()(const Marking& marking) const {
  std::size_t hash = 1;
  for (const Integer& value : marking) hash = hash_step(hash, value.hash());
  return hash;
}

Formula renamed(const Formula& formula, const std::vector<Index>& image) {
  return map_atoms(formula, [&](const Formula& atom) {
    Terms terms = atom.terms();
    for (Term& term : terms) term.index = image[term.index];
    return Formula::at_most(std::move(terms), atom.bound());
  });
}

std::vector<Subformula> Subformula::parts() const {
  std::vector<Subformula> result;
  Index next = position + 1;
  for (const Formula& part : formula.parts()) {
    result.push_back({part, next});
    next += count(part);
  }
  return result;
}

std::vector<Subformula> Subformula::conjuncts() const {
  return formula.kind() == Formula::Kind::all ? parts() : std::vector<Subformula>{*this};
}

}  // namespace vasco
