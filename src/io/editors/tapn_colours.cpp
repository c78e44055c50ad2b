// Hands a coloured `.tapn` file to the reader of symmetric nets.
// TAPAAL keeps its sorts and terms in the standard's own elements, so only the frame differs: components, and labels as
// attributes. A node or an arc without a term has the colour `dot`, and its attribute counts the tokens.
#include "io/editors/attributes.hpp"
#include "io/editors/tapn.hpp"
#include "io/writing.hpp"

namespace vasco::io {
namespace {

std::string xml_attribute(std::string_view name, std::string_view value) {
  return " " + std::string(name) + "=\"" + xml_escaped(value) + "\"";
}

std::string child_as_xml(const XmlElement& element, std::string_view name) {
  const XmlElement* child = element.child(name);
  return child == nullptr ? "" : as_xml(*child);
}

// The element's term of that name, or failing that `number` dots.
std::string term_or_dots(const XmlElement& element, const std::string& name, std::string_view number) {
  if (element.child(name) != nullptr || number == "0") return child_as_xml(element, name);
  return "<" + name + "><structure><numberof><subterm><numberconstant" + xml_attribute("value", number) +
         "><positive/></numberconstant></subterm><subterm><dotconstant/></subterm></numberof></structure></" + name +
         ">";
}

std::string node_as_xml(const std::string& kind, const ComposedNet::Node& node, const std::string& labels) {
  return "<" + kind + xml_attribute("id", node.id) + "><name><text>" + xml_escaped(node.name) + "</text></name>" +
         labels + "</" + kind + ">\n";
}

}  // namespace

std::string as_xml(const XmlElement& element) {
  std::string text = "<" + element.name;
  for (const auto& [name, value] : element.attributes) text += xml_attribute(name, value);
  text += ">" + xml_escaped(element.text);
  for (const XmlElement& child : element.children) text += as_xml(child);
  return text + "</" + element.name + ">";
}

std::string as_symmetric_pnml(const ComposedNet& net, const XmlElement& root) {
  std::string text = R"(<pnml><net id="net" type="http://www.pnml.org/version-2009/grammar/symmetricnet">)";
  for (const XmlElement& member : root.children) {
    text += member.name == "declaration" ? as_xml(member) : child_as_xml(member, "declaration");
  }
  text += "<page id=\"page\">\n";
  for (const ComposedNet::Node& place : net.places) {
    const XmlElement& element = *place.element;
    const std::string type = child_as_xml(element, "type");
    const std::string marking = term_or_dots(element, "hlinitialMarking", attribute_or(element, "initialMarking", "0"));
    text += node_as_xml("place", place, (type.empty() ? "<type><structure><dot/></structure></type>" : type) + marking);
  }
  for (const ComposedNet::Node& transition : net.transitions) {
    text += node_as_xml("transition", transition, child_as_xml(*transition.element, "condition"));
  }
  for (const auto& [kind, place, transition, element] : net.arcs) {
    const bool is_output = kind == ArcKind::output;
    text += "<arc" + xml_attribute(is_output ? "target" : "source", net.places[place].id) +
            xml_attribute(is_output ? "source" : "target", net.transitions[transition].id);
    const std::string_view weight = attribute_or(*element, "weight", "1");
    // An inhibitor arc counts the tokens of all colours.
    text += kind == ArcKind::inhibitor
                ? R"( type="inhibitor"><inscription><text>)" + xml_escaped(weight) + "</text></inscription>"
                : ">" + term_or_dots(*element, "hlinscription", weight);
    text += "</arc>\n";
  }
  return text + "</page></net></pnml>\n";
}

}  // namespace vasco::io
