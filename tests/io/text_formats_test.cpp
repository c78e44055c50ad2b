#include <gtest/gtest.h>

#include "support/nets.hpp"
#include "support/reading.hpp"

namespace vasco::testing {
namespace {

TEST(Vas, ReadsStatesLabelsAndSets) {
  const Problem problem = parse_problem(
      "counters x y # two\na: p->q (1, -2) / go\n\"b c\": q -> q (0, +3) / ε\nsource q (>=1, ω)\ntarget p (3, "
      "*)\ntarget q (>=8, 0)");
  EXPECT_EQ(arcs(problem), "a: 2y @p -> x @q; b c: @q -> 3y @q; ");
  EXPECT_EQ(problem.net.initial(), (Marking{1, 0, 0, 1}));
  EXPECT_TRUE(problem.net.places[0].at_least && problem.net.places[1].at_least);
  EXPECT_TRUE(problem.net.transitions[0].letter() == "go" && problem.net.transitions[1].letter().empty());
  EXPECT_EQ(to_string(problem.net, problem.queries[0].goal), "(x = 3 and p >= 1) or (x >= 8 and y = 0 and q >= 1)");
}

TEST(Spec, OmittedVariablesAreFreeAndGuardsMayExceedWhatIsTaken) {
  const Problem problem = parse_problem(
      "vars a b\nrules\na >= 3 -> a' = a-1, b' = b+2;\n-> b' = b-1;\ninit a = 4\ntarget a = 0, b >= 2\nb in [5, "
      "6]\ninvariants a = 1");
  EXPECT_EQ(arcs(problem), "r1: 3a -> 2a 2b; r2: b ->; ");
  EXPECT_TRUE(!problem.net.places[0].at_least && problem.net.places[1].at_least);
  EXPECT_EQ(to_string(problem.net, problem.queries[0].goal), "(a = 0 and b >= 2) or (b <= 6 and b >= 5)");
}

TEST(Lola, ReadsOddNamesAndEachKindOfFormula) {
  Problem problem = parse_problem(
      "{ c } PLACE SAFE 1: a.b[]; c$; MARKING a.b[], a.b[]: 2;\nTRANSITION f<init> STRONG FAIR CONSUME a.b[]: 2; "
      "PRODUCE c$, a.b[]: 0; /* d */");
  EXPECT_EQ(arcs(problem), "f<init>: 2a.b[] -> c$; ");
  EXPECT_EQ(problem.net.initial(), (Marking{3, 0}));
  const auto goal = [&](const char* text) {
    parse_queries(problem, text);
    return (problem.queries[0].invariant ? "never " : "") + to_string(problem.net, problem.queries[0].goal);
  };
  EXPECT_EQ(goal("EF (c$ > 1 AND NOT FIREABLE(f<init>))"), "c$ >= 2 and a.b[] <= 1");
  EXPECT_EQ(goal("AG (c$ >= 1 -> DEADLOCK)"), "never c$ >= 1 and a.b[] >= 2");
  EXPECT_EQ(goal("IMPOSSIBLE c$ = 2"), "never c$ = 2");
  for (const char* text : {"AG AF c$ = 1", "EG c$ = 1", "A F c$ = 1", "E (c$ = 1 U c$ = 2)", "EX c$ = 1"}) {
    EXPECT_NE(failure([&] { goal(text); }).find("CTL"), std::string::npos) << text;
  }
}

TEST(Tina, ReadsBothKindsOfDeclaration) {
  const Problem problem =
      parse_problem("net {n}\ntr t : go [0,w[ p*2K {a\\}b}?3 -> q\npl q (1) u -> t*2\nnt n1 1 {note}");
  EXPECT_EQ(arcs(problem), "t: 2000p 3a}b 2q -> 3a}b q; u: -> q; ");
  EXPECT_EQ(problem.net.transitions[0].letter(), "go");
}

TEST(Readers, NameTheFileTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "f:1: the file is empty"},
      {"a: (1, 2)\nb: (1)", "f:2: the vector has 1 entries, not 2"},
      {"a: (1)\na: (2)", "f:2: two actions are named 'a'"},
      {"a: p -> q (1)\nsource (1)", "f:2: either every line names its states, or none does"},
      {"a: (1.5)", "f:1: expected ',' or ')', found '.5)'"},
      {"source (-1)", "f:1: expected a natural number, found '-1)'"},
      {"a: (1)\n", "f:2: there is no 'source' line"},
      {"vars x y rules\nx >= 1 -> x' = x+y;", "f:2: a transfer rule is not supported"},
      {"vars lock rules\nlokc >= 1 -> ;", "f:2: unknown variable 'lokc'; did you mean 'lock'?"},
      {"vars x rules init x in [1, 2]", "f:1: a range in 'init' is not supported"},
      {"PLACE p: colour;", "f:1: a coloured (high-level) net is not supported"},
      {"net n\ntr t [1,2] p -> q", "f:2: a time interval is not supported"},
      {"tr t p -> q\npr t > t", "f:2: priorities are not supported"},
      {std::string("source (1)\n\0", 12), "f:2: this is a binary file"},
      {"\x1f\x8b\x08 broken", "f: the gzip data is damaged"},
      {"source (" + std::string(2'000'000, '7') + ")", "f:1: a number has more than 1000000 digits"},
  };
  for (const auto& entry : cases) {
    EXPECT_EQ(failure([&] { parse_problem(entry.first, "f"); }).substr(0, entry.second.size()), entry.second);
  }
}

TEST(Target, ReadsArithmeticNamesAndNearMisses) {
  Net net;
  for (const char* id : {"p", "p-q", "q", "n1", "n2", "n3"}) net.add_place(id);
  net.places[3].display = "in stock";
  net.places[4].display = net.places[5].display = "twin";
  net.add_transition("t1", {{0, 2}}, {});
  const auto read = [&](const std::string& text) { return to_string(net, parse_target(net, text)); };
  EXPECT_EQ(read("p + 2*q >= 3 and not fireable(t1)"), "p + 2*q >= 3 and p <= 1");
  EXPECT_EQ(read("p-q > 0 || p - q > 0"), "\"p-q\" >= 1 or q <= p - 1");
  EXPECT_EQ(read("1 <= 2 * (\"in stock\" + 1) - 3 < 6"), "\"in stock\" >= 1 and \"in stock\" <= 3");
  for (const auto& entry :
       std::vector<std::pair<std::string, std::string>>{{"twin = 1", "more than one place is named 'twin'"},
                                                        {"fireable(T1)", "did you mean 't1'?"},
                                                        {"p * q = 1", "not linear"},
                                                        {"p", "expected a comparison"},
                                                        {"p = 1 q", "expected an operator"},
                                                        {std::string(5000, '(') + "p", "nested more than 400 deep"}}) {
    EXPECT_NE(failure([&] { read(entry.first); }).find(entry.second), std::string::npos) << entry.first;
  }
}

TEST(Readers, EveryEncodingGivesTheSameProblem) {
  const Problem original = parse_problem("counters café x\nété: (-1, 2)\nsource (3, 0)\ntarget (0, 6)");
  for (const Format format : {Format::vas, Format::tina, Format::pnml}) {
    const std::string utf8 = export_problem(original, format).net;
    std::string latin1;
    for (std::size_t i = 0; i < utf8.size(); ++i)
      latin1 += utf8[i] == '\xC3' ? static_cast<char>(utf8[++i] + 0x40) : utf8[i];
    std::string little = "\xFF\xFE";
    std::string big;
    std::string windows = "\r\n";
    for (const char c : latin1) {
      little.append({c, '\0'});
      big.append({'\0', c});
    }
    for (const char c : utf8) windows += c == '\n' ? "\r\n\r\n" : c == ' ' ? " \t" : std::string(1, c);
    for (const std::string& bytes :
         {"\xEF\xBB\xBF" + utf8, latin1, little, big, windows, utf8.substr(0, utf8.size() - 1)}) {
      const Problem problem = parse_problem(bytes);
      EXPECT_EQ(arcs(problem), "été: café -> 2x; ");
      EXPECT_EQ(problem.warnings.size(), bytes == latin1 ? 1U : 0U);
    }
  }
}

TEST(Writers, KeepTheVerdictOrSayWhyNot) {
  std::map<Format, int> written;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Problem problem = random_problem(seed);
    problem.queries[0].invariant = seed % 7 == 0;
    const std::optional<bool> expected = explore(problem.net, 100).reaches(problem.queries[0].goal);
    for (const Format format : {Format::vas, Format::spec, Format::pnml, Format::lola, Format::tina}) {
      Export text;
      if (const std::string reason = failure([&] { text = export_problem(problem, format); }); !reason.empty()) {
        ASSERT_NE(reason.find("format cannot state"), std::string::npos);
        continue;
      }
      Problem copy = parse_problem(text.net);
      if (!text.queries.empty()) parse_queries(copy, text.queries);
      ASSERT_EQ(copy.queries.at(0).invariant, problem.queries[0].invariant);
      ASSERT_EQ(explore(copy.net, 100).reaches(copy.queries[0].goal), expected) << text.net << text.queries;
      ++written[format];
    }
  }
  for (const Format format : {Format::vas, Format::spec, Format::pnml, Format::lola, Format::tina})
    EXPECT_GT(written[format], 100);
}

}  // namespace
}  // namespace vasco::testing
