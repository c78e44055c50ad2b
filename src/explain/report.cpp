// The findings of an analysis, as data for page/report.js.
// Sentences come from the same functions as on the command line, so the page and the text never disagree.
#include <algorithm>
#include <array>
#include <cctype>

#include "explain/page.hpp"
#include "model/colouring.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"

namespace vasco::page {
namespace {

// A sentence that opens with a name of the net keeps that name as it is.
std::string as_sentence(std::string text) {
  constexpr std::array kOpenings{"a case ",    "a loop ",  "after this ", "no path ",
                                 "the final ", "the net ", "the silent ", "work can pile "};
  if (std::ranges::any_of(kOpenings, [&](const char* opening) { return text.starts_with(opening); }))
    text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text + ".";
}

Json fault_data(const Net& net, const Fault& fault, bool in_process_words) {
  Json data = Json::object({{"kind", to_string(fault.kind)},
                            {"text", as_sentence(describe(net, fault, in_process_words))},
                            {"places", Json::of(fault.places)},
                            {"transitions", Json::of(fault.transitions)},
                            {"loop", steps_data(fault.loop)}});
  if (fault.run) data.set("run", witness_data(*fault.run));
  return data;
}

Json finding_data(const Net& shown, const Finding& finding) {
  const Net& net = finding.net ? *finding.net : shown;
  const bool is_drawn = can_be_drawn(finding, shown);
  const bool is_soundness = finding.property == Property::sound;
  Json faults = Json::list();
  for (const Fault& fault : finding.faults) {
    if (is_drawn) faults.push(fault_data(net, fault, is_soundness));
  }
  Json departures = Json::list();
  for (const Departure& departure : finding.departures) departures.push(as_sentence(describe(net, departure)));
  Json ends = Json::list();
  for (const Term& end : sparse(finding.final_marking)) {
    if (is_drawn && net.places[end.index].role != Place::Role::complement) ends.push(end.index);
  }
  Json data = Json::object({{"id", finding.id},
                            {"property", to_string(finding.property)},
                            {"verdict", to_string(finding.verdict)},
                            {"checked", finding.checked},
                            {"reason", finding.reason},
                            {"ignored", joined(finding.ignored, ", ")},
                            {"carriesOver", finding.carries_over}});
  if (!finding.stable.empty()) data.set("stable", net.places[finding.stable[0]].name());
  if (!is_drawn && !finding.faults.empty())
    data.set("text", is_soundness ? soundness_report(net, finding) : report(net, finding));
  return std::move(
      data.set("faults", std::move(faults)).set("departures", std::move(departures)).set("ends", std::move(ends)));
}

}  // namespace

bool can_be_drawn(const Finding& finding, const Net& net) {
  return finding.net ? finding.net.get() == &net : !colours::is_folded(net);
}

void mark_used(const Net& net, const Analysis& analysis, std::vector<bool>& used) {
  for (const Finding& finding : analysis.findings) {
    if (!can_be_drawn(finding, net)) continue;
    for (const Fault& fault : finding.faults) {
      if (fault.run) mark_used(fault.run->steps, used);
      mark_used(fault.loop, used);
      for (const Index t : fault.transitions) used[t] = true;
    }
  }
}

Json report_data(const Net& net, const Analysis& analysis, const ExplainOptions& options, const Budget& budget) {
  Json findings = Json::list();
  for (const Finding& finding : analysis.findings) findings.push(finding_data(net, finding));
  Json data = Json::object();
  return std::move(
      data.set("findings", std::move(findings)).set("drawing", drawing_data(net, analysis, options, budget)));
}

}  // namespace vasco::page
