#include "ideals/products.hpp"

#include "check/decomposition.hpp"
#include "check/invariant.hpp"
#include "model/cores.hpp"

namespace vasco::ideal {

OmegaVector vector_of(const klmst::Machine& machine, const Box& box) {
  OmegaVector values;
  values.reserve(machine.counters.size());
  for (const Index counter : machine.counters) {
    const Range range = range_of(box, counter);
    values.push_back(range.is_point() ? range.high : OmegaNumber::omega());
  }
  return values;
}

PrerunIdeal ideal_of(const klmst::Machine& machine, const Preruns& order, const klmst::Graph& sequence,
                     Budget& budget) {
  const auto triple = [&](Index e) {
    const klmst::Edge& edge = sequence.edges[e];
    budget.tick(50 + 10 * machine.counters.size());
    return Triples::Ideal{vector_of(machine, *edge.box), edge.action,
                          vector_of(machine, head_box(machine, edge, klmst::Direction::forward))};
  };
  PrerunIdeal ideal;
  auto& [source, product, target] = ideal;
  for (const klmst::MarkedWitnessGraph& part : klmst::Components(sequence).parts) {
    if (!part.edges.empty()) product.push_back({true, {}});
    for (const Index e : part.edges) product.back().letters.push_back(triple(e));
    for (const Index e : part.exits) {
      const klmst::Edge& bridge = sequence.edges[e];
      if (bridge.from == klmst::kStart) source = vector_of(machine, *bridge.box);
      if (bridge.to == klmst::kEnd) target = vector_of(machine, *bridge.box);
      if (bridge.action != kNone) product.push_back({false, {triple(e)}});
    }
  }
  product = order.component<1>().reduced(std::move(product), budget);
  return ideal;
}

std::vector<bool> maximal(const Preruns& order, const std::vector<const PrerunIdeal*>& sorted, Budget& budget) {
  std::vector<const wqo::Product<Triples::Ideal>*> products;
  for (const PrerunIdeal* ideal : sorted) products.push_back(&std::get<1>(*ideal));
  const ProductTrie<Triples> trie(order.component<1>(), products, budget);
  std::vector<bool> result;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    result.push_back(
        !trie.any_including(*products[i], [&](Index j) { return j != i && order.subset(*sorted[i], *sorted[j]); }));
  }
  return result;
}

bool decompose_all(const klmst::Machine& machine, const Formula& goal, klmst::Settings settings,
                   klmst::Observer observer, const DecompositionOptions& options,
                   const std::function<std::size_t()>& found, Budget& budget) {
  std::size_t steps = 0;
  double last_report = 0;
  observer.on_step = [&, inner = observer.on_step](const klmst::Event& event) {
    if (inner) inner(event);
    ++steps;
    if (!options.on_progress || budget.seconds() < last_report + 0.1) return;
    last_report = budget.seconds();
    options.on_progress(steps, found());
  };
  settings.with_proof = options.check;
  klmst::Decomposition decomposition(machine, std::move(settings), std::move(observer));
  if (!decomposition.run(goal, cores_for(options.threads), budget) || !options.check) return false;
  try {
    const Json proof = decomposition.proof(budget);
    if (decomposition.invariant()) {
      checker::check_invariant({machine.system, goal}, proof, budget);
    } else {
      checker::check_kept_graphs(machine.system, goal, proof["steps"], budget);
    }
  } catch (const InputError& error) {
    throw LimitReached(std::string("internal fault: the checker rejected ") + error.what());
  }
  return true;
}

}  // namespace vasco::ideal
