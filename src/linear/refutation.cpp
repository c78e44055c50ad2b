#include "linear/refutation.hpp"

namespace vasco::linear {
namespace {

Json with_name(Json first, const Fact& fact) {
  Json::Array list;
  list.reserve(4);
  list.push_back(std::move(first));
  list.emplace_back(std::string(fact.kind));
  if (fact.first != kNone) list.emplace_back(fact.first);
  if (fact.second != kNone) list.emplace_back(fact.second);
  return list;
}

}  // namespace

std::vector<const Refutation::Node*> Refutation::preorder(std::size_t most) const {
  std::vector<const Node*> order;
  for (std::vector<Index> open{count(nodes) - 1}; !open.empty() && order.size() < most;) {
    order.push_back(&nodes[open.back()]);
    open.pop_back();
    open.insert(open.end(), order.back()->children.rbegin(), order.back()->children.rend());
  }
  return order;
}

std::vector<bool> Refutation::used() const {
  std::vector<bool> marks(nodes.size());
  marks.back() = true;
  for (std::size_t i = nodes.size(); i-- > 0;) {
    for (const Index child : nodes[i].children) marks[child] = marks[child] || marks[i];
  }
  return marks;
}

double Refutation::unshared_size() const {
  std::vector<double> sizes;
  for (const Node& node : nodes) {
    double size = 1;
    for (const Index child : node.children) size += sizes[child];
    sizes.push_back(size);
  }
  return sizes.back();
}

Json Refutation::to_json(Budget& budget) const {
  Json steps = Json::list();
  for (std::vector<Index> open{count(nodes) - 1}; !open.empty();) {
    const Node& node = nodes[open.back()];
    open.pop_back();
    open.insert(open.end(), node.children.rbegin(), node.children.rend());
    budget.tick(50 + 30 * node.summands.size() + 5 * node.split.terms.size());
    if (node.kind == Node::Kind::split) {
      Json split = Json::list({"split", node.fact.first});
      steps.push(std::move(split.push(Json::of(node.split.terms)).push(node.split.bound)));
    } else if (node.kind == Node::Kind::cases) {
      steps.push(with_name("cases", node.fact));
    } else {
      Json::Array sum;
      sum.reserve(1 + node.summands.size());
      sum.emplace_back("sum");
      for (const Summand& summand : node.summands) sum.push_back(with_name(summand.weight, summand.fact));
      steps.push(std::move(sum));
    }
  }
  return steps;
}

}  // namespace vasco::linear
