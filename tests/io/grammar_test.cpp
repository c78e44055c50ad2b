// Encodings, comments, the fast path of XML, and what other tools' grammars demand of the writers.
#include "io/expectations.hpp"
#include "io/xml_parser.hpp"
#include "model/random.hpp"

namespace vasco::testing {
namespace {

TEST(Encodings, ADeclarationCountsUnlessItIsStale) {
  const auto name_in = [](const std::string& encoding, const std::string& bytes) {
    const std::string net = "<pnml><net><place id='" + bytes + "'/></net></pnml>";
    return parse_problem("<?xml version='1.0' encoding='" + encoding + "'?>" + net).net.places.at(0).id;
  };
  EXPECT_EQ(name_in("EUC-JP", "\xC9\xBD"), "表");  // which is valid UTF-8 too
  EXPECT_EQ(name_in("ISO-2022-JP", "\x1B$BI=\x1B(B"), "表");
  EXPECT_EQ(name_in("Shift_JIS", "\x95\x5C"), "表");
  EXPECT_EQ(name_in("ISO-8859-1", "é"), "é");
  EXPECT_EQ(name_in("ISO-2022-JP", "表"), "表");
}

TEST(Lola, ACommentEndsAtTheLastBraceOfItsLine) {
  const Problem problem = parse_problem("{ over\ntwo lines } PLACE a, b; {x} {y}\nMARKING a {x}, b {y}\n;");
  EXPECT_EQ(problem.net.initial(), (Marking{1, 0}));
  ASSERT_EQ(problem.warnings.size(), 1U);
  EXPECT_NE(problem.warnings[0].find(":3:"), std::string::npos);
}

const char* const kOfficeSpec =
    "vars x y rules\n-> x' = x+1, y' = y+1;\nx = 0 -> ;\nx in [1, 2], y >= 2 -> y' = 0;\ninit x = 0, y = 0 target y >= "
    "1";

TEST(Spec, ReadsZeroTestsAndResets) {
  EXPECT_EQ(all_arcs(parse_problem(kOfficeSpec)), "r1: -> x y; r2: ->; r3: x 2y -> x; r2?x<1 r3?x<3 r3!y ");
  EXPECT_EQ(all_arcs(parse_problem("vars x rules x >= 1 -> x' = 5; init")), "r1: x -> 5x; r1!x ");
}

TEST(Writers, WriteOrRefuseInhibitorAndResetArcs) {
  const Problem both = parse_problem(kOfficeSpec);
  for (const Format format : {Format::spec, Format::pnml}) {
    EXPECT_EQ(all_arcs(parse_problem(export_problem(both, format).net)), all_arcs(both));
  }
  const Problem inhibited = parse_problem("tr t -> p\ntr u p?-2 ->");
  EXPECT_EQ(all_arcs(parse_problem(export_problem(inhibited, Format::tina).net)), all_arcs(inhibited));
  EXPECT_NE(failure([&] { export_problem(both, Format::tina); }).find("a reset arc"), std::string::npos);
  for (const Format format : {Format::vas, Format::lola}) {
    EXPECT_NE(failure([&] { export_problem(inhibited, format); }).find("an inhibitor arc"), std::string::npos);
  }
}

TEST(Writers, KeepNoneOfLolasKeywordsAsNames) {
  Problem problem;
  for (const char* id : {"MAX", "oo", "AGEF", "UNTIL", "REACHABLE", "EXPATH", "RUG", "PLACE"})
    problem.net.add_place(id);
  problem.net.add_transition("FAIR", {}, {});
  const std::string net = export_problem(problem, Format::lola).net;
  const Problem copy = parse_problem(net);
  for (Index p = 0; p < problem.net.places.size(); ++p) EXPECT_NE(copy.net.places.at(p).id, problem.net.places[p].id);
  EXPECT_NE(copy.net.transitions.at(0).id, "FAIR");
}

TEST(Writers, GiveMistATargetThatIsAListOfConstraints) {
  Problem problem = parse_problem("a: (1, 1)\nsource (0, 3000000000)\ntarget (*, *)");
  const Export written = export_problem(problem, Format::spec);
  EXPECT_TRUE(written.net.ends_with("target\n  x1 >= 0\n"));
  EXPECT_NE(written.warnings.at(0).find("3000000000"), std::string::npos);
  problem.queries.clear();
  EXPECT_EQ(export_problem(problem, Format::spec).net, written.net);
}

TEST(Writers, KeepEachKindOfQuestionAndTheFinalMarkings) {
  Problem problem = parse_problem("tr t a -> b");
  problem.finals = {{0, 1}};
  EXPECT_EQ(parse_problem(export_problem(problem, Format::pnml).net).finals, problem.finals);
  for (const char* formula : {"((EF (a >= 1)) AND (AG (b <= 1)))\n", "NOT AG EF (a >= 1)\n", "MAX(a + 2 * b)\n"}) {
    parse_queries(problem, formula);
    parse_queries(problem, export_problem(problem, Format::pnml).queries);
    EXPECT_EQ(export_problem(problem, Format::lola).queries, formula);
    EXPECT_NE(failure([&] { export_problem(problem, Format::spec); }).find("cannot state"), std::string::npos);
  }
}

struct XmlTrace final : io::XmlSink {
  void start_tag(std::string_view name, const io::XmlAttributes& attributes) override {
    events += "{" + std::to_string(offset) + std::string(name);
    for (const auto& [key, value] : attributes.all()) events += " " + std::string(key) + "=" + std::string(value);
    events += "}";
  }
  void end_tag(std::string_view name) override { events += "{/" + std::string(name) + "}"; }
  void characters(std::string_view text) override { events += text; }

  std::string events;
};

TEST(Xml, TheFastPathGivesWhatExpatGives) {
  const std::string simple =
      "<?xml version=\"1.0\"?>\n<!-- c --><a x=\"1\" y='>'>\n t<b/><!-- <d> -->é<c:d z=\"\"></c:d></a>\n";
  const std::vector<std::string> pieces = {
      "<",    ">",   "/",    "&",        "&lt;",   "]]>",           "\"",   "'", "-", " ", "\n", "\t", "=", "x", "1",
      "\x01", "<b>", "</a>", " x=\"2\"", "\uFFFF", "<![CDATA[<]]>", "<?p?>"};
  Budget budget;
  XmlTrace alone;
  EXPECT_FALSE(io::scan_simple_xml(simple, alone, budget));
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    Random random(seed);
    std::string text = simple;
    for (int edits = random.between(1, 2); edits > 0; --edits) {
      const auto at = static_cast<std::size_t>(random.between(0, static_cast<int>(text.size()) - 1));
      if (static_cast<unsigned char>(text[at]) >= 0x80) continue;
      text.replace(at, random.between(0, 1), pieces[random.between(0, static_cast<int>(pieces.size()) - 1)]);
    }
    XmlTrace fast;
    XmlTrace expat;
    const std::string error = failure([&] { io::parse_xml({"f", text}, fast, budget); });
    ASSERT_EQ(error, failure([&] { io::parse_with_expat({"f", text}, 0, expat, budget); })) << text;
    ASSERT_EQ(fast.events, expat.events) << text;
  }
}

}  // namespace
}  // namespace vasco::testing
