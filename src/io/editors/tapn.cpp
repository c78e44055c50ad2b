// TAPAAL's `.tapn` files, after its TapnXmlLoader and TAPNComposer.
// Each `<net>` is a component. The active ones are joined where they name a shared place or transition, and the other
// nodes get the id `Component.name`, or `name` if only one is active. Tokens have ages, which matter only where an
// interval, an invariant or urgency speaks of them. Without those, a transport arc is a plain one.
#include "io/editors/tapn.hpp"

#include <map>

#include "io/colours/reader.hpp"
#include "io/editors/attributes.hpp"
#include "io/editors/constants.hpp"
#include "io/formats.hpp"

namespace vasco::io {
namespace {

bool is_active_component(const XmlElement& element) {
  return element.name == "net" && attribute_or(element, "active", "true") == "true";
}

std::string_view tapn_name(const XmlElement& element) { return attribute_or(element, "name", element["id"]); }

bool is_tapn_arc(const XmlElement& element) {
  return is_among(element.name, {"arc", "inputArc", "outputArc", "inhibitorArc", "transportArc"});
}

// Newer versions declare the one colour `dot` even in a net without colours.
bool has_colours(const XmlElement& root) {
  if (const XmlElement* feature = root.child("feature"); feature != nullptr && !(*feature)["isColored"].empty()) {
    return (*feature)["isColored"] == "true";
  }
  const auto has_real_sort = [](const XmlElement& element, const auto& recur) -> bool {
    if (element.name == "namedsort") return element.child("dot") == nullptr && lowercase(element["name"]) != "dot";
    return std::ranges::any_of(element.children, [&](const XmlElement& child) { return recur(child, recur); });
  };
  return has_real_sort(root, has_real_sort);
}

class TapnComposer {
 public:
  TapnComposer(const std::string& file, Restrictions& restrictions, Budget& budget)
      : file_(file), restrictions_(restrictions), budget_(budget) {}

  ComposedNet compose(const XmlElement& root) {
    const auto components = std::ranges::count_if(root.children, is_active_component);
    if (components == 0) fail(file_, root.line, "no component is active");
    for (const XmlElement& member : root.children) {
      if (member.name == "shared-place") declare(shared_, tapn_name(member), add_place(member, {}), member);
      if (member.name == "shared-transition") declare(shared_, tapn_name(member), add_transition(member, {}), member);
      if (member.name == "feature" && member["isStochastic"] == "true")
        restrictions_.time(member.line, "a random delay");
    }
    for (const XmlElement& component : root.children) {
      if (!is_active_component(component)) continue;
      const std::string prefix = std::string(tapn_name(component)) + ".";
      if (components == 1) net_.only_prefix = prefix;
      add_component(component, components == 1 ? "" : prefix);
    }
    drop_transitions_without_arcs();
    return std::move(net_);
  }

  std::vector<std::string> warnings;

 private:
  struct Reference {
    bool is_place = false;
    Index index = 0;
  };
  using References = std::map<std::string_view, Reference>;

  void declare(References& known, std::string_view id, Reference node, const XmlElement& element) const {
    if (id.empty()) fail(file_, element.line, "the attribute 'id' is missing");
    if (!known.emplace(id, node).second) fail(file_, element.line, "two nodes have the id " + cite(id));
  }

  Reference add_place(const XmlElement& place, const std::string& prefix) {
    require_known(place,
                  {"id", "name", "initialMarking", "invariant", "inscription", "displayName", "nameOffsetX",
                   "nameOffsetY", "markingOffsetX", "markingOffsetY", "positionX", "positionY"},
                  {"type", "hlinitialMarking", "colorinvariant", "token"}, file_);
    for (const char* invariant : {"invariant", "inscription"}) note_ages(place[invariant], place.line);
    note_coloured_ages(place);
    net_.places.push_back({prefix + std::string(tapn_name(place)), tapn_name(place), &place});
    return {true, count(net_.places) - 1};
  }

  Reference add_transition(const XmlElement& transition, const std::string& prefix) {
    // All that follows `distribution` is for statistical model checking, which <feature> announces.
    require_known(transition,
                  {"id",
                   "name",
                   "urgent",
                   "player",
                   "priority",
                   "angle",
                   "infiniteServer",
                   "displayName",
                   "nameOffsetX",
                   "nameOffsetY",
                   "positionX",
                   "positionY",
                   "distribution",
                   "distributionName",
                   "weight",
                   "firingMode",
                   "value",
                   "rate",
                   "a",
                   "b",
                   "c",
                   "mean",
                   "stddev",
                   "shape",
                   "scale",
                   "p",
                   "logMean",
                   "logStddev"},
                  {"condition"}, file_);
    if (transition["urgent"] == "true") restrictions_.time(transition.line, "an urgent transition, which needs time,");
    net_.transitions.push_back({prefix + std::string(tapn_name(transition)), tapn_name(transition), &transition});
    return {false, count(net_.transitions) - 1};
  }

  // `text` is an invariant, an interval, or the number that an output arc has there. A colon numbers transport arcs.
  void note_ages(std::string_view text, std::size_t line) {
    std::string bare(text.substr(0, text.find(':')));
    std::erase_if(bare, is_space);
    if (bare == "<inf" || bare == "[0,inf)" || std::ranges::all_of(bare, is_digit)) return;
    restrictions_.time(line, bare.starts_with('<') ? "an invariant on time" : "a time interval on an arc");
  }

  void note_coloured_ages(const XmlElement& element) {
    for (const XmlElement& child : element.children) {
      const XmlElement* inscription = child.name.starts_with("color") ? child.child("inscription") : nullptr;
      if (inscription != nullptr) note_ages((*inscription)["inscription"], child.line);
    }
  }

  void add_component(const XmlElement& component, const std::string& prefix) {
    References nodes;
    for (const XmlElement& member : component.children) {
      budget_.tick(kWorkPerElement);
      if (is_tapn_arc(member) || is_among(member.name, {"labels", "declaration"})) continue;
      const bool is_place = member.name == "place";
      if (!is_place && member.name != "transition") {
        fail(file_, member.line, "the element " + cite(member.name) + " is not supported in a component");
      }
      const auto shared = shared_.find(tapn_name(member));
      const bool is_shared = shared != shared_.end() && shared->second.is_place == is_place;
      if (is_shared) join(shared->second, member);
      const Reference node = is_shared  ? shared->second
                             : is_place ? add_place(member, prefix)
                                        : add_transition(member, prefix);
      declare(nodes, attribute_or(member, "id", member["name"]), node, member);
    }
    for (const XmlElement& member : component.children) {
      budget_.tick(kWorkPerElement);
      if (is_tapn_arc(member)) add_arc(member, nodes);
    }
  }

  // A shared transition has its guard where it is drawn.
  void join(Reference shared, const XmlElement& drawn) {
    if (shared.is_place || drawn.child("condition") == nullptr) return;
    const XmlElement*& element = net_.transitions[shared.index].element;
    const XmlElement* earlier = element->child("condition");
    if (earlier != nullptr && as_xml(*earlier) != as_xml(*drawn.child("condition"))) {
      fail(file_, drawn.line, "a shared transition with two guards is not supported");
    }
    element = &drawn;
  }

  void add_arc(const XmlElement& arc, const References& nodes) {
    require_known(arc,
                  {"id", "source", "target", "transition", "type", "inscription", "weight", "transportID", "tagged",
                   "nameOffsetX", "nameOffsetY"},
                  {"arcpath", "hlinscription", "colorinterval"}, file_);
    const std::string_view type = arc.name == "inhibitorArc" ? "inhibitor" : attribute_or(arc, "type", "normal");
    if (!is_among(type, {"normal", "timed", "transport", "inhibitor", "tapnInhibitor"})) {
      fail(file_, arc.line, "an arc of type " + cite(type) + " is not supported");
    }
    const bool inhibits = mentions(type, {"nhibitor"});
    if (!inhibits) note_ages(arc["inscription"], arc.line);  // TAPAAL drops the interval of an inhibitor arc
    note_coloured_ages(arc);
    const auto node = [&](const char* end) {
      const auto found = nodes.find(required_attribute(arc, end, file_));
      if (found == nodes.end()) fail(file_, arc.line, "no place or transition has the id " + cite(arc[end]));
      return found->second;
    };
    const auto connect = [&](Reference from, Reference to) {
      if (from.is_place == to.is_place || (inhibits && to.is_place)) {
        fail(file_, arc.line, "an arc cannot lead from " + cite(arc["source"]) + " to " + cite(arc["target"]));
      }
      const ArcKind kind = inhibits ? ArcKind::inhibitor : from.is_place ? ArcKind::input : ArcKind::output;
      net_.arcs.push_back({kind, from.is_place ? from.index : to.index, from.is_place ? to.index : from.index, &arc});
    };
    if (arc["transition"].empty()) return connect(node("source"), node("target"));
    connect(node("source"), node("transition"));
    connect(node("transition"), node("target"));
  }

  // TAPAAL verifies the net without them, which matters for deadlocks.
  void drop_transitions_without_arcs() {
    std::vector<Index> image(net_.transitions.size(), kNone);
    for (const ComposedNet::Arc& arc : net_.arcs) image[arc.transition] = 0;
    std::vector<ComposedNet::Node> kept;
    for (Index t = 0; t < image.size(); ++t) {
      const ComposedNet::Node& node = net_.transitions[t];
      if (image[t] != kNone) {
        image[t] = count(kept);
        kept.push_back(node);
      } else if (node.element->name == "transition" && warnings.empty()) {
        warnings.push_back(located(file_, node.element->line,
                                   "as in TAPAAL, a transition without arcs is left out, such as " + cite(node.id)));
      }
    }
    net_.transitions = std::move(kept);
    for (ComposedNet::Arc& arc : net_.arcs) arc.transition = image[arc.transition];
  }

  const std::string& file_;
  Restrictions& restrictions_;
  Budget& budget_;
  References shared_;
  ComposedNet net_;
};

template <class Node>
void describe_tapn_node(const ComposedNet::Node& from, Node& node) {
  if (from.name != from.id) node.display = from.name;
  node.position = parse_position((*from.element)["positionX"], (*from.element)["positionY"]);
}

// Without colours, the attributes count, and any term beside them only repeats them.
Problem plain_tapn(const ComposedNet& net, const XmlElement& root, const std::string& file, Budget& budget) {
  Constants constants(file, budget);
  for (const XmlElement& member : root.children) {
    const bool has_several_values = mentions(member["value"], {","});
    if (member.name == "constant")
      constants.define(member["name"], has_several_values ? "" : member["value"], member.line);
  }
  NetBuilder builder(file);
  for (const ComposedNet::Node& node : net.places) {
    const XmlElement& element = *node.element;
    const Index p = builder.add_place(node.id, element.line);
    if (element.child("hlinitialMarking") != nullptr) required_attribute(element, "initialMarking", file);
    builder.net().places[p].initial = constants.natural(attribute_or(element, "initialMarking", "0"), element.line);
    describe_tapn_node(node, builder.net().places[p]);
  }
  for (const ComposedNet::Node& node : net.transitions) {
    const Index t = builder.add_transition(node.id, node.element->line);
    if (node.element->child("condition") != nullptr) {
      fail(file, node.element->line, "a guard is not supported in a net without colours");
    }
    describe_tapn_node(node, builder.net().transitions[t]);
  }
  for (const auto& [kind, place, transition, element] : net.arcs) {
    if (element->child("hlinscription") != nullptr) required_attribute(*element, "weight", file);
    const std::string_view inscription = attribute_or(*element, "inscription", "1");
    const std::string_view weight = attribute_or(*element, "weight", is_digit(inscription[0]) ? inscription : "1");
    builder.add_arc(kind, {place, transition, constants.natural(weight, element->line), element->line});
  }
  return builder.finish(budget);
}

}  // namespace

Problem read_tapn(const Source& source, Restrictions& restrictions, Budget& budget) {
  const XmlElement root = read_xml_tree(source, budget);
  TapnComposer composer(source.name, restrictions, budget);
  const ComposedNet net = composer.compose(root);
  Problem problem =
      has_colours(root)
          ? read_symmetric_net({source.name + " (its components joined)", as_symmetric_pnml(net, root)}, budget)
          : plain_tapn(net, root, source.name, budget);
  problem.warnings.insert(problem.warnings.end(), composer.warnings.begin(), composer.warnings.end());
  read_stored_queries(root, net.only_prefix, source.name, problem, budget);
  return problem;
}

}  // namespace vasco::io
