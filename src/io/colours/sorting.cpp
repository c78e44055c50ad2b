#include "io/colours/sorting.hpp"

#include <algorithm>

namespace vasco::io {

using colours::Expression;
using Op = Expression::Op;

Expression applied(Op op, Expression first) {
  Expression term{.op = op};
  term.parts.push_back(std::move(first));
  return term;
}

Expression applied(Op op, Expression first, Expression second) {
  Expression term = applied(op, std::move(first));
  term.parts.push_back(std::move(second));
  return term;
}

Expression Sorting::in_sort(Expression term, Index sort) const {
  term.sort = sort;
  term.colours = declarations_.sort(sort).size;
  return term;
}

Expression Sorting::tuple(std::vector<Expression> parts) const {
  Expression result{.op = Op::tuple};
  for (Expression& part : parts) {
    budget_.tick(part.parts.size());
    if (part.op == Op::tuple || part.op == Op::cross) {
      for (Expression& inner : part.parts) result.parts.push_back(std::move(inner));
    } else {
      result.parts.push_back(std::move(part));
    }
  }
  if (std::ranges::none_of(result.parts, &Expression::is_bag)) return result;
  if (result.parts.size() == 1) return std::move(result.parts[0]);
  result.op = Op::cross;
  return result;
}

Expression Sorting::all(const colours::Domain& domain) const {
  std::vector<Expression> parts;
  for (const Index sort : domain) parts.push_back(in_sort({.op = Op::all}, sort));
  return tuple(std::move(parts));
}

Expression Sorting::as_value(Expression term) const {
  if (term.op == Op::tuple && term.parts.size() == 1) return std::move(term.parts[0]);
  if (term.is_bag()) fail("<" + element_.name + "> takes single values, not tuples or multisets");
  return term;
}

Expression Sorting::as_number(Expression term) const {
  term = as_value(std::move(term));
  if (is_number(term)) return term;
  const colours::Sort& sort = declarations_.sort(term.sort);
  if (!sort.is_range()) fail("expected a number, found " + describe(term.sort));
  return term.op == Op::constant ? number(term.value + sort.first)
                                 : applied(Op::plus, std::move(term), number(sort.first));
}

Expression Sorting::as_truth(Expression term) const {
  term = as_value(std::move(term));
  if (term.sort != Declarations::kBool) fail("expected a condition, found " + describe(term.sort));
  return term;
}

Expression Sorting::as_bag(Expression term) const {
  return term.is_bag() ? std::move(term) : applied(Op::tuple, std::move(term));
}

std::string Sorting::describe(Index sort) const {
  if (sort == kNone) return "a number";
  const std::string& name = declarations_.sort(sort).name;
  return name.empty() ? "a colour of an unnamed sort" : "a colour of " + cite(name);
}

colours::Domain Sorting::domain_of(const Expression& term) const {
  budget_.tick();
  if (!term.is_bag() || term.op == Op::all) return {term.sort};
  if (term.op == Op::scaled) return domain_of(term.parts[1]);
  if (term.op == Op::sum || term.op == Op::difference) return domain_of(term.parts[0]);
  colours::Domain domain;
  for (const Expression& part : term.parts) {
    for (const Index sort : domain_of(part)) domain.push_back(sort);
  }
  return domain;
}

bool Sorting::convert(Expression& term, Index sort) const {
  if (term.sort == sort) return true;
  if (term.op != Op::constant || sort == kNone) return false;
  const colours::Sort& wanted = declarations_.sort(sort);
  Integer position = -1;
  if (is_number(term) || declarations_.sort(term.sort).is_range()) {
    if (wanted.is_range()) position = as_number(term).value - wanted.first;
  } else if (!wanted.is_range()) {
    budget_.tick(wanted.size);
    const std::string& id = declarations_.sort(term.sort).ids[static_cast<Index>(term.value.small())];
    position = std::ranges::find(wanted.ids, id) - wanted.ids.begin();
  }
  if (position < 0 || position >= wanted.size) return false;
  term = in_sort(number(position), sort);
  return true;
}

Expression Sorting::fitted_value(Expression term, Index sort) const {
  if (convert(term, sort)) return term;
  const Declarations::Partition* partition = declarations_.partition(term.sort);
  if (term.op != Op::constant || partition == nullptr || partition->base != sort) {
    fail("expected " + describe(sort) + ", found " + describe(term.sort));
  }
  Expression members{.op = Op::sum};
  for (const Index member : partition->members[static_cast<Index>(term.value.small())]) {
    budget_.tick(20);
    members.parts.push_back(applied(Op::tuple, in_sort(number(member), sort)));
  }
  members.colours = declarations_.sort(sort).size;
  return members;
}

Expression Sorting::fitted_tuple(Expression term, std::span<const Index> domain) const {
  for (Expression& part : term.parts) {
    const std::size_t width = domain_of(part).size();
    part = part.is_bag() ? fitted(std::move(part), domain.first(width)) : fitted_value(std::move(part), domain[0]);
    domain = domain.subspan(width);
  }
  if (std::ranges::none_of(term.parts, &Expression::is_bag)) return term;
  term.op = Op::cross;
  for (Expression& part : term.parts) {
    const colours::Colour colours = part.colours;
    part = as_bag(std::move(part));
    part.colours = colours;
  }
  return term;
}

Expression Sorting::fitted(Expression term, std::span<const Index> domain) const {
  if (is_number(term) && domain.empty()) term = applied(Op::scaled, std::move(term), tuple({}));
  term = as_bag(std::move(term));
  if (const std::size_t width = domain_of(term).size(); width != domain.size()) {
    fail("expected colours of " + std::to_string(domain.size()) + " components, found " + std::to_string(width));
  }
  if (std::ranges::find(domain, kNone) != domain.end())
    fail("a multiset of numbers is not supported: its sort is not finite");
  const colours::Colour colours = declarations_.colours_of({domain.begin(), domain.end()}, element_);
  if (term.op == Op::tuple || term.op == Op::cross) {
    term = fitted_tuple(std::move(term), domain);
  } else if (term.op == Op::all) {
    if (term.sort != domain[0]) fail("expected " + describe(domain[0]) + ", found " + describe(term.sort));
  } else {
    for (std::size_t i = term.op == Op::scaled ? 1 : 0; i < term.parts.size(); ++i) {
      term.parts[i] = fitted(std::move(term.parts[i]), domain);
    }
  }
  term.colours = colours;
  return term;
}

Expression Sorting::set_of(Expression term, Index partition) const {
  const Declarations::Partition* sets = declarations_.partition(partition);
  if (sets == nullptr) fail("expected a partition");
  if (!sets->set_of) fail("the partition does not have each colour in exactly one set");
  if (!convert(term, sets->base)) fail("expected " + describe(sets->base) + ", found " + describe(term.sort));
  Expression found = in_sort(applied(Op::lookup, std::move(term)), partition);
  found.table = sets->set_of;
  return found;
}

void Sorting::align(Expression& a, Expression& b) const {
  if (convert(b, a.sort) || convert(a, b.sort)) return;
  const auto is_set_over = [&](const Expression& set, const Expression& member) {
    const Declarations::Partition* partition = declarations_.partition(set.sort);
    return partition != nullptr && partition->base == member.sort;
  };
  const auto is_numeric = [&](const Expression& term) {
    return is_number(term) || declarations_.sort(term.sort).is_range();
  };
  if (is_set_over(b, a)) {
    a = set_of(std::move(a), b.sort);
  } else if (is_set_over(a, b)) {
    b = set_of(std::move(b), a.sort);
  } else if (is_numeric(a) && is_numeric(b)) {
    a = as_number(std::move(a));
    b = as_number(std::move(b));
  } else {
    fail("<" + element_.name + "> compares " + describe(a.sort) + " with " + describe(b.sort));
  }
}

}  // namespace vasco::io
