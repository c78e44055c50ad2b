// What the parts of the native module share: integers of any size, and calls that Python can interrupt.
#pragma once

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

namespace vasco::python {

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

/// Each question takes a problem that no other Python thread can reach.
void bind_questions(py::module_& module);

}  // namespace vasco::python
