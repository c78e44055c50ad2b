#include <span>

#include "io/expectations.hpp"
#include "io/source.hpp"
#include "model/random.hpp"

namespace vasco::testing {
namespace {

Problem asked(const std::string& queries) {
  Problem problem = parse_problem("PLACE a, b, c, E, -x; MARKING a; TRANSITION t CONSUME a; PRODUCE b;");
  parse_queries(problem, queries, "f");
  return problem;
}

// The problem's questions in a short form.
std::string questions(const Problem& problem) {
  const auto text = [&](const Formula& formula) { return to_string(problem.net, formula); };
  std::string all;
  for (const Query& query : problem.queries) all += (query.invariant ? "never " : "reach ") + text(query.goal) + ";";
  for (const BoundQuery& query : problem.bounds) all += "bound " + text(Formula::at_most(query.sum, 0)) + ";";
  for (const HomeSpaceQuery& query : problem.home_spaces)
    all += (query.negated ? "no home " : "home ") + text(query.goal) + ";";
  for (const Combination& query : problem.combinations) {
    for (const Formula& goal : query.goals) all += text(goal) + ", ";
    all += "with " + text(query.truth) + ";";  // the first places stand for the goals
  }
  return all;
}

TEST(LolaFormulas, EachShapeBecomesItsQuestion) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"EF (b = 1) AND (a = 1)", "reach b = 1;"},
      {"EF (b = 1) AND (a = 0)", "never true;"},
      {"REACHABLE b = 1 AND a = 1", "reach b = 1 and a = 1;"},
      {"EF b = 1 and a = 1", "reach b = 1 and a = 1;"},
      {"FORMULA E ( F ( b # 1 ) );", "reach b >= 2 or b <= 0;"},
      {"NOT EXPATH EVENTUALLY b > 1", "never b >= 2;"},
      {"NOT A NOT F b > 1", "reach b >= 2;"},
      {"G b < 2", "never b >= 2;"},
      {"EF EF b > 1", "reach b >= 2;"},
      {"EF E > 0", "reach E >= 1;"},
      {"EF -x > 0", "reach \"-x\" >= 1;"},
      {"EF INITIAL", "reach a = 1 and b = 0 and c = 0 and E = 0 and \"-x\" = 0;"},
      {"{ a {nested} comment } EF /* b */ a > 1", "reach a >= 2;"},
      {"MAX(a + 2 * b)", "bound a + 2*b <= 0;"},
      {"AG (a < oo AND oo > b)", "bound a + b <= 0;"},
      {"EF c >= oo", "bound c <= 0;"},
      {"EF (a <= oo AND b > 0)", "reach b >= 1;"},
      {"AGEF b > 0", "home b >= 1;"},
      {"INVARIANT REACHABLE b > 0", "home b >= 1;"},
      {"AGEF (a > 0 -> EF b > 0)", "home a <= 0 or b >= 1;"},
      {"EF AG b > 0", "no home b <= 0;"},
      {"NOT EFAG b > 0", "home b <= 0;"},
      {"EF b > 0 AND AG c < 1", "b >= 1, c >= 1, with a >= 1 and b <= 0;"},
      {"EF b > 0 -> EF c > 0", "b >= 1, c >= 1, with a <= 0 or b >= 1;"},
      {"EF a > 0 : AG b < 1", "reach a >= 1;never b >= 1;"},
  };
  for (const auto& [text, expected] : cases) EXPECT_EQ(questions(asked(text)), expected) << text;
  EXPECT_EQ(asked("EF b = 1 AND a = 1").warnings.size(), 1U);
  EXPECT_EQ(questions(parse_problem("PLACE a; MARKING; TRANSITION t CONSUME; PRODUCE a; FORMULA EF a > 1")),
            "reach a >= 2;");
  expect_refusals({{"EF a < oo", "'vasco bounds'"},
                   {"EF a + oo > 1", "'oo' can only stand alone"},
                   {"AG (a = 1 -> EF b = 1)", "CTL"},
                   {"{ nothing }", "is empty"},
                   {"", "is empty"},
                   {"EF " + std::string(1000, 'E') + " a = 1", "nested more than"}},
                  asked);
}

// Evaluates `values[0] operators[0] values[1] …` by LoLA's table: it splits at the last of the loosest operators.
bool by_lolas_precedence(std::span<const int> values, std::span<const std::string> operators) {
  if (operators.empty()) return values[0] != 0;
  const auto level = [](const std::string& op) { return op == "<->" ? 0 : op == "->" ? 1 : op == "AND" ? 3 : 2; };
  std::size_t split = 0;
  for (std::size_t i = 0; i < operators.size(); ++i) split = level(operators[i]) <= level(operators[split]) ? i : split;
  const bool left = by_lolas_precedence(values.first(split + 1), operators.first(split));
  const bool right = by_lolas_precedence(values.subspan(split + 1), operators.subspan(split + 1));
  const std::string& op = operators[split];
  if (op == "<->" || op == "XOR") return (left == right) == (op == "<->");
  return op == "AND" ? left && right : op == "OR" ? left || right : !left || right;
}

TEST(LolaFormulas, ConnectivesBindAsInLolasGrammar) {
  const std::vector<std::string> connectives = {"AND", "OR", "XOR", "->", "<->"};
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::vector<int> values;
    std::vector<std::string> operators;
    std::string text;
    for (int i = 0; i < 6; ++i) {
      if (i > 0) text += " " + operators.emplace_back(connectives[random.between(0, 4)]) + " ";
      const int truth = random.between(0, 1);
      const int negated = random.between(0, 1);
      text += std::string(negated != 0 ? "NOT " : "") + "a = " + std::to_string(truth);
      values.push_back(truth ^ negated);
    }
    const Problem problem = asked("EF (" + text + ")");
    EXPECT_EQ(problem.queries.at(0).goal.holds(problem.net.initial()), by_lolas_precedence(values, operators)) << text;
  }
}

TEST(Target, TakesALeadingQuantifierAndKeepsItsOwnPrecedence) {
  const auto read = [](const std::string& text) {
    Problem problem = asked("EF TRUE");
    problem.queries = {parse_query(problem.net, "q", text)};
    return questions(problem);
  };
  EXPECT_EQ(read("EF (DEADLOCK AND (b = 0))"), "reach a <= 0 and b = 0;");
  EXPECT_EQ(read("AG a > 0 or b > 0"), "never a <= 0 and b <= 0;");
  EXPECT_EQ(read("E > 0"), "reach E >= 1;");
  EXPECT_EQ(read("a > 0 -> b > 0 -> c > 0"), "reach a <= 0 or b <= 0 or c >= 1;");
  expect_refusals({{"EF (b = 1) AND (a = 1)", "brackets"},
                   {"EF (a = 1 -> b = 1 -> c = 1)", "brackets"},
                   {"AG EF a = 1", ".formula"},
                   {"(EF a = 1) and b = 1", ".formula"},
                   {"AG a < oo", "vasco bounds"},
                   {"F >= 1", "unknown place 'F'"}},
                  read);
}

std::string in_tag(const std::string& name, const std::string& body) {
  return "<" + name + ">" + body + "</" + name + ">";
}

Problem asked_in_xml(const std::string& formula, const std::string& id = "i") {
  return asked(in_tag("property-set", in_tag("property", in_tag("id", id) + in_tag("formula", formula))));
}

TEST(Properties, ReadsOtherGeneratorsElementsAndCombinations) {
  const auto tokens = [](const std::string& place) { return in_tag("tokens-count", in_tag("place", place)); };
  const auto constant = [](const std::string& value) { return in_tag("integer-constant", value); };
  const auto ef = [](const std::string& body) { return in_tag("exists-path", in_tag("finally", body)); };
  const std::string sum = in_tag("integer-add", tokens("a") + in_tag("integer-mul", constant("-3") + tokens("b")));
  const std::string a = in_tag("integer-ge", tokens("a") + constant("1"));
  const std::string b = in_tag("integer-ge", tokens("b") + constant("1"));
  EXPECT_EQ(questions(asked_in_xml(ef(in_tag("integer-le", sum + constant("-7"))))), "reach a <= 3*b - 7;");
  EXPECT_EQ(questions(asked_in_xml(in_tag("invariant", in_tag("implication", a + b)))), "never a >= 1 and b <= 0;");
  EXPECT_EQ(questions(asked_in_xml(in_tag("negation", ef(a)))), "never a >= 1;");
  EXPECT_EQ(questions(asked_in_xml(in_tag("all-paths", in_tag("globally", ef(a))))), "home a >= 1;");
  EXPECT_EQ(questions(asked_in_xml(in_tag("conjunction", ef(a) + ef(b)))), "a >= 1, b >= 1, with a >= 1 and b >= 1;");
}

TEST(Properties, AnIdCannotForgeALineOrAField) {
  const auto with_id = [](const std::string& id) { return asked_in_xml("<possibility><true/></possibility>", id); };
  expect_refusals({{"q1 TRUE\nFORMULA q2", "line break"},
                   {"a&#13;b", "line break"},
                   {"a\tb", "control character"},
                   {"a&#133;b", "control character"},
                   {"a&#8232;b", "line break"}},
                  with_id);
  EXPECT_EQ(with_id("my query").queries.at(0).id, "my query");
  EXPECT_EQ(io::one_word("q TRUE\n\u00A0\u2003\u2028é"), "q_TRUE____é");
}

}  // namespace
}  // namespace vasco::testing
