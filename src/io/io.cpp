// Chooses the reader or writer for a file.
// The content tells the format: the root element of XML, and otherwise the first word after any comments. Text without
// a mark of its own goes by its extension, so that its errors speak of the right format.
#include "vasco/io.hpp"

#include <array>

#include "io/colours/plain_form.hpp"
#include "io/expression.hpp"
#include "io/file.hpp"
#include "io/foreign.hpp"
#include "io/formats.hpp"
#include "io/xml.hpp"
#include "model/colouring.hpp"
#include "model/text.hpp"

namespace vasco {
namespace {

enum class Reader : std::uint8_t { vas, spec, pnml, lola, tina, ndr, woflan, andl, pnpro };

struct Extension {
  std::string_view suffix;
  Reader reader;
  std::optional<Format> writer;
};

constexpr std::array<Extension, 10> kExtensions = {{{".vas", Reader::vas, Format::vas},
                                                    {".spec", Reader::spec, Format::spec},
                                                    {".pnml", Reader::pnml, Format::pnml},
                                                    {".lola", Reader::lola, Format::lola},
                                                    {".net", Reader::tina, Format::tina},
                                                    {".tapn", Reader::pnml, {}},
                                                    {".ndr", Reader::ndr, {}},
                                                    {".tpn", Reader::woflan, {}},
                                                    {".andl", Reader::andl, {}},
                                                    {".pnpro", Reader::pnpro, {}}}};

Extension extension_of(std::string_view path) {
  std::string name = io::lowercase(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  for (const Extension& extension : kExtensions) {
    if (name.ends_with(extension.suffix)) return extension;
  }
  return {"", Reader::vas, {}};
}

Reader reader_of_xml(const io::Source& source, Budget& budget) {
  const io::XmlElement root = io::read_xml_root(source, budget);
  if (root.name == "project") return Reader::pnpro;
  if (root.name == "pnml" || root.name == "net") return Reader::pnml;
  io::refuse_foreign_xml(source.name, root.line, root.name);
}

// The format whose files start as the text does, if comments are those of `syntax`.
std::optional<Reader> reader_by_mark(const io::Source& source, io::Scanner::Syntax syntax, Budget& budget) {
  io::Scanner in(source, syntax, budget);
  if (in.at_end()) io::fail(source.name, 1, "the file is empty, but for comments");
  const std::string_view start = in.rest();
  const std::size_t line = in.line();
  const std::string_view word = in.take(in.peek_while([](char c) { return is_name_character(c) && c != '['; }).size());
  if (in.peek() == ':' || io::is_among(word, {"counters", "source", "target"})) return Reader::vas;
  if (word == "vars") return Reader::spec;
  if (io::is_among(word, {"PLACE", "SORT", "CONSTANT"})) return Reader::lola;
  if (io::is_among(word, {"net", "tr", "pl", "nt", "lb", "pr"})) return Reader::tina;
  if (io::is_among(word, {"p", "t", "n"}) && (io::is_digit(in.peek()) || in.peek() == '-')) return Reader::ndr;
  if (io::is_among(word, {"place", "trans"})) return Reader::woflan;
  if (io::is_among(word, {"pn", "qpn", "xpn", "spn", "gspn", "xspn", "cpn", "hpn", "tpn"})) return Reader::andl;
  io::refuse_foreign_text(source, start, line);
  return std::nullopt;
}

Reader reader_of_text(const io::Source& source, Budget& budget) {
  using Syntax = io::Scanner::Syntax;
  for (const Syntax syntax : {Syntax::hash, Syntax::lola, Syntax::woflan}) {
    if (const std::optional<Reader> reader = reader_by_mark(source, syntax, budget)) return *reader;
  }
  const std::string_view text = io::trimmed(source.text);
  const Extension extension = extension_of(source.name);
  const bool starts_as_lola = text.starts_with('{') || text.starts_with("/*");
  return starts_as_lola && extension.suffix.empty() ? Reader::lola : extension.reader;
}

Problem read_net(io::Source source, std::string_view wanted, io::Restrictions& restrictions, Budget& budget) {
  const Reader reader = source.is_xml() ? reader_of_xml(source, budget) : reader_of_text(source, budget);
  if (!wanted.empty() && reader != Reader::pnpro && reader != Reader::pnml) io::fail(source.name, 0, io::kOnlyOneNet);
  switch (reader) {
    case Reader::vas: return io::read_vas(source, budget);
    case Reader::spec: return io::read_spec(source, budget);
    case Reader::lola: return io::read_lola(source, budget);
    case Reader::tina: return io::read_tina(source, restrictions, budget);
    case Reader::ndr: return io::read_ndr(source, restrictions, budget);
    case Reader::woflan: return io::read_woflan(source, budget);
    case Reader::andl: return io::read_andl(source, restrictions, budget);
    case Reader::pnpro: return io::read_pnpro(source, wanted, restrictions, budget);
    case Reader::pnml: break;
  }
  return io::read_pnml(std::move(source), wanted, restrictions, budget);
}

Problem parse_net(std::string bytes, const std::string& name, const ReadOptions& options, Budget& budget) {
  std::vector<std::string> warnings;
  io::Source source = io::Source::decode(std::move(bytes), name, budget, warnings);
  io::refuse_placeholder(source);
  io::Restrictions restrictions;
  Problem problem = read_net(std::move(source), options.net, restrictions, budget);
  restrictions.settle(name, options, problem, budget);
  problem.warnings.insert(problem.warnings.begin(), warnings.begin(), warnings.end());
  return problem;
}

template <class Read>
auto parse_expression(const Net& net, std::string_view expression, const Read& read) {
  const io::Source source{"in " + io::cite(expression), std::string(expression)};
  Budget budget;
  io::Scanner in(source, io::Scanner::Syntax::plain, budget);
  auto result = read(in, net, budget);
  if (!in.at_end()) in.expected("an operator or the end");
  return result;
}

Export write_as(const Problem& problem, Format format) {
  switch (format) {
    case Format::vas: return io::write_vas(problem);
    case Format::spec: return io::write_spec(problem);
    case Format::lola: return io::write_lola(problem);
    case Format::tina: return io::write_tina(problem);
    case Format::pnml: break;
  }
  return io::write_pnml(problem);
}

}  // namespace

std::optional<Format> format_of(std::string_view path) { return extension_of(path).writer; }

Problem parse_problem(std::string bytes, const std::string& name, const Limits& limits) {
  return parse_problem(std::move(bytes), name, limits, {});
}

Problem parse_problem(std::string bytes, const std::string& name, const Limits& limits, const ReadOptions& options) {
  Budget budget(limits);
  return parse_net(std::move(bytes), name, options, budget);
}

void parse_queries(Problem& problem, std::string bytes, const std::string& name, const Limits& limits) {
  Budget budget(limits);
  const io::Source source = io::Source::decode(std::move(bytes), name, budget, problem.warnings);
  io::refuse_placeholder(source);
  problem.queries.clear();
  problem.bounds.clear();
  problem.combinations.clear();
  problem.home_spaces.clear();
  (source.is_xml() ? io::read_properties : io::read_lola_formula)(source, problem, budget);
}

Problem read_problem(const std::string& net_path, const std::string& query_path, const Limits& limits) {
  return read_problem(net_path, query_path, limits, {});
}

Problem read_problem(const std::string& net_path, const std::string& query_path, const Limits& limits,
                     const ReadOptions& options) {
  Budget budget(limits);
  Problem problem = parse_net(io::read_bytes(net_path, budget), io::name_of(net_path), options, budget);
  if (!query_path.empty()) {
    std::string bytes = io::read_bytes(query_path, budget);
    parse_queries(problem, std::move(bytes), io::name_of(query_path), budget.remaining());
  }
  return problem;
}

Query parse_query(const Net& net, std::string id, std::string_view expression) {
  Query query = parse_expression(net, expression, io::read_target);
  query.id = std::move(id);
  return query;
}

Formula parse_target(const Net& net, std::string_view expression) {
  const Query query = parse_query(net, {}, expression);
  if (query.invariant) io::fail("in " + io::cite(expression), 0, "AG starts an invariant, and here a target is needed");
  return query.goal;
}

Terms parse_sum(const Net& net, std::string_view expression) { return parse_expression(net, expression, io::read_sum); }

Export export_problem(const Problem& problem, Format format) {
  problem.validate();
  Budget budget;
  Export result =
      colours::is_folded(problem.net) ? write_as(io::plain_form(problem, budget), format) : write_as(problem, format);
  if (problem.net.colouring && problem.net.colouring->source)
    result.warnings.emplace_back("the coloured net is written as its unfolding");
  return result;
}

}  // namespace vasco
