// Runs of any net: with inhibitor and reset arcs, or coloured and folded.
//
// A word acts on each counter alone: it admits an interval of values, and either adds a number or leaves a fixed one.
// Words of that form compose and repeat into that form, so a witness costs its compressed size here too.
#pragma once

#include <optional>
#include <vector>

#include "model/colours/expression.hpp"
#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco {

/// Whether the witness is a run from a source that ends in the goal.
bool ends_in(const Net& net, const Witness& witness, const Formula& goal, Budget& budget);
bool ends_in(const Net& net, const Witness& witness, const Formula& goal);

/// The value of each sum at the end of the witness, or nothing if it is no run from a source.
std::optional<Marking> values_after(const Net& net, const Witness& witness, const std::vector<Terms>& sums,
                                    Budget& budget);

/// The tokens in each place of a folded net at the end of the witness, or nothing if it is no run.
std::optional<std::vector<colours::Bag>> colours_after(const Net& net, const Witness& witness);

enum class Pumping : std::uint8_t { fails, fires, raises };

/// Fires the witness with each step at the positions `loops` repeated as often as one likes. A loop may take only from
/// counters that earlier loops have made as large as one likes, and no such counter may be tested (after Karp and
/// Miller, 1969). It `raises` the sum, whose weights are positive, if one of those counters is left in it at the end.
Pumping pump(const Net& net, const Witness& witness, const std::vector<Index>& loops, const Terms& sum, Budget& budget);

}  // namespace vasco
