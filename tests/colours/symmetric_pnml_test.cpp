// What the tools write beside the standard, what is refused, and what is too large.
#include <gtest/gtest.h>

#include "io/colours/plain_form.hpp"
#include "model/colouring.hpp"
#include "support/coloured.hpp"
#include "support/nets.hpp"
#include "support/reading.hpp"

namespace vasco::testing {
namespace {

std::string range_sort(const std::string& id, const std::string& last) {
  return "<namedsort id='" + id + "' name='" + id + "'><finiteintrange start='1' end='" + last + "'/></namedsort>";
}

std::string declared_variable(const std::string& id, const std::string& sort) {
  return "<variabledecl id='" + id + "' name='" + id + "'>" + sort_term(sort) + "</variabledecl>";
}

std::string all_of_sort(const std::string& sort) { return "<all>" + sort_term(sort) + "</all>"; }

std::string two_colours() {
  return "<namedsort id='C' name='C'><finiteenumeration><feconstant id='c1' name='red'/><feconstant id='c2' "
         "name='blue'/>"
         "</finiteenumeration></namedsort>" +
         declared_variable("x", "C");
}

// `t` takes these tokens from `p`, which starts with one of each colour.
std::string taking(const std::string& tokens, const std::string& declarations = {}, const std::string& guard = {}) {
  return symmetric_net(
      two_colours() + declarations,
      coloured_place("p", "C", all_of_sort("C")) + coloured_transition("t", guard) + coloured_arc("p", "t", tokens));
}

std::string unfolded_arcs(const std::string& pnml) { return arcs(parse_problem(pnml)); }

void expect_refused_as(const std::string& pnml, const std::string& cause) {
  const std::string message = failure([&] { parse_problem(pnml); });
  EXPECT_NE(message.find(cause), std::string::npos) << "expected: " << cause << "\nfound: " << message;
}

// Each of `people` may call any other, once.
std::string telephone(const std::string& people) {
  const std::string x = variable_term("x");
  const std::string y = variable_term("y");
  return symmetric_net(range_sort("N", people) + "<namedsort id='NN' name='NN'><productsort>" + sort_term("N") +
                           sort_term("N") + "</productsort></namedsort>" + declared_variable("x", "N") +
                           declared_variable("y", "N"),
                       coloured_place("idle", "N", all_of_sort("N")) + coloured_place("talking", "NN") +
                           coloured_transition("call", operation("inequality", {x, y})) +
                           coloured_arc("idle", "call", operation("add", {x, y})) +
                           coloured_arc("call", "talking", operation("tuple", {x, y})));
}

TEST(SymmetricPnml, NamesShowColoursAndBindings) {
  EXPECT_EQ(unfolded_arcs(telephone("2")),
            "call[x=1,y=2]: idle[1] idle[2] -> talking[1,2]; call[x=2,y=1]: idle[1] idle[2] -> talking[2,1]; ");
  const Net net = parse_problem(telephone("2")).net;
  EXPECT_EQ(to_string(net, parse_target(net, "talking + talking[1,1] >= 1")), "talking[1,2] + talking[2,1] >= 1");
  EXPECT_NE(failure([&] { parse_target(net, "talking[3,1] >= 1"); }).find("no such colour"), std::string::npos);
  EXPECT_NE(failure([&] { parse_target(net, "fireable(call[x=1])"); }).find("no such binding"), std::string::npos);
}

TEST(SymmetricPnml, AColourGoesByItsNameOrItsId) {
  const Net net = parse_problem(taking(variable_term("x"))).net;
  EXPECT_EQ(parse_sum(net, "p[blue]"), parse_sum(net, "p[c2]"));
}

TEST(SymmetricPnml, OnlyWhatCanOccurIsUnfolded) {
  const std::string x = variable_term("x");
  const std::string nodes = coloured_place("p", "N", number_term(999'999'999)) + coloured_place("q", "N") +
                            coloured_transition("t") + coloured_arc("p", "t", x) +
                            coloured_arc("t", "q", operation("successor", {x})) + coloured_transition("never") +
                            coloured_arc("q", "never", operation("add", {x, operation("successor", {x})}));
  EXPECT_EQ(unfolded_arcs(symmetric_net(range_sort("N", "999999999") + declared_variable("x", "N"), nodes)),
            "t[x=999999999]: p[999999999] -> q[1]; ");
}

TEST(SymmetricPnml, AVariableOfAProductHasComponents) {
  const std::string declarations = two_colours() + "<namedsort id='CB' name='CB'><productsort>" + sort_term("C") +
                                   "<bool/></productsort></namedsort>" + declared_variable("v", "CB");
  const std::string pair = operation("tuple", {constant_term("c2"), "<booleanconstant value='true'/>"});
  const std::string nodes = coloured_place("p", "CB", all_of_sort("CB")) +
                            coloured_transition("t", operation("equality", {variable_term("v"), pair})) +
                            coloured_arc("p", "t", variable_term("v"));
  EXPECT_EQ(unfolded_arcs(symmetric_net(declarations, nodes)), "t[v.1=blue,v.2=true]: p[blue,true] ->; ");
}

TEST(SymmetricPnml, ReadsGreatSpn) {
  // Its neutral places have no type, its tuples hold sums and differences, and its numbers are added as multisets are.
  const std::string others = operation("tuple", {operation("subtract", {all_of_sort("C"), variable_term("x")})});
  const std::string three =
      operation("numberof", {operation("add", {number_term(1), number_term(2)}), "<dotconstant/>"});
  const std::string nodes = coloured_place("p", "C", operation("tuple", {all_of_sort("C")})) + "<place id='n'/>" +
                            coloured_transition("t") + coloured_arc("p", "t", others) + coloured_arc("t", "n", three);
  EXPECT_EQ(unfolded_arcs(symmetric_net(two_colours(), nodes)), "t[x=red]: p[blue] -> 3n; t[x=blue]: p[red] -> 3n; ");
}

TEST(SymmetricPnml, ReadsTapaal) {
  // Its constants bear the name of their sort, two sorts may share one, and one subterm may hold several colours.
  const auto sort = [](const std::string& id, const std::string& first) {
    return "<namedsort id='" + id + "' name='" + id + "'><cyclicenumeration><feconstant id='" + first + "' name='" +
           id + "'/><feconstant id='b' name='" + id + "'/></cyclicenumeration></namedsort>";
  };
  const std::string both = operation("numberof", {number_term(2), constant_term("c") + constant_term("b")});
  const std::string nodes = coloured_place("p", "T", both) + coloured_transition("t") + coloured_arc("p", "t", both);
  EXPECT_EQ(unfolded_arcs(symmetric_net(sort("S", "a") + sort("T", "c"), nodes)), "t: 2p[c] 2p[b] ->; ");
}

TEST(SymmetricPnml, AnEmptyLabelIsNoLabel) {
  const std::string nodes =
      "<place id='p'><hlinitialMarking><text/></hlinitialMarking></place>"
      "<transition id='t'><condition><structure/></condition></transition>"
      "<arc source='t' target='p'><hlinscription/></arc>";
  EXPECT_EQ(unfolded_arcs(symmetric_net("", nodes)), "t: -> p; ");
}

TEST(SymmetricPnml, InhibitorArcsCountAsTheirToolDoes) {
  const auto fires = [](const std::string& attribute, const std::string& label) {
    const std::string arc = "<arc source='p' target='t'" + attribute + ">" + label +
                            labelled("hlinscription", operation("numberof", {number_term(2), all_of_sort("C")})) +
                            "</arc>";
    const Net net = parse_problem(symmetric_net(two_colours(), coloured_place("p", "C", all_of_sort("C")) +
                                                                   coloured_transition("t") + arc))
                        .net;
    return parse_target(net, "fireable(t)").holds(net.initial());
  };
  EXPECT_TRUE(fires("", "<type value='inhibitor'/>"));
  EXPECT_FALSE(fires(" type='inhibitor'", ""));
}

TEST(SymmetricPnml, OtherHighLevelNetsAreRefusedByName) {
  const std::string x = variable_term("x");
  expect_refused_as(taking(x, "<namedsort id='S' name='S'><string/></namedsort>"), "high-level net with 'string'");
  expect_refused_as(taking(x, "<namedsort id='S' name='S'><integer/></namedsort>"), "high-level net with 'integer'");
  expect_refused_as(taking(x, "<arbitrarysort id='S' name='S'/>"), "'arbitrarysort'");
  expect_refused_as(taking(operation("makelist", {x})), "'makelist'");
  expect_refused_as(symmetric_net("", "<place id='p'><hlinitialMarking><text>1`a</text></hlinitialMarking></place>"),
                    "only text");
  expect_refused_as(symmetric_net("", "<transition id='t'><priority>2</priority></transition>"), "'priority'");
  expect_refused_as(symmetric_net("", "<transition id='t'><toolspecific><Guard>x</Guard></toolspecific></transition>"),
                    "'Guard'");
}

TEST(SymmetricPnml, IllSortedTermsAreRefused) {
  const std::string x = variable_term("x");
  const std::string numbers = range_sort("N", "3") + declared_variable("n", "N");
  const std::string n = variable_term("n");
  expect_refused_as(taking(n, numbers), "expected a colour of 'C', found a colour of 'N'");
  expect_refused_as(taking(operation("tuple", {x, x})), "1 components, found 2");
  expect_refused_as(taking(x, numbers, operation("equality", {x, n})), "compares");
  expect_refused_as(taking(x, numbers, operation("lt", {operation("div", {n, n}), n})), "divisor");
  expect_refused_as(taking(x, "", x), "expected a condition");
  expect_refused_as(taking(variable_term("z")), "no variable has the id 'z'");
  expect_refused_as(taking(""), "needs an <hlinscription>");
  expect_refused_as(taking(x, "<namedsort id='S' name='S'>" + sort_term("S") + "</namedsort>"), "defined by itself");
  expect_refused_as(taking(constant_term("f"), "<namedoperator id='f' name='f'><parameter/><def>" + constant_term("f") +
                                                   "</def></namedoperator>"),
                    "defined by itself");
  expect_refused_as(symmetric_net(two_colours(), coloured_place("p", "C", x)), "initial marking has a variable");
}

TEST(SymmetricPnml, ALargeNetIsAnsweredWithoutItsUnfolding) {
  Problem problem = parse_problem(telephone("3000"));
  ASSERT_TRUE(colours::is_folded(problem.net));
  for (const char* target : {"talking = 1500", "talking > 1500", "talking >= 1 and idle[7] = 0"})
    problem.queries.push_back({target, parse_target(problem.net, target)});
  ReachOptions options{{{}, 1, 1, {}}};
  options.certificate = true;
  const ReachResult result = reach(problem, options);
  EXPECT_EQ(length(result.answers[0].witness.value().steps), 1500);
  EXPECT_EQ(result.answers[1].verdict, Verdict::unreachable);
  EXPECT_EQ(result.answers[2].verdict, Verdict::reachable);
  EXPECT_NE(result.certificate.find("\"skeleton\""), std::string::npos);
  EXPECT_TRUE(check(problem, result.certificate).accepted());

  const Problem larger{parse_problem(telephone("3002")).net, problem.queries};
  EXPECT_EQ(check(larger, result.certificate).claims[1].status, CheckedClaim::Status::rejected);
}

TEST(SymmetricPnml, AnUnfoldingPastTheLimitsSaysSo) {
  const std::string huge = range_sort("N", "4000000000");
  const Problem problem = parse_problem(symmetric_net(
      huge, coloured_place("p", "N") + coloured_transition("t") + coloured_arc("t", "p", all_of_sort("N"))));
  Budget budget;
  try {
    io::plain_form(problem, budget);
    FAIL();
  } catch (const LimitReached& limit) {
    EXPECT_STREQ(limit.what(), "a multiset has more than 16777216 colours");
  }
}

}  // namespace
}  // namespace vasco::testing
