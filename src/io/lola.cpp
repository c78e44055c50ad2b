// LoLA's `.lola` nets and `.formula` queries, after ParserNet.yy and LexicNet.ll of LoLA 2.
// A name is any run of characters but `,;:(){}` and white space. As in LoLA 1, a formula may end the net's own file.
// What is written keeps to names that neither of LoLA's two lexers takes for a keyword.
#include "io/expression.hpp"
#include "io/formats.hpp"
#include "io/lola_words.hpp"
#include "io/net_builder.hpp"
#include "io/writing.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

constexpr const char* kColouredLola = "a coloured (high-level) net is not supported in LoLA's format";

class LolaReader {
 public:
  LolaReader(const Source& source, Budget& budget)
      : in_(source, Scanner::Syntax::lola, budget), builder_(source.name), budget_(budget) {}

  Problem read() {
    if (keyword("SORT") || keyword("FUNCTION") || keyword("CONSTANT")) in_.fail(kColouredLola);
    expect("PLACE");
    while (!keyword("MARKING")) read_places();
    for (const auto& [place, tokens] : multiset()) builder_.net().places[place].initial += tokens;
    while (!in_.at_end() && !keyword("FORMULA")) read_transition();
    Problem problem = builder_.finish(budget_);
    if (!in_.at_end()) read_lola_questions(in_, problem, budget_);
    in_.report_greedy_comment(problem.warnings);
    return problem;
  }

 private:
  bool keyword(std::string_view word) { return in_.accept_word(word, in_lola_name); }
  void expect(std::string_view word) {
    if (!keyword(word)) in_.expected(cite(word));
  }

  void read_places() {
    // SAFE promises a bound. It does not impose one, so it changes no run.
    if (keyword("SAFE")) {
      if (is_digit(in_.peek())) in_.natural();
      in_.expect(":");
    }
    if (in_.accept(";")) return;
    do {
      const std::size_t line = in_.line();
      builder_.add_place(in_.word(in_lola_name, "a place or 'MARKING'"), line);
    } while (in_.accept(","));
    if (in_.peek() == ':') in_.fail(kColouredLola);
    in_.expect(";");
  }

  // The result lasts until the next call, so that a copy of it is allocated once.
  const Terms& multiset() {
    terms_.clear();
    while (terms_.empty() ? in_.peek() != ';' : in_.accept(",")) {
      const std::size_t line = in_.line();
      const Index place = builder_.place(in_.word(in_lola_name, "a place"), line);
      terms_.push_back({place, in_.accept(":") ? in_.natural() : 1});
    }
    in_.expect(";");
    return terms_;
  }

  void read_transition() {
    expect("TRANSITION");
    const std::size_t line = in_.line();
    const Index t = builder_.add_transition(in_.word(in_lola_name, "the name of a transition"), line);
    if (keyword("WEAK") || keyword("STRONG")) expect("FAIR");  // fairness constrains infinite runs only
    if (keyword("VAR") || keyword("GUARD")) in_.fail(kColouredLola);
    expect("CONSUME");
    builder_.net().transitions[t].pre = multiset();
    expect("PRODUCE");
    builder_.net().transitions[t].post = multiset();
  }

  Scanner in_;
  NetBuilder builder_;
  Budget& budget_;
  Terms terms_;
};

bool is_lola_keyword(std::string_view word) {
  return is_lola_operator(word) ||
         is_among(word, {"PLACE", "MARKING", "TRANSITION", "CONSUME", "PRODUCE", "SAFE", "WEAK", "STRONG", "FAIR"});
}

std::string lola_multiset(const std::vector<std::string>& places, const Terms& terms) {
  std::vector<std::string> parts;
  for (const auto& [place, tokens] : terms) parts.push_back(places[place] + ": " + tokens.str());
  return joined(parts, ", ") + ";\n";
}

template <class WriteAtom>
std::string lola_junctions(const Formula& formula, const WriteAtom& write_atom) {
  if (formula.is_atom()) return "(" + write_atom(formula) + ")";
  const bool all = formula.kind() == Formula::Kind::all;
  std::vector<std::string> parts;
  for (const Formula& part : formula.parts()) parts.push_back(lola_junctions(part, write_atom));
  return parts.empty() ? (all ? "TRUE" : "FALSE") : "(" + joined(parts, all ? " AND " : " OR ") + ")";
}

std::string lola_product(const std::vector<std::string>& places, const Term& term) {
  return (abs(term.value) == 1 ? "" : abs(term.value).str() + " * ") + places[term.index];
}

std::string lola_predicate(const std::vector<std::string>& places, const Formula& formula) {
  return lola_junctions(formula, [&](const Formula& atom) {
    std::vector<std::string> products;
    Terms units;
    for (const Term& term : atom.terms()) {
      units.push_back({count(products), term.value.sign()});
      products.push_back(lola_product(places, term));
    }
    return describe_relation(products, units, "<=", atom.bound());
  });
}

// The problem's one query, or nothing if it has none.
std::string lola_question(const std::vector<std::string>& places, const Problem& problem) {
  const auto says = [&](const Formula& goal, bool is_reachable) {
    return is_reachable ? "EF " + lola_predicate(places, goal) : "AG " + lola_predicate(places, !goal);
  };
  if (!problem.queries.empty()) return says(problem.queries[0].goal, !problem.queries[0].invariant);
  if (!problem.home_spaces.empty()) {
    return (problem.home_spaces[0].negated ? "NOT AG " : "AG ") + says(problem.home_spaces[0].goal, true);
  }
  if (!problem.combinations.empty()) {
    const Combination& whole = problem.combinations[0];
    return lola_junctions(whole.truth, [&](const Formula& atom) { return std::apply(says, literal_of(whole, atom)); });
  }
  if (problem.bounds.empty()) return {};
  std::vector<std::string> products;
  for (const Term& term : problem.bounds[0].sum) products.push_back(lola_product(places, term));
  return "MAX(" + (products.empty() ? "0" : joined(products, " + ")) + ")";
}

}  // namespace

Problem read_lola(const Source& source, Budget& budget) { return LolaReader(source, budget).read(); }

void read_lola_formula(const Source& source, Problem& problem, Budget& budget) {
  Scanner in(source, Scanner::Syntax::lola, budget);
  read_lola_questions(in, problem, budget);
  in.report_greedy_comment(problem.warnings);
}

Export write_lola(const Problem& problem) {
  const Net& net = problem.net;
  require_exact_source(net, ".lola");
  require_one_query(problem, ".lola");
  require_no_inhibitors(net, ".lola");
  require_no_resets(net, ".lola");
  if (net.places.empty() || net.transitions.empty()) cannot_state(".lola", "a net without places or transitions");
  Export result;
  const Identifiers names = plain_identifiers(net, is_lola_keyword, result);
  warn_of_lost_labels(net, result);
  warn_of_lost_finals(problem, result);
  result.net =
      "PLACE " + joined(names.places, ", ") + ";\nMARKING " + lola_multiset(names.places, sparse(net.initial()));
  for (Index t = 0; t < net.transitions.size(); ++t) {
    result.net += "\nTRANSITION " + names.transitions[t] + "\n  CONSUME " +
                  lola_multiset(names.places, net.transitions[t].pre) + "  PRODUCE " +
                  lola_multiset(names.places, net.transitions[t].post);
  }
  if (const std::string question = lola_question(names.places, problem); !question.empty()) {
    result.queries = question + "\n";
    result.queries_extension = ".formula";
  }
  warn_of_long_numbers("LoLA", result);
  return result;
}

}  // namespace vasco::io
