#include "io/expectations.hpp"

namespace vasco::testing {
namespace {

void read_unnamed(const std::string& text) { parse_problem(text, "f"); }

TEST(Tina, ReadsSuffixesAndLabelsInAnyOrder) {
  const Problem problem =
      parse_problem("lb t old\nlb u late\nlb p start\ntr t : new p*1G -> q*2E\ntr u p -> \npl p (3T)");
  EXPECT_EQ(arcs(problem), "t: 1000000000start -> 2000000000000000000q; u: start ->; ");
  EXPECT_EQ(problem.net.initial().at(0), 3'000'000'000'000);
  EXPECT_EQ(problem.net.transitions[0].letter() + problem.net.transitions[1].letter(), "newlate");
  expect_ignorable(
      {{"tr t ]0,w[ p ->", "time"}, {"tr t p!-1 ->", "time"}, {"tr t p ->\ntr u p ->\npr t > u", "priorities"}});
  EXPECT_EQ(arcs(ignoring_all("tr t [1,2] p q!1 -> q")), "t: p -> q; ");
  expect_refusals({{"tr t p -> q\nnew\ntr u q -> p", "scripts"}},
                  [](const std::string& text) { parse_problem(text, "f.tpn"); });
}

TEST(Ndr, ReadsBothFormsOfEachLine) {
  const Problem problem = parse_problem(
      "p 10.0 -5.5 {in stock} 2K n\np 1 2 q 0 n done s\nt 3 4 fill 0 w n\nt 3 4 t c 0 w n {go on} ne\n"
      "e fill q 1 n\ne {in stock} 0.1 20 t 0.6 20 3 n\ne q t ?-2 n\ne q t ?1 n\nn 5 5 note 1 {two\nlines}\nh net "
      "small\n");
  EXPECT_EQ(all_arcs(problem), "fill: -> done; t: 3in stock done -> done; t?done<2 ");
  EXPECT_EQ(problem.net.initial(), (Marking{2000, 0}));
  EXPECT_EQ(problem.net.places[0].position.value().y, -5.5F);
  EXPECT_EQ(problem.net.transitions[1].letter(), "go on");
  expect_ignorable({{"t 0 0 t -0 w n", "time"}, {"t 0 0 t 0 w n\nt 0 0 u 0 w n\ne t u 1 n", "priorities"}});
  expect_refusals({{"p 0 0 p 1 n\ne p t 1 n", "f:2: unknown transition 't'"},
                   {"p 0 0 p 1 n\nx", "f:2: expected a line"},
                   {"p 0 0 p 1.5 n", "f:1: expected an anchor"},
                   {"p 0 0 p 1 n\nt 0 0 p 0 w n\ne p p 1 n", "both a place and a transition"}},
                  read_unnamed);
}

TEST(Woflan, RepeatedPlacesAreWeightsAndRepeatedNamesAreTransitions) {
  const Problem problem = parse_problem(
      "-- made by a miner\nplace \"a b\" init 2;\ntrans \"t\"~\"send\\ncomplete\" in \"a b\" \"a b\" out end;\n"
      "trans t ~ \"$invisible$\" in end out;\nplace end;");
  EXPECT_EQ(arcs(problem), "t: 2a b -> end; t: end ->; ");
  EXPECT_EQ(problem.net.initial(), (Marking{2, 0}));
  EXPECT_EQ(problem.net.transitions[0].letter() + problem.net.transitions[1].letter(), "send\\ncomplete");
  problem.validate();
  expect_refusals({{"place p;\ntrans t in q;", "f:2: unknown place 'q'"}, {"place p\nplace q;", "f:2: expected ';'"}},
                  read_unnamed);
}

std::string andl_with(const std::string& transitions) {
  return "/* Snoopy */ spn [a net] {\nfunctions: f(x) = x * 2;\nconstants: valuesets[Main:Other] all:\n"
         "int N = [2:9]; int M = 2 * (N + 1); double k = 0.5; int open; int loop = loop;\n"
         "places: discrete: p = M / 3; q = 0; // the last\ntransitions: stochastic: fill : : [q + 1] & [p + 1] : k;\n" +
         transitions + "\nobservers: place: o = p + q;\n}";
}

TEST(Andl, ReadsConstantsConditionsAndUpdates) {
  const Problem problem =
      parse_problem(andl_with("t : [N <= p < M] & [q] : [p - 1] & [q = 3] : MassAction(k);\n"
                              "immediate : [q = 1] : ;"));
  EXPECT_EQ(all_arcs(problem), "fill: -> p q; t: 2p -> p 3q; immediate: q -> q; t?p<6 t!q immediate?q<2 ");
  EXPECT_EQ(problem.net.initial(), (Marking{2, 0}));
  expect_ignorable({{andl_with("t : : [p - 1] : MassAction(0);"), "priorities"},
                    {andl_with("deterministic: t : : [p - 1] : 1;"), "time"}});
  expect_refusals({{"t : : [p - q];", "depend on the marking"},
                   {"t : : [p - k];", "whole number"},
                   {"t : : [p - N / 4];", "not exact"},
                   {"t : : [p - open];", "no single value"},
                   {"t : : [p - loop];", "circle"},
                   {"t : : [p - 1 - N];", "below zero"},
                   {"t{rev} : : [p - 1];", "'rev'"},
                   {"continuous: t : : [p - 1];", "continuous"}},
                  [](const std::string& transitions) { read_unnamed(andl_with(transitions)); });
}

std::string project_with(const std::string& nodes, const std::string& arcs = "") {
  return "<project name='p'><gspn name='n'><nodes><place name='p' marking='2*N' x='1' y='2' label-x='0'/>"
         "<transition name='fill' type='EXP'/><transition name='t' type='EXP' delay='#p'/>"
         "<constant name='N' value='3'/><template name='K' last-binding='4'/><text-box>a note</text-box>" +
         nodes + "</nodes><edges><arc kind='OUTPUT' tail='fill' head='p'><point x='0' y='0'/></arc>" + arcs +
         "</edges></gspn><measures/></project>";
}

TEST(Pnpro, ReadsConstantsParametersAndEachKindOfArc) {
  const Problem problem = parse_problem(project_with(
      "", "<arc kind='INPUT' tail='p' head='t' mult='N-1'/><arc kind='INHIBITOR' tail='p' head='t' mult='K'/>"));
  EXPECT_EQ(all_arcs(problem), "fill: -> p; t: 2p ->; t?p<4 ");
  EXPECT_EQ(problem.net.initial(), Marking{6});
  EXPECT_EQ(problem.warnings.size(), 1U);
  expect_ignorable(
      {{project_with("<transition name='u' type='IMM'/><transition name='v' type='IMM' priority='N'/>"), "priorities"},
       {project_with("<transition name='u' type='GEN' delay='I[1]'/>"), "time"},
       {project_with("<transition name='u' type='EXP' guard='#p==1'/>"), "guards"}});
  expect_refusals({{project_with("", "<arc kind='INPUT' tail='p' head='t' mult='#p'/>"), "depends on the marking"},
                   {project_with("<place name='q' domain='C'/>"), "coloured"},
                   {project_with("<place name='q' type='CONTINUOUS'/>"), "continuous"},
                   {project_with("<place name='q' capacity='1'/>"), "the attribute 'capacity'"},
                   {project_with("</nodes></gspn><gspn name='m'><nodes><place name='q'/>"), "several nets"},
                   {"<project/>", "GreatSPN"}},
                  read_unnamed);
}

TEST(Readers, TheCallerChoosesAmongSeveralNets) {
  const auto first_place = [](const std::string& text, const char* net) {
    return parse_problem(text, "f", {}, {.net = net}).net.places.at(0).id;
  };
  const std::string project = project_with("</nodes></gspn><gspn name='m'><nodes><place name='q'/>");
  EXPECT_EQ(first_place(project, "n"), "p");
  EXPECT_EQ(first_place("<pnml><net id='n'><place id='p'/></net><net id='m'><place id='q'/></net></pnml>", "m"), "q");
  expect_refusals({{project, "choose among 'n', 'm'"}, {"<pnml><net id='n'/></pnml>", "'x'"}, {"pl p", "--net"}},
                  [&](const std::string& text) { first_place(text, "x"); });
}

std::string component(const std::string& name, const std::string& more = "", const char* active = "true") {
  return "<net active='" + std::string(active) + "' id='" + name +
         "'><place id='l' name='lock' initialMarking='9'/><place id='in' name='in' initialMarking='0' "
         "invariant='&lt; inf'/><transition id='go' name='go'/><transition id='sync' name='sync'/>"
         "<arc source='l' target='go' type='timed' inscription='[0,inf)' weight='W'/>"
         "<arc source='go' target='in' type='normal' inscription='1' weight='1'/>"
         "<arc source='in' target='sync' type='transport' inscription='[0,inf):1' weight='1'/>" +
         more + "</net>";
}

std::string tapn_with(const std::string& members) {
  return "<pnml><shared-place name='lock' initialMarking='2' invariant='&lt; inf'/><shared-transition name='sync'/>"
         "<constant name='W' value='2'/>" +
         members + "<k-bound bound='3'/></pnml>";
}

TEST(Tapn, JoinsTheActiveComponentsAtTheirSharedNodes) {
  const Problem problem = parse_problem(tapn_with(component("A") + component("B") + component("C", "", "false")));
  EXPECT_EQ(arcs(problem), "sync: in in ->; go: 2lock -> in; go: 2lock -> in; ");
  EXPECT_EQ(problem.net.initial(), (Marking{2, 0, 0}));
  EXPECT_EQ(to_string(problem.net, parse_target(problem.net, "A.in > B.in")), "B.in <= A.in - 1");
  EXPECT_EQ(parse_problem(tapn_with(component("A", "<transition id='alone'/>"))).net.transitions.size(), 2U);
  expect_ignorable(
      {{tapn_with(component("A", "<arc source='in' target='go' type='timed' inscription='[1,W]'/>")), "time"},
       {tapn_with(component("A", "<place id='q' invariant='&lt;= 3'/>")), "time"}});
  expect_refusals({{tapn_with(component("A", "<place id='q' capacity='1'/>")), "the attribute 'capacity'"},
                   {tapn_with(component("A", "", "false")), "no component is active"}},
                  read_unnamed);
}

TEST(Tapn, ReadsTheStoredQueriesThatItCanAndSkipsTheOthers) {
  const Problem problem = parse_problem(tapn_with(
      component("A") +
      "<query name='q' query='AG (!(deadlock) or A.in &gt;= 1)'/><query name='off' active='false' query='EF true'/>"
      "<query name='ctl' query='AF A.in = 1'/><query name='q' type='CTL'><formula><exists-path><finally><is-fireable>"
      "<transition>A.go</transition></is-fireable></finally></exists-path></formula></query>"));
  ASSERT_EQ(problem.queries.size(), 2U);
  EXPECT_TRUE(problem.queries[0].invariant && problem.queries[0].id != problem.queries[1].id);
  EXPECT_EQ(to_string(problem.net, problem.queries[1].goal), "lock >= 2");
  EXPECT_EQ(problem.warnings.size(), 1U);
}

TEST(Tapn, ReadsColours) {
  const auto term = [](const std::string& label, const std::string& body) {
    return "<" + label + "><structure>" + body + "</structure></" + label + ">";
  };
  const std::string sort = "<usersort declaration='C'/>";
  const Problem problem = parse_problem(
      "<pnml><declaration><structure><declarations><namedsort id='C' name='C'><cyclicenumeration><feconstant id='a' "
      "name='a'/><feconstant id='b' name='b'/></cyclicenumeration></namedsort><variabledecl id='x' name='x'>" +
      sort +
      "</variabledecl></declarations></structure></declaration><net active='true' id='A'><place id='p' "
      "initialMarking='2'>" +
      term("type", sort) + term("hlinitialMarking", "<all>" + sort + "</all>") +
      "</place><place id='q' initialMarking='1'/><transition id='t'/><arc source='p' target='t' type='timed' "
      "weight='1'>" +
      term("hlinscription", "<variable refvariable='x'/>") +
      "</arc><arc source='t' target='q' weight='3'/></net><query name='q' query='EF A.q = 7'/></pnml>");
  EXPECT_EQ(problem.net.initial(), (Marking{1, 1, 1}));
  ASSERT_EQ(problem.net.transitions.size(), 2U);
  EXPECT_EQ(problem.net.transitions[0].post, (Terms{{2, 3}}));
  EXPECT_TRUE(problem.queries.at(0).goal.holds({0, 0, 7}));
}

TEST(Foreign, EachKnownKindIsNamed) {
  using namespace std::string_literals;
  expect_refusals({{" \n", "the file is empty"},
                   {"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"},
                   {"# a comment\n.model m\n.graph\na b\n.end", "petrify's"},
                   {"// a comment\n.name \"n\"\n.type LPN\n.places\np", "APT's"},
                   {"|0|\n|\nf 0 1 0 1 0 0 0\n", "GreatSPN's .net"},
                   {"colpn [n] {}", ".candl"},
                   {"{\"places\": []}", "JSON"},
                   {"<sbml/>", "SBML"},
                   {"<!DOCTYPE workspaceElements PUBLIC 'a' 'b'><workspaceElements/>", "CPN Tools"},
                   {"<!DOCTYPE html><html lang=en>", "web page"},
                   {"PK\3\4", "zip"},
                   {"\xFD\x37zXZ\0"s, "xz"},
                   {"model.pnml" + std::string(247, '\0') + "ustar", "tar"}},
                  read_unnamed);
}

}  // namespace
}  // namespace vasco::testing
