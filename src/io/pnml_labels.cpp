#include "io/pnml_labels.hpp"

#include <algorithm>

#include "io/scanner.hpp"

namespace vasco::io {
namespace {

using ArcType = PnmlDocument::ArcType;

// Layout, notes, and data that matter only to a guard or to how often a transition fires.
bool is_harmless_label(std::string_view name) {
  const bool is_layout =
      is_among(name, {"x", "y", "angle", "rotation", "orientation", "width", "height", "size", "dimension", "shape",
                      "color", "colour", "fill", "line", "font", "pos", "layout", "locked", "selected"});
  const bool is_path =
      is_among(name, {"point", "points", "spline", "arcpath", "waypoint", "bendpoint", "breakpoint", "anchor"});
  const bool is_note = is_among(name, {"label", "labels", "note", "comment", "description", "documentation", "uuid",
                                       "displayname", "status", "cost", "role", "resource"});
  const bool is_data = is_among(name, {"infiniteserver", "player", "readvariable", "writevariable", "send"});
  return is_layout || is_path || is_note || is_data || mentions(name, {"graphic", "position", "offset"});
}

bool is_true(std::string_view value) { return is_among(lowercase(value), {"true", "1", "yes"}); }
bool means_no_limit(std::string_view value) {
  return is_among(lowercase(value), {"", "0", "-1", "inf", "infinity", "infinite", "unlimited", "∞"});
}

// As TAPAAL writes the ages that an arc takes.
bool is_interval(std::string_view text) {
  return (text.starts_with('[') || text.starts_with('(')) && mentions(text, {","}) &&
         (is_digit(text[1]) || mentions(text, {"inf"}));
}

// Whether a marking or an inscription lists its tokens, and is not just a number.
bool is_spelt_out(const XmlElement& label) {
  return std::ranges::any_of(label.children, [](const XmlElement& child) {
    return child.name != "text" && child.name != "toolspecific" && (child.name != "value" || !child.children.empty());
  });
}

}  // namespace

void PnmlLabels::fail(const std::string& cause) const { io::fail(document_.file, line_, cause); }

void PnmlLabels::refuse(const char* kind, std::string_view name) const {
  const char* node = current_.node == Node::place ? "a place" : current_.node == Node::arc ? "an arc" : "a transition";
  fail(std::string(kind) + " " + cite(name) + " in " + node + " is not supported, and may change the runs");
}

void PnmlLabels::start(Node node, const XmlAttributes& attributes, std::size_t line) {
  current_ = {.node = node, .start = line};
  line_ = line;
  for (const auto& [full_name, value] : attributes.all()) {
    if (full_name == "id" || (node == Node::arc && (full_name == "source" || full_name == "target"))) continue;
    if (value.empty() || full_name.starts_with("xml") || full_name.starts_with("xmi:")) continue;
    const std::string name = lowercase(full_name.substr(full_name.find(':') + 1));
    if (!set(name, trimmed(value)) && !is_harmless_label(name)) refuse("the attribute", full_name);
  }
}

void PnmlLabels::add(const XmlElement& label) {
  line_ = label.line;
  if (label.name == "name") return set_name(label.first_value());
  const std::string name = lowercase(label.name);
  if (add_structured(name, label) || is_harmless_label(name)) return;
  const bool is_simple = std::ranges::all_of(label.children, [](const XmlElement& child) {
    return is_among(child.name, {"text", "value", "toolspecific"});
  });
  if (!is_simple || !set(name, text_of(label))) refuse("the element", label.name);
}

// The value of a label: in `<text>`, in `<value>`, in the attribute `value`, or bare.
std::string_view PnmlLabels::text_of(const XmlElement& label) const {
  std::string_view value = label.text;
  const auto take = [&](std::string_view found) {
    if (!value.empty() && !found.empty() && found != value) fail(cite(label.name) + " has two values");
    if (!found.empty()) value = found;
  };
  for (const auto& [name, text] : label.attributes) {
    if (name == "value") {
      take(trimmed(text));
    } else if (!name.starts_with("xml") && !name.starts_with("xmi:") && !is_among(name, {"id", "idref"}) &&
               !is_harmless_label(lowercase(name))) {
      refuse("the attribute", name);
    }
  }
  for (const XmlElement& child : label.children) {
    if (child.name == "toolspecific") continue;
    if (!is_among(child.name, {"text", "value"})) refuse("the element", child.name);
    if (!child.children.empty()) refuse("the element", child.children.front().name);
    take(child.text);
  }
  return value;
}

// PIPE writes `Default,3`: a class of tokens and a count, for each class.
Integer PnmlLabels::number(std::string_view text) {
  const std::size_t comma = text.find(',');
  const bool has_class = comma != std::string_view::npos && !is_digit(text.front()) &&
                         text.substr(0, comma).find_first_of("#([") == std::string_view::npos;
  if (has_class) {
    current_.has_token_class = true;
    if (token_class_.empty()) token_class_ = text.substr(0, comma);
    const bool is_same = token_class_ == text.substr(0, comma);
    text = trimmed(text.substr(comma + 1));
    if (!is_same || text.find(',') != std::string_view::npos) fail("tokens of several colours are not supported");
  }
  if (text.ends_with(".0")) text.remove_suffix(2);
  if (!text.empty() && text.find_first_not_of("0123456789+-.,") != std::string_view::npos) {
    fail("expected a natural number, found " + cite(text) +
         ": tokens with values, parameters, and weights that depend on the marking are not supported");
  }
  return parse_natural(text, document_.file, line_);
}

// SNAKES spells out each token. Only the plain `<token/>` has no value.
Integer PnmlLabels::snakes_tokens(const XmlElement& term) {
  if (term.name == "token" && term.children.empty() && term.text.empty() && term.attributes.empty()) return 1;
  if (term.name == "item" && term.children.size() == 2 && term.children[1].name == "multiplicity") {
    return snakes_tokens(term.children[0]) * number(term.children[1].first_value());
  }
  const bool is_sum =
      is_among(term.name, {"multiset", "multiarc"}) || (term.name == "value" && term.children.size() == 1);
  if (!is_sum || !term.text.empty()) {
    fail("the element " + cite(term.name) +
         " in a marking or an inscription is not supported: tokens with values make a high-level (coloured) net");
  }
  Integer total;
  for (const XmlElement& part : term.children) total += snakes_tokens(part);
  return total;
}

Integer PnmlLabels::tokens(const XmlElement& label) {
  line_ = label.line;
  if (!is_spelt_out(label)) return number(text_of(label));
  // Some editors wrap the count in one `<token>`.
  if (const XmlElement* token = label.child("token"); token != nullptr && label.children.size() == 1) {
    if (token->child("value") != nullptr) return number(text_of(*token));
  }
  Integer total;
  for (const XmlElement& child : label.children) total += child.name == "toolspecific" ? 0 : snakes_tokens(child);
  return total;
}

void PnmlLabels::set_amount(Integer amount) {
  if (current_.amount && *current_.amount != amount) {
    fail(current_.node == Node::arc ? "an arc has two weights" : "a place has two markings");
  }
  current_.amount = std::move(amount);
}

void PnmlLabels::set_name(std::string_view name) {
  if (current_.node == Node::place && name != document_.places.back().id) document_.places.back().display = name;
  if (current_.node == Node::transition && name != document_.transitions.back().id) {
    document_.transitions.back().display = name;
  }
}

void PnmlLabels::set_arc_type(std::string_view text) {
  const std::string name = lowercase(text);
  if (is_among(name, {"", "normal", "regular", "ordinary", "standard", "timed", "input", "output"})) return;
  if (name.starts_with("stopwatch") || name == "priority") {
    name == "priority" ? restrictions_.priorities(line_) : restrictions_.time(line_, "a stopwatch arc");
    current_.is_dropped = true;
    return;
  }
  std::optional<ArcType> type;
  if (is_among(name, {"inhibitor", "inhibit", "inhibition", "tapninhibitor"})) type = ArcType::inhibitor;
  if (is_among(name, {"read", "test"})) type = ArcType::read;
  if (is_among(name, {"biflow", "double", "both"})) type = ArcType::both_ways;
  if (name == "reset") type = ArcType::reset;
  if (!type) fail("an arc of type " + cite(name) + " is not supported");
  if (current_.type && current_.type != type) fail("an arc has two types");
  current_.type = type;
}

bool PnmlLabels::set(const std::string& name, std::string_view value) {
  if (name == "name") set_name(value);
  switch (current_.node) {
    case Node::place: return name == "name" || set_in_place(name, value);
    case Node::transition: return name == "name" || set_in_transition(name, value);
    case Node::arc: break;
  }
  return name == "name" || set_in_arc(name, value);
}

bool PnmlLabels::set_in_place(const std::string& name, std::string_view value) {
  const Index index = count(document_.places) - 1;
  if (name == "initialmarking") {
    set_amount(number(value));
  } else if (name == "marking") {
    if (!value.empty()) current_.fallback = number(value);
  } else if (name == "finalmarking") {
    auto& marking = document_.final_marking_in_places;
    if (!marking) marking = {{}, line_};
    marking->tokens.push_back({document_.ids.find(document_.places.back().id), number(value)});
  } else if (name == "capacity") {
    if (!document_.capacities.empty() && document_.capacities.back().index == index) fail("a place has two capacities");
    Integer capacity = means_no_limit(value) ? 0 : number(value);
    if (capacity > 0) document_.capacities.push_back({index, std::move(capacity)});
  } else if (name == "invariant") {
    if (!is_among(value, {"", "< inf", "<inf"})) restrictions_.time(line_, "an invariant on time");
  } else if (name == "type") {
    if (!is_among(lowercase(value), {"", "channel", "normal", "internal", "discrete", "dot", "place"})) {
      fail("a place of type " + cite(value) + " is not supported");
    }
  } else {
    return false;
  }
  return true;
}

bool PnmlLabels::set_in_transition(const std::string& name, std::string_view value) {
  if (name == "priority") {
    if (!value.empty() && value != "None") current_.priority = value;
  } else if (name == "timed") {
    current_.is_timed = is_true(value);
  } else if (name == "guard" || name == "condition") {
    restrictions_.guard(line_, value);
  } else if (name == "urgent") {
    if (is_true(value)) restrictions_.time(line_, "an urgent transition, which needs time,");
  } else if (is_among(name, {"delay", "time", "duration", "interval", "timeinterval"})) {
    if (!is_among(value, {"[0,w[", "[0,inf)"})) restrictions_.time(line_, "a time interval");
  } else if (name == "invisible" || name == "silent") {
    if (is_true(value)) document_.transitions.back().label = "";
  } else if (name == "type") {
    if (!is_among(lowercase(value), {"", "and", "normal", "transition"})) {
      fail("a transition of type " + cite(value) + " is not supported");
    }
  } else {
    return is_among(name, {"rate", "weight", "probability"});  // PIPE fires a transition whatever they are
  }
  return true;
}

// A number on an arc may be meant as its weight.
void PnmlLabels::check_arc_label(std::string_view text) const {
  if (!text.empty() && text != "1" && std::ranges::all_of(text, is_digit)) refuse("the label", text);
}

bool PnmlLabels::set_in_arc(const std::string& name, std::string_view value) {
  if (name == "inscription" && is_interval(value)) {
    if (value != "[0,inf)") restrictions_.time(line_, "a time interval on an arc");
  } else if (name == "inscription") {
    current_.fallback = number(value);  // TAPAAL writes 1 here, beside the weight
  } else if (name == "weight" || name == "multiplicity") {
    if (!value.empty()) set_amount(number(value));
  } else if (name == "type" || name == "arctype") {
    current_.has_prom_type |= name == "arctype";
    set_arc_type(value);
  } else if (name == "label") {
    check_arc_label(value);
  } else if (name == "tagged") {
    if (is_true(value)) fail("a tagged arc, which needs colours, is not supported");
  } else {
    return name == "probability";
  }
  return true;
}

// Reads the labels that can hold more than one value.
bool PnmlLabels::add_structured(const std::string& name, const XmlElement& label) {
  const Node node = current_.node;
  if (label.child("structure") != nullptr || is_among(name, {"hlinitialmarking", "hlinscription"})) {
    has_colours_ = true;
  } else if (node == Node::arc && name == "inscription") {
    add_inscription(label);
  } else if (node == Node::place && name == "initialmarking") {
    if (is_spelt_out(label) || !text_of(label).empty()) set_amount(tokens(label));
  } else if (name == "toolspecific") {
    add_tool_data(label);
  } else if (node == Node::place && name == "type" && !label["domain"].empty()) {
    if (label["domain"] != "universal")
      fail("a place's type, which makes a high-level (coloured) net, is not supported");
  } else if (node == Node::transition && name == "delay") {
    add_delay(label);
  } else if (node == Node::transition && (name == "guard" || name == "condition")) {
    const std::string_view text = label.first_value();
    const bool is_opaque = text.empty() && (is_spelt_out(label) || !label.attributes.empty());
    restrictions_.guard(line_, is_opaque ? "<" + label.name + ">" : std::string(text));
  } else if (node == Node::transition && (name == "receive" || name == "synchronize")) {
    restrictions_.guard(line_, name + " " + std::string(label["idref"]));  // an open net waits for its partner
  } else if (node == Node::arc && name == "label") {
    check_arc_label(label.first_value());
  } else if (node == Node::transition && name == "label" && is_tina) {
    document_.transitions.back().label = label.first_value();
  } else {
    return false;
  }
  return true;
}

void PnmlLabels::add_inscription(const XmlElement& label) {
  const XmlElement* only = label.children.size() == 1 ? &label.children.front() : nullptr;
  if (only != nullptr && only->name == "test") {
    current_.is_snakes_test = true;
    set_arc_type("test");
    return set_amount(tokens(*only));
  }
  if (only != nullptr && only->name == "inhibitor") {
    const XmlElement* annotation = only->child("annotation");
    const XmlElement* condition = only->child("condition");
    if (annotation == nullptr || (condition != nullptr && condition->first_value() != "True")) {
      fail("an inhibitor arc with a condition is not supported");
    }
    set_arc_type("inhibitor");
    return set_amount(tokens(*annotation));
  }
  if (is_spelt_out(label)) return set_amount(tokens(label));
  const std::string_view text = text_of(label);
  if (text.empty()) return;
  if (is_interval(text)) {
    set_in_arc("inscription", text);
  } else {
    set_amount(number(text));
  }
}

// Tina writes an interval in MathML.
void PnmlLabels::add_delay(const XmlElement& label) {
  const XmlElement* interval = label.child("interval");
  const bool is_endless = interval != nullptr && (*interval)["closure"] == "closed-open" &&
                          interval->children.size() == 2 && interval->children[0].text == "0" &&
                          (interval->children[1].text == "infty" || interval->children[1].name == "infinity");
  if (!is_endless) restrictions_.time(line_, "a time interval");
}

void PnmlLabels::finish_arc() {
  if (current_.is_dropped) return document_.arcs.pop_back();
  PnmlDocument::Arc& arc = document_.arcs.back();
  arc.type = current_.type.value_or(ArcType::normal);
  arc.weight = current_.amount.value_or(current_.fallback.value_or(1));
  if (current_.is_snakes_test && document_.nodes[arc.source].kind != PnmlDocument::Kind::place) {
    fail("a test on an output arc is not supported");
  }
  if (arc.type != ArcType::inhibitor) return;
  // Since version 4, PIPE saves a weight with an inhibitor arc, and tests for zero whatever it is.
  if (current_.has_token_class) arc.weight = 1;
  if (arc.weight.is_zero() || (current_.has_prom_type && arc.weight > 1)) {
    fail("an inhibitor arc of weight " + cite(arc.weight.str()) + " is not supported here, since tools differ on it");
  }
}

void PnmlLabels::finish() {
  line_ = current_.start;
  if (current_.node == Node::arc) return finish_arc();
  if (current_.node == Node::transition) {
    // A delay beside a priority leaves open who goes first, so it counts as one more priority.
    if (current_.has_delay && current_.priority != "0")
      return restrictions_.rank(line_, false, current_.priority + "+");
    return restrictions_.rank(line_, current_.is_timed || current_.has_delay, current_.priority);
  }
  Place& place = document_.places.back();
  place.initial = current_.amount.value_or(current_.fallback.value_or(0));
  const Terms& capacities = document_.capacities;
  if (!capacities.empty() && capacities.back().index + 1 == document_.places.size() &&
      capacities.back().value < place.initial) {
    fail("the place " + cite(place.name()) + " starts above its capacity");
  }
}

}  // namespace vasco::io
