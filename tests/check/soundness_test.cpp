#include <gtest/gtest.h>

#include "engines/sat/sat.hpp"
#include "support/engines.hpp"

namespace vasco::testing {
namespace {

void collect(Json& json, std::vector<Json*>& all) {
  all.push_back(&json);
  if (json.is_array()) {
    for (Json& item : json.items()) collect(item, all);
  } else if (json.is_object()) {
    for (auto& field : json.fields()) collect(field.second, all);
  }
}

void mutate(Json& proof, Random& random) {
  std::vector<Json*> all;
  collect(proof, all);
  if (all.size() == 1) return;
  Json& chosen = *all[1 + random.below(all.size() - 1)];
  if (chosen.is_integer() && !random.one_in(8)) {
    chosen = random.one_in(4) ? -chosen.integer() : chosen.integer() + random.between(-2, 2);
  } else if (chosen.is_array() && !chosen.items().empty() && !random.one_in(4)) {
    Json::Array& items = chosen.items();
    const Json item = items[random.below(items.size())];
    const auto at = items.begin() + random.below(items.size());
    random.one_in(2) ? items.erase(at) : items.insert(at, item);
  } else {
    chosen = Json(*all[random.below(all.size())]);
  }
}

// One small change to the source, an arc or the goal.
void mutate(Problem& problem, Random& random) {
  Net& net = problem.net;
  const std::vector<Index> counters = counters_of(net);
  const Index place = counters[random.below(counters.size())];
  Transition& transition = net.transitions[random.below(net.transitions.size())];
  Terms& side = random.one_in(2) ? transition.pre : transition.post;
  switch (random.below(5)) {
    case 0: net.places[place].initial = abs(net.places[place].initial + random.between(-2, 2)); break;
    case 1: net.places[place].at_least = true; break;
    case 2:
    case 3: side = maximum({}, combined(side, {{place, random.one_in(2) ? 1 : -1}})); break;
    default:
      problem.queries[0].goal = map_atoms(problem.queries[0].goal, [&](const Formula& atom) {
        return Formula::at_most(atom.terms(), atom.bound() + random.between(0, 1));
      });
  }
}

bool is_accepted(const Problem& problem, const Json& proof) {
  try {
    return check(problem, certificate_of(proof)).accepted();
  } catch (const InputError&) {
    return false;
  }
}

class Mutation : public ::testing::TestWithParam<int> {};

// Each trial offers a proof, as it is or changed, for a changed problem whose target is known to be reachable.
TEST_P(Mutation, NeverGetsAFalseClaimAccepted) {
  const std::vector<engines::Engine> all{
      engines::decompose,          engines::solve_state_equation,   engines::saturate,
      engines::search_backward,    engines::abstract_by_thresholds, engines::search_best_first,
      engines::search_by_induction};
  int trials = 0;
  for (std::uint64_t seed = 0; trials < 6000; ++seed) {
    ASSERT_LT(seed, 20'000U);
    const Problem problem = random_problem(seed);
    const std::vector<reduce::Rule> rules(reduce::kRules.begin(),
                                          seed % 3 == 0 ? reduce::kRules.end() : reduce::kRules.begin());
    const Decision decision = decide(all.at(GetParam()), problem, rules, true, 200'000);
    // Most random problems have a proof of one step. Half of the trials go to longer ones.
    if (!decision.reason || (decision.reason->proof.dump().size() < 110 && trials % 2 == 0 && seed % 8 != 0)) continue;
    Random random(seed);
    for (int attempt = 0; attempt < 10; ++attempt) {
      Problem changed = problem;
      mutate(changed, random);
      if (explore(changed.net, 60).reaches(changed.queries[0].goal) != true) continue;
      for (int changes = 0; changes < 9; ++changes, ++trials) {
        Json proof = decision.reason->proof;
        for (int i = 0; i < (changes + 3) / 4; ++i) mutate(proof, random);
        ASSERT_FALSE(is_accepted(changed, proof)) << show(changed) << proof.dump();
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Rules, Mutation, ::testing::Range(0, 7));

std::string certificate_for(const Problem& problem, const std::string& engine = "auto") {
  return reach(problem, {{{}, 1, 1, {}}, engine, true, true}).certificate;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Check, RejectsChangedWitnessesAndVerdicts) {
  const Problem problem = parse_problem("a: (1)\nsource (2)\ntarget (9)");
  const std::string good = certificate_for(problem, "klmst");
  EXPECT_TRUE(check(problem, good).accepted());
  const auto reason = [&](const std::string& from, const std::string& to) {
    return check(problem, replaced(good, from, to)).claims[0].reason;
  };
  EXPECT_EQ(reason("\"7\"", "\"6\""), "witness: it ends outside the goal");
  EXPECT_EQ(reason("\"2\"", "\"3\""), "witness: it is no run from a source");
  EXPECT_EQ(reason("\"reachable", "\"unreachable"), "the verdict has no proof");
  EXPECT_EQ(reason("\"reachable", "\"holds"), "the verdict does not fit the query");
  EXPECT_EQ(reason("\"target", "\"other"), "the certificate must have exactly one claim about it");
  EXPECT_FALSE(check(problem, replaced(good, "\"reachable", "\"unknown")).accepted());
}

TEST(Check, NamesTheStepThatFails) {
  const std::string net = "a: (2)\nb: (-2)\nsource (1)\n";
  const CheckReport report =
      check(parse_problem(net + "target (3)"), certificate_for(parse_problem(net + "target (4)"), "klmst"));
  EXPECT_EQ(report.claims[0].reason.substr(0, 42), "proof 0: decomposition step 0: linear step");
}

TEST(Check, RefusesWhatIsNoCertificateWithAClearMessage) {
  const Problem problem = example("figure1.vas");
  const std::string good = certificate_for(problem);
  const auto message = [&](const std::string& text) -> std::string {
    try {
      return check(problem, text, {}, "c.json").accepted() ? "accepted" : "rejected";
    } catch (const InputError& error) {
      return error.what();
    }
  };
  EXPECT_EQ(message(good.substr(0, 80)), "c.json:3: the JSON is cut short");
  EXPECT_EQ(message(std::string(1'000'000, '[')), "c.json: the JSON is nested more than 200 deep");
  EXPECT_EQ(message("{}"), "c.json: this is not a certificate of vasco: the field 'format' is missing");
  EXPECT_NE(message(replaced(good, "\"version\": 2", "\"version\": 3")).find("newer"), std::string::npos);
  EXPECT_EQ(message(replaced(good, "\"verdict\"", "\"verdict\": \"unreachable\", \"verdict\"")),
            "c.json: the key 'verdict' stands twice in one object");
  for (std::size_t size = 0; size + 2 < good.size(); ++size)
    EXPECT_TRUE(message(good.substr(0, size)).starts_with("c.json:"));
}

}  // namespace
}  // namespace vasco::testing
