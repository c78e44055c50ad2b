#include "klmst/bounds.hpp"

namespace vasco::klmst {
namespace {

Inequality sum_at_least(const std::vector<Index>& variables, const Integer& value) {
  Terms terms;
  for (const Index variable : variables) terms.push_back({variable, -1});
  return {normalised(std::move(terms)), -value};
}

std::optional<linear::Refutation> refutation_in(linear::Outcome outcome) {
  return outcome.refuted() ? std::optional(std::move(outcome.refutation)) : std::nullopt;
}

}  // namespace

linear::Outcome SystemBounds::probe(Inequality inequality) {
  return program_.solve_with(std::move(inequality), budget_, {.integral = false});
}

std::optional<linear::Refutation> SystemBounds::refute_at_least(const std::vector<Index>& variables,
                                                                const Integer& value) {
  return refutation_in(probe(sum_at_least(variables, value)));
}

std::optional<linear::Refutation> SystemBounds::refute_at_most(Index variable, const Integer& value) {
  return refutation_in(probe({{{variable, 1}}, value}));
}

std::optional<SystemBounds::Bound> SystemBounds::least_bound(const std::vector<Index>& variables, const Integer& most) {
  std::optional<Bound> best;
  Integer limit = most;
  for (Integer low; !best || low < best->limit; limit = low + (best->limit - low) / 2) {
    if (std::optional<linear::Refutation> beyond = refute_at_least(variables, limit + 1)) {
      best = {limit, std::move(*beyond)};
    } else if (best) {
      low = limit + 1;
    } else {
      break;
    }
  }
  return best;
}

std::optional<linear::Refutation> SystemBounds::keep_zeros(std::vector<Index>& variables) {
  while (!variables.empty()) {
    linear::Outcome outcome = probe(sum_at_least(variables, 1));
    if (outcome.refuted()) return std::move(outcome.refutation);
    std::erase_if(variables, [&](Index variable) { return outcome.point.numerators[variable] > 0; });
  }
  return std::nullopt;
}

}  // namespace vasco::klmst
