#include "io/expectations.hpp"

namespace vasco::testing {
namespace {

// Something always fills p, so that no inhibitor or reset arc on it can become a plain one.
std::string labelled(const std::string& place, const std::string& transition, const std::string& arc) {
  return "<pnml><net id='n'><place id='p'>" + place + "</place><transition id='fill'/><transition id='t'>" +
         transition + "</transition><arc source='fill' target='p'/><arc source='p' target='t'>" + arc +
         "</arc></net></pnml>";
}

Integer marking_of(const std::string& labels) { return parse_problem(labelled(labels, "", "")).net.initial().at(0); }
std::string arc_of(const std::string& labels) {
  return all_arcs(parse_problem(labelled("", "", labels))).substr(std::string("fill: -> p; ").size());
}

std::string stochastic(const std::string& type, const std::string& priority, const std::string& more = "") {
  return "<toolspecific tool='StochasticPetriNet'><property key='distributionType'>" + type +
         "</property><property key='priority'>" + priority + "</property>" + more + "</toolspecific>";
}

const std::string kDot = "<value><token/></value>";

TEST(PnmlLabels, ReadsEachSpellingOfAMarking) {
  for (const std::string& labels : std::vector<std::string>{
           "<initialmarking><text>3</text></initialmarking>", "<InitialMarking>3</InitialMarking>",
           "<initialMarking value='3'/>", "<marking><value>3.0</value></marking>",
           "<initialMarking><text>3</text></initialMarking><marking><text>7</text></marking>",
           "<initialMarking><token/><token/><token/></initialMarking>",
           "<initialMarking><token><value>3</value></token></initialMarking>",
           "<initialMarking><toolspecific><tokengraphics/></toolspecific><text>3</text></initialMarking>",
           "<type domain='universal'/><initialMarking><multiset><item>" + kDot +
               "<multiplicity>3</multiplicity></item></multiset></initialMarking>"}) {
    EXPECT_EQ(marking_of(labels), 3) << labels;
  }
  EXPECT_EQ(marking_of("<initialMarking><multiset/></initialMarking>"), 0);
  EXPECT_EQ(marking_of("<initialMarking><value/></initialMarking><capacity><value>inf</value></capacity>"), 0);
}

TEST(PnmlLabels, ReadsTheArcsOfSnakes) {
  const std::string two = "<multiarc>" + kDot + kDot + "</multiarc>";
  EXPECT_EQ(arc_of("<inscription>" + two + "</inscription>"), "t: 2p ->; ");
  EXPECT_EQ(arc_of("<inscription><test>" + two + "</test></inscription>"), "t: 2p -> 2p; ");
  EXPECT_EQ(arc_of("<inscription><inhibitor><annotation>" + two +
                   "</annotation><condition><expression>True</expression></condition></inhibitor></inscription>"),
            "t: ->; t?p<2 ");
}

TEST(PnmlLabels, AnInhibitorArcHasTheWeightThatItsToolGivesIt) {
  const auto inhibitor = [](const std::string& weight) {
    return arc_of("<inscription><value>" + weight + "</value></inscription><type value='inhibitor'/>");
  };
  for (const char* weight : {"", "Default,0", "Default,1", "Default,5"}) EXPECT_EQ(inhibitor(weight), "t: ->; t?p<1 ");
  EXPECT_EQ(inhibitor("5"), "t: ->; t?p<5 ");
  EXPECT_EQ(arc_of("<arctype><text>reset</text></arctype>"), "t: ->; t!p ");
}

TEST(PnmlLabels, RefusesByNameWhatItDoesNotKnow) {
  expect_refusals({{"<flavour/>", "the element 'flavour' in a place"},
                   {"<initialMarking><token><value>5</value></token><token><value>6</value></token></initialMarking>",
                    "tokens with values"},
                   {"<initialMarking><multiset><item><value><object type='int'>4</object></value><multiplicity>1"
                    "</multiplicity></item></multiset></initialMarking>",
                    "'object'"},
                   {"<initialMarking tokens='2'/>", "the attribute 'tokens'"},
                   {"<initialMarking><text>1</text><text>2</text></initialMarking>", "two values"},
                   {"<initialMarking>1</initialMarking><initialmarking>2</initialmarking>", "two markings"},
                   {"<initialMarking><text>[1, 2]</text></initialMarking>", "tokens with values"},
                   {"<type domain='instance'/>", "high-level"},
                   {"<type><text>store</text></type>", "a place of type 'store'"},
                   {"<toolspecific tool='x'><startMarking>2</startMarking></toolspecific>", "'startMarking'"},
                   {"2", "bare text"}},
                  marking_of);
  expect_refusals(
      {{"<inscription><variable>x</variable></inscription>", "'variable'"},
       {"<inscription><flush>x</flush></inscription>", "'flush'"},
       {"<inscription><text>Max[#p, 1]</text></inscription>", "depend on the marking"},
       {"<inscription><value>Default,#(p)</value></inscription>", "depend on the marking"},
       {"<inscription><text>0</text></inscription><type value='inhibitor'/>", "inhibitor arc of weight '0'"},
       {"<inscription><text>2</text></inscription><arctype><text>inhibitor</text></arctype>", "tools differ"},
       {"<inscription><inhibitor><annotation>" + kDot +
            "</annotation><condition><expression>x</expression></condition></inhibitor></inscription>",
        "with a condition"},
       {"<label>2</label>", "the label '2'"},
       {"<type value='read'/><arctype>reset</arctype>", "two types"},
       {"<toolspecific tool='x'><inhibitor/></toolspecific>", "'inhibitor'"}},
      arc_of);
  expect_refusals({{"<place id='p' tokens='1'/>", "the attribute 'tokens' in a place"},
                   {"<transition id='t'><action/></transition>", "the element 'action' in a transition"},
                   {"<place id='p' initialMarking='Red,1'/><place id='q' initialMarking='Blue,1'/>", "several colours"},
                   {"<timedTransition id='t'/>", "a part of the net"},
                   {"<edge source='p' target='t'/>", "a part of the net"}},
                  [](const std::string& body) { parse_problem("<pnml><net>" + body + "</net></pnml>"); });
}

TEST(PnmlLabels, TimePrioritiesAndGuardsAreRefusedUnlessIgnored) {
  const auto in_transition = [](const std::string& labels) { return labelled("", labels, ""); };
  expect_ignorable(
      {{"<pnml><net><transition id='t' guard='x &gt; 1'/></net></pnml>", "guards"},
       {in_transition("<guard><expression>x</expression></guard>"), "guards"},
       {in_transition("<toolspecific tool='x'><guard>x</guard></toolspecific>"), "guards"},
       {in_transition("<receive idref='order'/>"), "guards"},
       {in_transition(stochastic("IMMEDIATE", "2")), "priorities"},
       {in_transition(stochastic("EXPONENTIAL", "1")), "priorities"},
       {in_transition(stochastic("IMMEDIATE", "0", "<property key='weight'>0.0</property>")), "priorities"},

       {in_transition("<delay><interval closure='closed'><cn>1</cn><cn>2</cn></interval></delay>"), "time"},
       {labelled("", "", "<type value='stopwatch'/>"), "time"}});
  const std::string all = in_transition("<guard>x</guard>" + stochastic("UNIFORM", "0"));
  EXPECT_EQ(ignoring_all(all).ignored, (std::vector<std::string>{"time", "priorities", "guards"}));
  expect_refusals({{"time,priorities", "the guard 'x'"}, {"colours", "not 'colours'"}},
                  [&](const std::string& list) { parse_problem(all, "f", {}, ReadOptions::ignoring(list)); });
}

TEST(PnmlLabels, WhatForbidsNothingIsRead) {
  const Problem problem = ignoring_all(labelled(
      "",
      "<guard>(true)</guard><delay><interval closure='closed-open'><cn>0</cn><ci>infty</ci></interval></delay>" +
          stochastic("IMMEDIATE", "0", "<property key='invisible'>true</property>"),
      "<toolspecific tool='x'><inhibitor>false</inhibitor><colour>red</colour></toolspecific>"));
  EXPECT_TRUE(problem.ignored.empty() && problem.warnings.empty());
  EXPECT_EQ(problem.net.transitions.at(1).letter(), "");
}

TEST(PnmlLabels, ATransitionWithADelayWaitsForThoseWithout) {
  const Problem problem = parse_problem(labelled("", stochastic("EXPONENTIAL", "None"), ""));
  EXPECT_EQ(arcs(problem), "fill: -> p; ");
}

TEST(PnmlLabels, OnlyARefutationThatDoesNotAskWhatFiresCarriesOver) {
  const Problem problem = ignoring_all(labelled("", "<guard>x</guard>", ""));
  EXPECT_TRUE(carries_over(problem, parse_query(problem.net, "q", "p = 1"), false));
  EXPECT_FALSE(carries_over(problem, parse_query(problem.net, "q", "p = 1"), true));
  EXPECT_FALSE(carries_over(problem, parse_query(problem.net, "q", "deadlock"), false));
  EXPECT_FALSE(carries_over(problem, parse_query(problem.net, "q", "AG fireable(fill)"), false));
}

TEST(PnmlLabels, FindsFinalMarkingsInModulesAndInPlaces) {
  const Problem in_module = parse_problem(
      "<pnml><module><ports/><net><place id='p'/><place id='q'><capacity>3</capacity></place></net><finalmarkings>"
      "<marking><place idref='q'><text>1</text></place></marking></finalmarkings></module></pnml>");
  EXPECT_EQ(in_module.finals, (std::vector<Marking>{{0, 1, 2}}));
  const Problem in_places = parse_problem(
      "<pnml><net><place id='p'/><place id='q'><finalMarking><text>2</text></finalMarking></place></net></pnml>");
  EXPECT_EQ(to_string(in_places.net, in_places.queries.at(0).goal), "p = 0 and q = 2");
}

TEST(PnmlLabels, ReadsTinasNetsWithoutTime) {
  const Problem problem = parse_problem(
      "<pnml><net type='http://www.laas.fr/tina/tpn'><place id='p'/><transition id='t'><label><text>go</text></label>"
      "</transition><arc source='p' target='t'><type value='test'/></arc></net></pnml>");
  EXPECT_EQ(arcs(problem) + problem.net.transitions.at(0).letter(), "t: p -> p; go");
}

}  // namespace
}  // namespace vasco::testing
