// The complete method for `reversible`: a net is so exactly if every firing can be undone.
// What undoes it at one marking does so at all larger ones, so by Dickson's lemma finitely many cycles cover all.
// A search finds a firing that no cycle covers yet, and then a way back. Where it cannot, the portfolio decides.
// The way back is first sought at a small part of the marking, since it then covers much more.
#include <algorithm>

#include "check/properties/progress.hpp"
#include "check/properties/runs.hpp"
#include "questions/properties/methods.hpp"
#include "questions/properties/words.hpp"

namespace vasco::properties {
namespace {

// The markings that are searched for a way back, before the portfolio is asked.
constexpr std::size_t kMostStatesBack = 3000;
// The small markings that are looked at for a firing without a cycle, before the portfolio is asked.
constexpr std::size_t kMostSmallMarkings = 5000;
// Once an action has so many cycles, they cover too little, and the portfolio is asked at the small parts too.
constexpr std::size_t kManyCycles = 4;

// Tries the marking with ever more tokens to spare beyond what the action needs.
std::optional<Steps> way_back_from_part(Worker& worker, const Action& action, const Marking& marking,
                                        bool by_portfolio) {
  Marking tried;
  for (const int spare : {0, 1, 3, 10, 1000}) {
    Marking before = marking;
    for (Index p = 0; p < before.size(); ++p) before[p] = std::min(before[p], entry(action.pre, p) + spare);
    if (std::exchange(tried, before) == before) continue;
    Marking after = before;
    add_to(after, action.effect);
    worker.budget.tick(10 * worker.study.size);
    const std::shared_ptr<const System> there = checker::started_at(worker.system, after);
    checker::MarkingGraph graph(there, worker.budget);
    const Index nearest = search_towards(graph, sparse(before), kMostStatesBack).front();
    if (graph.tokens_at(nearest) == sparse(before)) return compressed(graph.path_to(nearest));
    if (!by_portfolio || before == marking) continue;
    if (const auto run = worker.decide(there, checker::only(before)).witness) return run->steps;
  }
  return std::nullopt;
}

// Undoes the action after the run. If nothing can, it refutes the property.
std::optional<Steps> way_back(Worker& worker, const Witness& run, Index action, bool has_many_cycles) {
  const System& system = worker.system;
  const Marking before = checker::end_of(system, run);
  if (auto way = way_back_from_part(worker, system.actions[action], before, has_many_cycles)) return way;
  Fault fault = worker.fault_after(Fault::Kind::no_return, followed_by(run, {Step::fire(action)}));
  const solver::Outcome back = worker.decide(checker::started_at(system, fault.marking), checker::only(before));
  if (back.refutation) {
    Json proof = Json::object({{"rule", "no-return"}, {"run", checker::run_json(system, run)}});
    proof.set("then", Json::of(std::vector{action})).set("proof", as_proof("refutation", back));
    worker.refute(Property::reversible, {std::move(fault), std::move(proof)});
  }
  return back.witness ? std::optional(back.witness->steps) : std::nullopt;
}

// Reachable markings with few tokens. Their cycles need the least.
class SmallMarkings {
 public:
  explicit SmallMarkings(Worker& worker)
      : graph_(worker.subject.system, worker.budget), states_(search_towards(graph_, {}, kMostSmallMarkings)) {}

  // A run to the next one in the goal, from `position` on.
  std::optional<Witness> find(const Formula& goal, std::size_t& position) {
    for (; position < states_.size(); ++position) {
      if (graph_.satisfies(states_[position], goal))
        return Witness{graph_.system().initial, compressed(graph_.path_to(states_[position]))};
    }
    return std::nullopt;
  }

 private:
  checker::MarkingGraph graph_;
  std::vector<Index> states_;
};

// Adds cycles that start with the action until they cover all its firings. Null if one cannot be undone.
Json cover_by_cycles(Worker& worker, SmallMarkings& small, Index action) {
  const System& system = worker.system;
  const auto need_of = [&](const Steps& rest) {
    worker.budget.tick(100 * rest.size());
    return system.actions[action].before(summary(system.actions, rest).pre);
  };
  std::vector<Steps> cycles;
  solver::Outcome uncovered;
  std::size_t position = 0;
  for (Formula goal = checker::without_way_back(system, action, {}); !goal.is_false();
       goal = checker::without_way_back(system, action, cycles)) {
    uncovered.witness = small.find(goal, position);
    if (!uncovered.witness) uncovered = worker.decide(worker.subject.system, goal);
    if (uncovered.refutation) break;
    const std::optional<Steps> way =
        uncovered.witness ? way_back(worker, *uncovered.witness, action, cycles.size() >= kManyCycles) : std::nullopt;
    if (!way) return {};
    Steps cycle = with_least_need(system, system.actions[action], *way, worker.budget);
    const Terms need = need_of(cycle);
    std::erase_if(cycles, [&](const Steps& other) { return maximum(need, need_of(other)) == need_of(other); });
    cycles.push_back(std::move(cycle));
  }
  Json words = Json::list();
  for (const Steps& cycle : cycles) words.push(checker::steps_json(cycle));
  Json proof = Json::object({{"cycles", words}});
  if (uncovered.refutation) proof.set("refutation", proof_in(uncovered));
  return proof;
}

}  // namespace

void seek_cycles(Worker& worker) {
  SmallMarkings small(worker);
  Json actions = Json::list();
  for (Index t = 0; t < worker.system.actions.size(); ++t) {
    Json cycles = cover_by_cycles(worker, small, t);
    if (cycles.is_null()) return;
    actions.push(std::move(cycles));
  }
  worker.prove(Property::reversible, Json::object({{"rule", "cycles"}}).set("actions", std::move(actions)),
               "every firing can be undone");
}

}  // namespace vasco::properties
