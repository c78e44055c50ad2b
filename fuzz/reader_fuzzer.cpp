// Feeds one reader with arbitrary bytes. Only InputError and LimitReached may come out.
// The program's name chooses the reader, as in `fuzz_pnml`, so that this file is compiled once for all of them.
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "io/colours/reader.hpp"
#include "io/expression.hpp"
#include "io/formats.hpp"
#include "io/xml_parser.hpp"
#include "vasco/check.hpp"
#include "vasco/io.hpp"

namespace {

using namespace vasco;

std::string_view chosen_target;

const Problem& fixed_problem() {
  static const Problem problem = parse_problem(
      "counters x y z\na: (1, 1, -1)\nb: (-1, 0, 1)\nc: (0, -2, 0)\nsource (0, 0, 0)\ntarget (0, 1, 0)\n", "fixed.vas");
  return problem;
}

// Records all that a parser of XML reports.
struct Transcript final : io::XmlSink {
  void start_tag(std::string_view name, const io::XmlAttributes& attributes) override {
    text.append("\1").append(name);
    for (const auto& [key, value] : attributes.all()) text.append("\2").append(key).append("\3").append(value);
  }
  void end_tag(std::string_view name) override { text.append("\4").append(name); }
  void characters(std::string_view part) override { text += part; }

  std::string text;
};

// The fast path must never differ from Expat, in its events or in its errors.
void compare_xml_parsers(const io::Source& source, Budget& budget) {
  const auto transcript = [&](bool has_fast_path) {
    Transcript sink;
    try {
      has_fast_path ? io::parse_xml(source, sink, budget) : io::parse_with_expat(source, 0, sink, budget);
    } catch (const InputError& error) {
      return std::string(error.what());
    }
    return sink.text;
  };
  if (transcript(true) != transcript(false)) std::abort();
}

Problem read_as(std::string_view target, std::string bytes, const Limits& limits) {
  if (target == "detection") return parse_problem(std::move(bytes), "input", limits);
  Budget budget(limits);
  Problem problem = fixed_problem();
  if (target == "certificate") {
    if (check(problem, bytes, limits).accepted()) problem.warnings.emplace_back("accepted");
    smt2_obligations(problem, bytes, limits);
    return problem;
  }
  io::Source source = io::Source::decode(std::move(bytes), "input", budget, problem.warnings);
  io::Restrictions restrictions;
  problem.queries.clear();
  if (target == "xml") compare_xml_parsers(source, budget);
  if (target == "properties") io::read_properties(source, problem, budget);
  if (target == "formula") io::read_lola_formula(source, problem, budget);
  if (target == "target") {
    io::Scanner in(source, io::Scanner::Syntax::plain, budget);
    problem.queries.push_back(io::read_target(in, problem.net, budget));
  }
  if (target == "vas") return io::read_vas(source, budget);
  if (target == "spec") return io::read_spec(source, budget);
  if (target == "lola") return io::read_lola(source, budget);
  if (target == "tina") return io::read_tina(source, restrictions, budget);
  if (target == "ndr") return io::read_ndr(source, restrictions, budget);
  if (target == "woflan") return io::read_woflan(source, budget);
  if (target == "andl") return io::read_andl(source, restrictions, budget);
  if (target == "pnpro") return io::read_pnpro(source, {}, restrictions, budget);
  if (target == "tapn") return io::read_tapn(source, restrictions, budget);
  if (target == "pnml") return io::read_pnml(std::move(source), {}, restrictions, budget);
  if (target == "coloured") return io::read_symmetric_net(source, budget);
  return problem;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is the framework's
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** arguments) {
  const std::string_view program = (*arguments)[0];
  chosen_target = program.substr(program.rfind('_') + 1);
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming): the name is the framework's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Problem problem;
  try {
    problem = read_as(chosen_target, std::string(data, data + size), {.timeout = 2, .memory = std::size_t{1} << 30U});
  } catch (const InputError&) {
    return 0;
  } catch (const LimitReached&) {
    return 0;
  }
  problem.validate();  // whatever a reader accepts must be a sound problem
  return 0;
}
