#include "io/witness_json.hpp"

#include "io/colours/vocabulary.hpp"
#include "io/source.hpp"
#include "model/colouring.hpp"

namespace vasco::io {
namespace {

Json steps_to_json(const Net& net, const Steps& steps) {
  Json list = Json::list();
  for (const Step& step : steps) {
    Json body = step.is_loop() ? steps_to_json(net, step.body)
                               : Json(net.transitions[step.transition].id + colours::step_suffix(net, step));
    if (step.is_loop() || step.repeat != 1) {
      if (!step.is_loop()) body = Json::list({body});
      body = std::move(Json::object({{"repeat", step.repeat.str()}}).set("steps", std::move(body)));
    }
    list.push(std::move(body));
  }
  return list;
}

Index find_id(const NameTable& ids, const std::string& id) {
  const Index number = ids.find(id);
  if (number == kNone) throw InputError("the net has no " + cite(id));
  return number;
}

}  // namespace

Json witness_to_json(const Net& net, const Witness& witness) {
  Json source = Json::object();
  for (const auto& [place, tokens] : sparse(witness.source)) {
    if (net.places[place].role == Place::Role::counter) source.set(net.places[place].id, tokens.str());
  }
  Json result = Json::object();
  result.set("source", std::move(source)).set("steps", steps_to_json(net, witness.steps));
  return result;
}

WitnessReader::WitnessReader(const Net& net) : net_(net) {
  for (const Place& place : net.places) places_.intern(place.id);
  for (const Transition& transition : net.transitions) transitions_.intern(transition.id);
}

Witness WitnessReader::read(const Json& json) const {
  Budget unmetered;
  std::optional<Vocabulary> bindings;
  if (colours::is_folded(net_)) bindings.emplace(net_, unmetered);
  Witness witness{{}, read_steps(json["steps"], bindings ? &*bindings : nullptr)};
  for (const Place& place : net_.places)
    witness.source.push_back(place.role == Place::Role::counter ? 0 : place.initial);
  for (const auto& [id, tokens] : json["source"].fields()) witness.source[find_id(places_, id)] = tokens.integer();
  return witness;
}

Steps WitnessReader::read_steps(const Json& json, Vocabulary* bindings) const {
  Steps steps;
  for (const Json& item : json.items()) {
    if (item.is_string() && bindings != nullptr) {
      std::optional<Step> step = bindings->step(item.string());
      if (!step) throw InputError("the net has no " + cite(item.string()));
      steps.push_back(std::move(*step));
    } else if (item.is_string()) {
      steps.push_back(Step::fire(find_id(transitions_, item.string())));
    } else if (Steps body = read_steps(item["steps"], bindings); !body.empty()) {
      steps.push_back(Step::loop(item["repeat"].integer(), std::move(body)));
    }
  }
  return steps;
}

}  // namespace vasco::io
