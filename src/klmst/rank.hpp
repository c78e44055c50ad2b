// The ranking function of section 8.3.
#pragma once

#include "klmst/graph.hpp"
#include "vasco/wqo/ordinal.hpp"

namespace vasco::klmst {

/// The natural sum of ω^β over the marked witness graphs of a sequence. For a family, the largest such sum.
wqo::Ordinal rank(const Machine& machine, const Graph& graph);

}  // namespace vasco::klmst
