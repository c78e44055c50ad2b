#include "questions/states/graph.hpp"

#include <algorithm>

#include "model/text.hpp"
#include "questions/states/firing.hpp"

namespace vasco::census {
namespace {

std::optional<std::vector<cover::Node>> coverability_graph(const Net& net, std::size_t most_nodes, Budget& budget) {
  cover::Vass vass{System(net).actions, std::vector<std::vector<cover::Vass::Move>>(1)};
  for (Index t = 0; t < net.transitions.size(); ++t) vass.moves[0].push_back({.to = 0, .action = t});
  OmegaVector source;
  for (const Place& place : net.places) source.push_back(place.at_least ? OmegaNumber::omega() : place.initial);
  source.emplace_back(0);  // the construction stops at a node without any finite value
  auto nodes = cover::karp_miller_graph(vass, 0, std::move(source), most_nodes, budget);
  for (std::size_t i = 0; nodes && i < nodes->size(); ++i) (*nodes)[i].values.pop_back();
  return nodes;
}

std::optional<std::vector<cover::Node>> reachability_graph(const Net& net, std::size_t most_nodes, Budget& budget) {
  std::vector<cover::Node> nodes;
  const auto add = [&](const Marking& marking, const std::vector<Index>& successors) {
    nodes.push_back({.values = OmegaVector(marking.begin(), marking.end()), .successors = successors});
    return nodes.size() <= most_nodes;
  };
  return visit_markings(net, add, budget) ? std::optional(std::move(nodes)) : std::nullopt;
}

}  // namespace

std::vector<cover::Node> marking_graph(const Net& net, std::size_t most_nodes, Budget& budget) {
  auto nodes =
      net.is_plain() ? coverability_graph(net, most_nodes, budget) : reachability_graph(net, most_nodes, budget);
  if (nodes) return std::move(*nodes);
  throw InputError("the graph has more than " + std::to_string(most_nodes) +
                   " nodes; allow more, or count the markings");
}

std::string describe_tokens(const Net& net, const std::vector<std::string>& names, const OmegaVector& tokens,
                            std::string_view separator) {
  std::vector<std::string> parts;
  for (Index p = 0; p < tokens.size(); ++p) {
    if (tokens[p] == 0) continue;
    if (net.places[p].role == Place::Role::state) parts.insert(parts.begin(), names[p]);
    if (net.places[p].role == Place::Role::counter) parts.push_back(names[p] + " = " + tokens[p].str());
  }
  return parts.empty() ? "all zero" : joined(parts, separator);
}

}  // namespace vasco::census
