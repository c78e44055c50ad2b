// The Karp–Miller tree. The path to a node with ω is a pump, and the whole tree is a proof by the rule `downward`.
#include <algorithm>

#include "cover/karp_miller.hpp"
#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

constexpr std::string_view kTree = "tree";

OmegaNumber value_at(const cover::Node& node, const Terms& sum) {
  Integer total;
  for (const auto& [p, factor] : sum) {
    if (node.values[p].is_omega()) return OmegaNumber::omega();
    total += factor * node.values[p].value();
  }
  return total;
}

Json downward_proof(const cover::CoverabilityTree& tree, const std::vector<Index>& tops, Budget& budget) {
  Json items = Json::list();
  for (const Index top : tops) {
    const OmegaVector& values = tree.nodes()[top].values;
    Terms finite;
    std::vector<Index> omegas;
    for (Index p = 0; p < values.size(); ++p) {
      if (values[p].is_omega()) omegas.push_back(p);
      if (values[p].is_finite() && values[p] != 0) finite.push_back({p, values[p].value()});
    }
    items.push(Json::list({Json::of(finite), Json::of(omegas)}));
    budget.tick(100 + 10 * values.size());
  }
  return std::move(Json::object({{"rule", "downward"}}).set("tops", std::move(items)));
}

Witness run_to(const cover::CoverabilityTree& tree, Index node, const System& system, Budget& budget) {
  Terms least;
  Witness run{system.initial, tree.word_to(node, least, budget)};
  for (const auto& [p, tokens] : least) run.source[p] = std::max(run.source[p], tokens);
  return run;
}

}  // namespace

void bound_by_tree(const Stage& stage, Budget& budget) {
  const System& system = stage.system(kTree);
  cover::Vass vass{system.actions, {{}}};
  for (Index t = 0; t < vass.actions.size(); ++t) vass.moves[0].push_back({0, t});
  OmegaVector source(system.initial.begin(), system.initial.end());
  for (const Index p : system.open) source[p] = OmegaNumber::omega();
  cover::CoverabilityTree tree(vass, 0, std::move(source));
  const auto note = [&](const cover::Node& node) {
    budget.tick(node.values.size());
    if (std::ranges::none_of(node.values, &OmegaNumber::is_omega)) return false;
    std::vector<Index> sums = stage.tally.open_sums();
    budget.tick(10 * sums.size());
    std::erase_if(sums, [&](Index sum) { return value_at(node, stage.terms(sum)).is_finite(); });
    if (sums.empty()) return false;
    checker::Pump pump;
    pump.steps = tree.path_to_last(pump.loops, budget);
    stage.note_pump(kTree, sums, std::move(pump), budget);
    return false;
  };
  if (tree.grow(note, kNone - 1, budget) != cover::CoverabilityTree::Result::complete) return;
  const std::vector<Index> tops = tree.maximal_nodes();
  std::vector<Tally::Cap> caps;
  for (const Index sum : stage.tally.open_sums()) {
    const auto value = [&](Index node) { return value_at(tree.nodes()[node], stage.terms(sum)); };
    const Index best = std::ranges::max(tops, {}, value);
    budget.tick(10 * tops.size() * stage.terms(sum).size());
    if (value(best).is_omega()) continue;
    caps.push_back({sum, stage.fixed(sum) + value(best).value()});
    if (stage.tally.span(sum).low < caps.back().high) stage.note_run(kTree, run_to(tree, best, system, budget), budget);
  }
  stage.note_caps(kTree, caps,
                  {.proof = stage.tally.ledger.wants_proofs() ? downward_proof(tree, tops, budget) : Json()}, budget);
}

}  // namespace vasco::questions
