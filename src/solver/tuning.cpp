#include "solver/tuning.hpp"

#include <algorithm>
#include <array>

#include "engines/flows.hpp"
#include "engines/leap.hpp"
#include "engines/plans/plans.hpp"
#include "engines/sat/sat.hpp"
#include "vasco/reach.hpp"

namespace vasco::solver {
namespace {

using enum EngineRow::Goals;
using enum EngineRow::On;

// clang-format off
constexpr std::array kEngineTable = {
    EngineRow{.name = "equation", .engine = engines::solve_state_equation, .goals = each, .on = small_as_given,
              .large = {.weight = 1.5, .delay_ms = 0}, .small = {.weight = 0.5, .delay_ms = 0}},
    EngineRow{.name = "equation", .engine = engines::sweep_state_equation, .goals = many, .on = given,
              .large = {.weight = 0.6, .delay_ms = 0.2}, .small = {.weight = 0.6, .delay_ms = 0.2}},
    EngineRow{.name = "flows", .engine = engines::exclude_by_flows, .goals = all, .on = given,
              .large = {.weight = 0.6, .delay_ms = 0.2}, .lone_delay_ms = 8},
    EngineRow{.name = "walk", .engine = engines::walk, .goals = all, .on = given,
              .large = {.weight = 0.3, .delay_ms = 0}, .small = {.weight = 0.1, .delay_ms = 0}},
    EngineRow{.name = "equation", .engine = engines::sweep_state_equation, .goals = several, .on = reduced,
              .large = {.weight = 0.4, .delay_ms = 2}},
    EngineRow{.name = "walk", .engine = engines::walk, .goals = several, .on = reduced,
              .large = {.weight = 0.3, .delay_ms = 1}},
    EngineRow{.name = "walk", .engine = engines::walk, .goals = each, .on = reduced,
              .large = {.weight = 0.5, .delay_ms = 1}, .small = {.weight = 0.2, .delay_ms = 0}},
    EngineRow{.name = "search", .engine = engines::search_best_first, .goals = each, .on = reduced,
              .large = {.weight = 0.7, .delay_ms = 1.5}, .small = {.weight = 0.5, .delay_ms = 0}},
    EngineRow{.name = "plans", .engine = engines::search_by_plans, .goals = each, .on = reduced,
              .large = {.weight = 0.8, .delay_ms = 1}},
    EngineRow{.name = "directed", .engine = engines::search_directed, .goals = each, .on = reduced,
              .large = {.weight = 0.6, .delay_ms = 4}, .small = {.weight = 0.2, .delay_ms = 2}},
    EngineRow{.name = "backward", .engine = engines::search_backward, .goals = each, .on = reduced,
              .large = {.weight = 0.3, .delay_ms = 2}, .small = {.weight = 0.2, .delay_ms = 1}},
    EngineRow{.name = "diagram", .engine = engines::saturate, .goals = all, .on = reduced,
              .large = {.weight = 1.0, .delay_ms = 3}, .small = {.weight = 0.3, .delay_ms = 0}},
    EngineRow{.name = "exhaust", .engine = engines::exhaust, .goals = all, .on = reduced,
              .large = {.weight = 0.3, .delay_ms = 3}, .small = {.weight = 0.1, .delay_ms = 1}},
    EngineRow{.name = "threshold", .engine = engines::abstract_by_thresholds, .goals = each, .on = reduced,
              .large = {.weight = 0.4, .delay_ms = 40}, .small = {.weight = 0.4, .delay_ms = 3}},
    EngineRow{.name = "pdr", .engine = engines::search_by_induction, .goals = each, .on = reduced,
              .large = {.weight = 1.0, .delay_ms = 6}},
    EngineRow{.name = "bmc", .engine = engines::search_by_unrolling, .goals = each, .on = reduced,
              .large = {.weight = 0.5, .delay_ms = 12}},
    EngineRow{.name = "leap", .engine = engines::leap, .goals = each, .on = given,
              .large = {.weight = 0.25, .delay_ms = 20}, .small = {.weight = 0, .delay_ms = 0}},
    EngineRow{.name = "klmst", .engine = engines::decompose, .goals = each, .on = small_as_given,
              .large = {.weight = 0.1, .delay_ms = 30}, .small = {.weight = 3.0, .delay_ms = 0}},
};
// clang-format on

}  // namespace

std::span<const EngineRow> engine_table() { return kEngineTable; }

}  // namespace vasco::solver

std::vector<std::string> vasco::engine_names() {
  std::vector<std::string> names{"auto", "klmst", "reduce"};
  for (const solver::EngineRow& row : solver::engine_table()) {
    if (std::ranges::find(names, row.name) == names.end()) names.emplace_back(row.name);
  }
  return names;
}
