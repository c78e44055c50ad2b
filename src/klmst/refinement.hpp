// Perfectness (definition 7.2), and the steps of section 8.2 for a sequence that lacks it.
#pragma once

#include "klmst/step.hpp"
#include "klmst/unfolding.hpp"
#include "klmst/witness.hpp"

namespace vasco::klmst {

/// A disjunction among what the graph's goal asks, if there is one.
const Subformula* open_disjunction(const Graph& graph);
/// One graph for each of its parts.
std::vector<Graph> split_goal(const Graph& graph, const Subformula& disjunction, Budget& budget);

/// `outcome` is that of the characteristic system, and is not a refutation.
/// Where several conditions fail, the step with the smallest result is taken.
Expansion refine(const SequenceView& sequence, const Settings& settings, const linear::Outcome& outcome,
                 std::size_t effort, Budget& budget);

}  // namespace vasco::klmst
