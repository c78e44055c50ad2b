#include "io/colours/terms.hpp"

#include <algorithm>
#include <array>

#include "io/limits.hpp"

namespace vasco::io {
namespace {

using Expression = colours::Expression;
using Op = Expression::Op;
using Operands = std::vector<Expression>;

/// Of all terms together, once named operators are replaced.
constexpr std::size_t kMostTermNodes = 5'000'000;
constexpr std::size_t kAnyNumber = kMostTermNodes;

Expression truth(const Sorting& sorting, Expression term) {
  return sorting.in_sort(std::move(term), Declarations::kBool);
}

Expression negation(const Sorting& sorting, Expression term) {
  return truth(sorting, applied(Op::negation, sorting.as_truth(std::move(term))));
}

template <Op kOp>
Expression junction(const Sorting& sorting, Operands operands) {
  for (Expression& operand : operands) operand = sorting.as_truth(std::move(operand));
  return truth(sorting, {.op = kOp, .parts = std::move(operands)});
}

Expression read_not(const Sorting& sorting, Operands operands) { return negation(sorting, std::move(operands[0])); }

Expression implication(const Sorting& sorting, Operands operands) {
  operands[0] = negation(sorting, std::move(operands[0]));
  return junction<Op::disjunction>(sorting, std::move(operands));
}

Expression inclusion(const Sorting& sorting, Operands operands) {
  const colours::Domain domain = sorting.domain_of(operands[0]);
  for (Expression& operand : operands) operand = sorting.fitted(std::move(operand), domain);
  return truth(sorting, {.op = Op::includes, .parts = std::move(operands)});
}

// Tuples are equal component by component, which lets one side give the other its value.
Expression equality(const Sorting& sorting, Operands operands) {
  Expression a = sorting.as_bag(std::move(operands[0]));
  Expression b = sorting.as_bag(std::move(operands[1]));
  Operands links;
  if (a.op != Op::tuple || b.op != Op::tuple) {
    const colours::Domain domain = sorting.domain_of(a);
    a = sorting.fitted(std::move(a), domain);
    b = sorting.fitted(std::move(b), domain);
    return truth(sorting, applied(Op::same_tokens, std::move(a), std::move(b)));
  }
  if (a.parts.size() != b.parts.size()) sorting.fail("the two sides differ in their number of components");
  for (std::size_t i = 0; i < a.parts.size(); ++i) {
    sorting.align(a.parts[i], b.parts[i]);
    links.push_back(truth(sorting, applied(Op::equal, std::move(a.parts[i]), std::move(b.parts[i]))));
  }
  return links.size() == 1 ? std::move(links[0]) : junction<Op::conjunction>(sorting, std::move(links));
}

Expression inequality(const Sorting& sorting, Operands operands) {
  return negation(sorting, equality(sorting, std::move(operands)));
}

// Each of the four is `<`, perhaps mirrored and perhaps negated.
template <bool kMirrored, bool kNegated>
Expression order(const Sorting& sorting, Operands operands) {
  Expression a = sorting.as_value(std::move(operands[kMirrored ? 1 : 0]));
  Expression b = sorting.as_value(std::move(operands[kMirrored ? 0 : 1]));
  sorting.align(a, b);
  Expression less = truth(sorting, applied(Op::less, std::move(a), std::move(b)));
  return kNegated ? negation(sorting, std::move(less)) : std::move(less);
}

// As in GreatSPN and TAPAAL, every sort wraps round, and not only a cyclic one.
template <int kSteps>
Expression neighbour(const Sorting& sorting, Operands operands) {
  Expression value = sorting.as_value(std::move(operands[0]));
  if (Sorting::is_number(value)) sorting.fail("a number has no successor or predecessor: use <addition>");
  const Index sort = value.sort;
  Expression shifted = sorting.in_sort(applied(Op::shift, std::move(value)), sort);
  shifted.value = kSteps;
  return shifted;
}

template <Op kOp>
Expression arithmetic(const Sorting& sorting, Operands operands) {
  for (Expression& operand : operands) operand = sorting.as_number(std::move(operand));
  if ((kOp == Op::quotient || kOp == Op::remainder) &&
      (operands[1].op != Op::constant || operands[1].value.is_zero())) {
    sorting.fail("a divisor must be a constant other than zero");
  }
  return {.op = kOp, .parts = std::move(operands)};
}

// GreatSPN writes these two for numbers also, and the contest gives a difference more than two operands.
Expression bag_sum(const Sorting& sorting, Operands operands) {
  if (std::ranges::all_of(operands, Sorting::is_number)) return arithmetic<Op::plus>(sorting, std::move(operands));
  for (Expression& operand : operands) operand = sorting.as_bag(std::move(operand));
  return operands.size() == 1 ? std::move(operands[0]) : Expression{.op = Op::sum, .parts = std::move(operands)};
}

Expression bag_difference(const Sorting& sorting, Operands operands) {
  if (std::ranges::all_of(operands, Sorting::is_number)) return arithmetic<Op::minus>(sorting, std::move(operands));
  Expression first = sorting.as_bag(std::move(operands[0]));
  operands.erase(operands.begin());
  return applied(Op::difference, std::move(first), sorting.as_bag(bag_sum(sorting, std::move(operands))));
}

// TAPAAL may leave out the number, or give several colours after it.
Expression multiple(const Sorting& sorting, Operands operands) {
  if (operands.size() == 1) return sorting.as_bag(std::move(operands[0]));
  Expression factor = sorting.as_number(std::move(operands[0]));
  if (factor.op == Op::constant && factor.value < 0) sorting.fail("a number of tokens is negative");
  operands.erase(operands.begin());
  Expression tokens = sorting.as_bag(bag_sum(sorting, std::move(operands)));
  if (factor.op == Op::constant && factor.value == 1) return tokens;
  return applied(Op::scaled, std::move(factor), std::move(tokens));
}

Expression read_tuple(const Sorting& sorting, Operands operands) { return sorting.tuple(std::move(operands)); }

Expression cardinality(const Sorting& sorting, Operands operands) {
  const colours::Domain domain = sorting.domain_of(operands[0]);
  return applied(Op::size, sorting.fitted(std::move(operands[0]), domain));
}

Expression cardinality_of(const Sorting& sorting, Operands operands) {
  const auto is_colour = [](const Expression& term) { return !term.is_bag() || term.op == Op::tuple; };
  if (!is_colour(operands[1])) std::swap(operands[0], operands[1]);
  const colours::Domain domain = sorting.domain_of(operands[0]);
  for (Expression& operand : operands) operand = sorting.fitted(std::move(operand), domain);
  if (operands[1].op != Op::tuple) sorting.fail("<cardinalityof> takes a multiset and a colour");
  return {.op = Op::multiplicity, .parts = std::move(operands)};
}

struct Operator {
  /// In the standard, and the other spelling that it or TAPAAL has.
  std::string_view tag;
  std::string_view other_tag;
  std::size_t fewest;
  std::size_t most;
  Expression (*build)(const Sorting&, Operands);
};

constexpr std::array<Operator, 26> kOperators = {{
    {"numberof", "scalarproduct", 1, kAnyNumber, multiple},
    {"tuple", "", 0, kAnyNumber, read_tuple},
    {"add", "", 1, kAnyNumber, bag_sum},
    {"subtract", "", 2, kAnyNumber, bag_difference},
    {"cardinality", "", 1, 1, cardinality},
    {"cardinalityof", "", 2, 2, cardinality_of},
    {"contains", "", 2, 2, inclusion},
    {"successor", "", 1, 1, neighbour<1>},
    {"predecessor", "", 1, 1, neighbour<-1>},
    {"and", "", 1, kAnyNumber, junction<Op::conjunction>},
    {"or", "", 1, kAnyNumber, junction<Op::disjunction>},
    {"not", "", 1, 1, read_not},
    {"imply", "", 2, 2, implication},
    {"equality", "eq", 2, 2, equality},
    {"inequality", "neq", 2, 2, inequality},
    {"lessthan", "lt", 2, 2, order<false, false>},
    {"greaterthan", "gt", 2, 2, order<true, false>},
    {"lessthanorequal", "leq", 2, 2, order<true, true>},
    {"greaterthanorequal", "geq", 2, 2, order<false, true>},
    {"ltp", "", 2, 2, order<false, false>},
    {"gtp", "", 2, 2, order<true, false>},
    {"addition", "", 2, kAnyNumber, arithmetic<Op::plus>},
    {"subtraction", "", 2, 2, arithmetic<Op::minus>},
    {"mult", "", 2, kAnyNumber, arithmetic<Op::times>},
    {"div", "", 2, 2, arithmetic<Op::quotient>},
    {"mod", "", 2, 2, arithmetic<Op::remainder>},
}};

// The terms inside the element's subterms. TAPAAL may put several into one.
std::vector<const XmlElement*> subterms_of(const XmlElement& element) {
  std::vector<const XmlElement*> terms;
  for (const XmlElement& child : element.children) {
    if (child.name != "subterm") terms.push_back(&child);
    if (child.name != "subterm") continue;
    for (const XmlElement& term : child.children) terms.push_back(&term);
  }
  return terms;
}

void add_conjuncts(Expression term, Operands& conjuncts) {
  if (term.op != Op::conjunction) return conjuncts.push_back(std::move(term));
  for (Expression& part : term.parts) add_conjuncts(std::move(part), conjuncts);
}

}  // namespace

const XmlElement& TermReader::term_in(const XmlElement& holder) const {
  if (holder.children.size() != 1) declarations_.fail(holder, "<" + holder.name + "> must hold one term");
  return holder.children[0];
}

const XmlElement& TermReader::structure_of(const XmlElement& label) const {
  const XmlElement* structure = label.child("structure");
  if (structure == nullptr) {
    declarations_.fail(
        label, "a high-level net whose <" + label.name + "> is only text is not supported: it needs a <structure>");
  }
  return *structure;
}

Expression TermReader::multiset(const XmlElement& label, const colours::Domain& domain) {
  return Sorting(declarations_, label, budget_).fitted(read(term_in(structure_of(label)), nullptr), domain);
}

std::vector<Expression> TermReader::guard(const XmlElement& label) {
  Operands conjuncts;
  add_conjuncts(Sorting(declarations_, label, budget_).as_truth(read(term_in(structure_of(label)), nullptr)),
                conjuncts);
  return conjuncts;
}

Expression TermReader::read(const XmlElement& element, const Call* call) {
  budget_.tick(30);
  if (++nodes_ > kMostTermNodes) declarations_.fail(element, "the terms are too large");
  if (++depth_ > kMaxNesting)
    declarations_.fail(element, "an operator is defined by itself, or a term is nested too deep");
  std::optional<Expression> term = read_constant(element);
  if (!term && element.name == "variable") term = read_variable(element, call);
  if (!term && element.name == "useroperator") term = read_call(element, call);
  if (!term) {
    Operands operands;
    for (const XmlElement* operand : subterms_of(element)) operands.push_back(read(*operand, call));
    term = read_operator(element, std::move(operands));
  }
  --depth_;
  return std::move(*term);
}

Expression TermReader::read_variable(const XmlElement& element, const Call* call) {
  const std::string_view id = element["refvariable"];
  for (std::size_t i = 0; call != nullptr && i < call->arguments.size(); ++i) {
    if (call->parameters->children[i]["id"] == id) return read(*call->arguments[i], call->caller);
  }
  const Sorting sorting(declarations_, element, budget_);
  Operands components;
  for (const Index variable : declarations_.variables(id, element)) {
    components.push_back(
        sorting.in_sort({.op = Op::variable, .variable = variable}, declarations_.variable(variable).sort));
  }
  nodes_ += components.size();
  return components.size() == 1 ? std::move(components[0]) : sorting.tuple(std::move(components));
}

Expression TermReader::read_call(const XmlElement& element, const Call* call) {
  const std::string_view id = element["declaration"];
  const XmlElement* named = declarations_.named_operator(id);
  if (named == nullptr && id == "dot") return {.op = Op::tuple};  // TAPAAL's name for a plain token
  if (named == nullptr) declarations_.fail(element, "no constant or operator has the id " + cite(id));
  const Call inner{.parameters = named->child("parameter"), .arguments = subterms_of(element), .caller = call};
  if (inner.arguments.size() != (inner.parameters != nullptr ? inner.parameters->children.size() : 0)) {
    declarations_.fail(element, "the operator " + cite(id) + " gets the wrong number of arguments");
  }
  const XmlElement* definition = named->child("def");
  if (definition == nullptr) declarations_.fail(*named, "the operator " + cite(id) + " has no <def>");
  return read(term_in(*definition), &inner);
}

std::optional<Expression> TermReader::read_constant(const XmlElement& element) {
  const Sorting sorting(declarations_, element, budget_);
  const std::string& tag = element.name;
  if (tag == "dotconstant") return sorting.tuple({});
  if (tag == "numberconstant") return Sorting::number(declarations_.integer(element, "value"));
  if (tag == "all" || tag == "empty") {
    Expression all = sorting.all(declarations_.domain_in(element));
    nodes_ += all.parts.size();
    return tag == "all" ? std::move(all) : applied(Op::scaled, Sorting::number(0), std::move(all));
  }
  if (tag == "booleanconstant") {
    const std::string_view value = element["value"];
    if (value != "true" && value != "false" && value != "1" && value != "0")
      sorting.fail("expected true or false, found " + cite(value));
    return truth(sorting, Sorting::number(value == "true" || value == "1" ? 1 : 0));
  }
  if (tag == "finiteintrangeconstant") {
    const colours::Domain range = declarations_.domain_in(element);
    if (range.size() != 1 || !declarations_.sort(range[0]).is_range()) sorting.fail("expected a range");
    const colours::Sort& sort = declarations_.sort(range[0]);
    const Integer position = declarations_.integer(element, "value") - sort.first;
    if (position < 0 || position >= sort.size)
      sorting.fail("the constant " + cite(element["value"]) + " is outside its range");
    return sorting.in_sort(Sorting::number(position), range[0]);
  }
  const Declarations::Constant* known =
      tag == "useroperator" ? declarations_.constant(element["declaration"]) : nullptr;
  if (known == nullptr) return std::nullopt;
  return sorting.in_sort(Sorting::number(known->value), known->sort);
}

Expression TermReader::read_operator(const XmlElement& element, Operands operands) {
  const Sorting sorting(declarations_, element, budget_);
  const auto require_operands = [&](std::size_t fewest, std::size_t most) {
    if (operands.size() < fewest || operands.size() > most)
      sorting.fail("<" + element.name + "> has the wrong number of operands");
  };
  if (element.name == "partitionelementof") {
    require_operands(1, 1);
    const colours::Domain partition = declarations_.named_domain(element["refpartition"], element);
    return sorting.set_of(sorting.as_value(std::move(operands[0])), partition.size() == 1 ? partition[0] : kNone);
  }
  for (const Operator& candidate : kOperators) {
    if (element.name != candidate.tag && element.name != candidate.other_tag) continue;
    require_operands(candidate.fewest, candidate.most);
    return candidate.build(sorting, std::move(operands));
  }
  declarations_.refuse(element, "a term");
}

}  // namespace vasco::io
