#include "questions/pursuit/colour_walk.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "questions/pursuit/colour_game.hpp"

namespace vasco::questions {
namespace {

constexpr std::size_t kShortestWalk = 100;
/// No walk is longer, since its steps are kept.
constexpr std::size_t kLongestWalk = 5'000'000;
/// The goals that a walk does not aim at are looked at in its first steps, and from then on now and again.
constexpr std::size_t kCloselyWatchedSteps = 200;
constexpr std::size_t kWatchInterval = 17;
/// Weights differ by up to these powers of two. The last makes them priorities.
constexpr std::array kWeightSpreads = {0.0, 3.0, 8.0, 60.0};
/// By how much a transition that helps or harms is favoured or avoided, as powers of two.
constexpr std::array kPulls = {0.0, 4.0, 12.0, 100.0};
constexpr std::size_t kSteeringInterval = 8;

// 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
std::size_t luby_term(std::size_t position) {
  while (!std::has_single_bit(position + 1)) position -= std::bit_floor(position) - 1;
  return (position + 1) / 2;
}

class ColourWalk {
 public:
  ColourWalk(Pursuit& pursuit, WalkHints& hints, std::uint64_t seed, Budget& budget)
      : pursuit_(pursuit),
        hints_(hints),
        budget_(budget),
        random_(seed),
        game_(*pursuit.net, random_, budget),
        changes_(pursuit.net->places.size()),
        records_(pursuit.goals.size()) {
    for (Index t = 0; t < game_.transitions(); ++t) {
      const Transition& transition = hints.skeleton->transitions[t];
      for (const auto& [place, change] : combined(transition.post, transition.pre, -1))
        changes_[place].push_back({t, change});
    }
  }

  // The goal that has had the least work comes next, unless one has a run that was never followed.
  void run() {
    for (open_ = pursuit_.open_goals(); !open_.empty(); open_ = pursuit_.open_goals()) {
      const auto turn = [this](Index goal) { return std::pair(!has_new_run(goal), records_[goal].work); };
      aim_ = *std::ranges::min_element(open_, {}, turn);
      const std::uint64_t start = budget_.work();
      budget_.tick(20 * open_.size());
      walk();
      game_.restart();
      records_[aim_].work += budget_.work() - start;
    }
  }

 private:
  struct Record {
    std::uint64_t work = 0;
    std::size_t walks = 0;
    std::size_t runs_followed = 0;
    /// The part of `work` that went into following runs.
    std::uint64_t guided_work = 0;
  };

  bool has_new_run(Index goal) { return hints_.runs(goal).size() > records_[goal].runs_followed; }

  void walk() {
    Record& record = records_[aim_];
    const std::uint64_t start = budget_.work();
    const std::vector<std::shared_ptr<const Steps>> runs = hints_.runs(aim_);
    const bool is_new = runs.size() > record.runs_followed;
    const bool is_guided = is_new || (!runs.empty() && 3 * record.guided_work < record.work);
    if (!watch()) return;
    draw_weights();
    if (is_guided)
      follow(*runs[is_new ? record.runs_followed++ : random_.below(runs.size())], is_new || random_.one_in(2));
    wander(kShortestWalk * luby_term(++record.walks));
    if (is_guided) record.guided_work += budget_.work() - start;
  }

  // Reports the goals that hold here. False once the walk has no more reason to go on.
  bool watch() {
    const auto look_at = [this](Index goal) {
      if (!pursuit_.is_open(goal) || !game_.satisfies(pursuit_.goals[goal])) return;
      pursuit_.offer(goal, {.witness = game_.witness(), .engine = "walk"}, budget_);
    };
    if (game_.steps() < kCloselyWatchedSteps || game_.steps() % kWatchInterval == 0) {
      for (const Index goal : open_) look_at(goal);
    } else {
      look_at(aim_);
    }
    return is_going();
  }

  [[nodiscard]] bool is_going() const { return pursuit_.is_open(aim_) && game_.steps() < kLongestWalk; }

  void draw_weights() {
    const double spread = kWeightSpreads[random_.below(kWeightSpreads.size())];
    base_weights_.clear();
    for (Index t = 0; t < game_.transitions(); ++t) base_weights_.push_back(std::exp2(spread * random_.unit()));
    budget_.tick(10 * base_weights_.size());
  }

  // Fires a transition by its weight, and returns it. kNone if none with a weight can fire.
  Index step(const std::vector<double>& weights) {
    for (;;) {
      budget_.tick(weights.size() / 2 + 1);
      double total = 0;
      for (Index t = 0; t < weights.size(); ++t) total += game_.may_fire(t) ? weights[t] : 0;
      if (total == 0) return kNone;
      double left = total * random_.unit();
      Index chosen = kNone;
      for (Index t = 0; t < weights.size() && left >= 0; ++t) {
        if (!game_.may_fire(t) || weights[t] == 0) continue;
        chosen = t;
        left -= weights[t];
      }
      if (game_.fire(chosen)) return chosen;
    }
  }

  static void count_steps(const Steps& steps, double times, std::vector<double>& counts) {
    for (const Step& step : steps) {
      const double rounds = std::min(times * step.repeat.to_double(), static_cast<double>(kLongestWalk));
      count_steps(step.body, rounds, counts);
      if (!step.is_loop() && step.transition < counts.size()) counts[step.transition] += rounds;
    }
  }

  // False as soon as a step has no binding.
  bool fire_in_order(const Steps& steps, std::vector<double>& left) {
    for (const Step& step : steps) {
      if (!step.is_loop() && step.transition >= left.size()) continue;  // the skeleton's own
      for (Integer round; round < std::min<Integer>(step.repeat, kLongestWalk); round += 1) {
        budget_.tick();
        if (step.is_loop() ? !fire_in_order(step.body, left) : !game_.fire(step.transition) || !watch()) return false;
        if (!step.is_loop()) left[step.transition] = std::max(left[step.transition] - 1, 0.0);
      }
    }
    return true;
  }

  // Fires each transition as often as the run does: in its order while that works, and then in any.
  void follow(const Steps& run, bool keeps_order) {
    std::vector<double> left(game_.transitions());
    count_steps(run, 1, left);
    if (keeps_order) fire_in_order(run, left);
    std::vector<double> weights = base_weights_;
    for (Index t = 0; t < weights.size(); ++t) weights[t] *= left[t] > 0 ? 1 : 0;
    while (is_going()) {
      const Index fired = step(weights);
      if (fired == kNone || !watch()) return;
      if (--left[fired] <= 0) weights[fired] = 0;
    }
  }

  // One way to satisfy the formula, chosen at random.
  void choose_atoms(const Formula& formula) {
    budget_.tick();
    if (formula.is_atom()) atoms_.push_back(formula);
    if (formula.kind() == Formula::Kind::all) {
      for (const Formula& part : formula.parts()) choose_atoms(part);
    } else if (!formula.parts().empty()) {
      choose_atoms(formula.parts()[random_.below(formula.parts().size())]);
    }
  }

  // Sets the weights by what each transition does to the atoms that fail. Returns by how much they fail.
  double steer(double pull) {
    gains_.assign(game_.transitions(), 0);
    double distance = 0;
    for (const Formula& atom : atoms_) {
      double excess = -atom.bound().to_double();
      for (const auto& [place, weight] : atom.terms()) excess += weight.to_double() * game_.total(place).to_double();
      budget_.tick(atom.terms().size());
      if (!(excess > 0)) continue;
      distance += excess;
      for (const auto& [place, weight] : atom.terms()) {
        for (const auto& [t, change] : changes_[place]) gains_[t] -= weight.to_double() * change.to_double();
      }
    }
    budget_.tick(gains_.size());
    for (Index t = 0; t < gains_.size(); ++t)
      weights_[t] = base_weights_[t] * (gains_[t] > 0 ? pull : gains_[t] < 0 ? 1 / pull : 1);
    return distance;
  }

  // Takes that many steps after the last one that came nearer to the goal than any before.
  void wander(std::size_t patience) {
    const double pull = std::exp2(kPulls[random_.below(kPulls.size())]);
    weights_ = base_weights_;
    atoms_.clear();
    choose_atoms(hints_.goals[aim_]);
    double nearest = HUGE_VAL;
    for (std::size_t taken = 0, end = patience; taken < end && is_going(); ++taken) {
      if (taken % kSteeringInterval == 0) {
        const double distance = steer(pull);
        if (distance < nearest) end = taken + patience;
        nearest = std::min(nearest, distance);
      }
      if (step(weights_) == kNone || !watch()) return;
    }
  }

  Pursuit& pursuit_;
  WalkHints& hints_;
  Budget& budget_;
  Random random_;
  ColourGame game_;
  /// By place: what each transition does to its total.
  std::vector<Terms> changes_;
  std::vector<Record> records_;
  std::vector<Index> open_;
  Index aim_ = 0;
  std::vector<Formula> atoms_;
  std::vector<double> base_weights_;
  std::vector<double> weights_;
  std::vector<double> gains_;
};

}  // namespace

void WalkHints::add_run(Index goal, Steps run) {
  const std::scoped_lock lock(mutex_);
  runs_[goal].push_back(std::make_shared<const Steps>(std::move(run)));
}

std::vector<std::shared_ptr<const Steps>> WalkHints::runs(Index goal) {
  const std::scoped_lock lock(mutex_);
  return runs_[goal];
}

void walk_in_colours(Pursuit& pursuit, WalkHints& hints, std::uint64_t seed, Budget& budget) {
  unless_too_large([&] { ColourWalk(pursuit, hints, seed, budget).run(); });
}

}  // namespace vasco::questions
