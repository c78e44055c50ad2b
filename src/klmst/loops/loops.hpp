// Ways to find runs whose loops are nested and long, at a cost that grows with the digits of the counts.
// Each may miss a run, and none returns a wrong one.
#pragma once

#include <optional>

#include "klmst/graph.hpp"
#include "klmst/schedule.hpp"

namespace vasco::klmst {

/// Orders the counts greedily on a Trail, in at most `most_strides` steps. Attempt 0 is the likeliest to succeed,
/// and later ones vary at random.
std::optional<Steps> nest_loops(const Errand& errand, std::size_t attempt, std::size_t most_strides, Random& random,
                                Budget& budget);

/// Orders the counts of two loops that feed each other, by Euclid's algorithm.
std::optional<Steps> interleave(const Errand& errand, Budget& budget);

/// Walks from a source with no counts to follow, learns loops on the way, and solves for how often to take them.
/// It makes at most `most_strides` steps.
std::optional<Witness> learn_loops(const Machine& machine, const Formula& goal, std::size_t attempt,
                                   std::size_t most_strides, Random& random, Budget& budget);

}  // namespace vasco::klmst
