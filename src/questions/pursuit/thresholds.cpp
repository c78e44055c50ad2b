// Puts a net with inhibitor and reset arcs between plain ones (check/threshold.hpp), at ever higher levels.
//
// A witness of the lower net is real, and so is a refutation in the upper or the coarse one. Their witnesses count if
// they happen to replay. Any other outcome moves that side one level up, and so does the passing of time, since a level
// can be harder than the next. Every reachable goal is reachable in some lower net; an unreachable one may stay open.
#include <algorithm>

#include "check/threshold.hpp"
#include "model/runs.hpp"
#include "questions/pursuit/pursuit.hpp"

namespace vasco::questions {
namespace {

using checker::ThresholdNet;
using Side = ThresholdNet::Side;

/// Levels double up to here, and are squared from here on.
constexpr int kLastDoubling = 64;
/// Searches do not mind a high cap, so the lower side skips the small ones.
constexpr int kFirstLowerLevel = 16;
/// The levels end once they pass both this and the square of the problem's largest number.
constexpr std::int64_t kLeastLastLevel = std::int64_t{1} << 40U;
/// Seconds for each unit of weight, until the level after the first starts unbidden. It doubles with each level.
constexpr double kPatience = 0.02;
constexpr double kSideShare = 0.35;
constexpr double kBuildWeight = 5;

Integer largest_number(const Pursuit& pursuit) {
  Integer largest;
  const auto note = [&](const Terms& terms) {
    for (const Term& term : terms) largest = std::max(largest, abs(term.value));
  };
  for (const Place& place : pursuit.net->places) largest = std::max(largest, place.initial);
  for (const Transition& transition : pursuit.net->transitions) {
    note(transition.pre);
    note(transition.post);
  }
  for (const Formula& goal : pursuit.goals) {
    for_each_atom(goal, [&](const Formula& atom) { largest = std::max(largest, abs(atom.bound())); });
  }
  return largest;
}

// One side's levels.
class Ladder : public std::enable_shared_from_this<Ladder> {
 public:
  Ladder(std::shared_ptr<Pursuit> pursuit, Side side, Integer last_level)
      : pursuit_(std::move(pursuit)),
        side_(side),
        last_level_(std::move(last_level)),
        standings_(pursuit_->goals.size()) {}

  // Moves the goals to that rung, unless they have been there.
  void climb(std::vector<Index> goals, Index rung, double delay) {
    const auto run = [self = shared_from_this(), goals = std::move(goals), rung](Budget& budget) {
      self->ask(goals, rung, budget);
    };
    pursuit_->add_task("overflow", run, kBuildWeight, delay);
  }

 private:
  struct Standing {
    Index next_rung = 0;
    /// Takes the goal back from each rung on which it has been asked.
    std::map<Index, std::function<void()>> withdrawals;
  };

  [[nodiscard]] std::optional<Integer> level_at(Index rung) const {
    Integer level = side_ == Side::lower ? kFirstLowerLevel : 0;
    for (Index i = 0; i < rung; ++i) {
      if (level > last_level_) return std::nullopt;
      level = level.is_zero() ? 1 : level < kLastDoubling && side_ != Side::lower ? 2 * level : level * level;
    }
    return level;
  }

  void ask(std::vector<Index> goals, Index rung, Budget& budget) {
    {
      const std::scoped_lock lock(mutex_);
      std::erase_if(goals, [&](Index goal) { return !pursuit_->is_open(goal) || standings_[goal].next_rung > rung; });
      for (const Index goal : goals) standings_[goal].next_rung = rung + 1;
    }
    const std::optional<Integer> level = level_at(rung);
    if (goals.empty() || !level) return;
    const auto plain = std::make_shared<const ThresholdNet>(*pursuit_->net, *level, side_, budget);
    std::vector<Formula> images;
    for (const Index goal : goals) {
      budget.tick(20 * pursuit_->goals[goal].size());
      images.push_back(plain->goal(pursuit_->goals[goal]));
    }
    const auto receive = [self = shared_from_this(), plain, rung](Index goal, solver::Outcome outcome, Budget& own) {
      self->learn(goal, std::move(outcome), *plain, rung, own);
    };
    const std::shared_ptr<const System> system(plain, &plain->system());
    const Pursuit::Withdraw withdraw = pursuit_->delegate(system, goals, std::move(images), kSideShare, receive);
    {
      const std::scoped_lock lock(mutex_);
      for (Index i = 0; i < goals.size(); ++i) standings_[goals[i]].withdrawals[rung] = [withdraw, i] { withdraw(i); };
    }
    climb(std::move(goals), rung + 1, kPatience * static_cast<double>(std::uint64_t{1} << std::min<Index>(rung, 20)));
  }

  void learn(Index goal, solver::Outcome outcome, const ThresholdNet& plain, Index rung, Budget& budget) {
    if (outcome.witness) {
      outcome.witness = plain.witness(*outcome.witness);
      if (side_ == Side::lower || ends_in(*pursuit_->net, *outcome.witness, pursuit_->goals[goal], budget)) {
        return pursuit_->offer(goal, std::move(outcome), budget);
      }
    } else if (side_ != Side::lower) {
      const Integer level = level_at(rung).value_or(0);
      return pursuit_->offer_lifted(
          goal, std::move(outcome),
          Json::object({{"rule", side_ == Side::upper ? "overflow" : "coarse"}, {"level", level}}),
          "with the tested places counted exactly only up to a threshold", budget);
    }
    {
      // The rungs below would only say the same.
      const std::scoped_lock lock(mutex_);
      for (const auto& [earlier, withdraw] : standings_[goal].withdrawals) {
        if (earlier < rung) withdraw();
      }
    }
    climb({goal}, rung + 1, 0);
  }

  std::shared_ptr<Pursuit> pursuit_;
  Side side_;
  Integer last_level_;
  std::mutex mutex_;
  std::vector<Standing> standings_;
};

}  // namespace

void pursue_by_thresholds(const std::shared_ptr<Pursuit>& pursuit) {
  if (pursuit->strategy.shortest)
    throw InputError("shortest runs need a plain net, and this one has inhibitor or reset arcs");
  const Integer largest = largest_number(*pursuit);
  for (const Side side : {Side::coarse, Side::upper, Side::lower}) {
    std::make_shared<Ladder>(pursuit, side, std::max<Integer>(largest * largest, kLeastLastLevel))
        ->climb(pursuit->open_goals(), 0, 0);
  }
}

}  // namespace vasco::questions
