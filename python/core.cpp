// The native half of the Python package. Results cross as the JSON of the command line, and vasco/ gives them types.
#include "core.hpp"

namespace {

using namespace vasco;
using namespace vasco::python;
using Arcs = std::map<Index, Integer>;

Terms terms_of(const Arcs& arcs) {
  Terms terms;
  for (const auto& [place, weight] : arcs) terms.push_back({place, weight});
  return terms;
}

void bind_problem(py::module_& module) {
  const auto ids = [](const auto& items) {
    std::vector<std::string> result;
    for (const auto& item : items) result.push_back(item.id);
    return result;
  };
  py::class_<Problem>(module, "Problem")
      .def(py::init<>())
      .def_readonly("warnings", &Problem::warnings)
      .def_readwrite("ignored", &Problem::ignored)
      .def("copy", [](const Problem& problem) { return problem; })
      .def("places", [ids](const Problem& problem) { return ids(problem.net.places); })
      .def("transitions", [ids](const Problem& problem) { return ids(problem.net.transitions); })
      .def("queries", [ids](const Problem& problem) { return ids(problem.queries); })
      .def("add_place", [](Problem& problem, std::string id, Integer tokens,
                           bool at_least) { return problem.net.add_place(std::move(id), std::move(tokens), at_least); })
      .def(
          "add_transition",
          [](Problem& problem, std::string id, const Arcs& pre, const Arcs& post, std::optional<std::string> label,
             const Arcs& inhibitors, std::vector<Index> resets) {
            problem.net.add_transition(std::move(id), terms_of(pre), terms_of(post));
            Transition& added = problem.net.transitions.back();
            added.label = std::move(label);
            added.inhibitors = terms_of(inhibitors);
            added.resets = std::move(resets);
          },
          py::arg("id"), py::arg("pre"), py::arg("post"), py::arg("label"), py::arg("inhibitors") = Arcs(),
          py::arg("resets") = std::vector<Index>())
      .def("add_final", [](Problem& problem, Marking marking) { problem.finals.push_back(std::move(marking)); })
      .def("clear_targets", [](Problem& problem) { problem.queries.clear(); })
      .def("clear_queries",
           [](Problem& problem) {
             problem.queries.clear();
             problem.bounds.clear();
             problem.combinations.clear();
             problem.home_spaces.clear();
           })
      .def("ask",
           [](Problem& problem, std::string id, const std::string& target, bool invariant) {
             Query query = parse_query(problem.net, std::move(id), target);
             if (invariant && !std::exchange(query.invariant, true)) query.goal = !query.goal;
             problem.queries.push_back(std::move(query));
           })
      // A place without a number is empty. A complement is then left free, since its place decides it.
      .def("ask_marking",
           [](Problem& problem, std::string id, const std::vector<std::optional<Integer>>& marking) {
             std::vector<Formula> values;
             for (Index p = 0; p < marking.size(); ++p) {
               if (!marking[p] && problem.net.places.at(p).role == Place::Role::complement) continue;
               values.push_back(Formula::equal({{p, 1}}, marking[p].value_or(0)));
             }
             problem.queries.push_back({std::move(id), Formula::all(std::move(values))});
           })
      .def("ask_fireability", [](Problem& problem) { problem.queries = fireability_queries(problem.net); })
      .def("ask_bound",
           [](Problem& problem, const std::string& sum) {
             problem.bounds.push_back({sum, parse_sum(problem.net, sum)});
           })
      .def("clear_finals", [](Problem& problem) { problem.finals.clear(); })
      .def("finals", [](const Problem& problem) { return problem.finals.size(); })
      .def("show_labels",
           [](Problem& problem) {
             for (Transition& transition : problem.net.transitions) {
               if (transition.display.empty()) transition.display = transition.label.value_or("");
             }
           })
      .def("dot", [](const Problem& problem) { return to_dot(problem.net); })
      .def("export", [](const Problem& problem, const std::string& path) {
        const std::optional<Format> format = format_of(path);
        if (!format) throw InputError("unknown format: " + path);
        const Export result = export_problem(problem, *format);
        return py::make_tuple(result.net, result.queries, result.warnings);
      });
  module.def(
      "read",
      [](const std::string& path, const std::string& queries, const Settings& settings, const std::string& ignore,
         const std::string& net) {
        ReadOptions reading = ReadOptions::ignoring(ignore);
        reading.net = net;
        return interruptible(settings, [&](const SolveOptions& options) {
          return read_problem(path, queries, options.limits, reading);
        });
      },
      py::arg("path"), py::arg("queries"), py::arg("settings"), py::arg("ignore") = "", py::arg("net") = "");
  module.def(
      "parse",
      [](const std::string& text, const std::string& name, const Settings& settings, const std::string& ignore) {
        return interruptible(settings, [&](const SolveOptions& options) {
          return parse_problem(text, name, options.limits, ReadOptions::ignoring(ignore));
        });
      },
      py::arg("text"), py::arg("name"), py::arg("settings"), py::arg("ignore") = "");
}

}  // namespace

PYBIND11_MODULE(_core, module) {  // NOLINT
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<LimitReached>(module, "LimitReached", PyExc_RuntimeError);
  py::class_<Cancel, std::shared_ptr<Cancel>>(module, "Cancel",
                                              "Stops the calls that it was given to, from any thread.")
      .def(py::init<>())
      .def("cancel", [](Cancel& cancel) { cancel.flag = true; });
  py::class_<Settings>(module, "Settings")
      .def(py::init<std::optional<double>, std::size_t, unsigned, std::optional<std::uint64_t>,
                    std::shared_ptr<Cancel>>(),
           py::kw_only(), py::arg("timeout") = py::none(), py::arg("memory") = 0, py::arg("threads") = 0,
           py::arg("seed") = py::none(), py::arg("cancel") = py::none());
  py::class_<Closure>(module, "Closure")
      .def("contains", &Closure::contains)
      .def("text", [](const Closure& closure) { return to_string(closure); })
      .def("json", [](const Closure& closure) { return to_json(closure); });
  module.def("integer", [](const std::string& digits) { return Integer::parse(digits).value_or(0); });
  bind_problem(module);
  bind_questions(module);
}
