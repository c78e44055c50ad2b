#include "io/colours/reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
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

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

// The value of a plain label, which is an attribute, or an element with a `value` attribute or text.
std::string_view label_of(const Element& node, std::string_view name) {
  const Element* label = node.child(name);
  if (label == nullptr) return node[name];
  for (const std::string_view holder : {"text", "value"}) {
    if (const Element* inner = label->child(holder)) return inner->text;
  }
  return label->text.empty() ? (*label)["value"] : label->text;
}

std::optional<Position> position_of(const Element& node) {
  const Element* graphics = node.child("graphics");
  const Element* element = graphics != nullptr ? graphics->child("position") : nullptr;
  if (element == nullptr) return std::nullopt;
  constexpr float kFarthest = 1e7F;
  Position position;
  for (const auto& [text, value] : {std::pair((*element)["x"], &position.x), std::pair((*element)["y"], &position.y)}) {
    const bool is_number = std::from_chars(text.data(), text.data() + text.size(), *value).ec == std::errc();
    if (!is_number || !(std::abs(*value) < kFarthest)) return std::nullopt;
  }
  return position;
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
      : file_(source.name), budget_(budget), root_(read_elements(source, budget)) {}

  colours::ColouredNet read() {
    if (root_.tag == "net") ++nets_;
    collect(root_);
    if (nets_ != 1)
      fail(root_, nets_ == 0 ? "there is no <net> in the file" : "several nets in one file are not supported");
    Declarations declarations(declarations_, net_, file_, budget_);
    TermReader terms(declarations, budget_);
    for (const Element* place : places_) read_place(*place, declarations, terms);
    for (const Element* transition : transitions_) read_transition(*transition, terms);
    for (const Element* arc : arcs_) read_arc(*arc, terms);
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
    const Element* element = nullptr;
    Index index = 0;
  };

  [[noreturn]] void fail(const Element& element, const std::string& cause) const {
    io::fail(file_, element.line, cause);
  }

  void declare(const Element& element, Index index) {
    if (element["id"].empty()) fail(element, "the attribute 'id' is missing");
    if (!nodes_.emplace(element["id"], Node{&element, index}).second)
      fail(element, "two nodes have the id " + cite(element["id"]));
  }

  void collect(const Element& page) {
    for (const Element& element : page.children) {
      budget_.tick(20);
      const std::string& tag = element.tag;
      if (is_one_of(tag, {"net", "page", "module"})) {
        nets_ += tag == "net" ? 1 : 0;
        collect(element);
      } else if (tag == "place" || tag == "transition") {
        std::vector<const Element*>& list = tag == "place" ? places_ : transitions_;
        declare(element, count(list));
        list.push_back(&element);
      } else if (tag == "referencePlace" || tag == "referenceTransition") {
        declare(element, kNone);
      } else if (is_one_of(tag, {"arc", "inputArc", "outputArc", "inhibitorArc"})) {
        arcs_.push_back(&element);
      } else if (tag == "declaration") {
        collect_declarations(element);
      } else if (!is_one_of(tag, {"name", "graphics", "label", "labels", "note", "description"})) {
        fail(element, "the element " + cite(tag) + " is not supported in a coloured net");
      }
    }
  }

  void collect_declarations(const Element& label) {
    const Element* structure = label.child("structure");
    if (structure == nullptr && !label_of(label, "text").empty()) {
      fail(label, "a high-level net whose <declaration> is only text is not supported: it needs a <structure>");
    }
    if (structure == nullptr) return;
    for (const Element& list : structure->children) {
      if (list.tag != "declarations") fail(list, "expected <declarations>, found the element " + cite(list.tag));
      for (const Element& declaration : list.children) declarations_.push_back(&declaration);
    }
  }

  void allow_only(const Element& node, std::initializer_list<std::string_view> labels) const {
    for (const Element& label : node.children) {
      if (is_one_of(label.tag, {"name", "graphics", "description"})) continue;
      if (!is_one_of(label.tag, labels))
        fail(label, "the element " + cite(label.tag) + " is not supported in a coloured net");
      if (node.child(label.tag) != &label) fail(label, "<" + node.tag + "> has " + cite(label.tag) + " twice");
    }
    for (const std::string_view attribute : {"invariant", "urgent", "priority", "guard", "capacity"}) {
      if (!is_one_of(node[attribute], {"", "0", "false", "< inf", "<inf"})) {
        fail(node, "the attribute " + cite(attribute) + " is not supported in a coloured net");
      }
    }
  }

  template <class NetNode>
  static void describe(NetNode& node, const Element& element) {
    node.id = element["id"];
    if (const std::string_view name = label_of(element, "name"); name != node.id) node.display = name;
    node.position = position_of(element);
  }

  void read_place(const Element& element, Declarations& declarations, TermReader& terms) {
    allow_only(element, {"type", "hlinitialMarking", "initialMarking"});
    colours::ColouredPlace& place = net_.places.emplace_back();
    if (const Element* type = element.child("type")) {
      const Element* structure = type->child("structure");
      if (structure == nullptr)
        fail(*type, "a high-level net whose <type> is only text is not supported: it needs a <structure>");
      place.domain = declarations.domain_in(*structure);
    }
    place.colours = declarations.colours_of(place.domain, element);
    if (const Element* marking = element.child("hlinitialMarking")) {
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

  void read_transition(const Element& element, TermReader& terms) {
    allow_only(element, {"condition"});
    ColouredTransition& transition = net_.transitions.emplace_back();
    if (const Element* condition = element.child("condition")) transition.guard = terms.guard(*condition);
    describe(net_.nodes.transitions.emplace_back(), element);
  }

  Node follow(const Element& arc, std::string_view end) const {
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
  [[nodiscard]] std::optional<Integer> weight_of(const Element& arc) const {
    std::string_view text = arc["weight"];
    const std::string_view inscription = label_of(arc, "inscription");
    if (inscription.starts_with('[') || inscription.starts_with('(')) {
      if (inscription != "[0,inf)") fail(arc, "a time interval on an arc is not supported");
    } else if (text.empty()) {
      text = inscription;
    }
    return text.empty() ? std::nullopt : std::optional(parse_natural(text, file_, arc.line));
  }

  Expression tokens_of(const Element& arc, const colours::ColouredPlace& place, TermReader& terms) const {
    const std::optional<Integer> weight = weight_of(arc);
    if (const Element* label = arc.child("hlinscription")) return terms.multiset(*label, place.domain);
    if (place.colours > 1) fail(arc, "the arc does not say which colours it carries: it needs an <hlinscription>");
    return applied(Expression::Op::scaled, Sorting::number(weight.value_or(1)), {.op = Expression::Op::tuple});
  }

  // TAPAAL's inhibitor arc counts all colours together. Its limit is its plain weight, or the n of `n'all`.
  Integer total_limit(const Element& arc, const colours::ColouredPlace& place, TermReader& terms) const {
    if (const std::optional<Integer> weight = weight_of(arc)) return *weight;
    if (arc.child("hlinscription") == nullptr) return 1;
    const Expression term = tokens_of(arc, place, terms);
    const colours::Bag bag = variables_in(term).empty() ? colours::Evaluator(0, budget_).bag(term) : colours::Bag();
    if (bag.size() != place.colours || colours::size_of(bag) != bag[0].count * place.colours) {
      fail(arc,
           "this inhibitor arc may count some colours or all, so it is not supported: mark it with "
           "<type value=\"inhibitor\"/> to count each colour alone, or give it a weight to count all together");
    }
    return bag[0].count;
  }

  void read_arc(const Element& arc, TermReader& terms) {
    allow_only(arc, {"hlinscription", "inscription", "type", "arctype", "arcpath"});
    const Node source = follow(arc, "source");
    const Node target = follow(arc, "target");
    if (source.element->tag == target.element->tag) {
      fail(arc, "the arc from " + cite(arc["source"]) + " to " + cite(arc["target"]) + " joins two " +
                    source.element->tag + "s");
    }
    const bool is_input = source.element->tag == "place";
    const Index p = (is_input ? source : target).index;
    colours::ColouredPlace& place = net_.places[p];
    ColouredTransition& transition = net_.transitions[(is_input ? target : source).index];
    const bool has_label = arc.child("type") != nullptr || arc.child("arctype") != nullptr;
    const std::string type = arc.tag == "inhibitorArc"
                                 ? "inhibitor"
                                 : lowercase(label_of(arc, arc.child("arctype") != nullptr ? "arctype" : "type"));
    if (is_one_of(type, {"", "normal", "regular", "timed"})) {
      (is_input ? transition.inputs : transition.outputs).push_back({p, tokens_of(arc, place, terms)});
    } else if (!is_one_of(type, {"inhibitor", "tapninhibitor"})) {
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
  const Element root_;
  int nets_ = 0;
  std::vector<const Element*> declarations_;
  std::vector<const Element*> places_;
  std::vector<const Element*> transitions_;
  std::vector<const Element*> arcs_;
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
