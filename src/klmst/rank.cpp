#include "klmst/rank.hpp"

namespace vasco::klmst {

wqo::Ordinal rank(const Machine& machine, const Graph& graph) {
  using wqo::Ordinal;
  const auto omegas = [&](Index e) {
    return Integer(machine.counters.size()) - std::ranges::count_if(*graph.edges[e].box, &Range::is_point);
  };
  const Components components(graph);
  std::vector<Ordinal> up_to(graph.edges.size());  // by bridge
  Ordinal largest;
  for (const MarkedWitnessGraph& part : components.parts) {
    for (const Index entry : part.entries) {
      if (part.nodes[0] == kEnd) largest = std::max(largest, up_to[entry]);
      for (const Index exit : part.exits) {
        const Integer inside = part.edges.empty() ? std::max(omegas(entry), omegas(exit)) : omegas(part.edges[0]);
        const Ordinal beta = Ordinal::omega_power(2, inside) + Ordinal::omega_power(1, part.edges.size()) +
                             (omegas(entry) + omegas(exit));
        up_to[exit] = std::max(up_to[exit], natural_sum(up_to[entry], Ordinal::omega_power(beta)));
      }
    }
  }
  return largest;
}

}  // namespace vasco::klmst
