#include "klmst/meet.hpp"

#include <algorithm>
#include <stdexcept>

#include "check/meeting.hpp"
#include "klmst/witness.hpp"

namespace vasco::klmst {
namespace {

// Choices are better for few paths, and they halve a graph whose lists would be too long.
constexpr double kFewestPaths = 256;
constexpr double kMostListedValues = 2'500'000;

// The cut that lists the fewest markings if no two paths lead to the same one. Nothing if it is not worth it.
std::optional<Index> best_cut(const Graph& graph, const Components& components, std::size_t counters) {
  const std::vector<MarkedWitnessGraph>& parts = components.parts;
  std::vector<double> before(parts.size());
  std::vector<double> after(parts.size());
  before.front() = after.back() = 1;
  for (std::size_t j = 0, back = parts.size() - 1; j < parts.size(); ++j, --back) {
    for (const Index e : parts[j].entries) before[j] += before[components.of[graph.edges[e].from]];
    for (const Index e : parts[back].exits) after[back] += after[components.of[graph.edges[e].to]];
  }
  if (before.back() < kFewestPaths) return std::nullopt;
  for (std::size_t j = parts.size() - 1; j-- > 0;) after[j] += after[j + 1];
  std::optional<Index> best;
  double least = kMostListedValues / static_cast<double>(counters + 1);
  double ahead = 0;
  for (Index cut = 1; cut < parts.size(); ++cut) {
    ahead += before[cut - 1] * static_cast<double>(parts[cut - 1].exits.size());
    if (ahead + after[cut] >= least) continue;
    least = ahead + after[cut];
    best = cut;
  }
  return best;
}

// The edges from the place to the start, or to the end, through listed markings.
std::vector<Index> way_out(const checker::Meeting& meeting, const checker::Paths& paths, checker::Meeting::Place at,
                           bool to_end, Budget& budget) {
  std::vector<Index> way;
  while (at.node != (to_end ? kEnd : kStart)) {
    budget.tick(20 * paths.edges.size());
    const auto leads_on = [&](const checker::Paths::Edge& edge) {
      if ((to_end ? edge.from : edge.to) != at.node) return false;
      const Index node = to_end ? edge.to : edge.from;
      std::optional<Marking> next = meeting.cross(edge, at.values, to_end);
      if (!next || !std::ranges::binary_search(meeting.lists(!to_end)[node], *next)) return false;
      at = {node, std::move(*next)};
      return true;
    };
    const auto found = std::ranges::find_if(paths.edges, leads_on);
    if (found == paths.edges.end()) throw std::logic_error("a listed marking leads nowhere");
    way.push_back(static_cast<Index>(found - paths.edges.begin()));
  }
  return way;
}

}  // namespace

std::optional<Expansion> meet_in_the_middle(const Machine& machine, const Graph& graph, const Components& components,
                                            Budget& budget) {
  const auto fits = [&](const Edge& edge) {
    return components.is_bridge(edge) && ((edge.from != kStart && edge.to != kEnd) || machine.is_exact(*edge.box));
  };
  budget.tick(20 * graph.edges.size());
  const std::optional<Index> cut =
      std::ranges::all_of(graph.edges, fits) ? best_cut(graph, components, machine.counters.size()) : std::nullopt;
  if (!cut) return std::nullopt;
  checker::Paths paths{graph.nodes};
  for (const Edge& edge : graph.edges)
    paths.edges.push_back({edge.from, edge.to, &machine.effect(edge.action), edge.box});
  const checker::Meeting meeting(paths, machine.counters, *cut, budget);
  const checker::Meeting::Place middle = meeting.place();
  if (middle.node == kNone) return Expansion{{Finding::Kind::no_meeting}, {}, {}, {Json::list({"meet", *cut})}};
  std::vector<Index> path = way_out(meeting, paths, middle, false, budget);
  std::ranges::reverse(path);
  std::ranges::copy(way_out(meeting, paths, middle, true, budget), std::back_inserter(path));
  return Expansion{{Finding::Kind::run}, {}, run_along(machine, graph, path)};
}

}  // namespace vasco::klmst
