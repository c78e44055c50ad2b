#include "linear/refutation.hpp"

namespace vasco::linear {
namespace {

Json with_name(Json list, const Fact& fact) {
  list.push(std::string(fact.kind));
  if (fact.first != kNone) list.push(fact.first);
  if (fact.second != kNone) list.push(fact.second);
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

Json Refutation::to_json() const {
  Json steps = Json::list();
  for (const Node* node : preorder()) {
    if (node->kind == Node::Kind::split) {
      steps.push(Json::list({"split", node->fact.first, Json::of(node->split.terms), node->split.bound}));
    } else if (node->kind == Node::Kind::cases) {
      steps.push(with_name(Json::list({"cases"}), node->fact));
    } else {
      Json sum = Json::list({"sum"});
      for (const Summand& summand : node->summands) sum.push(with_name(Json::list({summand.weight}), summand.fact));
      steps.push(std::move(sum));
    }
  }
  return steps;
}

}  // namespace vasco::linear
