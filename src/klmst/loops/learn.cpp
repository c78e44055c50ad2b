// Runs that no solution of the linear system leads to, as in programs that compute with weak zero tests.
// The walk takes every loop as far as it goes, and prefers the edges that need the most, which is what such a program
// means to do. Its Trail is a path scheme u₀ w₁* u₁ … over the loops that it has learnt. A loop fires k times if its
// first and last rounds do, so the counts that make the scheme end in the goal solve one integer program.
#include <algorithm>

#include "klmst/loops/loops.hpp"
#include "klmst/loops/trail.hpp"
#include "linear/integer_program.hpp"

namespace vasco::klmst {
namespace {

// Only the last strides have their counts solved for. The earlier ones stay as they were taken.
constexpr std::size_t kMostFreeStrides = 48;
constexpr std::size_t kMostEndlessLoops = 12;
constexpr std::size_t kFoldsWorthSolving = 4;
constexpr std::size_t kNodesForScheme = 60;

// More rounds than any number of the problem asks for.
Integer plenty_for(const Machine& machine, const Formula& goal) {
  Integer largest = 1;
  for_each_atom(goal, [&](const Formula& atom) { largest = std::max(largest, abs(atom.bound())); });
  for (const Action& action : machine.actions) {
    for (const Term& need : action.pre) largest = std::max(largest, need.value);
  }
  return 4 * largest;
}

// The last strides of a trail. Variable i says how many more rounds than one the i-th of them makes.
class Scheme {
 public:
  Scheme(const Trail& trail, Budget& budget)
      : strides_(trail.strides()), first_(strides_.size() - std::min(strides_.size(), kMostFreeStrides)) {
    budget.tick(20 * trail.marking().size());
    for (const Integer& tokens : trail.marking()) tokens_.push_back({{}, tokens});
    for (std::size_t i = first_; i < strides_.size(); ++i) {
      for (const auto& [p, change] : strides_[i].round.effect) tokens_[p].constant -= change * strides_[i].times;
    }
    for (std::size_t i = first_; i < strides_.size(); ++i) {
      budget.tick(200 * (strides_[i].round.pre.size() + 1));
      add(strides_[i], static_cast<Index>(i - first_));
    }
  }

  std::optional<Steps> solve(const Formula& goal, Budget& budget) const {
    linear::IntegerProgram program(std::vector<int>(strides_.size() - first_, 1), tokens_);
    for (const Inequality& need : needs_) program.require(need, {"need"});
    program.require({goal}, "goal");
    const linear::Outcome outcome = program.solve(budget, {.nodes = kNodesForScheme});
    if (!outcome.solved()) return std::nullopt;
    Steps steps;
    for (std::size_t i = 0; i < strides_.size(); ++i) {
      const Trail::Stride& stride = strides_[i];
      budget.tick(20 * stride.body.size());
      const bool is_free = i >= first_ && stride.from == stride.to;
      append(steps, stride.body, is_free ? outcome.point.numerators[i - first_] + 1 : stride.times);
    }
    return steps;
  }

 private:
  void require(const Terms& least) {
    for (const auto& [p, tokens] : least)
      needs_.push_back({scaled(tokens_[p].terms, -1), tokens_[p].constant - tokens});
  }

  void add(const Trail::Stride& stride, Index variable) {
    require(stride.round.pre);
    if (stride.from == stride.to) {
      for (const auto& [p, change] : stride.round.effect) tokens_[p].terms.push_back({variable, change});
      require(stride.round.pre);
    }
    for (const auto& [p, change] : stride.round.effect) tokens_[p].constant += change;
  }

  const std::vector<Trail::Stride>& strides_;
  std::size_t first_;
  std::vector<Affine> tokens_;
  std::vector<Inequality> needs_;
};

Errand whole_machine(const Machine& machine) {
  Errand errand{.actions = machine.actions,
                .nodes = machine.states(),
                .from = machine.initial_state,
                .marking = machine.system.initial};
  for (Index t = 0; t < machine.actions.size(); ++t)
    errand.passages.push_back({machine.source_state[t], machine.target_state[t], 0});
  return errand;
}

}  // namespace

std::optional<Witness> learn_loops(const Machine& machine, const Formula& goal, std::size_t attempt,
                                   std::size_t most_strides, Random& random, Budget& budget) {
  budget.tick(30 * (machine.system.size() + goal.size()));
  const Integer plenty = plenty_for(machine, goal);
  const Integer too_many = plenty * plenty * power(2, 64);
  Errand errand = whole_machine(machine);
  for (const Index p : machine.system.open) errand.marking[p] += attempt % 2 == 0 ? plenty : 0;
  Marking demands;
  for (const Action& action : machine.actions) demands.emplace_back(action.pre.size());
  Adjacency leaving = preferences(errand, demands, attempt > 1, random);
  std::vector<std::optional<Formula>> goals(errand.nodes);
  Trail trail(errand, plenty, budget);
  std::size_t endless_loops = 0;
  std::size_t folds = 0;
  for (std::size_t step = 0, next_solving = 1;; ++step) {
    std::optional<Formula>& here = goals[trail.node()];
    if (!here) here = machine.in_state(goal, trail.node());
    const std::vector<Index>& options = leaving[trail.node()];
    budget.tick(2 * options.size() + 8 * here->size());
    if (here->holds(trail.marking())) return Witness{errand.marking, trail.steps()};
    const auto next = std::ranges::find_if(options, [&](Index e) { return trail.can_take(e); });
    const bool is_over = next == options.end() || step == most_strides || endless_loops > kMostEndlessLoops ||
                         (step > 0 && trail.strides().back().times > too_many);
    if (step > 0 && !here->is_false() && (is_over || step >= next_solving)) {
      next_solving = 2 * step;
      if (auto steps = Scheme(trail, budget).solve(*here, budget)) return Witness{errand.marking, std::move(*steps)};
    }
    if (is_over) return std::nullopt;
    if (trail.take(*next) && ++folds <= kFoldsWorthSolving) next_solving = 0;
    if (!trail.is_endless()) continue;
    ++endless_loops;
    const Terms& uses = trail.strides().back().uses;  // the walk is to go elsewhere, so these come last from now on
    for (std::vector<Index>& others : leaving) {
      budget.tick(others.size());
      std::stable_partition(others.begin(), others.end(), [&](Index e) { return entry(uses, e).is_zero(); });
    }
  }
}

}  // namespace vasco::klmst
