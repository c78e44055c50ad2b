#include "questions/properties/tourist.hpp"

#include <algorithm>

#include "check/properties/runs.hpp"
#include "questions/properties/methods.hpp"

namespace vasco::properties {
namespace {

// Steps without news, before the shortest walk ends.
constexpr std::size_t kLeastPatience = 40;
// Work without news for each arc, before the portfolio is asked.
constexpr std::uint64_t kPatiencePerArc = 300;
constexpr std::size_t kLargeSize = 30'000;
// And the work after which it is asked even though the walks still find news, beside that much for each arc.
constexpr std::uint64_t kMostPatience = 10'000'000;
// Work for each arc between two looks at what is still missing.
constexpr std::uint64_t kWalkPerLook = 30;

// An action can fire only if each place that it is short of at first is raised by another that can.
std::vector<bool> possible_actions(const System& system, Budget& budget) {
  Adjacency waiting(system.places());
  std::vector<Index> lacks(system.actions.size());
  std::vector<Index> ready;
  for (Index t = 0; t < lacks.size(); ++t) {
    budget.tick(10 + 10 * system.actions[t].pre.size());
    for (const auto& [place, tokens] : system.actions[t].pre) {
      if (system.initial[place] >= tokens || std::ranges::binary_search(system.open, place)) continue;
      waiting[place].push_back(t);
      ++lacks[t];
    }
    if (lacks[t] == 0) ready.push_back(t);
  }
  std::vector<bool> is_possible(lacks.size());
  for (std::size_t i = 0; i < ready.size(); ++i) {
    is_possible[ready[i]] = true;
    for (const auto& [place, change] : system.actions[ready[i]].effect) {
      budget.tick(5);
      for (const Index t : change > 0 ? std::exchange(waiting[place], {}) : std::vector<Index>()) {
        if (--lacks[t] == 0) ready.push_back(t);
      }
    }
  }
  return is_possible;
}

}  // namespace

Tourist::Tourist(Worker& worker, std::shared_ptr<const System> system, Wishes wishes)
    : worker_(worker),
      system_(std::move(system)),
      wishes_(std::move(wishes)),
      wanderer_(Wanderer::on(system_, worker.seed() + worker.budget.work(), worker.budget)),
      seen_(system_->actions.size()) {}

void Tourist::keep(Tour tour) {
  tour.word.resize(tour.peeks.empty() ? 0 : tour.peeks.back().first);
  for (const auto& [position, action] : tour.peeks) leads_.push_back({count(tours_), position, action});
  tours_.push_back(std::move(tour));
}

// The wanderer stands at the end of the tour. Returns whether anything new was seen.
bool Tourist::walk_on(Tour tour, std::size_t patience) {
  for (std::size_t idle = 0; idle < patience; ++idle) {
    Index next = kNone;
    for (const Index t : wanderer_->woken()) {
      if (!wanderer_->is_enabled(t)) continue;
      if (!wanderer_->has_fired(t)) next = t;
      if (seen_[t]) continue;
      seen_[t] = true;
      tour.peeks.emplace_back(count(wanderer_->word()), t);
      idle = 0;
    }
    if (next == kNone) next = wanderer_->choose();
    if (next == kNone) break;
    wanderer_->fire(next);
  }
  if (tour.peeks.empty()) return false;
  tour.word = wanderer_->word();
  keep(std::move(tour));
  return true;
}

bool Tourist::walk_once() {
  const std::size_t patience = kLeastPatience * luby(walks_++);
  while (next_lead_ < leads_.size() && wanderer_->has_fired(leads_[next_lead_].action)) ++next_lead_;
  if (leads_.empty() || wanderer_->random.one_in(next_lead_ < leads_.size() ? 4 : 2)) {
    wanderer_->restart();
    return walk_on({.opening = {wanderer_->start(), {}}}, patience);
  }
  // Once all leads are used, the later ones are the rarer.
  const std::size_t recent = wanderer_->random.below(wanderer_->random.below(leads_.size()) + 1);
  const Lead lead = leads_[next_lead_ < leads_.size() ? next_lead_++ : leads_.size() - 1 - recent];
  const Tour& earlier = tours_[lead.tour];
  worker_.budget.tick(20 * earlier.opening.steps.size());
  if (!wanderer_->restart_at(checker::end_of(*system_, earlier.opening))) return false;
  for (Index i = 0; i < lead.position; ++i) wanderer_->fire(earlier.word[i]);
  wanderer_->fire(lead.action);
  return walk_on({.opening = earlier.opening}, patience);
}

bool Tourist::walk(std::uint64_t patience, std::uint64_t most_work) {
  Budget& budget = worker_.budget;
  const std::uint64_t start = budget.work();
  std::uint64_t last_news = start;
  std::uint64_t last_look = 0;
  bool has_news = false;
  while (wanderer_ && budget.work() - last_news < patience && budget.work() - start < most_work) {
    if (walk_once()) {
      last_news = budget.work();
      has_news = true;
    }
    if (!has_news || budget.work() - last_look < 20 * system_->size()) continue;
    if (wishes_(seen_).empty()) return true;
    last_look = budget.work();
    has_news = false;
  }
  return wishes_(seen_).empty();
}

void Tourist::follow(Witness run) {
  worker_.budget.tick(system_->size() + 20 * run.steps.size());
  const Marking last = checker::end_of(*system_, run);
  Tour tour{.opening = std::move(run)};
  for (Index t = 0; t < seen_.size(); ++t) {
    if (seen_[t] || !covers(last, system_->actions[t].pre)) continue;
    seen_[t] = true;
    tour.peeks.emplace_back(0, t);
  }
  const std::vector<bool> before = seen_;
  checker::mark_fired(tour.opening.steps, seen_);
  if (!tour.peeks.empty() || seen_ != before) keep(std::move(tour));
}

// The first new action of any run needs only places that the seen ones have marked. Such wishes come first, and the
// result is their number.
std::size_t Tourist::put_nearest_first(std::vector<Wish>& wishes) const {
  worker_.budget.tick(3 * system_->size());
  std::vector<bool> is_marked(system_->places());
  for (const Term& term : sparse(system_->initial)) is_marked[term.index] = true;
  for (const Index p : system_->open) is_marked[p] = true;
  for (Index t = 0; t < seen_.size(); ++t) {
    if (!seen_[t]) continue;
    for (const Term& arc : system_->actions[t].effect) is_marked[arc.index] = true;
  }
  const auto is_near = [&](Index t) {
    return std::ranges::all_of(system_->actions[t].pre, [&](const Term& arc) { return is_marked[arc.index]; });
  };
  Random random(worker_.seed());
  for (std::size_t i = 1; i < wishes.size(); ++i) std::swap(wishes[i], wishes[random.below(i + 1)]);
  const auto far = std::partition(wishes.begin(), wishes.end(),
                                  [&](const Wish& wish) { return std::ranges::any_of(wish.actions, is_near); });
  return static_cast<std::size_t>(far - wishes.begin());
}

// The far wishes are asked once, with a small share, since one of them may be easy to refute.
void Tourist::ask_more(Requests& requests) {
  std::vector<Wish> wishes = wishes_(seen_);
  std::erase_if(wishes, [&](const Wish& wish) { return requests.is_urgent(wish.group); });
  const std::size_t near = put_nearest_first(wishes);
  const auto middle = wishes.begin() + static_cast<std::ptrdiff_t>(near);
  if (near == 0 && requests.urgent() == 0) return requests.ask(std::move(wishes), true);
  if (2 * near < requests.urgent()) return;
  if (requests.is_unused()) requests.ask({middle, wishes.end()}, false);
  requests.ask({wishes.begin(), middle}, true);
}

Tourist::Result Tourist::finish() {
  Budget& budget = worker_.budget;
  const std::size_t size = system_->size();
  Requests requests(worker_, system_);
  if (std::vector<Wish> hopeless = wishes_(possible_actions(*system_, budget)); !hopeless.empty()) {
    requests.ask({std::move(hopeless.front())}, true);
  } else if (walk(kPatiencePerArc * std::min(size, kLargeSize), kMostPatience + kPatiencePerArc * size)) {
    return {.is_complete = true};
  }
  for (std::size_t known_tours = kNone;;) {
    if (std::exchange(known_tours, tours_.size()) != tours_.size()) {
      requests.withdraw_met(seen_);
      if (requests.urgent() == 0 && wishes_(seen_).empty()) return {.is_complete = true};
      ask_more(requests);
    }
    for (auto& [group, outcome] : requests.take(!wanderer_ || worker_.study.is_alone)) {
      if (outcome.refutation) return {.group = group, .refuted = std::move(outcome)};
      if (!outcome.witness) return {};
      follow(std::move(*outcome.witness));
    }
    for (const std::uint64_t start = budget.work(); wanderer_ && budget.work() - start < kWalkPerLook * size;)
      walk_once();
  }
}

Json Tourist::tours() const {
  Json list = Json::list();
  for (const Tour& tour : tours_) {
    worker_.budget.tick(20 * (tour.opening.steps.size() + tour.word.size() + tour.peeks.size()));
    Json json = checker::run_json(*system_, tour.opening);
    Json& steps = json.fields().back().second;
    const std::size_t offset = steps.items().size();
    for (const Index t : tour.word) steps.push(t);
    Json peeks = Json::list();
    for (const auto& [position, action] : tour.peeks) {
      if (position == tour.word.size() || tour.word[position] != action) peeks.push(offset + position).push(action);
    }
    json.set("peeks", std::move(peeks));
    list.push(std::move(json));
  }
  return list;
}

Terms Tourist::need() const {
  Marking most(system_->places());
  for (const Tour& tour : tours_) {
    Marking gained(system_->places());
    const auto demand = [&](const Action& action) {
      worker_.budget.tick(10 + 5 * action.pre.size());
      for (const auto& [place, tokens] : action.pre) most[place] = std::max(most[place], tokens - gained[place]);
    };
    const Action opening = summary(system_->actions, tour.opening.steps);
    demand(opening);
    add_to(gained, opening.effect);
    Index done = 0;
    for (const auto& [position, action] : tour.peeks) {
      for (; done < position; ++done) {
        demand(system_->actions[tour.word[done]]);
        add_to(gained, system_->actions[tour.word[done]].effect);
      }
      demand(system_->actions[action]);
    }
  }
  return sparse(most);
}

void tour_transitions(Worker& worker) {
  const auto wishes = [&](const std::vector<bool>& seen) {
    std::vector<Wish> missing;
    for (const Index group : idle_groups(worker.subject, seen))
      missing.push_back({group, worker.subject.transitions[group]});
    return missing;
  };
  Tourist tourist(worker, worker.subject.system, wishes);
  const Tourist::Result result = tourist.finish();
  if (result.group != kNone) {
    worker.report_never_firing(worker.death(std::nullopt, {result.group}, as_proof("refutation", result.refuted)));
  } else if (result.is_complete && worker.study.wants({Property::quasi_live})) {
    worker.prove(Property::quasi_live, Json::object({{"rule", "tours"}}).set("tours", tourist.tours()),
                 "by runs that enable each transition");
  }
}

void tour_places(Worker& worker) {
  const std::vector<Terms> changes = worker.system.changes();
  const auto wishes = [&](const std::vector<bool>& seen) {
    worker.budget.tick(10 * worker.system.size());
    const std::vector<bool> changed = worker.subject.changed_by(seen);
    std::vector<Wish> missing;
    for (Index group = 0; group < changed.size(); ++group) {
      if (changed[group]) continue;
      Terms change;
      for (const Index p : worker.subject.places[group])
        change.insert(change.end(), changes[p].begin(), changes[p].end());
      Wish& wish = missing.emplace_back(Wish{.group = group});
      for (const Term& term : normalised(std::move(change))) wish.actions.push_back(term.index);
      wish.goal = checker::changed(worker.subject, group);
    }
    return missing;
  };
  Tourist tourist(worker, worker.subject.system, wishes);
  const Tourist::Result result = tourist.finish();
  for (const Index question : worker.study.open(Property::stable_place)) {
    if (result.group != kNone) {
      Json proof = Json::object({{"rule", "constant"}, {"place", result.group}});
      proof.set("proof", as_proof("refutation", result.refuted));
      worker.settle(question, true, proof,
                    {.reason = "nothing that changes it can fire", .stable = worker.subject.places[result.group]});
    } else if (result.is_complete) {
      worker.settle(question, false, Json::object({{"rule", "tours"}}).set("tours", tourist.tours()),
                    {.reason = "every place changes in some run"});
    }
  }
}

}  // namespace vasco::properties
