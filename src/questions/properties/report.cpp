// Findings in words: for those who know Petri nets, and for those who know processes.
// Each fault is one sentence that says what goes wrong, and then the lines that a person needs to mend it.
#include <algorithm>

#include "model/terms.hpp"
#include "model/text.hpp"
#include "questions/properties/wording.hpp"
#include "vasco/analyse.hpp"

namespace vasco {
namespace {

using properties::by_number;
using properties::Wording;

constexpr std::size_t kLabelWidth = 9;
constexpr std::size_t kMostLines = 6;

std::string labelled(const std::string& label, const std::string& text) {
  return "  " + label + std::string(kLabelWidth - label.size(), ' ') + text + "\n";
}

// The first of them has the label.
std::string labelled_lines(const std::string& label, std::size_t lines,
                           const std::function<std::string(std::size_t)>& line) {
  std::string text;
  for (std::size_t i = 0; i < std::min(lines, kMostLines); ++i) {
    const bool is_rest = i + 1 == kMostLines && lines > kMostLines;
    text += labelled(i == 0 ? label : "", is_rest ? "and " + std::to_string(lines - i) + " more" : line(i));
  }
  return text;
}

std::string in_net_words(const Wording& words, const Fault& fault) {
  const std::string transitions =
      fault.transitions.empty() ? "a transition without a binding" : words.transitions(fault.transitions, true);
  switch (fault.kind) {
    case Fault::Kind::growth:
      return words.places(fault.places) +
             (fault.run ? by_number(fault.places.size(), " grows without bound", " grow without bound")
                        : " may start with any number of tokens");
    case Fault::Kind::crowding: return words.places(fault.places, true) + " can hold two tokens or more";
    case Fault::Kind::deadlock: return "the net can reach a marking in which nothing can fire";
    case Fault::Kind::never_fires: return transitions + " can never fire";
    case Fault::Kind::dies: return "after this run, " + transitions + " can never fire again";
    case Fault::Kind::no_return: return "after this run there is no way back";
    case Fault::Kind::endless: return "a loop can be repeated for ever";
    default: return "the final marking can be reached with tokens left in " + words.places(fault.places);
  }
}

std::string in_case_words(const Wording& words, const Fault& fault) {
  switch (fault.kind) {
    case Fault::Kind::growth: return "work can pile up without limit, so some case cannot end cleanly";
    case Fault::Kind::deadlock: return "a case can get stuck before its end";
    case Fault::Kind::never_fires:
      return fault.transitions.empty() ? "an activity can never happen"
                                       : words.transitions(fault.transitions, true) + " can never happen";
    case Fault::Kind::no_return:
      return fault.loop.empty() ? "a case can go where it can no longer end"
                                : "a case can be caught in a loop, and never end";
    case Fault::Kind::left_behind: return "a case can end with work left behind";
    default: return in_net_words(words, fault);
  }
}

std::string condition_broken_by(const Fault& fault) {
  switch (fault.kind) {
    case Fault::Kind::never_fires: return "no dead activities";
    case Fault::Kind::left_behind: return "proper completion";
    case Fault::Kind::growth: return "option to complete, or proper completion";
    default: return "option to complete";
  }
}

std::string waiting_line(const Net& net, const Wording& words, const Fault& fault, Index transition) {
  std::vector<std::string> missing;
  for (const auto& [place, tokens] : net.transitions[transition].pre) {
    if (fault.marking[place] >= tokens) continue;
    if (missing.size() == kMostLines / 2) {
      missing.emplace_back("more");
      break;
    }
    const bool is_room = net.places[place].role == Place::Role::complement;
    missing.push_back((is_room ? "room in " : tokens == 1 ? "" : tokens.str() + " in ") + words.position(place));
  }
  return words.transitions({transition}) + " still needs " + joined(missing, " and ");
}

std::string process_details(const Net& net, const Wording& words, const Fault& fault) {
  std::string text = labelled("breaks", condition_broken_by(fault));
  if (!fault.run) return text;
  text += labelled("run", words.run(fault.run->steps));
  if (!fault.loop.empty()) text += labelled("loop", words.run(fault.loop));
  const char* label = fault.kind == Fault::Kind::growth        ? "grows"
                      : fault.kind == Fault::Kind::left_behind ? "left in"
                                                               : "work in";
  text += labelled_lines(label, fault.places.size(), [&](std::size_t i) { return words.position(fault.places[i]); });
  return text + labelled_lines("waiting", fault.transitions.size(),
                               [&](std::size_t i) { return waiting_line(net, words, fault, fault.transitions[i]); });
}

std::string net_details(const Net& net, const Wording& words, const Fault& fault) {
  if (!fault.run) return "";
  std::string text = fault.run->source == net.initial() ? "" : labelled("from", words.marking(fault.run->source));
  text += labelled("run", fault.run->steps.empty() ? "ε" : words.run(fault.run->steps)) +
          labelled("to", words.marking(fault.marking));
  return fault.loop.empty() ? text : text + labelled("loop", words.run(fault.loop));
}

std::string summary_of(const Wording& words, const Finding& finding, const Fault& fault) {
  if (fault.kind != Fault::Kind::no_return || finding.property == Property::reversible)
    return in_net_words(words, fault);
  return finding.property == Property::sound ? "after this run, the final marking can no longer be reached"
                                             : "after this run, the goal can no longer be reached";
}

std::string remarks_on(const Net& net, const Finding& finding) {
  std::string text;
  for (const Departure& departure : finding.departures)
    text += labelled("note", "not a workflow net: " + describe(net, departure));
  if (finding.verdict == Verdict::unknown) return text;
  if (!finding.ignored.empty()) {
    const std::string start =
        finding.carries_over ? "this also holds with the net's " : "this may not hold with the net's ";
    text += labelled("note", start + joined(finding.ignored, ", "));
  }
  return finding.checked ? text : text + labelled("note", "this has not been checked");
}

}  // namespace

std::string describe(const Net& net, const Fault& fault, bool in_process_words) {
  const Wording words(net, in_process_words);
  return in_process_words ? in_case_words(words, fault) : in_net_words(words, fault);
}

std::string describe(const Net& net, const Departure& departure) {
  const Wording words(net, true);
  const std::string places = departure.places.empty() ? "no place" : words.places(departure.places);
  const std::string transitions = words.transitions(departure.transitions);
  const std::size_t number = departure.transitions.size();
  switch (departure.kind) {
    case Departure::Kind::start: return "a case starts in " + places + ", and not with just one token";
    case Departure::Kind::end: return "a case ends in " + places + ", and not with just one token";
    case Departure::Kind::into_start:
      return transitions + by_number(number, " leads", " lead") + " back to the start place";
    case Departure::Kind::out_of_end: return transitions + by_number(number, " takes", " take") + " from the end place";
    case Departure::Kind::off_path:
      return "no path from the start to the end goes through " + (number == 0 ? places
                                                                  : departure.places.empty()
                                                                      ? transitions
                                                                      : transitions + ", nor through " + places);
    default: return transitions + by_number(number, " takes or gives", " take or give") + " several tokens at once";
  }
}

std::string report(const Net& net, const Finding& finding) {
  const Net& shown = finding.net ? *finding.net : net;
  const bool is_unknown = finding.verdict == Verdict::unknown;
  std::string text =
      finding.id + ": " + to_string(finding.verdict) + " (" + (is_unknown ? finding.reason : finding.method) + ")\n";
  if (is_unknown) return text;
  const Wording words(shown, false);
  if (!finding.stable.empty()) text += labelled("stable", words.places(finding.stable, true));
  if (!finding.reason.empty()) text += labelled("why", finding.reason);
  for (const Fault& fault : finding.faults) {
    text += labelled("fault", summary_of(words, finding, fault)) + net_details(shown, words, fault);
    if (fault.run && fault.marking == finding.final_marking)
      text += labelled("note", "that is the final marking, where a workflow is meant to stop");
  }
  return text + remarks_on(shown, finding);
}

std::string soundness_report(const Net& net, const Finding& finding) {
  const Net& shown = finding.net ? *finding.net : net;
  if (finding.verdict == Verdict::unknown) return "unknown (" + finding.reason + ")\n" + remarks_on(shown, finding);
  std::string text;
  if (finding.verdict == Verdict::holds)
    text = "sound: every case can end, it leaves no work behind, and every activity can happen\n";
  const Wording words(shown, true);
  for (const Fault& fault : finding.faults) {
    text += (text.empty() ? "unsound: " : "also: ") + in_case_words(words, fault) + "\n" +
            process_details(shown, words, fault);
  }
  return text + remarks_on(shown, finding);
}

}  // namespace vasco
