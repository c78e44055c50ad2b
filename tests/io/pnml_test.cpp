#include <gtest/gtest.h>

#include "support/nets.hpp"
#include "support/reading.hpp"

namespace vasco::testing {
namespace {

Problem pnml(const std::string& body) { return parse_problem("<pnml><net id='n'>\n" + body + "</net></pnml>", "f"); }

const std::string kNodes =
    "<place id='p'><initialMarking><text>1</text></initialMarking></place><place id='q'/><transition id='t'/>";

TEST(Pnml, FollowsPagesAndReferences) {
  const Problem problem = parse_problem(
      "<x:pnml xmlns:x='urn:x'><x:net id='n'><x:page id='g'><x:arc id='a' source='r2' target='rt'/><x:page id='h'>"
      "<x:referencePlace id='r2' ref='r1'/><x:referencePlace id='r1' ref='p'/><x:referenceTransition id='rt' "
      "ref='t'/></x:page>" +
      kNodes +
      "<arc id='b' source='p' target='t'><inscription><text> 2 </text></inscription></arc></x:page></x:net></x:pnml>");
  EXPECT_EQ(arcs(problem), "t: 3p ->; ");
}

TEST(Pnml, ReadsValuesColourCountsNamesAndPositions) {
  const Problem problem = pnml(
      "<token id='Default'/><place id='p'><graphics><position x='1.5' y='2'/></graphics><name><value>in "
      "stock</value><graphics/></name>"
      "<initialMarking><value>Default,4</value></initialMarking><capacity><value>0</value></capacity></place>"
      "<transition id='t'><priority><value>1</value></priority><toolspecific activity='$invisible$'><place "
      "id='no'/></toolspecific></transition>"
      "<arc source='p' target='t'><inscription><value>Default,2</value></inscription><type value='normal'/></arc>");
  EXPECT_EQ(arcs(problem), "t: 2in stock ->; ");
  EXPECT_EQ(problem.net.initial(), Marking{4});
  EXPECT_EQ(problem.net.places[0].position.value().x, 1.5F);
  EXPECT_TRUE(problem.net.transitions[0].letter().empty() && problem.warnings.empty());
}

TEST(Pnml, FinalMarkingsAreAUnionOfExactMarkings) {
  const Problem problem = pnml(
      kNodes + "<finalmarkings><marking><place idref='q'><text>1</text></place></marking><marking/></finalmarkings>");
  EXPECT_EQ(to_string(problem.net, problem.queries.at(0).goal), "(p = 0 and q = 1) or (p = 0 and q = 0)");
  EXPECT_EQ(problem.finals, (std::vector<Marking>{{0, 1}, {0, 0}}));
}

TEST(Pnml, ASubprocessReplacesItsTransition) {
  EXPECT_EQ(
      arcs(pnml(
          kNodes +
          "<arc source='p' target='t'/><arc source='t' target='q'/><page id='t'><net><place id='p'/><place id='q'/>"
          "<transition id='u'/><arc source='p' target='u'/><arc source='u' target='q'/></net></page>")),
      "u: p -> q; ");
}

TEST(Pnml, KnowsEachSpellingOfSpecialArcs) {
  const std::string base = kNodes + "<transition id='u'/><arc source='p' target='u'/>";
  for (const char* arc :
       {"<arc source='p' target='t' type='inhibitor'/>", "<arc source='p' target='t'><type value='inhibitor'/></arc>",
        "<arc source='p' target='t'><type><text>inhibitor</text></type></arc>",
        "<arc source='p' target='t'><arctype><text>inhibitor</text></arctype></arc>",
        "<inhibitorArc source='p' target='t'/>"}) {
    EXPECT_EQ(arcs(pnml(base + arc)), "t: p_room -> p_room; u: p -> p_room; ") << arc;
  }
  EXPECT_EQ(arcs(pnml(kNodes + "<arc source='p' target='t' type='read'/>")), "t: p -> p; ");
}

TEST(Pnml, RefusesByNameWhatWouldChangeTheRuns) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"<arc source='p' target='t'><type value='transfer'/></arc>", "an arc of type 'transfer'"},
      {"<arc source='p' target='t' inscription='[1,2]'/>", "time interval"},
      {"<token id='a'/><token id='b'/>", "coloured"},
      {"<place id='r'><initialMarking><value>Red,1,Blue,2</value></initialMarking></place>", "several colours"},
      {"<place id='r'><initialMarking><text>1.5</text></initialMarking></place>", "expected a natural number"},
      {"<transition id='u'><delay/></transition>", "time"},
      {"<transition id='u' priority='1'/><transition id='v' priority='2'/>", "priorities"},
      {"<arc source='p' target='q'/>", "joins two places"},
      {"<arc source='p' target='nowhere'/>", "no place or transition has the id 'nowhere'"},
      {"<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/><arc source='a' target='t'/>", "circle"},
      {"<place id='t'/>", "two nodes have the id 't': it names both a place and a transition"},
      {"</net><net id='m'>", "several nets"},
      {"<place>", "the attribute 'id' is missing"},
  };
  for (const auto& entry : cases) {
    const std::string message = failure([&] { pnml(kNodes + entry.first); });
    EXPECT_TRUE(message.starts_with("f:2: ") && message.find(entry.second) != std::string::npos)
        << entry.first << message;
  }
  EXPECT_NE(failure([] { parse_problem("<bpmn:definitions xmlns:bpmn='x'/>"); }).find("BPMN"), std::string::npos);
}

TEST(Pnml, WarnsOfWhatItDoesNotKnowOutsideTheNodes) { EXPECT_EQ(pnml("<flavour/>").warnings.size(), 1U); }

TEST(Xml, NeverExpandsOrOpensAnEntityAndLimitsNesting) {
  for (const char* entity :
       {"<!ENTITY e 'text'>", "<!ENTITY e SYSTEM 'missing.txt'>", "<!ENTITY % e SYSTEM 'missing.dtd'> %e;"}) {
    EXPECT_NE(failure([&] {
                parse_problem(std::string("<!DOCTYPE pnml [") + entity + "]><pnml>&e;</pnml>");
              }).find("entities"),
              std::string::npos);
  }
  std::string deep;
  for (int i = 0; i < 1000; ++i) deep += "<page>";
  EXPECT_NE(failure([&] { pnml(deep); }).find("nested more than 400"), std::string::npos);
}

struct ExtendedNet {
  Net net;
  std::string xml;
  Terms inhibitors;  // by transition: the weight of its arc from the first place
  int capacity = 0;  // of the second place
};

ExtendedNet random_extended_net(std::uint64_t seed) {
  Random random(seed);
  ExtendedNet result{random_net({4, 5, 1, 0, false, seed % 2 == 0, false, true}, random), {}, {}, random.between(2, 3)};
  std::string& xml = result.xml = export_problem({result.net, {}, {}, {}}, Format::pnml).net;
  xml.insert(xml.find("<name><text>p1"), "<capacity><text>" + std::to_string(result.capacity) + "</text></capacity>");
  for (const Index t : {0U, 1U}) {
    const Integer weight = result.inhibitors.emplace_back(Term{t, random.between(1, 3)}).value;
    xml.insert(xml.find("</page>"),
               "<arc source='p0' target='t" + std::to_string(t) + "' type='inhibitor' weight='" + weight.str() + "'/>");
  }
  return result;
}

TEST(Extensions, EnableExactlyWhatTheirDefinitionsDo) {
  int accepted = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const ExtendedNet extended = random_extended_net(2 * seed + (seed % 20 == 0 ? 1 : 0));
    const Problem problem = parse_problem(extended.xml);
    if (!problem.net.is_plain()) continue;
    ++accepted;
    for (const auto& [marking, distance] : explore(problem.net, 100).markings) {
      for (Index t = 0; t < extended.net.transitions.size(); ++t) {
        const std::optional<Marking> next = fire(extended.net, {marking.begin(), marking.begin() + 4}, t);
        const bool expected =
            next && (*next)[1] <= extended.capacity && (t > 1 || marking[0] < extended.inhibitors[t].value);
        ASSERT_EQ(fire(problem.net, marking, t).has_value(), expected) << extended.xml;
      }
    }
  }
  EXPECT_GT(accepted, 280);
}

TEST(Properties, ReadsReachabilityInvariantsAndBounds) {
  Problem problem = pnml(kNodes + "<arc source='p' target='t'/>");
  const auto read = [&](const std::string& formula) {
    parse_queries(problem, "<property-set><property><id>i</id><description><b/></description><formula>" + formula +
                               "</formula></property></property-set>");
  };
  read(
      "<all-paths><globally><disjunction><is-fireable><transition>t</transition></"
      "is-fireable><integer-le><integer-constant>2</integer-constant>"
      "<tokens-count><place>p</place><place>q</place></tokens-count></integer-le></disjunction></globally></"
      "all-paths>");
  EXPECT_TRUE(problem.queries.at(0).invariant);
  EXPECT_EQ(to_string(problem.net, problem.queries[0].goal), "p <= 0 and p + q <= 1");
  read("<place-bound><place>p</place><place>q</place></place-bound>");
  EXPECT_EQ(problem.bounds.at(0).sum, (Terms{{0, 1}, {1, 1}}));
  for (const char* formula :
       {"<all-paths><finally><deadlock/></finally></all-paths>", "<exists-path><next><true/></next></exists-path>",
        "<all-paths><globally><all-paths><finally><deadlock/></finally></all-paths></globally></all-paths>"}) {
    EXPECT_NE(failure([&] { read(formula); }).find("CTL and LTL"), std::string::npos) << formula;
  }
}

}  // namespace
}  // namespace vasco::testing
