// Chooses the reader or writer for a file.
#include "vasco/io.hpp"

#include "io/expression.hpp"
#include "io/file.hpp"
#include "io/formats.hpp"
#include "model/text.hpp"

namespace vasco {
namespace {

Format format_by_content(const io::Source& source, Budget& budget) {
  io::Scanner in(source, io::Scanner::Syntax::hash, budget);
  if (in.at_end()) io::fail(source.name, 1, "the file is empty");
  if (in.peek() == '{' || in.rest().starts_with("/*")) return Format::lola;
  const std::string_view word = in.take(in.peek_while(is_name_character).size());
  if (in.peek() == ':') return Format::vas;
  if (word == "vars") return Format::spec;
  if (word == "PLACE" || word == "SORT") return Format::lola;
  return word == "net" || word == "tr" || word == "pl" || word == "nt" ? Format::tina : Format::vas;
}

Problem parse_net(std::string bytes, const std::string& name, Budget& budget) {
  std::vector<std::string> warnings;
  io::Source source = io::Source::decode(std::move(bytes), name, budget, warnings);
  Format format = source.is_xml() ? Format::pnml : format_by_content(source, budget);
  // Content without a mark of its own goes by the extension, so that its errors speak of the right format.
  if (format == Format::vas) format = format_of(name).value_or(format);
  Problem problem;
  switch (format) {
    case Format::vas: problem = io::read_vas(source, budget); break;
    case Format::spec: problem = io::read_spec(source, budget); break;
    case Format::lola: problem = io::read_lola(source, budget); break;
    case Format::tina: problem = io::read_tina(source, budget); break;
    case Format::pnml: problem = io::read_pnml(std::move(source), budget); break;
  }
  problem.warnings.insert(problem.warnings.begin(), warnings.begin(), warnings.end());
  return problem;
}

template <class Read>
auto parse_expression(const Net& net, std::string_view expression, const Read& read) {
  const io::Source source{"in " + io::cite(expression), std::string(expression)};
  Budget budget;
  io::Scanner in(source, io::Scanner::Syntax::plain, budget);
  auto result = read(in, source.name, net, budget);
  if (!in.at_end()) in.expected("an operator or the end");
  return result;
}

}  // namespace

std::optional<Format> format_of(std::string_view path) {
  std::string name = io::lowercase(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".vas")) return Format::vas;
  if (name.ends_with(".spec")) return Format::spec;
  if (name.ends_with(".pnml")) return Format::pnml;
  if (name.ends_with(".lola")) return Format::lola;
  if (name.ends_with(".net")) return Format::tina;
  return std::nullopt;
}

Problem parse_problem(std::string bytes, const std::string& name, const Limits& limits) {
  Budget budget(limits);
  return parse_net(std::move(bytes), name, budget);
}

void parse_queries(Problem& problem, std::string bytes, const std::string& name, const Limits& limits) {
  Budget budget(limits);
  const io::Source source = io::Source::decode(std::move(bytes), name, budget, problem.warnings);
  problem.queries.clear();
  problem.bounds.clear();
  (source.is_xml() ? io::read_properties : io::read_lola_formula)(source, problem, budget);
}

Problem read_problem(const std::string& net_path, const std::string& query_path, const Limits& limits) {
  Budget budget(limits);
  Problem problem = parse_net(io::read_bytes(net_path, budget), io::name_of(net_path), budget);
  if (!query_path.empty()) {
    std::string bytes = io::read_bytes(query_path, budget);
    parse_queries(problem, std::move(bytes), io::name_of(query_path), budget.remaining());
  }
  return problem;
}

Formula parse_target(const Net& net, std::string_view expression) {
  return parse_expression(net, expression, io::read_condition);
}

Terms parse_sum(const Net& net, std::string_view expression) { return parse_expression(net, expression, io::read_sum); }

Export export_problem(const Problem& problem, Format format) {
  problem.validate();
  switch (format) {
    case Format::vas: return io::write_vas(problem);
    case Format::spec: return io::write_spec(problem);
    case Format::lola: return io::write_lola(problem);
    case Format::tina: return io::write_tina(problem);
    case Format::pnml: break;
  }
  return io::write_pnml(problem);
}

}  // namespace vasco
