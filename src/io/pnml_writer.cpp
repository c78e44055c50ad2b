// Writes standard place/transition PNML.
// The standard has no inhibitor arcs, reset arcs or final markings. Inhibitor arcs are marked for TAPAAL, GreatSPN and
// Tina. Reset arcs, final markings and silent transitions are written as ProM and pm4py read them.
#include "io/formats.hpp"
#include "io/writing.hpp"

namespace vasco::io {
namespace {

template <class Node>
std::string pnml_labels(const Node& node, const std::string& name) {
  std::string text = "<name><text>" + xml_escaped(name) + "</text></name>";
  if (!node.position) return text;
  return text + "<graphics><position x=\"" + std::to_string(static_cast<long>(node.position->x)) + "\" y=\"" +
         std::to_string(static_cast<long>(node.position->y)) + "\"/></graphics>";
}

std::string final_markings(const std::vector<Marking>& finals, const std::vector<std::string>& places) {
  std::string text;
  for (const Marking& marking : finals) {
    text += "<marking>";
    for (const auto& [place, tokens] : sparse(marking)) {
      text += "<place idref=\"" + places[place] + "\"><text>" + tokens.str() + "</text></place>";
    }
    text += "</marking>\n";
  }
  return finals.empty() ? "" : "<finalmarkings>\n" + text + "</finalmarkings>\n";
}

}  // namespace

Export write_pnml(const Problem& problem) {
  const Net& net = problem.net;
  require_exact_source(net, ".pnml");
  Export result;
  const Identifiers ids = plain_identifiers(
      net, [](std::string_view) { return false; }, result);
  std::string& out = result.net =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n"
      "<net id=\"net-1\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n<page id=\"page-1\">\n";
  for (Index p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    out += "<place id=\"" + ids.places[p] + "\">" + pnml_labels(place, place.name());
    if (place.initial > 0) out += "<initialMarking><text>" + place.initial.str() + "</text></initialMarking>";
    out += "</place>\n";
  }
  std::size_t arcs = 0;
  const auto write_arc = [&](const std::string& source, const std::string& target, const Integer& weight,
                             const std::string& type = {}) {
    out += "<arc id=\"arc-" + std::to_string(++arcs) + "\" source=\"" + source + "\" target=\"" + target + "\"";
    std::string labels = weight == 1 ? "" : "<inscription><text>" + weight.str() + "</text></inscription>";
    if (type == "inhibitor") {
      out += R"( type="inhibitor")";
      labels += R"(<type value="inhibitor"/>)";
    }
    // For ProM and pm4py, an inhibitor arc has no weight.
    if (!type.empty() && weight == 1) labels += "<arctype><text>" + type + "</text></arctype>";
    out += labels.empty() ? "/>\n" : ">" + labels + "</arc>\n";
  };
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    const bool silent = transition.letter().empty();
    out += "<transition id=\"" + ids.transitions[t] + "\">" +
           pnml_labels(transition, silent ? transition.name() : transition.letter());
    if (silent) out += R"(<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>)";
    out += "</transition>\n";
    for (const auto& [place, weight] : transition.pre) write_arc(ids.places[place], ids.transitions[t], weight);
    for (const auto& [place, weight] : transition.post) write_arc(ids.transitions[t], ids.places[place], weight);
    for (const auto& [place, weight] : transition.inhibitors) {
      write_arc(ids.places[place], ids.transitions[t], weight, "inhibitor");
    }
    for (const Index place : transition.resets) write_arc(ids.places[place], ids.transitions[t], 1, "reset");
  }
  out += "</page>\n" + final_markings(problem.finals, ids.places) + "</net>\n</pnml>\n";
  write_properties(problem, ids.places, result);
  return result;
}

}  // namespace vasco::io
