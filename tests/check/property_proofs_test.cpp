// The checker against damaged proofs of properties, proofs for other nets, and methods that have a planted fault.
#include <gtest/gtest.h>

#include "check/properties/properties.hpp"
#include "check/rules.hpp"
#include "support/behaviours.hpp"
#include "support/planted.hpp"

namespace vasco::testing {
namespace {

void collect_values(Json& json, std::vector<Json*>& values) {
  values.push_back(&json);
  if (json.is_array()) {
    for (Json& item : json.items()) collect_values(item, values);
  } else if (json.is_object()) {
    for (auto& field : json.fields()) collect_values(field.second, values);
  }
}

void damage_proof(Json& proof, Random& random) {
  std::vector<Json*> values;
  collect_values(proof, values);
  Json& value = *values[random.below(values.size())];
  if (value.is_integer()) {
    value = random.one_in(2) ? value.integer() + random.between(-1, 1) : Integer(random.below(8));
  } else if (value.is_array() && !value.items().empty()) {
    value.items().erase(value.items().begin() + random.below(value.items().size()));
  } else if (value.is_object() && !value.fields().empty()) {
    value.fields().erase(value.fields().begin() + random.below(value.fields().size()));
  }
}

// Each proof is offered for every false claim, on its own net and on damaged ones, whole and damaged.
TEST(PropertyProofs, NeverProveAFalseClaim) {
  const std::vector<std::string> methods{"graph", "stubborn", "shrink", "progress", "tours",
                                         "sums",  "reach",    "needs",  "walk"};
  std::size_t offers = 0;
  for (std::uint64_t seed = 0; seed < 270; ++seed) {
    const Problem original = random_process(seed);
    if (properties_by_brute_force(original).empty()) continue;
    Budget budget;
    const Json root =
        checker::open_certificate(analyse(original, by_method(methods[seed % methods.size()])).certificate, "", budget);
    Random random(seed);
    for (int round = 0; round < 5; ++round) {
      Problem problem = original;
      if (round > 0) damage(problem.net, random);
      const std::map<std::string, bool> truth = properties_by_brute_force(problem);
      if (truth.empty()) continue;
      const checker::Subject subject(problem.net);
      const std::optional<Marking> end = final_marking(problem);
      checker::PropertyChecker checker(subject, end, budget);
      for (const checker::Question& question : checker::questions_of(problem, {})) {
        for (const Json& claim : root["claims"].items()) {
          if (claim.find("proof") == nullptr || (round > 0 && claim["id"].string() != question.id)) continue;
          Json proof = claim["proof"];
          for (int damages = 0; damages < (round > 0 ? 3 : 1); ++damages, ++offers) {
            ASSERT_THROW(checker.check(question, truth.at(question.id) == question.is_negated, proof), InputError)
                << question.id << " " << proof.dump() << show(problem);
            damage_proof(proof, random);
          }
        }
      }
    }
  }
  EXPECT_GT(offers, 10'000U);
}

// Whatever applies, in any order, and not only the steps that the search would take.
Json random_shrink_steps(const checker::Subject& subject, const std::optional<Marking>& end, Random& random) {
  Budget budget;
  checker::Shrinking net(subject, end, budget);
  Json steps = Json::list();
  for (int attempt = random.between(1, 60); attempt > 0; --attempt) {
    const Index place = random.below(subject.system->places());
    const Index action = random.below(net.entries().size());
    const Index other = random.below(net.entries().size());
    std::vector<Index> places;
    for (Index p = place; p < subject.system->places() && !random.one_in(4); p += 1 + random.below(2) * random.below(2))
      places.push_back(p);
    if (net.block(places)) steps.push(Json::list({"block", Json::of(places)}));
    if (random.one_in(4) && net.fuse(place)) steps.push(Json::list({"fuse", place}));
    if (net.constant(place)) steps.push(Json::list({"constant", place}));
    if (net.twin(action, other)) steps.push(Json::list({"twin", action, other}));
    if (random.one_in(4) && net.start(action)) steps.push(Json::list({"start", action}));
    if (random.one_in(4) && net.finish(other)) steps.push(Json::list({"finish", other}));
  }
  return steps;
}

TEST(PropertyProofs, NoOrderOfShrinkingStepsProvesAFalseClaim) {
  std::map<std::string, int> accepted_steps;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Problem problem = random_process(seed);
    const std::map<std::string, bool> truth = properties_by_brute_force(problem);
    if (truth.empty() || problem.net.transitions.empty()) continue;
    Random random(seed);
    Budget budget;
    const checker::Subject subject(problem.net);
    const std::optional<Marking> end = final_marking(problem);
    const Json graph =
        Json::object({{"rule", "graph"}, {"shrink", random_shrink_steps(subject, end, random)}, {"states", 100}});
    const Json no_steps = Json::object({{"source", Json::list()}, {"steps", Json::list()}});
    const std::vector<Json> proofs{
        graph,
        Json::object({{"rule", "dead"}, {"transition", random.below(subject.transitions.size())}, {"proof", graph}}),
        Json::object({{"rule", "no-return"}, {"run", no_steps}, {"then", Json::list()}, {"proof", graph}})};
    checker::PropertyChecker checker(subject, end, budget);
    for (const checker::Question& question : checker::questions_of(problem, {})) {
      const bool holds = truth.at(question.id) != question.is_negated;
      for (std::size_t i = 0; i < (holds ? proofs.size() : 1); ++i)
        ASSERT_THROW(checker.check(question, !holds, proofs[i]), InputError) << question.id << seed;
      if (question.property != Property::sound || !holds) continue;
      try {
        checker.check(question, true, graph);
        for (const Json& step : graph["shrink"].items()) ++accepted_steps[step.at(0).string()];
      } catch (const InputError& error) {
        EXPECT_NE(std::string(error.what()).find("alarm"), std::string::npos) << seed;
      }
    }
  }
  EXPECT_EQ(accepted_steps.size(), 6U);
}

TEST(PropertyProofs, APlantedFaultCostsNoMoreThanAnAnswer) {
  std::size_t caught = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Problem problem = random_process(seed);
    const std::map<std::string, bool> truth = properties_by_brute_force(problem);
    if (truth.empty()) continue;
    const PlantedFault fault(seed % 3 == 0 ? "graph" : "stubborn", static_cast<Index>(seed));
    const Analysis result =
        analyse(problem, by_method("auto", seed % 3 == 0 || problem.finals.empty() ? std::vector<Property>()
                                                                                   : std::vector{Property::sound}));
    caught += result.faults.size();
    for (const Finding& finding : result.findings)
      EXPECT_EQ(finding.verdict, truth.at(finding.id) ? Verdict::holds : Verdict::violated) << seed;
  }
  EXPECT_GT(caught, 0U);
}

}  // namespace
}  // namespace vasco::testing
