// Feeds one reader, chosen by VASCO_FUZZ_TARGET, with arbitrary bytes. Only InputError and LimitReached may come out.
#include <cstdint>
#include <string>
#include <string_view>

#include "io/formats.hpp"
#include "vasco/check.hpp"
#include "vasco/io.hpp"

namespace {

using namespace vasco;

const Problem& fixed_problem() {
  static const Problem problem = parse_problem(
      "counters x y z\na: (1, 1, -1)\nb: (-1, 0, 1)\nc: (0, -2, 0)\nsource (0, 0, 0)\ntarget (0, 1, 0)\n", "fixed.vas");
  return problem;
}

Problem read_as(std::string_view target, std::string bytes, const Limits& limits) {
  Budget budget(limits);
  Problem problem = fixed_problem();
  if (target == "certificate") {
    if (check(problem, bytes, limits).accepted()) problem.warnings.emplace_back("accepted");
    smt2_obligations(problem, bytes, limits);
    return problem;
  }
  io::Source source = io::Source::decode(std::move(bytes), "input", budget, problem.warnings);
  problem.queries.clear();
  if (target == "properties") io::read_properties(source, problem, budget);
  if (target == "formula") io::read_lola_formula(source, problem, budget);
  if (target == "vas") return io::read_vas(source, budget);
  if (target == "spec") return io::read_spec(source, budget);
  if (target == "lola") return io::read_lola(source, budget);
  if (target == "tina") return io::read_tina(source, budget);
  if (target == "pnml") return io::read_pnml(std::move(source), budget);
  return problem;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is the framework's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Problem problem;
  try {
    problem =
        read_as(VASCO_FUZZ_TARGET, std::string(data, data + size), {.timeout = 2, .memory = std::size_t{1} << 30U});
  } catch (const InputError&) {
    return 0;
  } catch (const LimitReached&) {
    return 0;
  }
  problem.validate();  // whatever a reader accepts must be a sound problem
  return 0;
}
