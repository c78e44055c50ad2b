// Every property under each method alone against brute force.
#include <gtest/gtest.h>

#include <set>

#include "check/properties/net_goals.hpp"
#include "check/properties/properties.hpp"
#include "check/rules.hpp"
#include "questions/properties/shrinker.hpp"
#include "support/behaviours.hpp"

namespace vasco::testing {
namespace {

Problem process_from(const std::string& lola) { return parse_problem(lola, "net.lola"); }

void expect_real_faults(const Problem& problem, const Finding& finding) {
  for (const Fault& fault : finding.faults) {
    if (!fault.run) continue;
    EXPECT_EQ(replay(problem.net, *fault.run), fault.marking);
    Witness looped = *fault.run;
    append(looped.steps, fault.loop, 3);
    EXPECT_TRUE(replay(problem.net, looped));
  }
  EXPECT_FALSE(report(problem.net, finding).empty());
}

struct MethodCase {
  std::string method;
  std::uint64_t nets = 0;
  /// Whether it settles, on every bounded net, each property that it settles on any.
  bool is_complete = false;
  /// Each of these verdicts must occur.
  std::vector<std::string> verdicts;
};

// NOLINTNEXTLINE(readability-identifier-naming): the name is the framework's
void PrintTo(const MethodCase& value, std::ostream* out) { *out << value.method; }

class EachMethod : public ::testing::TestWithParam<MethodCase> {};

TEST_P(EachMethod, AgreesWithBruteForce) {
  const MethodCase& tested = GetParam();
  std::set<std::string> seen;
  std::set<Property> answered;
  std::set<Property> left_open;
  for (std::uint64_t seed = 0; seed < tested.nets; ++seed) {
    const Problem problem = random_process(seed);
    const std::map<std::string, bool> truth = properties_by_brute_force(problem);
    if (truth.empty()) continue;
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Analysis result = analyse(problem, by_method(tested.method));
    ASSERT_EQ(result.faults, std::vector<std::string>()) << show(problem);
    for (const Finding& finding : result.findings) {
      (finding.verdict == Verdict::unknown ? left_open : answered).insert(finding.property);
      if (finding.verdict == Verdict::unknown) continue;
      ASSERT_EQ(finding.verdict == Verdict::holds, truth.at(finding.id)) << finding.id << show(problem);
      EXPECT_TRUE(finding.checked || result.certificate.empty());
      seen.insert((finding.verdict == Verdict::holds ? "+" : "-") + finding.id);
      if (seed % 8 < 4) expect_real_faults(problem, finding);
    }
    if (seed % 5 != 0 || result.certificate.empty()) continue;
    for (const CheckedClaim& claim : check(problem, result.certificate).claims) ASSERT_EQ(claim.reason, "") << claim.id;
  }
  for (const std::string& verdict : tested.verdicts) EXPECT_TRUE(seen.contains(verdict)) << verdict;
  for (const Property property : tested.is_complete ? answered : std::set<Property>()) {
    EXPECT_FALSE(left_open.contains(property)) << to_string(property);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Properties, EachMethod,
    ::testing::Values(
        MethodCase{"auto", 1000, true, {"+sound", "-sound", "+live", "-live", "+home", "-home"}},
        MethodCase{"graph", 1200, true, {"+sound", "-sound", "+safe", "-safe", "+reversible", "-reversible"}},
        MethodCase{"stubborn", 1500, false, {"+sound", "-sound", "+live", "-live", "+terminating", "-stable-place"}},
        MethodCase{"shrink", 1500, false, {"+sound", "-sound", "+live", "-live", "+reversible", "-quasi-live"}},
        MethodCase{"diagram", 500, false, {"+quasi-live", "-quasi-live", "+stable-place", "-stable-place", "-live"}},
        MethodCase{"source", 300, false, {"-safe", "+stable-place"}},
        MethodCase{"walk", 1000, false, {"-sound", "-live", "-safe", "-terminating", "-deadlock-free", "-home"}},
        MethodCase{"tours", 400, false, {"+quasi-live", "-quasi-live", "+stable-place", "-stable-place"}},
        MethodCase{"sums", 600, false, {"+safe", "-safe"}},
        MethodCase{"reach", 250, false, {"+bounded", "+terminating", "-terminating", "+deadlock-free", "-sound"}},
        MethodCase{"progress", 500, false, {"+sound", "-sound", "+live", "-live", "+reversible", "+home", "-home"}},
        MethodCase{"needs", 300, false, {"+live", "-live", "+reversible", "-reversible"}}),
    [](const auto& tested) { return tested.param.method; });

// No brute force ends here. Each verdict is checked, and the complete methods must agree with the fast ones.
TEST(Properties, AreDecidedOnUnboundedNetsAndOpenSources) {
  std::size_t unbounded = 0;
  for (std::uint64_t seed = 0; seed < 70; ++seed) {
    Random random(seed);
    const Problem problem{
        .net = random_net({.counters = 2, .actions = 4, .guards = true, .open_source = seed % 3 == 0}, random)};
    const Analysis all = analyse(problem, by_method("auto"));
    ASSERT_TRUE(all.complete() && all.faults.empty() && check(problem, all.certificate).accepted()) << show(problem);
    unbounded += all.find(Property::bounded)->verdict == Verdict::violated ? 1 : 0;
    for (const Finding& finding :
         analyse(problem, by_method("needs", {Property::live, Property::reversible})).findings) {
      EXPECT_EQ(finding.verdict, all.find(finding.property)->verdict) << show(problem);
    }
    for (const Finding& finding :
         analyse(problem, by_method("reach", {Property::terminating, Property::safe})).findings) {
      EXPECT_EQ(finding.verdict, all.find(finding.property)->verdict) << show(problem);
    }
  }
  EXPECT_GT(unbounded, 20U);
}

TEST(Soundness, ShrinkingAgreesWithPersistentSetsOnLargerWorkflows) {
  std::size_t sound = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Problem problem{.net = random_workflow(random, 12, static_cast<int>(seed % 2))};
    problem.finals.emplace_back(problem.net.places.size())[1] = 1;
    const Analysis shrunk = analyse(problem, by_method("shrink", {Property::sound}));
    ASSERT_TRUE(shrunk.complete() && shrunk.faults.empty()) << show(problem);
    EXPECT_EQ(shrunk.findings[0].verdict, check_soundness(problem, by_method("stubborn")).verdict) << show(problem);
    sound += shrunk.findings[0].verdict == Verdict::holds ? 1 : 0;
  }
  EXPECT_GE(sound, 150U);
}

TEST(Soundness, ANestedWorkflowShrinksToOneStep) {
  Random random(1);
  const Problem problem{.net = random_workflow(random, 2000, 0)};
  Budget budget;
  const auto shrunk =
      properties::shrink(checker::Subject(problem.net), final_marking(problem), properties::Depth::ends, budget);
  EXPECT_LE(shrunk.core.system->actions.size(), 2U);
  EXPECT_EQ(check_soundness(problem, by_method("shrink")).verdict, Verdict::holds);
}

// Items are packed in twos and in `other`s, so an odd one can be left over.
Problem packing(const std::string& other) {
  const std::string many = "600000000000000000000000";
  return process_from("PLACE i, a, b, o; MARKING i; TRANSITION open CONSUME i; PRODUCE a: " + many +
                      "; TRANSITION two CONSUME a: 2; PRODUCE b: 2; TRANSITION more CONSUME a: " + other +
                      "; PRODUCE b: " + other + "; TRANSITION close CONSUME b: " + many + "; PRODUCE o;");
}

TEST(Soundness, TakesNumbersOfAnySize) {
  EXPECT_EQ(check_soundness(packing("4"), by_method("auto")).verdict, Verdict::holds);
  const Finding odd = check_soundness(packing("3"), by_method("auto"));
  ASSERT_EQ(odd.verdict, Verdict::violated);
  EXPECT_EQ(odd.faults[0].marking[1], 1);
}

TEST(Soundness, NamesEveryKindOfFault) {
  const Problem problem = process_from(
      "PLACE i, a, b, c, d, o; MARKING i; TRANSITION left CONSUME i; PRODUCE a; TRANSITION both CONSUME i; PRODUCE b, "
      "o;"
      "TRANSITION join CONSUME a, b; PRODUCE o; TRANSITION stray CONSUME i; PRODUCE c;"
      "TRANSITION there CONSUME c; PRODUCE d; TRANSITION back CONSUME d; PRODUCE c;");
  EXPECT_EQ(soundness_report(problem.net, check_soundness(problem, by_method("auto"))),
            "unsound: a case can get stuck before its end\n"
            "  breaks   option to complete\n"
            "  run      left\n"
            "  work in  a (after left)\n"
            "  waiting  join still needs b (after both)\n"
            "also: a case can end with work left behind\n"
            "  breaks   proper completion\n"
            "  run      both\n"
            "  left in  b (after both)\n"
            "also: a case can be caught in a loop, and never end\n"
            "  breaks   option to complete\n"
            "  run      stray\n"
            "  loop     there, back\n"
            "  work in  c (after stray or back)\n"
            "also: join can never happen\n"
            "  breaks   no dead activities\n"
            "  note     not a workflow net: no path from the start to the end goes through stray, there and back, nor "
            "through c and d\n");
}

TEST(Soundness, NeedsOneSourceAndOneEnd) {
  Problem problem = process_from("PLACE i, a, b; MARKING i; TRANSITION t CONSUME i; PRODUCE a, b;");
  EXPECT_THROW(check_soundness(problem), InputError);
  EXPECT_EQ(analyse(problem).find(Property::sound), nullptr);
  const Finding finding = check_soundness(problem.net, {0, 1, 1});
  EXPECT_EQ(finding.verdict, Verdict::holds);
  ASSERT_EQ(finding.departures.size(), 1U);
  EXPECT_EQ(finding.departures[0].kind, Departure::Kind::end);
  problem.net.places[0].at_least = true;
  EXPECT_THROW(check_soundness(problem.net, {0, 1, 1}), InputError);
}

TEST(Properties, AnAnswerWithoutAProofIsMarkedAndNeverCertified) {
  const Problem problem = process_from("PLACE i, o; MARKING i; TRANSITION t CONSUME i; PRODUCE o;");
  AnalyseOptions options = by_method("diagram", {Property::quasi_live});
  const Finding finding = analyse(problem, options).findings.at(0);
  EXPECT_EQ(finding.verdict, Verdict::holds);
  EXPECT_FALSE(finding.checked);
  options.certificate = true;
  EXPECT_FALSE(analyse(problem, options).complete());
}

// The arc never inhibits, but it makes the net one that is not plain.
TEST(Properties, AreDecidedOnNetsThatAreNotPlain) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Problem problem = random_process(seed);
    const std::map<std::string, bool> truth = properties_by_brute_force(problem);
    if (truth.empty() || problem.net.transitions.empty()) continue;
    problem.net.transitions[0].inhibitors = {{0, 1000}};
    const Analysis result = analyse(problem, by_method("auto", {Property::safe, Property::deadlock_free,
                                                                Property::quasi_live, Property::stable_place}));
    ASSERT_TRUE(result.complete() && result.faults.empty()) << seed;
    for (const Finding& finding : result.findings)
      EXPECT_EQ(finding.verdict == Verdict::holds, truth.at(finding.id)) << seed;
    ASSERT_TRUE(check(problem, result.certificate).accepted()) << seed;
    Budget budget;
    const Json root = checker::open_certificate(result.certificate, "", budget);
    for (const Json& claim : root["claims"].items()) {
      const Property property = parse_property(claim["id"].string());
      EXPECT_THROW(checker::check_goals(problem.net, property, !truth.at(to_string(property)), claim["proof"], budget),
                   InputError);
    }
  }
}

TEST(HomeSpaces, AreAnsweredUnderReach) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Problem problem = random_process(seed);
    const std::map<std::string, bool> truth = properties_by_brute_force(problem);
    if (!truth.contains("home")) continue;
    ReachOptions options;
    options.certificate = true;
    const ReachResult result = reach(problem, options);
    EXPECT_EQ(result.answers.at(0).verdict, truth.at("home") ? Verdict::holds : Verdict::violated) << seed;
    EXPECT_TRUE(check(problem, result.certificate).accepted()) << seed;
  }
}

}  // namespace
}  // namespace vasco::testing
