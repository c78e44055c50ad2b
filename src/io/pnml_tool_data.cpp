// The search through a node's `<toolspecific>`.
// By the standard it changes no run, but ProM and pm4py keep priorities and delays there. No list of tools is complete,
// so an entry is judged by its name, whoever wrote it, and passes if its value says that it is off.
#include "io/pnml_labels.hpp"

namespace vasco::io {
namespace {

// Whether all delays above zero can occur, so that the transition can lose or win any race.
bool allows_any_delay(std::string_view distribution) {
  return is_among(lowercase(distribution), {"exponential", "gamma", "lognormal", "weibull", "normal"});
}

}  // namespace

void PnmlLabels::add_tool_data(const XmlElement& data) {
  if (is_among(data["tool"], {"WoPeD", "Yasper", "PIPE", "org.pnml.tool", "GreatSPN-tags"})) return;
  line_ = data.line;
  for (const auto& [key, value] : data.attributes) add_tool_entry(key, value, false);
  for (const XmlElement& child : data.children) {
    const std::string_view key = child["key"].empty() ? child.name : child["key"];
    add_tool_entry(key, child.first_value(), true);
    add_tool_data(child);
  }
}

// `is_flag` tells that the entry means something by being there, even with no value.
void PnmlLabels::add_tool_entry(std::string_view key, std::string_view value, bool is_flag) {
  const std::string name = lowercase(key);
  const std::string lower = lowercase(value);
  const bool in_transition = current_.node == Node::transition;
  if (in_transition && name == "activity" && mentions(value, {"$invisible$"})) {
    document_.transitions.back().label = "";
  } else if (in_transition && name == "distributiontype") {
    current_.has_delay = lower != "immediate";
    if (current_.has_delay && !allows_any_delay(value)) restrictions_.time(line_, "a delay of type " + cite(value));
  } else if (in_transition && (name == "rate" || name == "weight")) {
    restrictions_.chance(line_, value);
  } else if (in_transition &&
             is_among(name, {"priority", "guard", "condition", "invisible", "silent", "urgent", "timed"})) {
    set_in_transition(name, value);
  } else if (current_.node == Node::place && name == "capacity") {
    set_in_place(name, value);
  } else if (current_.node == Node::arc && is_among(name, {"type", "arctype", "kind"}) &&
             mentions(lower, {"inhib", "reset", "read", "test", "transfer", "both", "double", "equal"})) {
    set_arc_type(value);
  } else if (is_among(lower, {"false", "0", "none"}) || (value.empty() && !is_flag)) {
    return;
  } else if (is_among(name, {"delay", "interval", "timeinterval", "eft", "lft", "deadline"})) {
    restrictions_.time(line_, "a time interval");
  } else if (mentions(name, {"priorit", "guard", "inhibit", "capacit", "marking", "inscription"}) ||
             is_among(name, {"reset", "resetarc", "isreset", "read", "readarc", "test", "testarc", "tokens"})) {
    refuse("a tool's own", key);
  }
}

}  // namespace vasco::io
