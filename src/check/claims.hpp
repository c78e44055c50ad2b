// The claims of a certificate, for each kind of question. A claim that is not proved throws InputError.
#pragma once

#include <optional>

#include "check/rules.hpp"
#include "vasco/check.hpp"

namespace vasco::checker {

/// The command that wrote an opened certificate: `reach`, `bounds` or `analyse`.
std::string question_of(const Json& root);
/// `vasco::check` on an opened certificate. One of `analyse` must speak of `properties`, if any are given.
CheckReport check_certificate(const Problem& problem, const Json& root, const std::vector<std::string>& properties,
                              Budget& budget);

/// The truth of the combination, if what is known of its goals decides it.
std::optional<bool> truth_of(const Combination& combination, const std::vector<std::optional<bool>>& reachable);

/// The problem's sums, or each counter if it has none.
std::vector<BoundQuery> sums_of(const Problem& problem);
/// For each finite bound that the certificate claims, the goal that its proof has to refute.
std::vector<Query> excesses_of(const Problem& problem, const Json& root);

/// Shows that a sum has no bound. The steps at the positions `loops` can each be repeated without end.
struct Pump {
  Steps steps;
  std::vector<Index> loops;
};
void check_pump(const System& system, const Terms& sum, const Pump& pump, Budget& budget);

}  // namespace vasco::checker
