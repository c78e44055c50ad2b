#include "check/properties/runs.hpp"

#include "check/rules.hpp"

namespace vasco::checker {
namespace {

// `peeks` has pairs of a number of steps and an action that is enabled after so many.
void check_tour(const System& system, const Json& tour, std::vector<bool>& fires, Budget& budget) {
  const Witness run = read_run(system, tour, budget);
  require(system.is_source(run.source), "it starts in no source");
  const Json& peeks = tour["peeks"];
  Marking marking = run.source;
  std::size_t next = 0;
  for (std::size_t done = 0; done <= run.steps.size(); ++done) {
    for (; next < peeks.items().size() && peeks.at(next).index(run.steps.size() + 1) == done; next += 2) {
      const Index t = peeks.at(next + 1).index(system.actions.size());
      budget.tick(10 + system.actions[t].pre.size());
      require(covers(marking, system.actions[t].pre), "an action is not enabled where it is said to be");
      fires[t] = true;
    }
    if (done == run.steps.size()) break;
    const Action action = summary(system.actions, {run.steps[done]});
    budget.tick(30 + 4 * action.pre.size());
    require(covers(marking, action.pre), "a step cannot fire");
    add_to(marking, action.effect);
  }
  require(next == peeks.items().size(), "the peeks are out of order");
  mark_fired(run.steps, fires);
}

}  // namespace

Json steps_json(const Steps& steps) {
  Json json = Json::list();
  for (const Step& step : steps) {
    if (step.repeat.is_zero()) continue;
    if (!step.is_loop() && step.repeat == 1) {
      json.push(step.transition);
    } else {
      json.push(
          Json::list({step.repeat, step.is_loop() ? steps_json(step.body) : Json::of(std::vector{step.transition})}));
    }
  }
  return json;
}

Steps read_steps(const System& system, const Json& json, Budget& budget) {
  Steps steps;
  for (const Json& item : json.items()) {
    budget.tick(20);
    if (!item.is_array()) {
      steps.push_back(Step::fire(item.index(system.actions.size())));
      continue;
    }
    Steps body = read_steps(system, item.at(1), budget);
    require(item.at(0).integer() >= 1 && !body.empty(), "a repeat fires nothing");
    steps.push_back(Step::loop(item.at(0).integer(), std::move(body)));
  }
  return steps;
}

Json run_json(const System& system, const Witness& run) {
  Terms extra;
  for (const Index p : system.open) extra.push_back({p, run.source[p] - system.initial[p]});
  return Json::object({{"source", Json::of(normalised(std::move(extra)))}}).set("steps", steps_json(run.steps));
}

Witness read_run(const System& system, const Json& json, Budget& budget) {
  budget.tick(3 * system.places());
  Witness run{system.initial, read_steps(system, json["steps"], budget)};
  add_to(run.source, json["source"].terms(system.places()));
  return run;
}

Marking end_of(const System& system, const Witness& run) {
  std::optional<Marking> last = replay(system, run);
  if (!last) throw InputError("it is no run from a source");
  return std::move(*last);
}

void mark_fired(const Steps& steps, std::vector<bool>& fires) {
  for (const Step& step : steps) {
    if (step.repeat.is_zero()) continue;
    if (!step.is_loop()) fires[step.transition] = true;
    mark_fired(step.body, fires);
  }
}

std::vector<bool> check_tours(const System& system, const Json& tours, Budget& budget) {
  std::vector<bool> fires(system.actions.size());
  for (std::size_t i = 0; i < tours.items().size(); ++i) {
    at_step("tour", i, [&] { check_tour(system, tours.at(i), fires, budget); });
  }
  return fires;
}

}  // namespace vasco::checker
