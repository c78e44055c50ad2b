#include "engines/sat/linear_facts.hpp"

#include <unordered_set>

#include "engines/flows.hpp"

namespace vasco::engines::sat {
namespace {

// A process takes a clause for each pair of its places. Past so many in all, the others are only caps.
constexpr std::size_t kMostPairs = 300'000;

}  // namespace

LinearFacts::LinearFacts(const System& system, const checker::CubeSpace& space, Budget& budget)
    : floors(2 * std::size_t{space.counters()}) {
  std::unordered_set<Terms, TermsHash> known;
  const auto add = [&](Cap cap) {
    if (!known.insert(cap.weights).second) return;
    cap.sum = space.kept(cap.weights, budget);
    caps.push_back(std::move(cap));
  };
  const auto add_constant = [&](const Terms& weights) {
    for (const int sign : {1, -1}) add({.weights = scaled(weights, sign)});
  };
  for (Index p = 0; p < space.places; ++p) floors[checker::side_of(p, 1)] = 0;
  std::size_t pairs = 0;
  for (Process& process : processes_of(system, budget)) {
    Terms tokens;
    for (const Index p : process.places) {
      tokens.push_back({p, 1});
      floors[checker::side_of(p, -1)] = -1;
    }
    const std::size_t more = tokens.size() * (tokens.size() - 1) / 2;
    const bool fits = pairs + more <= kMostPairs;
    add({.weights = tokens, .is_in_use = true, .is_in_clauses = fits});
    if (process.keeps_its_token) add({.weights = scaled(tokens, -1), .is_in_use = fits, .is_in_clauses = fits});
    if (!fits) continue;
    pairs += more;
    processes.push_back(std::move(process));
  }
  for (const Terms& flow : flows_of(system, budget).value_or(std::vector<Terms>())) add_constant(flow);
  for (Index i = 0; i < space.sums.size(); ++i) add_constant(combined(space.sums[i], {{space.places + i, -1}}));
}

}  // namespace vasco::engines::sat
