// The parts of the explanation page. The scripts in page/ say how each is shown.
#pragma once

#include <string_view>

#include "model/json.hpp"
#include "vasco/explain.hpp"

namespace vasco::page {

/// The page, with `/*DATA*/` where its data goes.
std::string_view skeleton();

/// Steps as numbers of transitions, and `[repeat, steps]`.
Json witness_data(const Witness& witness);
/// Adds `tree` and `ideals` to the data.
void add_decomposition(Json& data, const Net& net, const Formula& goal, const ExplainOptions& options, Budget& budget);

}  // namespace vasco::page
