// What a glance at the source and random walks can show: deadlocks, crowded places, and pumps.
// A walk compares itself with a marking that it keeps at steps 1, 2, 4, … (Brent 1980), so a pump costs nothing to see.
// A run that is shown to a person first loses its detours.
#include <algorithm>
#include <bit>
#include <unordered_map>

#include "questions/properties/methods.hpp"
#include "questions/properties/wanderer.hpp"

namespace vasco::properties {
namespace {

constexpr std::size_t kShortestWalk = 200;
constexpr std::size_t kStumbles = 30;

// Cuts out what lies between two visits of a marking. Markings are told apart by a hash, so the result is replayed.
Witness without_detours(const Worker& worker, const Wanderer& wanderer, std::size_t length) {
  const std::vector<Index> whole(wanderer.word().begin(),
                                 wanderer.word().begin() + static_cast<std::ptrdiff_t>(length));
  std::vector<Index> word;
  std::vector<std::uint64_t> hashes{0};
  std::unordered_map<std::uint64_t, std::size_t> lengths{{0, 0}};
  for (const Index t : whole) {
    worker.budget.tick(40);
    std::uint64_t hash = hashes.back();
    for (const auto& [place, change] : wanderer.net().effect[t])
      hash += Random(place).next() * static_cast<std::uint64_t>(change);
    word.push_back(t);
    hashes.push_back(hash);
    for (const std::size_t first = lengths.try_emplace(hash, word.size()).first->second; word.size() > first;) {
      if (hashes.back() != hash) lengths.erase(hashes.back());
      hashes.pop_back();
      word.pop_back();
    }
  }
  const Witness straight{wanderer.start(), compressed(word)};
  const Witness winding{wanderer.start(), compressed(whole)};
  return replay(worker.system, straight) == replay(worker.system, winding) ? straight : winding;
}

class Watch {
 public:
  Watch(Worker& worker, Wanderer& wanderer)
      : worker_(worker), wanderer_(wanderer), group_of_(worker.system.places(), kNone) {
    for (Index group = 0; group < worker.subject.places.size(); ++group) {
      for (const Index p : worker.subject.places[group]) group_of_[p] = group;
    }
  }

  void walk(std::size_t length) {
    using enum Property;
    wanderer_.restart();
    minds_crowds_ = worker_.study.wants({safe});
    minds_cycles_ = worker_.study.wants({terminating});
    minds_growth_ = minds_cycles_ || worker_.study.wants({bounded, sound});
    counts_.assign(worker_.subject.places.size(), 0);
    for (Index p = 0; p < group_of_.size(); ++p) {
      if (group_of_[p] != kNone) counts_[group_of_[p]] += wanderer_.tokens()[p];
    }
    for (std::size_t step = 0; step < length; ++step) {
      if (minds_growth_ && std::has_single_bit(step + 1)) keep_marking();
      const Index t = wanderer_.choose();
      if (t == kNone) return report_deadlock();
      wanderer_.fire(t);
      if ((minds_crowds_ && finds_crowd(t)) || (minds_growth_ && finds_pump(t))) return;
    }
  }

 private:
  [[nodiscard]] Witness run() const { return without_detours(worker_, wanderer_, wanderer_.word().size()); }

  // The same deadlock is met again and again in a workflow, and settles nothing new.
  void report_deadlock() {
    using enum Property;
    const bool is_news = worker_.study.wants({deadlock_free, live, reversible, home_space}) ||
                         (worker_.study.wants({sound}) && wanderer_.marking() != worker_.study.final_marking);
    if (is_news && std::exchange(last_deadlock_, wanderer_.tokens()) != wanderer_.tokens())
      worker_.report_deadlock(run());
  }

  bool finds_crowd(Index t) {
    const auto effect = wanderer_.net().effect[t];
    for (const auto& [place, change] : effect) {
      if (group_of_[place] != kNone) counts_[group_of_[place]] += change;
    }
    const auto is_crowded = [&](const engines::FastArc& arc) {
      return group_of_[arc.index] != kNone && counts_[group_of_[arc.index]] > 1;
    };
    if (std::ranges::none_of(effect, is_crowded)) return false;
    worker_.report_crowding(run());
    return true;
  }

  void keep_marking() {
    worker_.budget.tick(group_of_.size());
    gains_.assign(group_of_.size(), 0);
    kept_at_ = wanderer_.word().size();
    losers_ = 0;
    total_gain_ = 0;
  }

  bool finds_pump(Index t) {
    for (const auto& [place, change] : wanderer_.net().effect[t]) {
      losers_ -= gains_[place] < 0 ? 1 : 0;
      gains_[place] += change;
      losers_ += gains_[place] < 0 ? 1 : 0;
      total_gain_ += change;
    }
    if (losers_ > 0 || (total_gain_ == 0 && !minds_cycles_)) return false;
    const std::vector<Index> loop(wanderer_.word().begin() + static_cast<std::ptrdiff_t>(kept_at_),
                                  wanderer_.word().end());
    worker_.report_pump(without_detours(worker_, wanderer_, kept_at_), compressed(loop));
    return true;
  }

  Worker& worker_;
  Wanderer& wanderer_;
  std::vector<Index> group_of_;
  bool minds_crowds_ = false;
  bool minds_cycles_ = false;
  bool minds_growth_ = false;
  /// By group of places.
  std::vector<std::int64_t> counts_;
  /// Since the kept marking: the change of each place, how many have lost, and the sum.
  std::size_t kept_at_ = 0;
  std::vector<std::int64_t> gains_;
  Index losers_ = 0;
  std::int64_t total_gain_ = 0;
  std::optional<std::vector<std::int64_t>> last_deadlock_;
};

}  // namespace

void look_at_source(Worker& worker) {
  const System& system = worker.system;
  Witness crowded_source{system.initial, {}};
  for (const Index p : system.open) crowded_source.source[p] = std::max(system.initial[p], Integer(2));
  worker.report_crowding(crowded_source);
  if (!system.open.empty()) {
    worker.refute(Property::bounded,
                  {{.kind = Fault::Kind::growth, .places = system.open}, Json::object({{"rule", "open"}})});
  }
  for (const Index question : worker.study.open(Property::stable_place)) {
    const std::vector<bool> changed = worker.subject.changed_by(std::vector(system.actions.size(), true));
    const auto group = static_cast<Index>(std::ranges::find(changed, false) - changed.begin());
    if (group == changed.size()) continue;
    worker.settle(question, true, Json::object({{"rule", "constant"}, {"place", group}}),
                  {.reason = "no transition changes it", .stable = worker.subject.places[group]});
  }
}

void wander(Worker& worker) {
  const std::unique_ptr<Wanderer> wanderer = Wanderer::on(worker.subject.system, worker.seed(), worker.budget);
  if (!wanderer) return;
  Watch watch(worker, *wanderer);
  const std::size_t unit = kShortestWalk + std::min<std::size_t>(worker.system.places(), 10 * kShortestWalk);
  for (std::size_t round = 0; !worker.study.is_alone || round < kStumbles; ++round) watch.walk(unit * luby(round));
}

std::optional<Witness> stumble_on_bad_ending(Worker& worker) {
  const std::unique_ptr<Wanderer> wanderer = Wanderer::on(worker.subject.system, worker.seed(), worker.budget);
  std::optional<Witness> best;
  for (std::size_t round = 0; wanderer && round < kStumbles; ++round) {
    wanderer->restart();
    if (round % 2 == 0) wanderer->drain();
    if (wanderer->stroll(kShortestWalk) || wanderer->marking() == worker.study.final_marking) continue;
    Witness run = without_detours(worker, *wanderer, wanderer->word().size());
    if (!best || length(run.steps) < length(best->steps)) best = std::move(run);
  }
  return best;
}

}  // namespace vasco::properties
