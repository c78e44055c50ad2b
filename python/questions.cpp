// The questions of the native module. Each ends its result with the internal faults that were caught on the way, which
// vasco/_questions.py turns into warnings: no Python code runs while the engines do.
#include <pybind11/functional.h>

#include "core.hpp"
#include "io/colours/plain_form.hpp"

namespace vasco::python {
namespace {

const Query& only_query(const Problem& problem) {
  if (problem.queries.size() != 1)
    throw InputError("this needs one target, and there are " + std::to_string(problem.queries.size()));
  return problem.queries[0];
}

// The answer, and for a witness its text, its length and its last marking.
py::tuple answer_of(const Net& net, const Answer& answer) {
  const std::optional<Witness>& witness = answer.witness;
  if (!witness) return py::make_tuple(to_json(net, answer), "", 0, Marking());
  return py::make_tuple(to_json(net, answer), to_string(net, witness->steps), length(witness->steps),
                        replay(net, *witness));
}

// The finding and its report, and for each fault the text and the length of its run.
py::tuple finding_of(const Net& given, const Finding& finding, bool for_processes) {
  const Net& net = finding.net ? *finding.net : given;
  py::list runs;
  for (const Fault& fault : finding.faults) {
    const Steps steps = fault.run ? fault.run->steps : Steps();
    runs.append(py::make_tuple(to_string(net, steps), length(steps)));
  }
  if (for_processes) return py::make_tuple(soundness_json(given, finding), soundness_report(given, finding), runs);
  return py::make_tuple(to_json(given, finding), report(given, finding), runs);
}

py::list findings_of(const Net& net, const Analysis& analysis, bool for_processes = false) {
  py::list findings;
  for (const Finding& finding : analysis.findings) findings.append(finding_of(net, finding, for_processes));
  return findings;
}

std::vector<Property> properties_of(const std::vector<std::string>& names) {
  std::vector<Property> properties;
  for (const std::string& name : names) properties.push_back(parse_property(name));
  return properties;
}

py::tuple ask_reach(const Problem& problem, const Settings& settings, const std::string& engine, bool certificate,
                    bool shortest, bool check) {
  const ReachResult result = interruptible(settings, [&](const SolveOptions& shared) {
    ReachOptions options{shared, engine, true, certificate, shortest, problem.queries.size() == 1};
    options.checking.enabled = check;
    return reach(problem, options);
  });
  py::list answers;
  for (const Answer& answer : result.answers) answers.append(answer_of(problem.net, answer));
  return py::make_tuple(answers, result.certificate, result.faults);
}

py::tuple ask_check(const Problem& problem, const Settings& settings, const std::string& certificate) {
  const CheckReport report =
      interruptible(settings, [&](const SolveOptions& options) { return check(problem, certificate, options.limits); });
  std::map<std::string, std::string> rejections;
  for (const CheckedClaim& claim : report.claims) {
    if (claim.status == CheckedClaim::Status::rejected) rejections[claim.id] = claim.reason;
  }
  return py::make_tuple(report.accepted(), rejections);
}

py::tuple ask_bounds(const Problem& problem, const Settings& settings, bool certificate, bool check) {
  const BoundsResult result = interruptible(settings, [&](const SolveOptions& shared) {
    BoundsOptions options{shared};
    options.certificate = certificate;
    options.checking.enabled = check;
    return find_bounds(problem, options);
  });
  py::list bounds;
  for (const Bound& found : result.bounds)
    bounds.append(py::make_tuple(found.id, found.bound ? py::cast(found.bound->str()) : py::none(), found.checked));
  return py::make_tuple(bounds, result.certificate, result.faults);
}

py::tuple ask_analysis(const Problem& problem, const Settings& settings, const std::vector<std::string>& properties,
                       const std::string& method, bool certificate, bool check, bool for_processes) {
  const Analysis result = interruptible(settings, [&](const SolveOptions& shared) {
    AnalyseOptions options{shared, properties_of(properties), method, certificate};
    options.checking.enabled = check;
    return analyse(problem, options);
  });
  return py::make_tuple(findings_of(problem.net, result, for_processes), result.certificate, result.faults);
}

// Of the whole state space, or of each query's goal.
py::tuple ask_states(const Problem& problem, const Settings& settings, bool whole, std::size_t list, bool check) {
  const StatesResult result = interruptible(settings, [&](const SolveOptions& shared) {
    StatesOptions options{shared, list};
    options.checking.enabled = check;
    return whole ? count_states(problem.net, options) : count_markings(problem, options);
  });
  py::list lines;
  for (const Count& count : result.counts) lines.append(to_json(count));
  return py::make_tuple(lines, result.faults);
}

// The decomposition needs a plain net. `options` keep the time that is left.
Problem made_plain(const Problem& problem, SolveOptions& options) {
  Budget budget(options.limits);
  Problem plain = io::plain_form(problem, budget);
  options.limits = budget.remaining();
  return plain;
}

// A rejected branch ends a decomposition, and stands where its limit would.
std::vector<std::string> faults_in(const std::string& limit) {
  return limit.starts_with("internal fault") ? std::vector{limit} : std::vector<std::string>();
}

py::tuple ask_ideals(const Problem& problem, const Settings& settings, const std::optional<Integer>& pump, bool check) {
  std::vector<std::string> texts;
  std::string json;
  const Ideals result = interruptible(settings, [&](SolveOptions options) {
    const Problem plain = made_plain(problem, options);
    Ideals found = ideals(plain.net, only_query(plain).goal, {{options.limits, options.threads, {}, check}, pump});
    for (const RunIdeal& each : found.ideals) texts.push_back(to_string(plain.net, each.ideal));
    json = to_json(plain.net, found);
    return found;
  });
  return py::make_tuple(json, texts, faults_in(result.limit));
}

py::tuple ask_closure(const Problem& problem, const Settings& settings, bool check) {
  Closure result = interruptible(settings, [&](SolveOptions options) {
    const Problem plain = made_plain(problem, options);
    return closure(plain.net, only_query(plain).goal, {options.limits, options.threads, {}, check});
  });
  const std::vector<std::string> faults = faults_in(result.limit);
  return py::make_tuple(std::move(result), faults);
}

// `graphviz` alone calls back into Python, once the engines have stopped.
py::tuple ask_explanation(const Problem& problem, const Settings& settings, bool with_report,
                          const std::vector<std::string>& properties,
                          const decltype(ExplainOptions::graphviz)& graphviz, bool check) {
  std::vector<std::string> faults;
  const Explanation result = interruptible(settings, [&](const SolveOptions& shared) {
    ExplainOptions options{shared};
    options.checking = {check, [&](const std::string& fault) { faults.push_back(fault); }};
    options.properties = properties_of(properties);
    options.ignored = problem.ignored;
    options.graphviz = std::cref(graphviz);
    return with_report ? explain(problem, options) : explain(problem.net, only_query(problem), options);
  });
  return py::make_tuple(answer_of(problem.net, result.answer), result.html, findings_of(problem.net, result.analysis),
                        faults);
}

}  // namespace

void bind_questions(py::module_& module) {
  module.def("reach", ask_reach);
  module.def("check", ask_check);
  module.def("bounds", ask_bounds);
  module.def("analyse", ask_analysis);
  module.def("states", ask_states);
  module.def("graph", [](const Problem& problem, const Settings& settings, std::size_t most_nodes) {
    return interruptible(settings, [&](const SolveOptions& options) {
      return graph_to_dot(problem.net, {options.limits, most_nodes});
    });
  });
  module.def("ideals", ask_ideals);
  module.def("closure", ask_closure);
  module.def("explain", ask_explanation);
  module.def("separating_word", [](const Closure& a, const Closure& b, const Settings& settings) {
    return interruptible(settings, [&](const SolveOptions& options) { return separating_word(a, b, options.limits); });
  });
}

}  // namespace vasco::python
