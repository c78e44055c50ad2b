// The native half of the Python package. Results cross as the JSON of the command line, and vasco/ gives them types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <future>

#include "vasco/vasco.hpp"

namespace py = pybind11;

// Through words of 60 bits, since Python refuses to convert long decimal strings.
template <>
struct py::detail::type_caster<vasco::Integer> {
  PYBIND11_TYPE_CASTER(vasco::Integer, const_name("int"));  // NOLINT
  static constexpr std::int64_t kBase = std::int64_t{1} << 60;

  bool load(handle source, bool /*convert*/) {
    if (PyIndex_Check(source.ptr()) == 0) return false;
    auto rest = reinterpret_steal<object>(PyNumber_Index(source.ptr()));
    if (!rest) throw error_already_set();
    vasco::Integer weight = 1;
    for (value = 0; rest >= int_(kBase) || rest < int_(-kBase); rest = rest >> int_(60), weight *= kBase) {
      value += weight * (rest & int_(kBase - 1)).cast<std::int64_t>();
    }
    value += weight * rest.cast<std::int64_t>();
    return true;
  }

  static handle cast(vasco::Integer number, return_value_policy /*policy*/, handle /*parent*/) {
    object sum = int_(0);
    int shift = 0;
    for (; !number.is_small(); number /= kBase, shift += 60)
      sum = sum + (int_((number % kBase).small()) << int_(shift));
    return (sum + (int_(number.small()) << int_(shift))).release();
  }
};

namespace {

using namespace vasco;
using Arcs = std::map<Index, Integer>;

struct Cancel {
  std::atomic<bool> flag = false;
};

struct Settings {
  std::optional<double> timeout;
  std::size_t memory = 0;
  unsigned threads = 0;
  std::optional<std::uint64_t> seed;
  std::shared_ptr<Cancel> cancel;
};

// The work runs on another thread without the GIL, while this one watches for Ctrl-C.
template <class Work>
auto interruptible(const Settings& settings, const Work& work) {
  std::atomic<bool> stop = settings.cancel && settings.cancel->flag;
  const SolveOptions options{{settings.timeout, settings.memory, &stop}, settings.threads, settings.seed, {}};
  auto result = std::async(std::launch::async, work, options);
  for (bool signalled = false;;) {
    std::future_status status{};
    {
      const py::gil_scoped_release released;
      status = result.wait_for(std::chrono::milliseconds(20));
    }
    if (status == std::future_status::ready && signalled) throw py::error_already_set();
    if (status == std::future_status::ready) return result.get();
    signalled = signalled || PyErr_CheckSignals() != 0;
    if (signalled || (settings.cancel && settings.cancel->flag)) stop = true;
  }
}

Terms terms_of(const Arcs& arcs) {
  Terms terms;
  for (const auto& [place, weight] : arcs) terms.push_back({place, weight});
  return terms;
}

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
      .def("clear_queries", [](Problem& problem) { problem.queries.clear(), problem.bounds.clear(); })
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

// Each takes a problem that no other Python thread can reach.
void bind_questions(py::module_& module) {
  module.def("reach", [](const Problem& problem, const Settings& settings, const std::string& engine, bool certificate,
                         bool shortest) {
    const ReachResult result = interruptible(settings, [&](const SolveOptions& options) {
      return reach(problem, {options, engine, true, certificate, shortest, problem.queries.size() == 1});
    });
    py::list answers;
    for (const Answer& answer : result.answers) answers.append(answer_of(problem.net, answer));
    return py::make_tuple(answers, result.certificate);
  });
  module.def("check", [](const Problem& problem, const Settings& settings, const std::string& certificate) {
    const CheckReport report = interruptible(
        settings, [&](const SolveOptions& options) { return check(problem, certificate, options.limits); });
    std::map<std::string, std::string> rejections;
    for (const CheckedClaim& claim : report.claims) {
      if (claim.status == CheckedClaim::Status::rejected) rejections[claim.id] = claim.reason;
    }
    return py::make_tuple(report.accepted(), rejections);
  });
  module.def("bounds", [](const Problem& problem, const Settings& settings) {
    py::dict result;
    for (const Bound& found :
         interruptible(settings, [&](const SolveOptions& options) { return bounds(problem, {options}); })) {
      result[py::str(found.id)] = found.bound ? py::cast(found.bound->str()) : py::none();
    }
    return result;
  });
  module.def("ideals", [](const Problem& problem, const Settings& settings, const std::optional<Integer>& pump) {
    return interruptible(settings, [&](const SolveOptions& options) {
      const Ideals result =
          ideals(problem.net, only_query(problem).goal, {{options.limits, options.threads, {}}, pump});
      std::vector<std::string> texts;
      for (const RunIdeal& found : result.ideals) texts.push_back(to_string(problem.net, found.ideal));
      return std::pair(to_json(problem.net, result), texts);
    });
  });
  module.def("closure", [](const Problem& problem, const Settings& settings) {
    return interruptible(settings, [&](const SolveOptions& options) {
      return closure(problem.net, only_query(problem).goal, {options.limits, options.threads, {}});
    });
  });
  module.def("separating_word", [](const Closure& a, const Closure& b, const Settings& settings) {
    return interruptible(settings, [&](const SolveOptions& options) { return separating_word(a, b, options.limits); });
  });
  module.def("explain", [](const Problem& problem, const Settings& settings) {
    const Explanation result = interruptible(
        settings, [&](const SolveOptions& options) { return explain(problem.net, only_query(problem), {options}); });
    return py::make_tuple(answer_of(problem.net, result.answer), result.html);
  });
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
