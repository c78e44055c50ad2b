// Findings as JSON, by the ids of the net. docs/properties.md lists the fields.
#include <array>

#include "io/witness_json.hpp"
#include "model/terms.hpp"
#include "vasco/analyse.hpp"

namespace vasco {
namespace {

template <class Node>
void set_ids(Json& object, const char* key, const std::vector<Node>& nodes, const std::vector<Index>& chosen) {
  Json ids = Json::list();
  for (const Index i : chosen) ids.push(nodes[i].id);
  if (!chosen.empty()) object.set(key, std::move(ids));
}

Json marking_json(const Net& net, const Marking& marking) {
  Json json = Json::object();
  for (const auto& [place, tokens] : sparse(marking)) {
    if (net.places[place].role != Place::Role::complement) json.set(net.places[place].id, tokens.str());
  }
  return json;
}

Json fault_json(const Net& net, const Fault& fault, bool in_process_words) {
  Json json = Json::object({{"kind", to_string(fault.kind)}, {"message", describe(net, fault, in_process_words)}});
  if (fault.run)
    json.set("witness", io::witness_to_json(net, *fault.run)).set("marking", marking_json(net, fault.marking));
  if (!fault.loop.empty()) json.set("loop", io::witness_to_json(net, {{}, fault.loop})["steps"]);
  set_ids(json, "places", net.places, fault.places);
  set_ids(json, "transitions", net.transitions, fault.transitions);
  return json;
}

std::string finding_json(const Net& given, const Finding& finding, const std::string& verdict) {
  const Net& net = finding.net ? *finding.net : given;
  const bool is_soundness = finding.property == Property::sound;
  Json line = Json::object({{"id", finding.id}, {"verdict", verdict}});
  if (!finding.method.empty()) line.set("method", finding.method);
  line.set("seconds", finding.seconds).set("checked", finding.checked);
  if (!finding.reason.empty()) line.set("reason", finding.reason);
  set_ids(line, "stable", net.places, finding.stable);
  Json faults = Json::list();
  for (const Fault& fault : finding.faults) faults.push(fault_json(net, fault, is_soundness));
  if (!finding.faults.empty()) line.set("faults", std::move(faults));
  if (is_soundness) line.set("final", marking_json(net, finding.final_marking));
  Json departures = Json::list();
  for (const Departure& departure : finding.departures) {
    Json json = Json::object({{"kind", to_string(departure.kind)}, {"message", describe(net, departure)}});
    set_ids(json, "places", net.places, departure.places);
    set_ids(json, "transitions", net.transitions, departure.transitions);
    departures.push(std::move(json));
  }
  if (!finding.departures.empty()) line.set("departures", std::move(departures));
  if (!finding.ignored.empty()) {
    line.set("ignored", Json::Array(finding.ignored.begin(), finding.ignored.end()));
    line.set("carries_over", finding.carries_over);
  }
  return line.dump();
}

}  // namespace

std::string to_string(Fault::Kind kind) {
  constexpr std::array kNames{"growth", "crowding",  "deadlock", "never-fires",
                              "dies",   "no-return", "endless",  "left-behind"};
  return kNames.at(static_cast<std::size_t>(kind));
}

std::string to_string(Departure::Kind kind) {
  constexpr std::array kNames{"start", "end", "into-start", "out-of-end", "off-path", "weights"};
  return kNames.at(static_cast<std::size_t>(kind));
}

std::string to_json(const Net& net, const Finding& finding) {
  return finding_json(net, finding, to_string(finding.verdict));
}

std::string soundness_json(const Net& net, const Finding& finding) {
  const Verdict verdict = finding.verdict;
  return finding_json(net, finding,
                      verdict == Verdict::holds      ? "sound"
                      : verdict == Verdict::violated ? "unsound"
                                                     : "unknown");
}

}  // namespace vasco
