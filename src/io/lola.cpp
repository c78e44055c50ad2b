// LoLA's `.lola` nets and `.formula` queries.
#include "io/expression.hpp"
#include "io/formats.hpp"
#include "io/names.hpp"
#include "io/writing.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

constexpr auto in_lola_name = [](char c) {
  return !is_space(c) && c != ',' && c != ';' && c != ':' && c != '(' && c != ')' && c != '{' && c != '}';
};

class LolaReader {
 public:
  LolaReader(const Source& source, Budget& budget) : in_(source, Scanner::Syntax::lola, budget) {}

  Problem read() {
    if (keyword("SORT") || keyword("FUNCTION")) in_.fail("a coloured (high-level) net is not supported");
    expect("PLACE");
    while (!keyword("MARKING")) read_places();
    for (const auto& [place, tokens] : multiset()) problem_.net.places[place].initial += tokens;
    while (!in_.at_end()) read_transition();
    return std::move(problem_);
  }

 private:
  bool keyword(std::string_view word) { return in_.accept_word(word, in_lola_name); }
  void expect(std::string_view word) {
    if (!keyword(word)) in_.expected(cite(word));
  }

  std::string declare(NameTable& table, const char* what) {
    const std::string_view name = in_.peek_while(in_lola_name);
    if (table.find(name) != kNone) in_.fail(cite(name) + " is declared twice");
    table.intern(in_.word(in_lola_name, what));
    return std::string(name);
  }

  void read_places() {
    // SAFE promises a bound. It does not impose one, so it changes no run.
    if (keyword("SAFE")) {
      if (is_digit(in_.peek())) in_.natural();
      in_.expect(":");
    }
    if (in_.accept(";")) return;
    do {
      problem_.net.add_place(declare(places_, "a place or 'MARKING'"));
    } while (in_.accept(","));
    if (in_.peek() == ':') in_.fail("a coloured (high-level) net is not supported");
    in_.expect(";");
  }

  Terms multiset() {
    Terms terms;
    while (terms.empty() ? in_.peek() != ';' : in_.accept(",")) {
      const std::string_view name = in_.peek_while(in_lola_name);
      const Index place = places_.find(name);
      if (name.empty()) in_.expected("a place");
      if (place == kNone) in_.fail("unknown place " + cite(name) + places_.suggestion(name));
      in_.take(name.size());
      terms.push_back({place, in_.accept(":") ? in_.natural() : 1});
    }
    in_.expect(";");
    return terms;
  }

  void read_transition() {
    expect("TRANSITION");
    std::string id = declare(transitions_, "the name of a transition");
    if (keyword("WEAK") || keyword("STRONG")) expect("FAIR");  // fairness constrains infinite runs only
    if (keyword("VAR") || keyword("GUARD")) in_.fail("a coloured (high-level) net is not supported");
    expect("CONSUME");
    Terms pre = multiset();
    expect("PRODUCE");
    problem_.net.add_transition(std::move(id), std::move(pre), multiset());
  }

  Scanner in_;
  NameTable places_;
  NameTable transitions_;
  Problem problem_;
};

std::string lola_multiset(const std::vector<std::string>& places, const Terms& terms) {
  std::vector<std::string> parts;
  for (const auto& [place, tokens] : terms) parts.push_back(places[place] + ": " + tokens.str());
  return joined(parts, ", ") + ";\n";
}

std::string lola_predicate(const std::vector<std::string>& places, const Formula& formula) {
  if (formula.is_atom()) {
    std::vector<std::string> factors;
    Terms units;
    for (const auto& [place, factor] : formula.terms()) {
      units.push_back({count(factors), factor.sign()});
      factors.push_back((abs(factor) == 1 ? "" : abs(factor).str() + " * ") + places[place]);
    }
    return "(" + describe_relation(factors, units, "<=", formula.bound()) + ")";
  }
  const bool all = formula.kind() == Formula::Kind::all;
  std::vector<std::string> parts;
  for (const Formula& part : formula.parts()) parts.push_back(lola_predicate(places, part));
  return parts.empty() ? (all ? "TRUE" : "FALSE") : "(" + joined(parts, all ? " AND " : " OR ") + ")";
}

}  // namespace

Problem read_lola(const Source& source, Budget& budget) { return LolaReader(source, budget).read(); }

void read_lola_formula(const Source& source, Problem& problem, Budget& budget) {
  Scanner in(source, Scanner::Syntax::lola, budget);
  const auto keyword = [&](std::string_view word) { return in.accept_word(word, is_name_character); };
  const std::string beyond =
      "CTL and LTL formulas are not supported: a formula is EF, AG, REACHABLE, INVARIANT or "
      "IMPOSSIBLE before a state predicate";
  keyword("FORMULA");
  std::size_t brackets = 0;
  while (in.accept("(")) ++brackets;
  const bool impossible = keyword("IMPOSSIBLE");
  const bool invariant =
      !impossible && (keyword("AG") || keyword("INVARIANT") ||
                      ((keyword("A") || keyword("ALLPATH")) &&
                       (keyword("G") || keyword("GLOBALLY") || keyword("ALWAYS") || (in.fail(beyond), false))));
  if (!impossible && !invariant && !keyword("EF") && !keyword("REACHABLE") &&
      !((keyword("E") || keyword("EXPATH")) && (keyword("F") || keyword("EVENTUALLY")))) {
    in.fail(beyond);
  }
  const Formula predicate = read_condition(in, source.name, problem.net, budget);
  for (; brackets > 0; --brackets) in.expect(")");
  in.accept(";");
  if (keyword("U") || keyword("UNTIL") || keyword("R") || keyword("RELEASE")) in.fail(beyond);
  if (!in.at_end()) in.expected("the end of the formula");
  problem.queries.push_back({"target", invariant ? !predicate : predicate, invariant || impossible});
}

Export write_lola(const Problem& problem) {
  const Net& net = problem.net;
  require_exact_source(net, ".lola");
  require_one_query(problem, ".lola");
  Export result;
  const Identifiers names = plain_identifiers(
      net,
      {"PLACE", "MARKING", "TRANSITION", "CONSUME", "PRODUCE",  "SAFE",     "WEAK",    "STRONG",  "FAIR", "AND", "OR",
       "NOT",   "XOR",     "TRUE",       "FALSE",   "DEADLOCK", "FIREABLE", "INITIAL", "FORMULA", "A",    "E",   "F",
       "G",     "X",       "U",          "R",       "EF",       "AG",       "AF",      "EG",      "EX",   "AX"},
      result);
  warn_of_lost_labels(net, result);
  result.net =
      "PLACE " + joined(names.places, ", ") + ";\nMARKING " + lola_multiset(names.places, sparse(net.initial()));
  for (Index t = 0; t < net.transitions.size(); ++t) {
    result.net += "\nTRANSITION " + names.transitions[t] + "\n  CONSUME " +
                  lola_multiset(names.places, net.transitions[t].pre) + "  PRODUCE " +
                  lola_multiset(names.places, net.transitions[t].post);
  }
  for (const Query& query : problem.queries) {
    result.queries = (query.invariant ? "AG " : "EF ") +
                     lola_predicate(names.places, query.invariant ? !query.goal : query.goal) + "\n";
    result.queries_extension = ".formula";
  }
  return result;
}

}  // namespace vasco::io
