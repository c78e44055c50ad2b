// The GreatSPN editor's `.PNPRO` projects, after the `exchangeXML` methods of its nodes and edges.
// A project has pages, some of which are nets. Exponential delays allow every order of firing, so they forbid
// nothing. Immediate transitions go first, which is a priority as soon as there are others.
#include "io/editors/attributes.hpp"
#include "io/editors/constants.hpp"
#include "io/formats.hpp"
#include "io/net_builder.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

class PnproReader {
 public:
  PnproReader(const std::string& file, Restrictions& restrictions, Budget& budget)
      : file_(file), builder_(file), constants_(file, budget), restrictions_(restrictions), budget_(budget) {}

  Problem read(const XmlElement& project, std::string_view wanted) {
    const XmlElement& net = chosen_net(project, wanted);
    for (const XmlElement& part : net.children) {
      if (part.name != "nodes" && part.name != "edges") refuse(part);
    }
    for_each_in(net, "nodes", &PnproReader::read_constant);
    for_each_in(net, "nodes", &PnproReader::read_node);
    for_each_in(net, "edges", &PnproReader::read_arc);
    builder_.problem.warnings = std::move(constants_.warnings);
    return builder_.finish(budget_);
  }

 private:
  [[noreturn]] void refuse(const XmlElement& element) const {
    fail(file_, element.line, "the element " + cite(element.name) + " is not supported in a net");
  }

  [[nodiscard]] const XmlElement& chosen_net(const XmlElement& project, std::string_view wanted) const {
    std::vector<const XmlElement*> nets;
    std::vector<std::string> names;
    for (const XmlElement& page : project.children) {
      const XmlElement* nodes = page.child("nodes");
      if (page.name != "gspn" || nodes == nullptr || nodes->child("place") == nullptr) continue;
      if (wanted.empty() || page["name"] == wanted) nets.push_back(&page);
      names.push_back(cite(page["name"]));
    }
    if (nets.size() == 1) return *nets.front();
    if (names.empty()) fail(file_, project.line, "this <project> is none of GreatSPN's, or has no net with a place");
    fail(file_, nets.empty() ? project.line : nets.back()->line,
         (nets.empty() ? "no net is named " + cite(wanted) : "there are several nets in the file") + ": choose among " +
             joined(names, ", ") + " with --net");
  }

  void for_each_in(const XmlElement& net, std::string_view list, void (PnproReader::*read_item)(const XmlElement&)) {
    for (const XmlElement& part : net.children) {
      if (part.name != list) continue;
      for (const XmlElement& item : part.children) {
        budget_.tick(kWorkPerElement);
        (this->*read_item)(item);
      }
    }
  }

  void read_constant(const XmlElement& node) {
    if (node.name == "constant") constants_.define(node["name"], node["value"], node.line);
    if (node.name != "template") return;
    const std::string note = "the parameter " + cite(node["name"]) + " has the value " + cite(node["last-binding"]) +
                             " that it was last given in the editor";
    constants_.define(node["name"], node["last-binding"], node.line, located(file_, node.line, note));
  }

  void read_node(const XmlElement& node) {
    if (node.name == "place") return read_place(node);
    if (node.name == "transition") return read_transition(node);
    if (!is_among(node.name, {"constant", "template", "text-box", "image", "color-class", "color-var"})) refuse(node);
  }

  static std::optional<Position> position_of(const XmlElement& node) {
    constexpr float kPixelsPerUnit = 20;
    const std::optional<Position> at = parse_position(node["x"], node["y"]);
    return at ? std::optional(Position{at->x * kPixelsPerUnit, at->y * kPixelsPerUnit}) : at;
  }

  void read_place(const XmlElement& node) {
    require_known(node,
                  {"name", "marking", "type", "domain", "partition", "x", "y", "width", "height", "rotation", "magnets",
                   "alt-name-fn", "shown-as", "superposition-tags"},
                  {}, file_);
    if (!node["domain"].empty()) {
      fail(file_, node.line, "a coloured net is not supported in a .PNPRO file: export it as PNML");
    }
    if (attribute_or(node, "type", "DISCRETE") != "DISCRETE")
      fail(file_, node.line, "a continuous place is not supported");
    const Index p = builder_.add_place(required_attribute(node, "name", file_), node.line);
    builder_.net().places[p].initial = constants_.natural(attribute_or(node, "marking", "0"), node.line);
    builder_.net().places[p].position = position_of(node);
  }

  void read_transition(const XmlElement& node) {
    require_known(node,
                  {"name", "type", "delay", "priority", "weight", "nservers", "guard", "x", "y", "width", "height",
                   "rotation", "magnets", "alt-name-fn", "shown-as", "superposition-tags"},
                  {}, file_);
    const Index t = builder_.add_transition(required_attribute(node, "name", file_), node.line);
    builder_.net().transitions[t].position = position_of(node);
    restrictions_.guard(node.line, node["guard"]);
    const std::string_view type = attribute_or(node, "type", "EXP");
    if (type == "EXP") {
      restrictions_.rank(node.line, true, "0");
      restrictions_.chance(node.line, constants_.spelt_out(node["delay"]));
    } else if (type == "IMM") {
      restrictions_.rank(node.line, false, constants_.spelt_out(attribute_or(node, "priority", "1")));
      restrictions_.chance(node.line, constants_.spelt_out(node["weight"]));
    } else if (type == "GEN" || type == "DET") {
      restrictions_.time(node.line, "a delay that is not exponential");
    } else {
      fail(file_, node.line, "a transition of type " + cite(type) + " is not supported");
    }
  }

  void read_arc(const XmlElement& arc) {
    if (arc.name != "arc") refuse(arc);
    require_known(arc,
                  {"head", "tail", "kind", "type", "mult", "multiplicity", "mult-k", "multiplicity-k", "head-magnet",
                   "tail-magnet", "broken"},
                  {"point"}, file_);
    const std::string_view kind = attribute_or(arc, "kind", arc["type"]);  // the second is the older name
    if (!is_among(kind, {"INPUT", "OUTPUT", "INHIBITOR"})) {
      fail(file_, arc.line, "an arc of kind " + cite(kind) + " is not supported");
    }
    const bool is_output = kind == "OUTPUT";
    const Index place = builder_.place(arc[is_output ? "head" : "tail"], arc.line);
    const Index transition = builder_.transition(arc[is_output ? "tail" : "head"], arc.line);
    Integer weight = constants_.natural(attribute_or(arc, "mult", attribute_or(arc, "multiplicity", "1")), arc.line);
    if (kind == "INHIBITOR" && weight.is_zero()) fail(file_, arc.line, "an inhibitor arc of weight 0 is not supported");
    const ArcKind entering = kind == "INPUT" ? ArcKind::input : ArcKind::inhibitor;
    builder_.add_arc(is_output ? ArcKind::output : entering, {place, transition, std::move(weight), arc.line});
  }

  const std::string& file_;
  NetBuilder builder_;
  Constants constants_;
  Restrictions& restrictions_;
  Budget& budget_;
};

}  // namespace

Problem read_pnpro(const Source& source, std::string_view wanted, Restrictions& restrictions, Budget& budget) {
  return PnproReader(source.name, restrictions, budget).read(read_xml_tree(source, budget), wanted);
}

}  // namespace vasco::io
