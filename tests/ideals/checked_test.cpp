// A fault in the decomposition may cost the result of `ideals` and `closure`, but never falsify it.
#include <gtest/gtest.h>

#include "ideals/products.hpp"
#include "support/nets.hpp"

namespace vasco::testing {
namespace {

using Kind = klmst::Finding::Kind;

const char* const kTwoWays =
    "a: p -> p (1, 1)\nb: p -> q (0, 0)\nc: p -> q (-1, 0)\nd: q -> q (-1, -2)\nsource p (0, 2)\ntarget q (1, 0)";

// Each loses the runs of the step that it is applied to.
void claim_no_path(klmst::Expansion& step) { step = {{Kind::no_path}, {}, {}, {Json::list({"empty"})}}; }
void claim_seen_before(klmst::Expansion& step) { step = {{Kind::repeated}}; }
void lose_children(klmst::Expansion& step) { step.children.clear(); }

TEST(CheckedRuns, ResultsSayWhetherTheyWereChecked) {
  const Problem problem = parse_problem(kTwoWays);
  for (const bool check : {true, false}) {
    IdealsOptions options;
    options.check = check;
    const Ideals all = ideals(problem.net, problem.queries[0].goal, options);
    const Closure words = closure(problem.net, problem.queries[0].goal, options);
    EXPECT_TRUE(all.complete() && words.complete());
    EXPECT_EQ(all.checked, check);
    EXPECT_EQ(words.checked, check);
    const std::string field = check ? "\"checked\": true" : "\"checked\": false";
    EXPECT_NE(to_json(problem.net, all).find(field), std::string::npos);
    EXPECT_NE(to_json(words).find(field), std::string::npos);
  }
}

TEST(CheckedRuns, APlantedFaultLeavesTheResultPartialOrRight) {
  const Problem problem = parse_problem(kTwoWays);
  const Formula& goal = problem.queries[0].goal;
  const IdealsOptions options{{.threads = 1}};
  const std::string right_ideals = to_json(problem.net, ideals(problem.net, goal, options));
  const std::string right_closure = to_json(closure(problem.net, goal, options));
  int caught = 0;
  for (const auto fault : {claim_no_path, claim_seen_before, lose_children}) {
    for (int when = 0; when < 12; ++when) {
      int steps = 0;
      const auto revise = [&](klmst::Expansion& step) {
        if (steps++ == when) fault(step);
      };
      const Ideals all = ideal::ideals(problem.net, goal, options, revise);
      steps = 0;
      const Closure words = ideal::closure(problem.net, goal, options, revise);
      EXPECT_TRUE(all.complete() ? to_json(problem.net, all) == right_ideals : all.limit.starts_with("internal fault"));
      EXPECT_TRUE(words.complete() ? to_json(words) == right_closure : words.limit.starts_with("internal fault"));
      EXPECT_EQ(all.checked, all.complete());
      EXPECT_EQ(words.checked, words.complete());
      caught += int{!all.complete()} + int{!words.complete()};
    }
  }
  EXPECT_GT(caught, 30);
}

TEST(CheckedRuns, AGraphThatLostAnEdgeIsNotKept) {
  const Problem problem =
      parse_problem("a: p -> q (1)\nb: p -> q (1)\nc: q -> q (1)\nd: q -> q (2)\nsource p (0)\ntarget q (*)");
  const auto lose_loop = [](klmst::Expansion& step) {
    for (klmst::Graph& child : step.children) std::erase_if(child.edges, [](const auto& e) { return e.action == 3; });
  };
  EXPECT_TRUE(ideal::closure(problem.net, problem.queries[0].goal, {}, lose_loop).limit.starts_with("internal fault"));
}

}  // namespace
}  // namespace vasco::testing
