#include "support/coloured.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "io/colours/reader.hpp"
#include "io/colours/unfolder.hpp"

namespace vasco::testing {
namespace {

// The sort A is a0, a1, a2, with the variables x and y. The sort B is the range 1 to 2, with the variable n.
constexpr const char* kRangeB = R"(<finiteintrange start="1" end="2"/>)";
constexpr const char* kRandomDeclarations = R"(
  <namedsort id="AB" name="AB"><productsort><usersort declaration="A"/><usersort declaration="B"/></productsort></namedsort>
  <namedsort id="AA" name="AA"><productsort><usersort declaration="A"/><usersort declaration="A"/></productsort></namedsort>
  <namedsort id="A" name="A"><cyclicenumeration>
    <feconstant id="a0" name="a0"/><feconstant id="a1" name="a1"/><feconstant id="a2" name="a2"/>
  </cyclicenumeration></namedsort>
  <namedsort id="B" name="B"><finiteintrange start="1" end="2"/></namedsort>
  <namedsort id="D" name="D"><dot/></namedsort>
  <partition id="halves" name="halves"><usersort declaration="A"/>
    <partitionelement id="low" name="low"><useroperator declaration="a0"/><useroperator declaration="a1"/></partitionelement>
    <partitionelement id="high" name="high"><useroperator declaration="a2"/></partitionelement>
  </partition>
  <namedoperator id="skip" name="skip">
    <parameter><variabledecl id="z" name="z"><usersort declaration="A"/></variabledecl></parameter>
    <def><successor><subterm><successor><subterm><variable refvariable="z"/></subterm></successor></subterm></successor></def>
  </namedoperator>
  <variabledecl id="x" name="x"><usersort declaration="A"/></variabledecl>
  <variabledecl id="y" name="y"><usersort declaration="A"/></variabledecl>
  <variabledecl id="n" name="n"><usersort declaration="B"/></variabledecl>)";

std::string value_name(char sort, int value) { return (sort == 'A' ? "a" : "") + std::to_string(value); }
char sort_of_variable(char variable) { return variable == 'n' ? 'B' : 'A'; }
std::vector<int> values_of_sort(char sort) { return sort == 'A' ? std::vector{0, 1, 2} : std::vector{1, 2}; }
std::string with_colour(const std::string& node, const std::string& colour) {
  return colour.empty() ? node : node + "[" + colour + "]";
}

int count_in(const std::map<std::string, int>& bag, const std::string& key) {
  return bag.contains(key) ? bag.at(key) : 0;
}

std::map<std::string, int> plus(std::map<std::string, int> a, const std::map<std::string, int>& b, int factor) {
  for (const auto& [key, tokens] : b) a[key] += factor * tokens;
  std::erase_if(a, [](const auto& entry) { return entry.second <= 0; });
  return a;
}

}  // namespace

std::string operation(const std::string& tag, const std::vector<std::string>& operands, const std::string& attributes) {
  std::string text = "<" + tag + attributes + ">";
  for (const std::string& operand : operands) text += "<subterm>" + operand + "</subterm>";
  return text + "</" + tag + ">";
}

std::string labelled(const std::string& tag, const std::string& structure) {
  return structure.empty() ? ""
                           : "<" + tag + "><text>ignored</text><structure>" + structure + "</structure></" + tag + ">";
}

std::string number_term(int value) {
  return "<numberconstant value='" + std::to_string(value) + "'><natural/></numberconstant>";
}
std::string variable_term(const std::string& id) { return "<variable refvariable='" + id + "'/>"; }
std::string constant_term(const std::string& id) { return "<useroperator declaration='" + id + "'/>"; }
std::string sort_term(const std::string& id) { return "<usersort declaration='" + id + "'/>"; }

std::string coloured_place(const std::string& id, const std::string& sort, const std::string& marking) {
  return "<place id='" + id + "'>" + labelled("type", sort_term(sort)) + labelled("hlinitialMarking", marking) +
         "</place>\n";
}

std::string coloured_transition(const std::string& id, const std::string& guard) {
  return "<transition id='" + id + "'>" + labelled("condition", guard) + "</transition>\n";
}

std::string coloured_arc(const std::string& source, const std::string& target, const std::string& tokens) {
  return "<arc source='" + source + "' target='" + target + "'>" + labelled("hlinscription", tokens) + "</arc>\n";
}

std::string symmetric_net(const std::string& declarations, const std::string& nodes) {
  return "<pnml><net id='net' type='http://www.pnml.org/version-2009/grammar/symmetricnet'><page id='page'>\n" + nodes +
         "</page>" + labelled("declaration", "<declarations>" + declarations + "</declarations>") + "</net></pnml>";
}

Net read_coloured(const std::string& pnml, bool folded) {
  Budget budget;
  const io::Source source{"net.pnml", pnml};
  return folded ? io::folded(io::read_coloured_net(source, budget)) : io::read_symmetric_net(source, budget).net;
}

NaiveColouredNet::Term<int> NaiveColouredNet::value(char sort) {
  const char variable = sort == 'B' ? 'n' : random_.one_in(2) ? 'x' : 'y';
  const int choice = random_.between(0, 9);
  if (choice < 7 && allowed_.find(variable) != std::string::npos) {
    used_ += variable;
    return {variable_term({variable}), [variable](const Binding& b) { return b.at({variable}); }};
  }
  if (choice == 7 && sort == 'A') {
    const Term<int> inner = value(sort);
    const int steps = random_.between(0, 2);
    return {steps == 2 ? operation("useroperator", {inner.xml}, " declaration='skip'")
                       : operation(steps == 1 ? "successor" : "predecessor", {inner.xml}),
            [=](const Binding& b) { return (inner.value(b) + (steps == 0 ? 2 : steps)) % 3; }};
  }
  const int fixed = sort == 'A' ? random_.between(0, 2) : random_.between(1, 2);
  return {sort == 'A' ? constant_term(value_name(sort, fixed))
                      : "<finiteintrangeconstant value='" + std::to_string(fixed) + "'>" + kRangeB +
                            "</finiteintrangeconstant>",
          [fixed](const Binding&) { return fixed; }};
}

NaiveColouredNet::Term<int> NaiveColouredNet::number() {
  const int choice = random_.between(0, 7);
  if (choice == 0) {
    const Term<Bag> tokens = bag("A", 1);
    const Term<int> colour = value('A');
    return {operation("cardinalityof", {tokens.xml, colour.xml}),
            [=](const Binding& b) { return count_in(tokens.value(b), value_name('A', colour.value(b))); }};
  }
  if (choice == 1) {
    const Term<Bag> tokens = bag("A", 1);
    return {operation("cardinality", {tokens.xml}), [=](const Binding& b) { return total(tokens.value(b), ""); }};
  }
  Term<int> left = value('B');
  if (choice == 2) return left;
  const int right = random_.between(1, 2);
  constexpr std::array kTags = {"addition", "subtraction", "mult", "div", "mod"};
  return {operation(kTags.at(choice - 3), {left.xml, number_term(right)}), [=](const Binding& b) {
            const int a = left.value(b);
            return std::array{a + right, a - right, a * right, a / right, a % right}.at(choice - 3);
          }};
}

NaiveColouredNet::Term<int> NaiveColouredNet::condition(int depth) {
  const int choice = random_.between(depth > 0 ? 0 : 4, 11);
  if (choice < 4) {
    const Term<int> a = condition(depth - 1);
    if (choice == 0) return {operation("not", {a.xml}), [=](const Binding& b) { return 1 - a.value(b); }};
    const Term<int> c = condition(depth - 1);
    return {operation(std::array{"and", "or", "imply"}.at(choice - 1), {a.xml, c.xml}), [=](const Binding& b) {
              return std::array{a.value(b) & c.value(b), a.value(b) | c.value(b), (1 - a.value(b)) | c.value(b)}.at(
                  choice - 1);
            }};
  }
  if (choice == 4) {
    const Term<int> a = value('A');
    return {
        operation("ltp", {operation("partitionelementof", {a.xml}, " refpartition='halves'"), constant_term("high")}),
        [=](const Binding& b) { return a.value(b) < 2 ? 1 : 0; }};
  }
  if (choice == 5) {
    const Term<Bag> large = bag("A", 1);
    const Term<Bag> small = bag("A", 0);
    return {operation("contains", {large.xml, small.xml}),
            [=](const Binding& b) { return plus(small.value(b), large.value(b), -1).empty() ? 1 : 0; }};
  }
  const bool on_numbers = choice == 6;
  const Term<int> left = on_numbers ? number() : value(choice == 7 ? 'B' : 'A');
  const Term<int> right = on_numbers ? number() : value(choice == 7 ? 'B' : 'A');
  constexpr std::array kOnNumbers = {"equality", "inequality", "lt", "leq", "gt", "geq"};
  constexpr std::array kOnColours = {"equality",        "inequality",  "lessthan",
                                     "lessthanorequal", "greaterthan", "greaterthanorequal"};
  const std::size_t relation = random_.below(choice > 9 ? 2 : 6);
  return {operation((on_numbers ? kOnNumbers : kOnColours).at(relation), {left.xml, right.xml}), [=](const Binding& b) {
            const int gap = left.value(b) - right.value(b);
            return std::array{gap == 0, gap != 0, (gap < 0), gap <= 0, (gap > 0), gap >= 0}.at(relation) ? 1 : 0;
          }};
}

NaiveColouredNet::Term<NaiveColouredNet::Bag> NaiveColouredNet::component(char sort, bool may_be_many) {
  if (may_be_many && random_.one_in(2)) {
    // In a guard, nothing says that a set of the partition stands for its members.
    const bool is_half = sort == 'A' && !is_in_guard_ && random_.one_in(2);
    Bag tokens;
    for (const int member : is_half ? std::vector{0, 1} : values_of_sort(sort)) tokens[value_name(sort, member)] = 1;
    return {is_half ? constant_term("low") : "<all>" + sort_term({sort}) + "</all>",
            [tokens](const Binding&) { return tokens; }};
  }
  const Term<int> one = value(sort);
  return {one.xml, [=](const Binding& b) { return Bag{{value_name(sort, one.value(b)), 1}}; }};
}

NaiveColouredNet::Term<NaiveColouredNet::Bag> NaiveColouredNet::tuple(const std::string& domain, bool may_be_many) {
  if (domain == "D") return {"<dotconstant/>", [](const Binding&) { return Bag{{"", 1}}; }};
  const Term<Bag> first = component(domain[0], may_be_many);
  if (domain.size() == 1) return {random_.one_in(3) ? operation("tuple", {first.xml}) : first.xml, first.value};
  const Term<Bag> second = component(domain[1], may_be_many);
  return {operation("tuple", {first.xml, second.xml}), [=](const Binding& b) {
            Bag pairs;
            for (const auto& left : first.value(b)) {
              for (const auto& right : second.value(b)) pairs[left.first + "," + right.first] = 1;
            }
            return pairs;
          }};
}

NaiveColouredNet::Term<NaiveColouredNet::Bag> NaiveColouredNet::bag(const std::string& domain, int depth) {
  const int choice = depth > 0 ? random_.between(0, 19) : 19;
  if (choice < 5) {
    const int sign = choice < 3 ? 1 : -1;
    const Term<Bag> a = sign < 0 && random_.one_in(2) ? tuple(domain, true) : bag(domain, depth - 1);
    const Term<Bag> c = bag(domain, depth - 1);
    return {operation(sign > 0 ? "add" : "subtract", {a.xml, c.xml}),
            [=](const Binding& b) { return plus(a.value(b), c.value(b), sign); }};
  }
  if (choice == 5) {
    const Term<Bag> tokens = bag(domain, depth - 1);
    const Term<int> factor =
        random_.one_in(2) ? value('B') : Term<int>{number_term(2), [](const Binding&) { return 2; }};
    return {operation("scalarproduct", {factor.xml, tokens.xml}),
            [=](const Binding& b) { return plus({}, tokens.value(b), factor.value(b)); }};
  }
  if (choice == 6 && random_.one_in(3))
    return {"<empty>" + sort_term(domain) + "</empty>", [](const Binding&) { return Bag(); }};
  const Term<Bag> tokens = tuple(domain, choice == 7);
  return {operation("numberof", {number_term(1), tokens.xml}), tokens.value};
}

std::string NaiveColouredNet::add_rule(const std::string& id, const std::vector<std::string>& domains) {
  Rule rule;
  used_.clear();
  is_in_guard_ = true;
  rule.guard = random_.one_in(2) ? condition(1) : Term<int>{"", [](const Binding&) { return 1; }};
  is_in_guard_ = false;
  std::string xml = coloured_transition(id, rule.guard.xml);
  const auto add_arc = [&](Arc::Kind kind) {
    const std::size_t p = random_.below(kPlaces);
    Arc arc{kind, "p" + std::to_string(p), {}, random_.between(1, 3)};
    if (kind != Arc::Kind::total_inhibitor) arc.tokens = bag(domains[p], 2);
    const std::string ends = "<arc source='" + arc.place + "' target='" + id + "'";
    switch (kind) {
      case Arc::Kind::input: xml += coloured_arc(arc.place, id, arc.tokens.xml); break;
      case Arc::Kind::output: xml += coloured_arc(id, arc.place, arc.tokens.xml); break;
      case Arc::Kind::inhibitor:
        xml += ends + ">" + labelled("hlinscription", arc.tokens.xml) + "<type value='inhibitor'/></arc>";
        break;
      default:
        xml +=
            ends + " type='inhibitor'><inscription><text>" + std::to_string(arc.limit) + "</text></inscription></arc>";
    }
    rule.arcs.push_back(std::move(arc));
  };
  const int inputs = random_.between(1, 2);
  for (int i = 0; i < inputs; ++i) add_arc(Arc::Kind::input);
  for (int i = random_.between(1, inputs); i > 0; --i) add_arc(Arc::Kind::output);
  if (random_.one_in(8)) add_arc(random_.one_in(2) ? Arc::Kind::inhibitor : Arc::Kind::total_inhibitor);
  for (const char variable : allowed_) {
    if (used_.find(variable) != std::string::npos) rule.variables += variable;
  }
  rules_.push_back(std::move(rule));
  return xml;
}

NaiveColouredNet::NaiveColouredNet(std::uint64_t seed) : random_(seed) {
  std::vector<std::string> domains;
  std::string nodes;
  for (int p = 0; p < kPlaces; ++p) {
    const std::string id = "p" + std::to_string(p);
    const std::string& domain = domains.emplace_back(std::array{"D", "A", "A", "B", "AB", "AA"}.at(random_.below(6)));
    const Term<Bag> marking = random_.one_in(2) ? tuple(domain, true) : bag(domain, 2);
    nodes += coloured_place(id, domain, marking.xml);
    for (const auto& [colour, tokens] : marking.value({})) initial[with_colour(id, colour)] = tokens;
  }
  allowed_ = "xyn";
  for (int t = 0; t < kTransitions; ++t) nodes += add_rule("t" + std::to_string(t), domains);
  pnml = symmetric_net(kRandomDeclarations, nodes);
}

int NaiveColouredNet::total(const State& state, const std::string& place) {
  int sum = 0;
  for (const auto& [name, tokens] : state) sum += name.starts_with(place) ? tokens : 0;
  return sum;
}

bool NaiveColouredNet::fire(const Rule& rule, const Binding& binding, State& state) {
  State taken;
  State given;
  for (const Arc& arc : rule.arcs) {
    if (arc.kind == Arc::Kind::total_inhibitor) {
      if (total(state, arc.place) >= arc.limit) return false;
      continue;
    }
    for (const auto& [colour, tokens] : arc.tokens.value(binding)) {
      const std::string name = with_colour(arc.place, colour);
      if (arc.kind == Arc::Kind::inhibitor && count_in(state, name) >= tokens) return false;
      if (arc.kind != Arc::Kind::inhibitor) (arc.kind == Arc::Kind::input ? taken : given)[name] += tokens;
    }
  }
  if (rule.guard.value(binding) == 0 || !plus(taken, state, -1).empty()) return false;
  state = plus(plus(state, taken, -1), given, 1);
  return true;
}

const std::map<std::string, NaiveColouredNet::State>& NaiveColouredNet::successors(const State& state) const {
  if (successors_.contains(state)) return successors_[state];
  std::map<std::string, State>& found = successors_[state];
  for (std::size_t t = 0; t < rules_.size(); ++t) {
    std::vector<std::pair<Binding, std::string>> bindings(1);
    for (const char variable : rules_[t].variables) {
      std::vector<std::pair<Binding, std::string>> longer;
      for (const auto& [binding, text] : bindings) {
        for (const int member : values_of_sort(sort_of_variable(variable))) {
          longer.emplace_back(binding, text + (text.empty() ? "" : ",") + variable + "=" +
                                           value_name(sort_of_variable(variable), member));
          longer.back().first[{variable}] = member;
        }
      }
      bindings = std::move(longer);
    }
    for (const auto& [binding, text] : bindings) {
      if (State next = state; fire(rules_[t], binding, next)) found[with_colour("t" + std::to_string(t), text)] = next;
    }
  }
  return found;
}

std::vector<NaiveColouredNet::State> NaiveColouredNet::explore(std::size_t most) const {
  std::vector<State> states{initial};
  std::set<State> seen{initial};
  for (std::size_t i = 0; i < states.size() && states.size() < most; ++i) {
    for (const auto& [name, next] : successors(states[i])) {
      if (states.size() < most && seen.insert(next).second) states.push_back(next);
    }
  }
  return states;
}

}  // namespace vasco::testing
