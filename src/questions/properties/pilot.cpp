#include "questions/properties/pilot.hpp"

#include <algorithm>

#include "check/properties/graph.hpp"
#include "check/properties/runs.hpp"
#include "questions/properties/words.hpp"

namespace vasco::properties {
namespace {

// So many walks must find nothing before the portfolio is asked.
constexpr std::size_t kCleanSamples = 60;
constexpr std::size_t kShortestSample = 8;
constexpr std::size_t kMostPasses = 1000;
constexpr std::size_t kMostNearbyStates = 3000;

// Once all that an action gives has a weight, what it takes is made just heavier (as in Knuth 1977).
Marking distances_from(const System& system, const Terms& home, Budget& budget) {
  Marking weights(system.places());
  std::vector<bool> is_weighed(system.places());
  std::vector<Index> unweighed_outputs(system.actions.size());
  std::vector<Index> ready;
  for (Index t = 0; t < system.actions.size(); ++t) {
    unweighed_outputs[t] = static_cast<Index>(
        std::ranges::count_if(system.actions[t].effect, [](const Term& arc) { return arc.value > 0; }));
    if (unweighed_outputs[t] == 0) ready.push_back(t);
  }
  const std::vector<Terms> changes = system.changes();
  const auto weigh = [&](Index place, Integer weight) {
    budget.tick(20 + 5 * changes[place].size());
    is_weighed[place] = true;
    weights[place] = std::move(weight);
    for (const auto& [t, change] : changes[place]) {
      if (change > 0 && --unweighed_outputs[t] == 0) ready.push_back(t);
    }
  };
  for (const Term& term : home) weigh(term.index, 0);
  std::size_t next = 0;
  for (Index place = 0; place < system.places(); ++place) {
    while (next < ready.size()) {
      Terms taken = system.actions[ready[next++]].effect;
      const Integer gain = std::max(Integer(), dot(taken, weights));
      std::erase_if(taken, [&](const Term& arc) { return is_weighed[arc.index]; });
      Integer tokens;
      for (const Term& arc : taken) tokens -= arc.value;
      for (const Term& arc : taken) weigh(arc.index, gain / tokens + 1);
    }
    if (!is_weighed[place]) weigh(place, 1);
  }
  return weights;
}

// How often in a row the action can fire. It must lower some place.
Integer rounds_of(const Action& action, const Marking& marking) {
  if (!covers(marking, action.pre)) return 0;
  std::optional<Integer> rounds;
  for (const auto& [place, change] : action.effect) {
    if (change > 0) continue;
    const Integer most = (marking[place] - entry(action.pre, place)) / -change + 1;
    if (!rounds || most < *rounds) rounds = most;
  }
  return rounds.value_or(1);
}

}  // namespace

Pilot::Pilot(Worker& worker, std::shared_ptr<const System> system)
    : worker_(worker),
      system_(std::move(system)),
      wanderer_(Wanderer::on(system_, worker.seed(), worker.budget)),
      progress_{.weights = Marking(system_->places())} {}

void Pilot::aim_at(const Terms& home) {
  progress_.weights = distances_from(*system_, home, worker_.budget);
  progress_.moves.clear();
  moves_.clear();
  for (Index t = 0; t < system_->actions.size(); ++t) {
    worker_.budget.tick(20 + 10 * system_->actions[t].pre.size());
    if (dot(system_->actions[t].effect, progress_.weights) < 0)
      moves_.push_back({{Step::fire(t)}, system_->actions[t]});
  }
}

void Pilot::add_target(Formula target) {
  arrived_.push_back(target);
  targets_.push_back(std::move(target));
}

std::shared_ptr<const System> Pilot::system_at(const Marking& marking) const {
  worker_.budget.tick(10 * system_->size());
  return checker::started_at(*system_, marking);
}

// Takes moves until there is none. False if that takes too long.
bool Pilot::descend(Marking& marking, Steps& steps) {
  for (std::size_t pass = 0; pass < kMostPasses; ++pass) {
    bool has_moved = false;
    for (const Move& move : moves_) {
      worker_.budget.tick(4);
      const Integer rounds = rounds_of(move.action, marking);
      if (rounds.is_zero()) continue;
      worker_.budget.tick(50 + 20 * move.word.size());
      add_to(marking, move.action.effect, rounds);
      append(steps, move.word, rounds);
      has_moved = true;
    }
    if (!has_moved) return true;
  }
  return false;
}

std::optional<Witness> Pilot::sample_stuck() {
  for (std::size_t sample = 0; wanderer_ && sample < kCleanSamples + system_->actions.size() / 4; ++sample) {
    wanderer_->restart();
    wanderer_->stroll(wanderer_->random.below(kShortestSample * (1 + sample % kCleanSamples) * luby(sample)));
    Marking marking = wanderer_->marking();
    Steps descent;
    const auto has_arrived = [&](const Formula& formula) {
      worker_.budget.tick(10);
      return formula.holds(marking);
    };
    if (descend(marking, descent) && std::ranges::none_of(arrived_, has_arrived))
      return followed_by(wanderer_->run(), descent);
  }
  return std::nullopt;
}

std::optional<Witness> Pilot::find_stuck() {
  if (std::optional<Witness> run = sample_stuck()) return run;
  refuted_ = worker_.decide(system_, progress_.stuck(*system_, targets_, worker_.budget));
  return std::exchange(refuted_.witness, std::nullopt);
}

Formula Pilot::better_than(const Marking& marking) const {
  const Terms rank = sparse(progress_.weights);
  return Formula::any(targets_) || Formula::at_most(rank, dot(rank, marking) - 1);
}

void Pilot::add_word(const Marking& marking, Steps word) {
  const auto lowers = [&](const Action& action) { return dot(action.effect, progress_.weights) < 0; };
  const auto target_of = [&](const Action& action) {
    worker_.budget.tick(marking.size());
    Marking after = marking;
    add_to(after, action.effect);
    return static_cast<Index>(std::ranges::find_if(targets_, [&](const Formula& goal) { return goal.holds(after); }) -
                              targets_.begin());
  };
  const bool is_move = lowers(summary(system_->actions, word));
  const auto serves = [&](const Action& action) {
    return covers(marking, action.pre) && (is_move ? lowers(action) : target_of(action) < targets_.size());
  };
  word = with_least_need(*system_, {}, trimmed(*system_, std::move(word), serves, worker_.budget), worker_.budget);
  Action action = summary(system_->actions, word);
  if (is_move) {
    progress_.moves.push_back(word);
    moves_.push_back({std::move(word), std::move(action)});
  } else {
    const Index target = target_of(action);
    arrived_.push_back(checker::leading_into(action, targets_.at(target)));
    progress_.arrivals.push_back({target, std::move(word)});
  }
}

bool Pilot::learn_nearby(const Marking& marking) {
  const Formula goal = better_than(marking);
  checker::MarkingGraph graph(system_at(marking), worker_.budget);
  for (Index state = 0; state < graph.size(); ++state) {
    if (graph.satisfies(state, goal)) {
      add_word(marking, compressed(graph.path_to(state)));
      return true;
    }
    if (graph.size() > kMostNearbyStates) continue;
    graph.visit(state);
    for (const Index t : graph.enabled()) graph.fire(t);
  }
  return false;
}

bool Pilot::learn(const Marking& marking) {
  solver::Outcome outcome = worker_.decide(system_at(marking), better_than(marking));
  if (outcome.witness) add_word(marking, std::move(outcome.witness->steps));
  return outcome.witness.has_value();
}

void Pilot::write(Json& proof) const {
  Json moves = Json::list();
  for (const Steps& word : progress_.moves) moves.push(checker::steps_json(word));
  Json arrivals = Json::list();
  for (const auto& [target, word] : progress_.arrivals) arrivals.push(Json::list({target, checker::steps_json(word)}));
  proof.set("weights", Json::of(sparse(progress_.weights))).set("moves", std::move(moves));
  proof.set("arrivals", std::move(arrivals)).set("refutation", proof_in(refuted_));
}

std::string Pilot::described() const {
  return "every other reachable marking can come nearer to the goal, by one of " +
         std::to_string(moves_.size() + arrivals()) + " known ways";
}

}  // namespace vasco::properties
