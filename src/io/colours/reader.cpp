#include "io/colours/reader.hpp"

#include <algorithm>
#include <initializer_list>

#include "io/colours/terms.hpp"
#include "io/colours/unfolder.hpp"
#include "io/extensions.hpp"
#include "io/scanner.hpp"

namespace vasco::io {
namespace {

using colours::ColouredArc;
using colours::ColouredTransition;
using colours::Expression;

// The value of a plain label, which is an attribute, or an element with a `value` attribute or text.
std::string_view label_of(const XmlElement& node, std::string_view name) {
  const XmlElement* label = node.child(name);
  if (label == nullptr) return node[name];
  for (const std::string_view holder : {"text", "value"}) {
    if (const XmlElement* inner = label->child(holder)) return inner->text;
  }
  return label->text.empty() ? (*label)["value"] : label->text;
}

// The high-level label, unless the node has none, or only the empty one that an editor leaves.
const XmlElement* filled_label(const XmlElement& node, std::string_view name) {
  const XmlElement* label = node.child(name);
  const XmlElement* structure = label != nullptr ? label->child("structure") : nullptr;
  const bool has_term = structure != nullptr && !structure->children.empty();
  return has_term || (label != nullptr && !label_of(node, name).empty()) ? label : nullptr;
}

// Whether the name of an attribute, or of a tool's own element, suggests that it changes the runs.
bool suggests_a_rule(std::string_view name) {
  return mentions(lowercase(name),
                  {"guard", "priorit", "urgent", "invariant", "interval", "delay", "inhibit", "reset", "capacit"});
}

// Sorts the arcs by place, and adds up those of one place.
void join_arcs(std::vector<ColouredArc>& arcs) {
  std::stable_sort(arcs.begin(), arcs.end(),
                   [](const ColouredArc& a, const ColouredArc& b) { return a.place < b.place; });
  std::vector<ColouredArc> joined;
  for (ColouredArc& arc : arcs) {
    if (joined.empty() || joined.back().place != arc.place) {
      joined.push_back(std::move(arc));
      continue;
    }
    Expression& sum = joined.back().tokens;
    if (sum.op != Expression::Op::sum) sum = applied(Expression::Op::sum, std::move(sum));
    sum.parts.push_back(std::move(arc.tokens));
  }
  arcs = std::move(joined);
}

void finish_transition(ColouredTransition& transition) {
  join_arcs(transition.inputs);
  join_arcs(transition.outputs);
  std::vector<Index>& variables = transition.variables;
  const auto add = [&](const Expression& term) {
    for (const Index variable : variables_in(term)) variables.push_back(variable);
  };
  for (const Expression& term : transition.guard) add(term);
  for (const auto* arcs : {&transition.inputs, &transition.outputs, &transition.inhibitors}) {
    for (const ColouredArc& arc : *arcs) add(arc.tokens);
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
}

class SymmetricNetReader {
 public:
  SymmetricNetReader(const Source& source, Budget& budget)
      : file_(source.name), budget_(budget), root_(read_xml_tree(source, budget)) {}

  colours::ColouredNet read() {
    if (root_.name == "net") ++nets_;
    collect(root_);
    if (nets_ != 1)
      fail(root_, nets_ == 0 ? "there is no <net> in the file" : "several nets in one file are not supported");
    Declarations declarations(declarations_, net_, file_, budget_);
    TermReader terms(declarations, budget_);
    for (const XmlElement* place : places_) read_place(*place, declarations, terms);
    for (const XmlElement* transition : transitions_) read_transition(*transition, terms);
    for (const XmlElement* arc : arcs_) read_arc(*arc, terms);
    for (Index t = 0; t < transitions_.size(); ++t) {
      finish_transition(net_.transitions[t]);
      if (net_.transitions[t].variables.size() > kMostVariables) {
        fail(*transitions_[t], "a transition has more than " + std::to_string(kMostVariables) + " variables");
      }
    }
    return std::move(net_);
  }

 private:
  /// The search for bindings recurses once for each.
  static constexpr std::size_t kMostVariables = 256;

  struct Node {
    const XmlElement* element = nullptr;
    Index index = 0;
  };

  [[noreturn]] void fail(const XmlElement& element, const std::string& cause) const {
    io::fail(file_, element.line, cause);
  }

  void declare(const XmlElement& element, Index index) {
    if (element["id"].empty()) fail(element, "the attribute 'id' is missing");
    if (!nodes_.emplace(element["id"], Node{&element, index}).second)
      fail(element, "two nodes have the id " + cite(element["id"]));
  }

  void collect(const XmlElement& page) {
    for (const XmlElement& element : page.children) {
      budget_.tick(20);
      const std::string& tag = element.name;
      if (is_among(tag, {"net", "page", "module"})) {
        nets_ += tag == "net" ? 1 : 0;
        collect(element);
      } else if (tag == "place" || tag == "transition") {
        std::vector<const XmlElement*>& list = tag == "place" ? places_ : transitions_;
        declare(element, count(list));
        list.push_back(&element);
      } else if (tag == "referencePlace" || tag == "referenceTransition") {
        declare(element, kNone);
      } else if (is_among(tag, {"arc", "inputArc", "outputArc", "inhibitorArc"})) {
        arcs_.push_back(&element);
      } else if (tag == "declaration") {
        collect_declarations(element);
      } else if (!is_among(tag, {"name", "toolspecific", "label", "labels", "note", "description"})) {
        fail(element, "the element " + cite(tag) + " is not supported in a coloured net");
      }
    }
  }

  void collect_declarations(const XmlElement& label) {
    const XmlElement* structure = label.child("structure");
    if (structure == nullptr && !label_of(label, "text").empty()) {
      fail(label, "a high-level net whose <declaration> is only text is not supported: it needs a <structure>");
    }
    if (structure == nullptr) return;
    for (const XmlElement& list : structure->children) {
      if (list.name != "declarations") fail(list, "expected <declarations>, found the element " + cite(list.name));
      for (const XmlElement& declaration : list.children) declarations_.push_back(&declaration);
    }
  }

  void allow_only(const XmlElement& node, std::initializer_list<std::string_view> labels) const {
    for (const XmlElement& label : node.children) {
      if (label.name == "toolspecific") refuse_rules(label, true);
      if (is_among(label.name, {"name", "toolspecific", "description"})) continue;
      if (!is_among(label.name, labels))
        fail(label, "the element " + cite(label.name) + " is not supported in a coloured net");
      if (node.child(label.name) != &label) fail(label, "<" + node.name + "> has " + cite(label.name) + " twice");
    }
    refuse_rules(node, false);
  }

  void refuse_rules(const XmlElement& element, bool is_tool_data) const {
    if (is_tool_data && suggests_a_rule(element.name)) {
      fail(element, "the element " + cite(element.name) + " is not supported in a coloured net");
    }
    for (const auto& [name, value] : element.attributes) {
      const bool is_neutral = is_among(value, {"", "0", "false", "< inf", "<inf"});
      if ((suggests_a_rule(name) && !is_neutral) || (is_tool_data && name == "key" && suggests_a_rule(value))) {
        fail(element, "the attribute " + cite(name == "key" ? value : name) + " is not supported in a coloured net");
      }
    }
    if (!is_tool_data) return;
    for (const XmlElement& child : element.children) refuse_rules(child, true);
  }

  template <class NetNode>
  static void describe(NetNode& node, const XmlElement& element) {
    node.id = element["id"];
    if (const std::string_view name = label_of(element, "name"); name != node.id) node.display = name;
  }

  void read_place(const XmlElement& element, Declarations& declarations, TermReader& terms) {
    allow_only(element, {"type", "hlinitialMarking", "initialMarking"});
    colours::ColouredPlace& place = net_.places.emplace_back();
    if (const XmlElement* type = filled_label(element, "type")) {
      const XmlElement* structure = type->child("structure");
      if (structure == nullptr)
        fail(*type, "a high-level net whose <type> is only text is not supported: it needs a <structure>");
      place.domain = declarations.domain_in(*structure);
    }
    place.colours = declarations.colours_of(place.domain, element);
    if (const XmlElement* marking = filled_label(element, "hlinitialMarking")) {
      const Expression term = terms.multiset(*marking, place.domain);
      if (!variables_in(term).empty()) fail(*marking, "an initial marking has a variable");
      place.initial = colours::Evaluator(0, budget_).bag(term);
    } else if (const std::string_view text = label_of(element, "initialMarking"); !text.empty()) {
      const Integer tokens = parse_natural(text, file_, element.line);
      if (tokens > 0 && place.colours > 1)
        fail(element, "the initial marking does not say which colours its tokens have");
      if (tokens > 0) place.initial.push_back({0, tokens});
    }
    describe(net_.nodes.places.emplace_back(), element);
    net_.nodes.places.back().initial = colours::size_of(place.initial);
  }

  void read_transition(const XmlElement& element, TermReader& terms) {
    allow_only(element, {"condition"});
    ColouredTransition& transition = net_.transitions.emplace_back();
    if (const XmlElement* condition = filled_label(element, "condition")) transition.guard = terms.guard(*condition);
    describe(net_.nodes.transitions.emplace_back(), element);
  }

  Node follow(const XmlElement& arc, std::string_view end) const {
    std::string_view id = arc[end];
    for (std::size_t hops = 0; hops <= nodes_.size(); ++hops) {
      budget_.tick(20);
      const auto found = nodes_.find(id);
      if (found == nodes_.end()) fail(arc, "no place or transition has the id " + cite(id));
      if (found->second.index != kNone) return found->second;
      id = (*found->second.element)["ref"];
    }
    fail(arc, "the reference " + cite(arc[end]) + " leads round in a circle");
  }

  // The plain weight that the arc has beside or in place of its multiset.
  [[nodiscard]] std::optional<Integer> weight_of(const XmlElement& arc) const {
    std::string_view text = arc["weight"];
    const std::string_view inscription = label_of(arc, "inscription");
    if (inscription.starts_with('[') || inscription.starts_with('(')) {
      if (inscription != "[0,inf)") fail(arc, "a time interval on an arc is not supported");
    } else if (text.empty()) {
      text = inscription;
    }
    return text.empty() ? std::nullopt : std::optional(parse_natural(text, file_, arc.line));
  }

  Expression tokens_of(const XmlElement& arc, const colours::ColouredPlace& place, TermReader& terms) const {
    const std::optional<Integer> weight = weight_of(arc);
    if (const XmlElement* label = filled_label(arc, "hlinscription")) return terms.multiset(*label, place.domain);
    if (place.colours > 1) fail(arc, "the arc does not say which colours it carries: it needs an <hlinscription>");
    return applied(Expression::Op::scaled, Sorting::number(weight.value_or(1)), {.op = Expression::Op::tuple});
  }

  // TAPAAL's inhibitor arc counts all colours together. Its limit is its plain weight, or the n of `n'all`.
  Integer total_limit(const XmlElement& arc, const colours::ColouredPlace& place, TermReader& terms) const {
    if (const std::optional<Integer> weight = weight_of(arc)) return *weight;
    if (filled_label(arc, "hlinscription") == nullptr) return 1;
    const Expression term = tokens_of(arc, place, terms);
    const colours::Bag bag = variables_in(term).empty() ? colours::Evaluator(0, budget_).bag(term) : colours::Bag();
    if (bag.size() != place.colours || colours::size_of(bag) != bag[0].count * place.colours) {
      fail(arc,
           "this inhibitor arc may count some colours or all, so it is not supported: mark it with "
           "<type value=\"inhibitor\"/> to count each colour alone, or give it a weight to count all together");
    }
    return bag[0].count;
  }

  void read_arc(const XmlElement& arc, TermReader& terms) {
    allow_only(arc, {"hlinscription", "inscription", "type", "arctype", "arcpath"});
    const Node source = follow(arc, "source");
    const Node target = follow(arc, "target");
    if (source.element->name == target.element->name) {
      fail(arc, "the arc from " + cite(arc["source"]) + " to " + cite(arc["target"]) + " joins two " +
                    source.element->name + "s");
    }
    const bool is_input = source.element->name == "place";
    const Index p = (is_input ? source : target).index;
    colours::ColouredPlace& place = net_.places[p];
    ColouredTransition& transition = net_.transitions[(is_input ? target : source).index];
    const bool has_label = arc.child("type") != nullptr || arc.child("arctype") != nullptr;
    const std::string type = arc.name == "inhibitorArc"
                                 ? "inhibitor"
                                 : lowercase(label_of(arc, arc.child("arctype") != nullptr ? "arctype" : "type"));
    if (is_among(type, {"", "normal", "regular", "timed"})) {
      (is_input ? transition.inputs : transition.outputs).push_back({p, tokens_of(arc, place, terms)});
    } else if (!is_among(type, {"inhibitor", "tapninhibitor"})) {
      fail(arc, "an arc of type " + cite(type) + " is not supported in a coloured net");
    } else if (has_label) {
      transition.inhibitors.push_back({p, tokens_of(arc, place, terms)});
    } else {
      const Integer limit = total_limit(arc, place, terms);
      if (limit.is_zero()) fail(arc, "an inhibitor arc has the weight 0");
      transition.total_inhibitors.push_back({p, limit});
      place.is_total_tested = true;
    }
  }

  const std::string& file_;
  Budget& budget_;
  const XmlElement root_;
  int nets_ = 0;
  std::vector<const XmlElement*> declarations_;
  std::vector<const XmlElement*> places_;
  std::vector<const XmlElement*> transitions_;
  std::vector<const XmlElement*> arcs_;
  std::map<std::string_view, Node> nodes_;
  colours::ColouredNet net_;
};

}  // namespace

std::shared_ptr<const colours::ColouredNet> read_coloured_net(const Source& source, Budget& budget) {
  return std::make_shared<const colours::ColouredNet>(SymmetricNetReader(source, budget).read());
}

Problem read_symmetric_net(const Source& source, Budget& budget) {
  const std::shared_ptr<const colours::ColouredNet> coloured = read_coloured_net(source, budget);
  Problem problem;
  try {
    problem.net = unfold(coloured, kSmallUnfolding, budget);
    complement_bounded_places(problem.net, budget);
  } catch (const colours::TooLarge&) {
    problem.net = folded(coloured);
  }
  return problem;
}

}  // namespace vasco::io
