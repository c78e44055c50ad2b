#include "klmst/proof.hpp"

#include "check/decomposition.hpp"

namespace vasco::klmst {

Json ProofTree::take_steps(Index roots, Budget& budget) {
  std::vector<bool> is_cited(nodes_.size());
  for (const Node& node : nodes_) {
    budget.tick(5);
    if (node.twin != kNone) is_cited[node.twin] = true;
  }
  std::vector<Index> name(nodes_.size(), kNone);
  Index names = 0;
  Json::Array steps;
  std::vector<Index> open;
  for (Index root = roots; root-- > 0;) open.push_back(root);
  while (!open.empty()) {
    Index at = open.back();
    open.pop_back();
    budget.tick(100);
    std::ranges::move(nodes_[at].normalising, std::back_inserter(steps));
    if (nodes_[at].twin != kNone) at = nodes_[at].twin;
    if (name[at] != kNone) {
      steps.push_back(Json::list({"again", name[at]}));
      continue;
    }
    if (is_cited[at]) {
      name[at] = names++;
      steps.push_back(Json::list({"name"}));
    }
    std::ranges::move(nodes_[at].rules, std::back_inserter(steps));
    open.insert(open.end(), nodes_[at].children.rbegin(), nodes_[at].children.rend());
  }
  return steps;
}

Json keep_rule(const Machine& machine, const Graph& graph, Budget& budget) {
  std::size_t hash = 0;
  for (const Edge& edge : graph.edges) {
    budget.tick(10 + 3 * edge.box->size());
    hash = checker::hash_edge(hash, edge.from, edge.to, machine.effect(edge.action), *edge.box);
  }
  return Json::list({"keep", hash});
}

}  // namespace vasco::klmst
