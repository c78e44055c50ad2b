#include "check/properties/net_goals.hpp"

#include "check/abstraction.hpp"
#include "check/rules.hpp"
#include "io/witness_json.hpp"
#include "model/colouring.hpp"

namespace vasco::checker {

std::vector<Terms> place_sums(const Net& net) {
  std::vector<Terms> sums;
  for (Index group = 0; net.colouring && group < net.colouring->places.size(); ++group)
    sums.push_back(colours::tokens_in(net, group));
  for (Index p = 0; !net.colouring && p < net.places.size(); ++p) {
    if (net.places[p].role != Place::Role::complement) sums.push_back({{p, 1}});
  }
  return sums;
}

std::vector<Formula> goals_for(const Net& net, Property property, Budget& budget) {
  if (property == Property::deadlock_free) return {net.deadlock()};
  std::vector<Formula> goals;
  if (property == Property::quasi_live) {
    const std::size_t transitions = net.colouring ? net.colouring->transitions.size() : net.transitions.size();
    for (Index t = 0; t < transitions; ++t)
      goals.push_back(net.colouring ? colours::fireable(net, t, budget) : net.fireable(t));
    return goals;
  }
  require(property == Property::safe || property == Property::stable_place, "goals say nothing about the property");
  const Marking initial = net.initial();
  for (const Terms& sum : place_sums(net)) {
    budget.tick(100 + 50 * sum.size());
    goals.push_back(property == Property::safe ? Formula::at_least(sum, 2) : !Formula::equal(sum, dot(sum, initial)));
  }
  return property == Property::safe ? std::vector{Formula::any(std::move(goals))} : goals;
}

// A net that has a transition is not live if it can stop, or if one of them never fires.
void check_goals(const Net& net, Property property, bool holds, const Json& proof, Budget& budget) {
  const Json* runs = proof.find("runs");
  if (property == Property::live) {
    require(!holds && !net.transitions.empty(), "goals only refute liveness");
    property = runs != nullptr ? Property::deadlock_free : Property::quasi_live;
  }
  const std::vector<Formula> goals = goals_for(net, property, budget);
  require((runs != nullptr) == (holds == (property == Property::quasi_live)), "the evidence is for the other verdict");
  if (runs == nullptr)
    return check_abstraction(net, goals[proof["goal"].index(goals.size())], proof["refutation"], budget);
  const io::WitnessReader reader(net);
  for (std::size_t i = 0; i < goals.size(); ++i) {
    at_step("run", i, [&] { check_net_run(net, goals[i], reader.read(runs->at(i)), budget); });
  }
}

}  // namespace vasco::checker
