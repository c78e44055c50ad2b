// Place/transition PNML (ISO/IEC 15909-2), in the dialects that editors save.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <initializer_list>

#include "io/formats.hpp"
#include "io/pnml_document.hpp"
#include "io/scanner.hpp"
#include "io/xml.hpp"

namespace vasco::io {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool mentions(const std::string& text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

// Counting the nodes first is cheaper than growing their lists, which holds them twice.
std::size_t occurrences(std::string_view text, std::string_view tag) {
  const std::boyer_moore_horspool_searcher searcher(tag.begin(), tag.end());
  std::size_t found = 0;
  for (const char* at = text.begin(); (at = std::search(at, text.end(), searcher)) != text.end(); at += tag.size())
    ++found;
  return found;
}

class PnmlReader final : XmlReader {
 public:
  PnmlDocument read(const Source& source, Budget& budget) {
    document_.file = source.name;
    if (source.text.size() > (1U << 20U)) {
      document_.places.reserve(occurrences(source.text, "<place "));
      document_.transitions.reserve(occurrences(source.text, "<transition "));
    }
    parse(source, budget);
    if (nets_ == 0) fail("there is no <net> in the file");
    return std::move(document_);
  }

 private:
  using Kind = PnmlDocument::Kind;
  using ArcType = PnmlDocument::ArcType;
  // The element that the reader is in. A label is an attribute of a node, with its value in <text>, <value> or bare.
  enum class In { file, root, page, place, transition, arc, label, value, graphics, finals, marking, tokens, other };

  bool open(std::string_view name, const XmlAttributes& attributes) override {
    const std::optional<In> next = enter(name, attributes);
    if (next) path_.push_back(*next);
    return next.has_value();
  }

  std::optional<In> enter(std::string_view name, const XmlAttributes& attributes) {
    switch (path_.back()) {
      case In::file: return enter_root(name, attributes);
      case In::root: return name == "net" ? enter_net(attributes) : ignore(name);
      case In::page: return enter_page_member(name, attributes);
      case In::place:
      case In::transition:
      case In::arc: return enter_node_member(name, attributes);
      case In::label:
      case In::tokens:
        if (name == "structure") fail("a coloured (high-level) net is not supported");
        return is_among(name, {"text", "value"}) ? In::value : name == "token" ? In::label : std::optional<In>();
      case In::graphics:
        if (name == "position") position() = position_in(attributes);
        return std::nullopt;
      case In::finals: document_.final_markings.push_back({{}, line()}); return In::marking;
      case In::marking:
        document_.final_markings.back().tokens.push_back({document_.intern(required(attributes, "idref")), 0});
        value_.clear();
        return In::tokens;
      default: return std::nullopt;
    }
  }

  In enter_root(std::string_view name, const XmlAttributes& attributes) {
    if (name == "definitions") fail("a BPMN file is not supported: export the process as a Petri net in PNML");
    if (name == "property-set") fail("this is a file of queries: give the net first");
    if (name == "net") return enter_net(attributes);
    if (name != "pnml") fail("expected <pnml>, found the element " + cite(name));
    return In::root;
  }

  In enter_net(const XmlAttributes& attributes) {
    if (++nets_ > 1) fail("several nets in one file are not supported");
    const std::string type = lowercase(attributes["type"]);
    if (mentions(type, {"symmetric", "highlevel", "hlpn", "hlcore", "colo"})) {
      fail("a coloured (high-level) net is not supported");
    }
    if (mentions(type, {"timed", "timenet", "/tpn"})) fail("a net with time is not supported");
    return In::page;
  }

  std::optional<In> enter_page_member(std::string_view name, const XmlAttributes& attributes) {
    if (name == "arc") return enter_arc(attributes, attributes["type"]);
    if (name == "place") return enter_place(attributes);
    if (name == "transition") return enter_transition(attributes);
    if (is_among(name, {"inputArc", "outputArc", "inhibitorArc", "transportArc"})) {
      return enter_arc(attributes, name.substr(0, name.size() - 3));
    }
    if (name == "page") {
      const Index id = document_.ids.find(attributes["id"]);
      if (id != kNone && document_.nodes[id].kind == Kind::transition) document_.substituted.insert(id);
    }
    if (name == "page" || name == "net") return In::page;
    if (name == "finalmarkings") return In::finals;
    if (name == "referencePlace" || name == "referenceTransition") {
      const Index target = document_.intern(required(attributes, "ref"));
      declare(attributes, name == "referencePlace" ? Kind::place_reference : Kind::transition_reference, target);
      return std::nullopt;
    }
    if (name == "declaration" || (is_among(name, {"token", "tokenclass"}) && ++colours_ > 1)) {
      fail("a coloured (high-level) net is not supported");
    }
    return is_among(name, {"token", "tokenclass"}) ? std::nullopt : ignore(name);
  }

  std::optional<In> enter_place(const XmlAttributes& attributes) {
    const Index id = document_.ids.find(attributes["id"]);
    const bool in_subprocess = !document_.substituted.empty();  // which repeats its entry and exit places
    if (in_subprocess && id != kNone && document_.nodes[id].kind == Kind::place) return std::nullopt;
    declare(attributes, Kind::place, count(document_.places));
    document_.places.emplace_back().id = attributes["id"];
    if (!is_among(attributes["invariant"], {"", "< inf", "<inf"})) fail("an invariant on time is not supported");
    return enter_node(In::place, attributes, {"name", "initialMarking", "capacity"});
  }

  In enter_transition(const XmlAttributes& attributes) {
    declare(attributes, Kind::transition, 0);
    document_.transitions.emplace_back().id = attributes["id"];
    if (attributes["urgent"] == "true") fail("an urgent transition, which needs time, is not supported");
    return enter_node(In::transition, attributes, {"name", "priority"});
  }

  In enter_arc(const XmlAttributes& attributes, std::string_view type) {
    const Index source = document_.intern(required(attributes, "source"));
    const Index target = document_.intern(required(attributes, "target"));
    document_.arcs.push_back({source, target, static_cast<Index>(line()), arc_type(type), 1});
    const std::string_view inscription = attributes["inscription"];
    if (inscription.starts_with('[') || inscription.starts_with('(')) {
      if (inscription != "[0,inf)") fail("a time interval on an arc is not supported");
    } else if (!inscription.empty()) {
      document_.arcs.back().weight = amount(inscription);
    }
    return enter_node(In::arc, attributes, {"weight"});
  }

  // TAPAAL gives labels as attributes.
  In enter_node(In node, const XmlAttributes& attributes, std::initializer_list<std::string_view> labels) {
    node_ = node;
    for (const std::string_view label : labels) {
      if (!attributes[label].empty()) set_label(label, attributes[label]);
    }
    return node;
  }

  std::optional<In> enter_node_member(std::string_view name, const XmlAttributes& attributes) {
    if (name == "graphics") return node_ == In::arc ? std::nullopt : std::optional(In::graphics);
    if (is_among(name, {"name", "initialMarking", "inscription", "capacity", "type", "arctype", "weight", "priority",
                        "timed", "tagged", "marking"})) {
      value_ = attributes["value"];
      return In::label;
    }
    if (is_among(name, {"hlinitialMarking", "hlinscription", "condition"})) {
      fail("a coloured (high-level) net is not supported");
    }
    if (is_among(name, {"delay", "interval", "timeInterval"})) fail("a time interval is not supported");
    if (name == "toolspecific" && node_ == In::transition && attributes["activity"] == "$invisible$") {
      document_.transitions.back().label = "";
    }
    return ignore(name);
  }

  std::optional<In> ignore(std::string_view name) {
    if (!is_among(name, {"toolspecific", "name", "graphics", "labels", "label", "note", "definition", "stategroup",
                         "orientation", "rate", "infiniteServer", "arcpath", "description"})) {
      warn_once("the element " + cite(name) + " has no meaning in a place/transition net and is ignored");
    }
    return std::nullopt;
  }

  void warn_once(const std::string& message) {
    if (warned_.size() < 20 && warned_.insert(message).second) {
      document_.warnings.push_back(file() + ":" + std::to_string(line()) + ": " + message);
    }
  }

  void close(std::string_view name, std::string_view text) override {
    const In closed = path_.back();
    path_.pop_back();
    if (closed != In::value && closed != In::label && closed != In::tokens) {
      if (closed == In::place) finish_place();
      return;
    }
    if (!text.empty()) value_ = text;
    if (closed == In::tokens) document_.final_markings.back().tokens.back().value = amount(value_);
    if (closed == In::label && path_.back() == node_ && !value_.empty()) set_label(name, value_);
  }

  void finish_place() const {
    const Terms& capacities = document_.capacities;
    if (!capacities.empty() && capacities.back().index + 1 == document_.places.size() &&
        capacities.back().value < document_.places.back().initial) {
      fail("the place " + cite(document_.places.back().name()) + " starts above its capacity");
    }
  }

  void set_label(std::string_view label, std::string_view value) {
    if (node_ == In::place) return set_place_label(document_.places.back(), label, value);
    if (node_ == In::transition) return set_transition_label(document_.transitions.back(), label, value);
    if (label == "inscription" || label == "weight") document_.arcs.back().weight = amount(value);
    if (label == "type" || label == "arctype") document_.arcs.back().type = arc_type(value);
    if (label == "tagged" && value == "true") fail("a tagged arc, which needs colours, is not supported");
  }

  void set_place_label(Place& place, std::string_view label, std::string_view value) {
    if (label == "name" && value != place.id) place.display = value;
    if (label == "initialMarking" || label == "marking") place.initial = amount(value);
    if (label == "type") warn_once("the type of a place is ignored");
    if (label != "capacity") return;
    const Index index = count(document_.places) - 1;
    if (!document_.capacities.empty() && document_.capacities.back().index == index) fail("a place has two capacities");
    if (const Integer capacity = amount(value); capacity > 0) document_.capacities.push_back({index, capacity});
  }

  void set_transition_label(Transition& transition, std::string_view label, std::string_view value) {
    if (label == "name" && value != transition.id) transition.display = value;
    if (label == "type" && lowercase(value) != "and") fail("a transition of type " + cite(value) + " is not supported");
    if (label == "timed" && value == "true") {
      warn_once("stochastic timing is ignored: timed and immediate transitions may fire in any order");
    }
    if (label != "priority") return;
    if (!priority_.empty() && priority_ != value) fail("priorities are not supported");
    priority_ = value;
  }

  [[nodiscard]] ArcType arc_type(std::string_view text) const {
    const std::string type = lowercase(text);
    if (is_among(type, {"", "normal", "regular", "timed", "input", "output"})) return ArcType::normal;
    if (is_among(type, {"inhibitor", "inhibit", "tapninhibitor"})) return ArcType::inhibitor;
    if (is_among(type, {"read", "test"})) return ArcType::read;
    if (is_among(type, {"biflow", "double"})) return ArcType::both_ways;
    fail("an arc of type " + cite(type) + " is not supported");
  }

  // PIPE writes `Default,3`: a colour and a count, for each colour.
  [[nodiscard]] Integer amount(std::string_view text) const {
    const std::size_t comma = text.find(',');
    if (comma != std::string_view::npos && !is_digit(text.front())) {
      text = trimmed(text.substr(comma + 1));
      if (text.find(',') != std::string_view::npos) fail("tokens of several colours are not supported");
    }
    const bool plain = !text.empty() && text.size() < 10 && std::ranges::all_of(text, is_digit);
    return parse_natural(text, file(), plain ? 0 : line());
  }

  std::string_view required(const XmlAttributes& attributes, const char* name) const {
    const std::string_view value = attributes[name];
    if (value.empty()) fail("the attribute " + cite(name) + " is missing");
    return value;
  }

  void declare(const XmlAttributes& attributes, Kind kind, Index index) {
    const Index id = document_.intern(required(attributes, "id"));
    if (document_.nodes[id].kind != Kind::undeclared) fail("two nodes have the id " + cite(attributes["id"]));
    document_.nodes[id] = {kind, index};
  }

  std::optional<Position>& position() {
    return node_ == In::place ? document_.places.back().position : document_.transitions.back().position;
  }

  static std::optional<Position> position_in(const XmlAttributes& attributes) {
    const auto read = [](std::string_view text, float& value) {
      return std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc() && std::abs(value) < 1e7F;
    };
    Position position;
    return read(attributes["x"], position.x) && read(attributes["y"], position.y) ? std::optional(position)
                                                                                  : std::nullopt;
  }

  PnmlDocument document_;
  std::vector<In> path_{In::file};
  In node_ = In::other;
  std::string value_;
  std::string priority_;
  std::set<std::string> warned_;
  int nets_ = 0;
  int colours_ = 0;
};

}  // namespace

Problem read_pnml(Source source, Budget& budget) {
  PnmlDocument document = PnmlReader().read(source, budget);
  std::string().swap(source.text);
  return document.resolve(budget);
}

}  // namespace vasco::io
