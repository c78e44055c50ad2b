// The state equation as an engine: it refutes a goal, or its solutions guide walks to it.
#include <cmath>

#include "engines/explicit/walker.hpp"
#include "engines/state_equation.hpp"

namespace vasco::engines {
namespace {

struct Reached {};

class Guide {
 public:
  Guide(const Job& job, Budget& budget) : job_(job), budget_(budget), random_(job.seed) {}

  // Walks along the point's counts, rounded at random. Throws Reached if one gets there.
  void follow(const linear::Point& point, int tries) {
    constexpr double kLongestWalk = 2e6;
    if (!std::exchange(started_, true) && (net_ = FastNet::of(job_.system, budget_))) {
      const auto report = [this](Index goal, const Walker& by) {
        job_.reach(goal, by.witness());
        throw Reached();
      };
      if (auto cursor = Cursor::start(*net_, job_.goals, budget_))
        walker_.emplace(*net_, std::move(*cursor), report, job_.seed, budget_);
    }
    for (; tries > 0 && walker_; --tries) {
      std::vector<std::int64_t> counts;
      double total = 0;
      for (const Integer& numerator : point.numerators) {
        const double value = numerator.is_zero() ? 0 : numerator.to_double() / point.denominator.to_double();
        if ((total += value) > kLongestWalk) return;
        counts.push_back(
            value == 0 ? 0 : std::llround(tries % 2 == 1 ? std::ceil(value) : std::floor(value + random_.unit())));
      }
      budget_.tick(counts.size());
      walker_->follow(std::move(counts));
    }
  }

 private:
  const Job& job_;
  Budget& budget_;
  Random random_;
  bool started_ = false;
  std::optional<FastNet> net_;
  std::optional<Walker> walker_;
};

}  // namespace

// For many goals on one net: one quick try for each, on one linear program.
void sweep_state_equation(const Job& job, Budget& budget) {
  StateEquation equation(job.system, Formula(), budget);
  const linear::Effort effort{
      .nodes = 60, .lattice = false, .examine = [&](const linear::Point& point) { return equation.refine(point); }};
  for (Index goal = 0; goal < job.goals.size(); ++goal) {
    if (!job.is_open(goal)) continue;
    equation.set_goal(job.goals[goal]);
    const linear::Outcome outcome = equation.program().solve(budget, effort);
    if (outcome.refuted()) job.refute({goal}, equation.reason(outcome.refutation, job.wants_proof));
    if (auto witness = outcome.solved() ? equation.run_of(outcome.point.numerators, 200, job.seed) : std::nullopt)
      job.reach(goal, std::move(*witness));
  }
}

// A round ends with a solution that would not fire, or with too many branches. The next has other costs or more
// branches.
void solve_state_equation(const Job& job, Budget& budget) try {
  constexpr std::size_t kMostRounds = 12;
  constexpr std::size_t kLargestLattice = 400;
  constexpr double kLongestProof = 100'000;
  Guide guide(job, budget);
  std::optional<StateEquation> equation;
  linear::Effort effort{.splits = 100, .lattice = job.system.actions.size() <= kLargestLattice};
  for (std::size_t round = 0; round < kMostRounds; ++round) {
    if (!equation) equation.emplace(job.system, job.goals[0], budget, round == 0 ? 0 : hash_step(job.seed, round));
    std::size_t points = 0;
    effort.examine = [&](const linear::Point& point) {
      if (equation->refine(point)) return true;
      if (++points < 4 || points % 16 == 0) guide.follow(point, 2);
      return false;
    };
    const linear::Outcome outcome = equation->program().solve(budget, effort);
    if (outcome.refuted() && job.wants_proof && outcome.refutation.unshared_size() > kLongestProof) return;
    if (outcome.refuted()) return job.refute({0}, equation->reason(outcome.refutation, job.wants_proof));
    if (!outcome.solved()) {
      effort.splits *= 4;
      continue;
    }
    if (auto witness = equation->run_of(outcome.point.numerators, 200 * (round + 1), job.seed + round))
      return job.reach(0, std::move(*witness));
    guide.follow(outcome.point, 4);
    equation.reset();
  }
} catch (const Reached&) {  // NOLINT(bugprone-empty-catch): the witness is reported
}

}  // namespace vasco::engines
