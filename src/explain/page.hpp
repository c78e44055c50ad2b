// The parts of the explanation page. The scripts in page/ say how each is shown.
#pragma once

#include <string_view>

#include "model/json.hpp"
#include "vasco/explain.hpp"

namespace vasco::page {

/// The page, with `/*DATA*/` where its data goes.
std::string_view skeleton();

/// Steps as numbers of transitions, and `[repeat, steps]`.
Json steps_data(const Steps& steps);
Json witness_data(const Witness& witness);
/// Marks the transitions that the page has to name.
void mark_used(const Steps& steps, std::vector<bool>& used);
void mark_used(const Net& net, const Analysis& analysis, std::vector<bool>& used);
/// Whether the finding's runs and nodes can be shown on that net. If not, the page has them as text.
bool can_be_drawn(const Finding& finding, const Net& net);
/// The findings, and their drawing.
Json report_data(const Net& net, const Analysis& analysis, const ExplainOptions& options, const Budget& budget);
Json drawing_data(const Net& net, const Analysis& analysis, const ExplainOptions& options, const Budget& budget);
/// Adds `tree` and `ideals` to the data.
void add_decomposition(Json& data, const Net& net, const Formula& goal, const ExplainOptions& options, Budget& budget);

}  // namespace vasco::page
