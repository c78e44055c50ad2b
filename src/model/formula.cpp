#include "vasco/formula.hpp"

#include <algorithm>

#include "model/terms.hpp"
#include "vasco/budget.hpp"

namespace vasco {

Formula::Formula() : Formula(Node{}) {}

Formula Formula::constant(bool truth) { return junction(truth ? Kind::all : Kind::any, {}); }

Formula Formula::at_most(Terms terms, Integer bound) {
  Inequality atom = tightened({normalised(std::move(terms)), std::move(bound)});
  if (atom.terms.empty()) return constant(atom.bound >= 0);
  Node node;
  node.kind = Kind::at_most;
  node.terms = std::move(atom.terms);
  node.bound = std::move(atom.bound);
  return Formula(std::move(node));
}

Formula Formula::at_least(Terms terms, const Integer& bound) { return at_most(scaled(std::move(terms), -1), -bound); }

Formula Formula::equal(const Terms& terms, const Integer& value) {
  return at_most(terms, value) && at_least(terms, value);
}

Formula Formula::junction(Kind kind, std::vector<Formula> parts) {
  Node node;
  node.kind = kind;
  for (Formula& part : parts) {
    if (part.kind() == kind) {
      node.parts.insert(node.parts.end(), part.parts().begin(), part.parts().end());
    } else if (!part.is_atom() && part.parts().empty()) {
      return part;
    } else {
      node.parts.push_back(std::move(part));
    }
  }
  if (node.parts.size() == 1) return node.parts.front();
  for (const Formula& part : node.parts) {
    node.size += part.size();
    node.depth = std::max(node.depth, part.node_->depth + 1);
  }
  if (node.depth > kMaxDepth) throw InputError("a formula is nested more than " + std::to_string(kMaxDepth) + " deep");
  return Formula(std::move(node));
}

Formula Formula::operator!() const {
  if (is_atom()) return at_least(terms(), bound() + 1);
  std::vector<Formula> negated;
  negated.reserve(parts().size());
  for (const Formula& part : parts()) negated.push_back(!part);
  return junction(kind() == Kind::all ? Kind::any : Kind::all, std::move(negated));
}

bool Formula::holds(const Marking& marking) const {
  if (is_atom()) return dot(terms(), marking) <= bound();
  const auto part_holds = [&](const Formula& part) { return part.holds(marking); };
  return kind() == Kind::all ? std::all_of(parts().begin(), parts().end(), part_holds)
                             : std::any_of(parts().begin(), parts().end(), part_holds);
}

}  // namespace vasco
