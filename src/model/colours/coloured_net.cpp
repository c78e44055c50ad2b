#include "model/colours/coloured_net.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace vasco::colours {
namespace {

std::string bracketed(const std::vector<std::string>& parts) {
  return parts.empty() ? std::string() : '[' + joined(parts, ",") + ']';
}

// Removes the last digit of a number, and returns it.
Index pop_digit(Integer& number, Index base) {
  const Integer rest = number / base;
  const auto digit = static_cast<Index>((number - rest * base).small());
  number = rest;
  return digit;
}

}  // namespace

Integer ColouredNet::number_of(Index transition, const std::vector<Index>& binding) const {
  Integer number;
  for (const Index variable : transitions[transition].variables) {
    number = number * values_of(variable) + binding[variable];
  }
  return number;
}

bool ColouredNet::bind(Index transition, Integer number, std::vector<Index>& binding) const {
  const std::vector<Index>& own = transitions[transition].variables;
  for (std::size_t i = own.size(); i-- > 0;) binding[own[i]] = pop_digit(number, values_of(own[i]));
  return number.is_zero();
}

std::string ColouredNet::colour_suffix(Index place, Colour colour) const {
  const Domain& domain = places[place].domain;
  std::vector<std::string> parts(domain.size());
  for (std::size_t i = domain.size(); i-- > 0;) {
    const Sort& sort = sorts[domain[i]];
    parts[i] = sort.name_of(static_cast<Index>(colour % sort.size));
    colour /= sort.size;
  }
  return bracketed(parts);
}

std::string ColouredNet::binding_suffix(Index transition, Integer number) const {
  const std::vector<Index>& own = transitions[transition].variables;
  std::vector<std::string> parts(own.size());
  for (std::size_t i = own.size(); i-- > 0;) {
    const auto& [name, sort] = variables[own[i]];
    parts[i] = name + '=' + sorts[sort].name_of(pop_digit(number, sorts[sort].size));
  }
  return bracketed(parts);
}

bool guard_holds(const ColouredTransition& transition, Evaluator& evaluator) {
  return std::ranges::all_of(transition.guard, [&](const Expression& term) { return evaluator.holds(term); });
}

}  // namespace vasco::colours
