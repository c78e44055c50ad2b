// The questions that ask for a way from every reachable marking: to the source, the final marking, a home space, or a
// hub. A hub is a marking from which every transition can come to fire, so a net is live exactly if it can always
// cover one. Each new word or hub covers a marking above none of the earlier needs. By Dickson's lemma that ends, for
// liveness on any net, and for the others on a bounded one.
#include <algorithm>

#include "check/properties/runs.hpp"
#include "check/properties/survey.hpp"
#include "questions/properties/methods.hpp"
#include "questions/properties/pilot.hpp"
#include "questions/properties/shrinker.hpp"
#include "questions/properties/tourist.hpp"

namespace vasco::properties {
namespace {

// Work without news for each arc, before walks give up on a marking as a hub.
constexpr std::uint64_t kHubPatiencePerArc = 400;
constexpr std::uint64_t kMostPatiences = 4;
// In a net of at most this size, a hub is cheap: it is made as small as walks allow, and each counterexample may be
// one.
constexpr std::size_t kSmallNet = 2000;
constexpr std::size_t kMostWishes = 200;
// The ranks follow the newest hub, but only so often, since each change forgets the moves.
constexpr std::size_t kMostAims = 3;
// An arrival at the source serves one marking. Past so many, cycles will do better.
constexpr std::size_t kMostArrivalsAtSource = 40;
constexpr std::size_t kLongWalk = 20'000;

Tourist tourist_at(Worker& worker, const Shrunk& net, const Marking& marking) {
  const auto wishes = [&worker, &net](const std::vector<bool>& seen) {
    std::vector<Index> groups = idle_groups(worker.subject, net.core.spread(seen));
    const std::size_t stride = net.depth == Depth::none ? 1 : groups.size() / kMostWishes + 1;
    std::vector<Wish> missing;
    for (std::size_t i = 0; i < groups.size(); i += stride) {
      missing.push_back({groups[i], net.heirs_of(worker.subject.transitions[groups[i]], worker.budget)});
    }
    return missing;
  };
  worker.budget.tick(10 * net.core.system->size());
  return {worker, checker::started_at(*net.core.system, marking), wishes};
}

// Returns whether the pilot has a proof. If it has none, the question may have been refuted.
bool steer(Worker& worker, Index question, const Shrunk& net, Pilot& pilot) {
  const bool gives_way = worker.study.questions[question].property == Property::reversible && !worker.study.is_alone;
  while (const std::optional<Witness> run = pilot.find_stuck()) {
    if (gives_way && pilot.arrivals() > kMostArrivalsAtSource) return false;
    const Marking marking = checker::end_of(*net.core.system, *run);
    if (pilot.learn_nearby(marking) || pilot.learn(marking)) continue;
    const Witness lifted = net.lift(*run, worker.budget);
    if (checker::enables_none(*net.core.system, worker.budget).holds(marking)) worker.report_deadlock(lifted);
    if (worker.study.is_open(question)) report_if_stranded(worker, question, lifted);
    return false;
  }
  return pilot.is_proved();
}

// A proof that the core's marking can always be reached, or null.
Json steer_to(Worker& worker, Index question, const Shrunk& net, const Marking& home, std::string& reason) {
  Pilot pilot(worker, net.core.system);
  pilot.aim_at(sparse(home));
  pilot.add_target(checker::only(home));
  if (!steer(worker, question, net, pilot)) return {};
  Json proof = net.proof("progress");
  pilot.write(proof);
  reason = pilot.described();
  return proof;
}

class HubSearch {
 public:
  HubSearch(Worker& worker, bool uses_ranks)
      : worker_(worker),
        uses_ranks_(uses_ranks),
        net_(shrink(worker.subject, std::nullopt, uses_ranks ? Depth::fusions : Depth::none, worker.budget)),
        system_(*net_.core.system),
        pilot_(worker, net_.core.system) {}

  void run() {
    if (!add_hub_by_walks(system_.initial) && !add_hub(long_walk())) return;
    while (const std::optional<Witness> run = pilot_.find_stuck()) {
      const Marking marking = checker::end_of(system_, *run);
      if (pilot_.learn_nearby(marking)) continue;
      Tourist tourist = tourist_at(worker_, net_, marking);
      const bool is_hub = tourist.walk(patience(), kMostPatiences * patience());
      if (is_hub && uses_ranks_ && pilot_.learn(marking)) continue;
      if (!finish_hub(tourist, *run)) return;
    }
    if (!pilot_.is_proved()) return;
    Json proof = net_.proof("progress");
    pilot_.write(proof.set("hubs", std::move(hubs_)));
    worker_.prove(Property::live, proof, "every reachable marking leads to one from which all transitions can fire");
  }

 private:
  [[nodiscard]] std::uint64_t patience() const { return kHubPatiencePerArc * std::min(system_.size(), 20 * kSmallNet); }

  // What dies at all has mostly died by then.
  Witness long_walk() {
    const auto wanderer = Wanderer::on(net_.core.system, worker_.seed(), worker_.budget);
    if (!wanderer) return {system_.initial, {}};
    wanderer->restart();
    wanderer->stroll(system_.size() > kSmallNet ? kLongWalk : system_.actions.size());
    return wanderer->run();
  }

  bool add_hub_by_walks(const Marking& marking) {
    Tourist tourist = tourist_at(worker_, net_, marking);
    if (!tourist.walk(patience(), kMostPatiences * patience())) return false;
    keep_hub(tourist);
    return true;
  }

  bool add_hub(const Witness& run) {
    Tourist tourist = tourist_at(worker_, net_, checker::end_of(system_, run));
    return finish_hub(tourist, run);
  }

  // False if the run ends in no hub.
  bool finish_hub(Tourist& tourist, const Witness& run) {
    const Tourist::Result result = tourist.finish();
    if (result.is_complete) keep_hub(tourist);
    if (result.group == kNone) return result.is_complete;
    const Witness lifted = net_.lift(run, worker_.budget);
    if (checker::enables_none(system_, worker_.budget).holds(checker::end_of(system_, run))) {
      worker_.report_deadlock(lifted);
    } else if (net_.depth == Depth::none && system_.size() > kSmallNet) {
      worker_.refute(Property::live, worker_.death(lifted, {result.group}, as_proof("refutation", result.refuted)));
    } else {
      report_death(worker_, lifted, result.group);
    }
    return false;
  }

  // Replaces the hub if walks show that its part within the limits is one too.
  bool try_smaller(Terms& hub, Json& tours, const std::function<Integer(Index place)>& limit) {
    Marking smaller(system_.places());
    for (const auto& [place, tokens] : hub) smaller[place] = std::min(tokens, limit(place));
    if (sparse(smaller) == hub) return true;
    Tourist tourist = tourist_at(worker_, net_, smaller);
    if (!tourist.walk(patience() / 4, patience())) return false;
    hub = tourist.need();
    tours = tourist.tours();
    return true;
  }

  void keep_hub(const Tourist& tourist) {
    Terms hub = tourist.need();
    Json tours = tourist.tours();
    if (system_.size() <= kSmallNet) {
      for (Integer most = 1; !try_smaller(hub, tours, [&](Index /*place*/) { return most; });) most *= most + 1;
      for (const Term& term : Terms(hub)) {
        try_smaller(hub, tours, [&](Index place) { return place == term.index ? Integer() : entry(hub, place); });
      }
    }
    if (uses_ranks_ && hubs_.items().size() < kMostAims) pilot_.aim_at(hub);
    pilot_.add_target(checker::above(hub));
    hubs_.push(Json::object({{"marking", Json::of(hub)}}).set("tours", std::move(tours)));
  }

  Worker& worker_;
  bool uses_ranks_;
  Shrunk net_;
  const System& system_;
  Pilot pilot_;
  Json hubs_ = Json::list();
};

}  // namespace

void progress_to_hubs(Worker& worker) { HubSearch(worker, true).run(); }

void collect_needs(Worker& worker) { HubSearch(worker, false).run(); }

void progress_to_source(Worker& worker) {
  if (!worker.system.open.empty()) return;
  for (const Index question : worker.study.open(Property::reversible)) {
    const Shrunk net = shrink(worker.subject, std::nullopt, Depth::fusions, worker.budget);
    std::string reason;
    const Json proof = steer_to(worker, question, net, net.core.system->initial, reason);
    if (!proof.is_null()) worker.prove(Property::reversible, proof, reason);
  }
}

void progress_to_end(Worker& worker) {
  for (const Index question : worker.study.open(Property::sound)) {
    const Shrunk net = shrink(worker.subject, worker.study.final_marking, Depth::fusions, worker.budget);
    const Marking end = net.core.final_marking.value_or(Marking());
    solver::Outcome leftovers;
    if (!keeps_leftovers(worker.subject, net.core)) {
      leftovers = worker.decide(net.core.system, checker::larger_than(end, counted_in(worker.subject, net.core)));
      if (leftovers.witness)
        worker.refute(Property::sound, worker.bad_ending(net.lift(*leftovers.witness, worker.budget)));
      if (!leftovers.refutation) return;
    }
    std::string reason;
    Json proof = steer_to(worker, question, net, end, reason);
    if (proof.is_null()) return;
    if (leftovers.refutation) proof.set("leftovers", proof_in(leftovers));
    Tourist tourist = tourist_at(worker, net, net.core.system->initial);
    if (!tourist.finish().is_complete) return tour_transitions(worker);
    worker.prove(Property::sound, proof.set("tours", tourist.tours()), reason);
  }
}

void progress_to_goals(Worker& worker) {
  const Shrunk net = shrink(worker.subject, std::nullopt, Depth::none, worker.budget);
  const Index question = worker.own_question;
  const Formula& goal = worker.study.questions[question].goal;
  const solver::Outcome first = worker.decide(net.core.system, goal);
  Pilot pilot(worker, net.core.system);
  if (first.witness) pilot.aim_at(sparse(checker::end_of(worker.system, *first.witness)));
  pilot.add_target(goal);
  if (!steer(worker, question, net, pilot)) return;
  Json proof = net.proof("progress");
  pilot.write(proof);
  worker.settle(question, true, proof, {.reason = pilot.described()});
}

}  // namespace vasco::properties
