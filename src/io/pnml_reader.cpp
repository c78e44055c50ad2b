// Place/transition PNML (ISO/IEC 15909-2), in the dialects that editors save.
// This file follows the structure: nets, pages, nodes and final markings. Each label of a node goes to PnmlLabels as a
// small tree. Outside the nodes, an unknown element gets a warning, unless it looks like a part of the net. The first
// sign of colours, or of TAPAAL's own format, ends the parse, and another reader starts again.
#include <algorithm>
#include <cstring>

#include "io/colours/reader.hpp"
#include "io/formats.hpp"
#include "io/pnml_labels.hpp"
#include "io/scanner.hpp"

namespace vasco::io {
namespace {

// Counting the nodes first is cheaper than growing their lists, which holds them twice.
std::size_t occurrences(std::string_view text, std::string_view tag) {
  std::size_t found = 0;
  while (const void* at = memmem(text.data(), text.size(), tag.data(), tag.size())) {
    text = {static_cast<const char*>(at) + tag.size(), text.end()};
    ++found;
  }
  return found;
}

enum class PnmlDialect : std::uint8_t { plain, coloured, tapaal };

class PnmlReader final : XmlReader {
 public:
  PnmlReader(PnmlDocument& document, std::string_view wanted, Restrictions& restrictions)
      : document_(document), wanted_(wanted), restrictions_(restrictions), labels_(document, restrictions) {}

  PnmlDialect read(const Source& source, Budget& budget) {
    constexpr std::size_t kLargeFile = std::size_t{1} << 20U;
    document_.file = source.name;
    if (source.text.size() > kLargeFile) {
      document_.places.reserve(occurrences(source.text, "<place "));
      document_.transitions.reserve(occurrences(source.text, "<transition "));
    }
    parse(source, budget);
    if (dialect_ != PnmlDialect::plain && !wanted_.empty()) fail(kOnlyOneNet);
    if (dialect_ == PnmlDialect::plain && nets_ == 0) {
      fail(wanted_.empty() ? "there is no <net> in the file" : "no <net> has the id " + cite(wanted_));
    }
    return dialect_;
  }

 private:
  using Kind = PnmlDocument::Kind;
  // The element that the reader is in. `skip` is for one that it does not enter.
  enum class In : std::uint8_t { skip, file, root, page, place, transition, arc, graphics, finals, marking };

  bool open(std::string_view name, const XmlAttributes& attributes) override {
    const In next = enter(name, attributes);
    if (next != In::skip) path_.push_back(next);
    return next != In::skip;
  }

  In enter(std::string_view name, const XmlAttributes& attributes) {
    switch (path_.back()) {
      case In::file: return enter_root(name, attributes);
      case In::root: return enter_root_member(name, attributes);
      case In::page: return enter_page_member(name, attributes);
      case In::place:
      case In::transition:
        if (name == "graphics") return In::graphics;
        [[fallthrough]];
      case In::arc:
        if (name != "graphics") want_tree();
        break;
      case In::graphics:
        if (name == "position") position() = parse_position(attributes["x"], attributes["y"]);
        break;
      case In::finals:
        if (name != "marking") fail("expected <marking>, found the element " + cite(name));
        document_.final_markings.push_back({{}, line()});
        return In::marking;
      case In::marking:
        document_.final_markings.back().tokens.push_back({document_.intern(required(attributes, "idref")), 0});
        want_tree();
        break;
      case In::skip: break;
    }
    return In::skip;
  }

  void take(XmlElement& tree) override {
    if (path_.back() == In::marking) {
      document_.final_markings.back().tokens.back().value = labels_.tokens(tree);
      return;
    }
    labels_.add(tree);
    if (labels_.has_colours()) hand_on(PnmlDialect::coloured);
  }

  void close(std::string_view /*name*/, std::string_view text) override {
    const In closed = path_.back();
    path_.pop_back();
    if (closed != In::place && closed != In::transition && closed != In::arc) return;
    if (!text.empty()) fail("the bare text " + cite(text) + " in a node or an arc is not supported");
    labels_.finish();
  }

  In hand_on(PnmlDialect dialect) {
    dialect_ = dialect;
    stop();
    return In::skip;
  }

  In enter_root(std::string_view name, const XmlAttributes& attributes) {
    if (name == "net") return enter_net(attributes);
    if (name != "pnml") fail("expected <pnml>, found the element " + cite(name));
    return In::root;
  }

  In enter_root_member(std::string_view name, const XmlAttributes& attributes) {
    if (name == "net") return enter_net(attributes);
    if (name == "module") return In::root;
    if (is_among(name, {"shared-place", "shared-transition", "constant"})) return hand_on(PnmlDialect::tapaal);
    if (lowercase(name) == "finalmarkings") return is_passed_over_ ? In::skip : In::finals;
    if (name == "declaration") {
      if (nets_ > 0) return hand_on(PnmlDialect::coloured);
      has_declaration_ = true;
      return In::skip;
    }
    return pass_over(name, attributes);
  }

  In enter_net(const XmlAttributes& attributes) {
    if (!attributes["active"].empty()) return hand_on(PnmlDialect::tapaal);
    is_passed_over_ = !wanted_.empty() && attributes["id"] != wanted_;
    if (is_passed_over_) return In::skip;
    if (++nets_ > 1)
      fail("there are several nets in the file: choose one by its id, as in --net " + cite(attributes["id"]));
    const std::string type = lowercase(attributes["type"]);
    if (has_declaration_ || mentions(type, {"symmetric", "highlevel", "hlpn", "hlcore", "colo"})) {
      return hand_on(PnmlDialect::coloured);
    }
    if (mentions(type, {"continuous", "hybrid", "fuzzy", "refnet"})) {
      fail("a net of type " + cite(attributes["type"]) + " is not supported");
    }
    if (mentions(type, {"timed", "timenet"})) restrictions_.time(line(), "a net with time");
    labels_.is_tina = mentions(type, {"/tina/"});
    return In::page;
  }

  In enter_page_member(std::string_view name, const XmlAttributes& attributes) {
    if (name == "arc") return enter_arc(attributes, {});
    if (name == "place") return enter_place(attributes);
    if (name == "transition") return enter_transition(attributes);
    if (name.ends_with("Arc")) return enter_arc(attributes, name.substr(0, name.rfind("Arc")));
    if (name == "page") {
      const Index id = document_.ids.find(attributes["id"]);
      if (id != kNone && document_.nodes[id].kind == Kind::transition) document_.substituted.insert(id);
    }
    if (name == "page" || name == "net") return In::page;
    if (lowercase(name) == "finalmarkings") return In::finals;
    if (name == "referencePlace" || name == "referenceTransition") {
      const Index target = document_.intern(required(attributes, "ref"));
      declare(attributes, name == "referencePlace" ? Kind::place_reference : Kind::transition_reference, target);
      return In::skip;
    }
    if (name == "declaration") return hand_on(PnmlDialect::coloured);
    if (name != "token" && name != "tokenclass") return pass_over(name, attributes);
    if (++token_classes_ > 1) fail("PIPE's coloured tokens are not supported");
    return In::skip;
  }

  In enter_place(const XmlAttributes& attributes) {
    if (!document_.substituted.empty()) {  // a subprocess repeats its entry and exit places
      const Index id = document_.ids.find(attributes["id"]);
      if (id != kNone && document_.nodes[id].kind == Kind::place) return In::skip;
    }
    declare(attributes, Kind::place, count(document_.places));
    document_.places.emplace_back().id = attributes["id"];
    labels_.start(PnmlLabels::Node::place, attributes, line());
    return In::place;
  }

  In enter_transition(const XmlAttributes& attributes) {
    declare(attributes, Kind::transition, count(document_.transitions));
    document_.transitions.emplace_back().id = attributes["id"];
    labels_.start(PnmlLabels::Node::transition, attributes, line());
    return In::transition;
  }

  In enter_arc(const XmlAttributes& attributes, std::string_view type) {
    if (type == "transport") fail("an arc of type 'transport' is not supported outside TAPAAL's own .tapn format");
    const Index source = document_.intern(required(attributes, "source"));
    const Index target = document_.intern(required(attributes, "target"));
    document_.arcs.push_back({source, target, static_cast<Index>(line())});
    labels_.start(PnmlLabels::Node::arc, attributes, line());
    if (!type.empty()) labels_.set_arc_type(type);
    return In::arc;
  }

  In pass_over(std::string_view name, const XmlAttributes& attributes) {
    constexpr std::size_t kMostWarnings = 20;
    if (is_among(name, {"toolspecific", "name", "graphics", "labels", "label", "note", "definition", "stategroup",
                        "description", "variables", "ports", "snakes", "declare", "global", "k-bound", "feature"})) {
      return In::skip;
    }
    const std::string lower = lowercase(name);
    if (mentions(lower, {"priorit"})) {
      restrictions_.priorities(line());
    } else if (mentions(lower, {"place", "transition", "marking", "inhibit"}) || lower.ends_with("arc") ||
               is_among(lower, {"arcs", "instance", "page", "net", "subnet"}) || !attributes["source"].empty()) {
      fail("the element " + cite(name) + " is not supported, and seems to be a part of the net");
    } else if (warned_.size() < kMostWarnings && warned_.emplace(name).second) {
      document_.warnings.push_back(located(
          file(), line(), "the element " + cite(name) + " has no meaning in a place/transition net and is ignored"));
    }
    return In::skip;
  }

  std::string_view required(const XmlAttributes& attributes, std::string_view name) const {
    const std::string_view value = attributes[name];
    if (value.empty()) fail("the attribute " + cite(name) + " is missing");
    return value;
  }

  void declare(const XmlAttributes& attributes, Kind kind, Index index) {
    const std::string_view name = required(attributes, "id");
    const Index id = document_.intern(name);
    PnmlDocument::Node& node = document_.nodes[id];
    if (node.kind != Kind::undeclared) {
      const bool differ = std::minmax(node.kind, kind) == std::minmax(Kind::place, Kind::transition);
      fail("two nodes have the id " + cite(name) +
           (differ ? ": it names both a place and a transition, so the direction of its arcs is open" : ""));
    }
    node = {kind, index};
  }

  std::optional<Position>& position() {
    const bool in_place = path_[path_.size() - 2] == In::place;
    return in_place ? document_.places.back().position : document_.transitions.back().position;
  }

  PnmlDocument& document_;
  std::string_view wanted_;
  Restrictions& restrictions_;
  PnmlLabels labels_;
  PnmlDialect dialect_ = PnmlDialect::plain;
  std::vector<In> path_{In::file};
  std::set<std::string> warned_;
  int nets_ = 0;
  int token_classes_ = 0;
  bool has_declaration_ = false;
  bool is_passed_over_ = false;  // whether the last net was
};

}  // namespace

Problem read_pnml(Source source, std::string_view wanted, Restrictions& restrictions, Budget& budget) {
  PnmlDocument document;
  const PnmlDialect dialect = PnmlReader(document, wanted, restrictions).read(source, budget);
  if (dialect != PnmlDialect::plain) {
    document = {};
    return dialect == PnmlDialect::tapaal ? read_tapn(source, restrictions, budget)
                                          : read_symmetric_net(source, budget);
  }
  std::string().swap(source.text);
  return document.resolve(budget);
}

}  // namespace vasco::io
