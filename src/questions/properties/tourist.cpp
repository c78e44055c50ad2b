#include "questions/properties/tourist.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "check/properties/runs.hpp"
#include "questions/properties/methods.hpp"

namespace vasco::properties {
namespace {

// Steps without news, before the shortest walk ends.
constexpr std::size_t kLeastPatience = 40;
// Work without news for each arc, before the portfolio is asked.
constexpr std::uint64_t kPatiencePerArc = 300;
constexpr std::size_t kMostGoals = 2000;
// The portfolio's weight grows with its goals, up to about so many.
constexpr std::size_t kWeighedGoals = 16;

struct Mailbox {
  std::mutex mutex;
  std::vector<std::pair<Index, solver::Outcome>> outcomes;
  std::atomic<bool> has_mail = false;

  void put(Index goal, solver::Outcome outcome) {
    const std::scoped_lock lock(mutex);
    outcomes.emplace_back(goal, std::move(outcome));
    has_mail = true;
  }
  auto take() {
    const std::scoped_lock lock(mutex);
    has_mail = false;
    return std::exchange(outcomes, {});
  }
};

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

// Takes the goals back however the asker leaves.
struct Withdrawal {
  solver::Inquiry inquiry;
  ~Withdrawal() { inquiry.withdraw_all(); }
};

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

bool Tourist::walk(std::uint64_t patience) {
  Budget& budget = worker_.budget;
  std::uint64_t last_news = budget.work();
  std::uint64_t last_look = 0;
  bool has_news = false;
  while (wanderer_ && budget.work() - last_news < patience) {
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

// Nothing once all these wishes are met.
std::optional<Tourist::Result> Tourist::ask(std::vector<Wish> wishes) {
  Random random(worker_.seed());
  for (std::size_t i = 1; i < wishes.size(); ++i) std::swap(wishes[i], wishes[random.below(i + 1)]);
  wishes.resize(std::min(wishes.size(), kMostGoals));
  std::vector<Formula> goals;
  for (const Wish& wish : wishes) {
    goals.push_back(wish.goal ? *wish.goal : checker::enables_any(*system_, wish.actions));
    worker_.budget.tick(50 * goals.back().size());
  }
  solver::Solver& solver = worker_.study.solver;
  const auto mailbox = std::make_shared<Mailbox>();
  const auto post = [mailbox](Index goal, solver::Outcome outcome) { mailbox->put(goal, std::move(outcome)); };
  const double share = worker_.share() / static_cast<double>(std::min(wishes.size(), kWeighedGoals));
  const Withdrawal asked{solver.ask(system_, std::move(goals), post, {.share = share})};
  std::vector<Index> open(wishes.size());
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty()) {
    if (!wanderer_ || worker_.study.is_alone)
      solver.wait([mailbox] { return mailbox->has_mail.load(); }, worker_.budget);
    for (auto& [goal, outcome] : mailbox->take()) {
      if (outcome.refutation) return Result{.group = wishes[goal].group, .refuted = std::move(outcome)};
      if (!outcome.witness) return Result{};
      follow(std::move(*outcome.witness));
    }
    for (const std::uint64_t start = worker_.budget.work();
         wanderer_ && worker_.budget.work() - start < system_->size();)
      walk_once();
    std::erase_if(open, [&](Index goal) {
      worker_.budget.tick(1 + wishes[goal].actions.size());
      const bool is_met = std::ranges::any_of(wishes[goal].actions, [&](Index t) { return seen_[t]; });
      if (is_met) asked.inquiry.withdraw(goal);
      return is_met;
    });
  }
  return std::nullopt;
}

Tourist::Result Tourist::finish() {
  if (std::vector<Wish> hopeless = wishes_(possible_actions(*system_, worker_.budget)); !hopeless.empty()) {
    return ask({std::move(hopeless.front())}).value_or(Result());
  }
  while (!walk(kPatiencePerArc * std::min<std::size_t>(system_->size(), 100'000))) {
    if (std::optional<Result> result = ask(wishes_(seen_))) return std::move(*result);
  }
  return {.is_complete = true};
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
