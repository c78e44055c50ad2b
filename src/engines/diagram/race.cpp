#include "engines/diagram/race.hpp"

#include <cmath>

#include "model/deep_stack.hpp"

namespace vasco::engines::diagram {

Attempt::Attempt(const System& system, Groups order, const std::vector<Classes>& classes, Budget& given)
    : budget(given),
      levels(std::move(order), system.places(), classes),
      nodes(given),
      fixpoint(nodes, levels, system.actions, levels.values_of(sparse(system.initial)), given) {}

Fixpoint::Outcome Attempt::advance(std::uint64_t work) {
  Fixpoint::Outcome outcome{};
  with_deep_stack(levels.top(), [&] { outcome = fixpoint.advance(budget.work() + work); });
  return outcome;
}

Ordering ordering_number(unsigned number) {
  using enum Ordering::Start;
  const unsigned pair = number / 2;
  return {.start = pair == 1   ? as_given
                   : pair == 2 ? sifted
                               : searched,
          .is_mirrored = number % 2 == 1,
          .seed = pair <= 3 ? 0 : pair};
}

namespace {

bool has_full_group(const Levels& levels) {
  for (Index level = 1; level <= levels.top(); ++level) {
    if (levels.values(level) > Nodes::kMostValues && levels.places_at(level).size() > 1) return true;
  }
  return false;
}

// The first two orders win most often, so they stay to the end and run some *stages* ahead, where each stage doubles
// the work. New orders join at every stage. Of these only the best stays, and it runs as far ahead if it has found more
// markings than those two had after the same work.
class Race {
 public:
  Race(const System& system, Grouping grouping, Budget& budget)
      : system_(system),
        grouping_(grouping),
        groups_(groups_of(system, grouping, budget)),
        budget_(budget),
        first_work_(kLeastFirstWork + kFirstWorkForANode * system.size()) {}

  std::unique_ptr<Attempt> run() {
    for (std::size_t stage = 0; !run_stage(stage);) ++stage;
    return std::move(winner_);
  }

  /// Whether the level that ended it with too many values may have been a mistaken group.
  [[nodiscard]] bool doubts_groups() const { return doubts_groups_; }

 private:
  static constexpr std::uint64_t kLeastFirstWork = 400'000;
  static constexpr std::uint64_t kFirstWorkForANode = 15;
  static constexpr double kGrowth = 2;
  static constexpr std::size_t kLead = 3;
  static constexpr std::size_t kFavourites = 2;
  static constexpr std::size_t kRunners = 5;

  struct Runner {
    std::unique_ptr<Attempt> attempt;
    std::vector<double> progress;  // by stage
  };

  void enter() {
    constexpr unsigned kUngroupedEvery = 5;  // a process is sometimes better spread over the levels of its partners
    const unsigned number = entered_++;
    const bool is_ungrouped = number / 2 % kUngroupedEvery == 3;
    const Groups groups = is_ungrouped ? groups_of(system_, Grouping::copies, budget_) : groups_;
    Groups order = ordered(system_, groups, ordering_number(number), budget_);
    runners_.push_back({std::make_unique<Attempt>(system_, std::move(order), std::vector<Classes>(), budget_), {}});
  }

  // True if that ends the race.
  bool run_to(Runner& runner, std::size_t stage) {
    constexpr double kMostWork = 1e18;
    while (runner.progress.size() <= stage) {
      const auto done = static_cast<double>(runner.progress.size());
      const double factor = done == 0 ? 1 : std::pow(kGrowth, done) - std::pow(kGrowth, done - 1);
      const double work = std::min(kMostWork, factor * static_cast<double>(first_work_));
      const Fixpoint::Outcome outcome = runner.attempt->advance(static_cast<std::uint64_t>(work));
      if (outcome == Fixpoint::Outcome::done) winner_ = std::move(runner.attempt);
      if (outcome == Fixpoint::Outcome::too_many_values) doubts_groups_ = has_full_group(runner.attempt->levels);
      if (outcome != Fixpoint::Outcome::paused) return true;
      runner.progress.push_back(runner.attempt->fixpoint.progress());
    }
    return false;
  }

  // The values of a level show the places that random runs took for safe and that are not. One step past the reachable
  // markings has a value too, so it takes a third token to tell. True if that changes the groups, and the runners start
  // anew.
  bool regroup(const Levels& levels) {
    constexpr int kSurelyCrowded = 3;
    const std::size_t known = crowded_.size();
    for (Index level = 1; level <= levels.top(); ++level) {
      for (Value value = 0; value < levels.values(level) && levels.places_at(level).size() > 1; ++value) {
        budget_.tick(5);
        for (const auto& [p, tokens] : levels.marking(level, value)) {
          if (tokens >= kSurelyCrowded && !is_crowded_[p]) crowded_.push_back(p);
          if (tokens >= kSurelyCrowded) is_crowded_[p] = true;
        }
      }
    }
    if (crowded_.size() == known) return false;
    Groups better = groups_of(system_, grouping_, budget_, crowded_);
    if (better == groups_) return false;
    groups_ = std::move(better);
    entered_ = 0;
    runners_.clear();
    return true;
  }

  bool run_stage(std::size_t stage) {
    for (std::size_t i = 0; i < kRunners; ++i) {
      if (i == runners_.size()) enter();
      if (run_to(runners_[i], i < kFavourites ? stage + kLead : stage)) return true;
      if (i == 0 && regroup(runners_[0].attempt->levels)) return false;
    }
    const auto progress = [&](const Runner& runner) { return runner.progress[stage]; };
    std::ranges::stable_sort(runners_.begin() + kFavourites, runners_.end(), std::greater(), progress);
    runners_.resize(kFavourites + 1);
    Runner& leader = *std::ranges::max_element(runners_, {}, progress);
    return is_memory_short() ? run_alone(std::move(leader)) : run_to(leader, stage + kLead);
  }

  // The next stage may double what the runners hold, and a table that grows is there twice for a moment.
  [[nodiscard]] bool is_memory_short() const {
    constexpr std::size_t kGrowthInAStage = 4;
    std::size_t bytes = 0;
    for (const Runner& runner : runners_) bytes += runner.attempt->fixpoint.bytes();
    const std::size_t limit = budget_.remaining().memory;
    return limit > 0 && kGrowthInAStage * bytes > limit;
  }

  bool run_alone(Runner runner) {
    runners_.clear();
    return run_to(runner, SIZE_MAX);
  }

  const System& system_;
  Grouping grouping_;
  Groups groups_;
  std::vector<Index> crowded_;
  std::vector<bool> is_crowded_ = std::vector<bool>(system_.places());
  Budget& budget_;
  std::uint64_t first_work_;
  std::vector<Runner> runners_;
  unsigned entered_ = 0;
  bool doubts_groups_ = false;
  std::unique_ptr<Attempt> winner_;
};

}  // namespace

std::unique_ptr<Attempt> race(const System& system, Budget& budget) {
  for (const Grouping grouping : {Grouping::processes, Grouping::copies}) {
    Race race(system, grouping, budget);
    std::unique_ptr<Attempt> winner = race.run();
    if (winner || !race.doubts_groups()) return winner;
  }
  return nullptr;
}

}  // namespace vasco::engines::diagram
