// Bounded model checking (Biere et al. 1999), in rounds: each action in turn fires or does not (Ogata, Tsuchiya and
// Kikuno 2004). The actions stand in the order in which tokens can get to them, so one round holds a long run.
//
// A counter stays within a window around its start, and an action that would leave it does not fire. That loses runs
// but invents none, so this engine never refutes.
#include <algorithm>

#include "engines/explicit/fast_net.hpp"
#include "engines/sat/sat.hpp"
#include "engines/sat/unary.hpp"
#include "engines/token_order.hpp"

namespace vasco::engines {
namespace {

using sat::SatSolver;

// Freeing the solver cannot poll the budget, and takes about 70 ms for this many.
constexpr int kMostVariables = 100'000;
constexpr std::size_t kMostUnrolledRounds = 100;

class Unrolling {
 public:
  Unrolling(const System& system, const Formula& goal, Budget& budget)
      : space_(system, goal, budget),
        order_(actions_in_token_order(system, budget)),
        processes_(sat::processes_of(system, budget)),
        counters_(sat::windows_for(space_, processes_, budget)),
        solver_(SatSolver::Use::few_hard_calls, budget),
        budget_(budget) {
    for (Index source = count(system.actions); source < space_.actions.size(); ++source) order_.push_back(source);
    std::rotate(order_.begin(), order_.end() - std::ssize(system.open), order_.end());
  }

  /// False if the formula has grown too large for all of it.
  bool add_round() {
    for (const Index t : order_) {
      if (solver_.variables() > kMostVariables) return false;
      add_firing(t);
    }
    for (const sat::Process& process : processes_) restate(process);
    return true;
  }

  /// The actions of a run that ends in the goal after the rounds so far.
  std::optional<std::vector<Index>> run() {
    std::vector<int> junctions(space_.junctions.size());
    for (int& junction : junctions) junction = solver_.new_variable();
    const auto number_of = [&](const checker::Literal& literal) {
      const int sign = checker::sign_of(literal.side);
      const Index v = checker::variable_of(literal.side);
      return sign * (v >= space_.counters() ? junctions[v - space_.counters()]
                                            : counters_[v].at_least((sign > 0 ? literal : !literal).least));
    };
    for (const checker::Cube& cube : space_.definitions()) {
      std::vector<int> clause;
      for (const checker::Literal& literal : cube) clause.push_back(-number_of(literal));
      solver_.add(clause);
    }
    if (!solver_.solve(std::vector{number_of(space_.goal)})) return std::nullopt;
    std::vector<Index> word;
    for (const auto& [t, fires] : firings_) {
      if (solver_.is_true(fires)) word.push_back(t);
    }
    return word;
  }

 private:
  // This follows from the firings, but the solver would have to learn it for every round.
  void restate(const sat::Process& process) {
    std::vector<int> marked;
    for (const Index p : process.places) marked.push_back(counters_[p].at_least(1));
    marked = solver_.at_most_one(std::move(marked));
    if (process.keeps_its_token) solver_.add(marked);
  }

  void add_firing(Index t) {
    const Action& action = space_.actions[t];
    budget_.tick(20 + 10 * (action.pre.size() + action.effect.size()));
    std::vector<int> needs;
    for (const auto& [p, needed] : action.pre) needs.push_back(counters_[p].at_least(needed));
    for (const auto& [v, change] : action.effect) needs.push_back(counters_[v].has_room_for(change));
    if (action.effect.empty() || std::ranges::count(needs, -SatSolver::kTrue) > 0) return;
    const int fires = firings_.emplace_back(t, solver_.new_variable()).second;
    for (const int need : needs) solver_.add({-fires, need});
    for (const auto& [v, change] : action.effect) counters_[v].add_if(fires, change, solver_);
  }

  checker::CubeSpace space_;
  std::vector<Index> order_;
  std::vector<sat::Process> processes_;
  /// After the firings so far.
  std::vector<sat::Unary> counters_;
  SatSolver solver_;
  Budget& budget_;
  std::vector<std::pair<Index, int>> firings_;
};

}  // namespace

// Each call has half as many rounds again as the last, since showing that there is no run costs the most.
void search_by_unrolling(const Job& job, Budget& budget) {
  Unrolling unrolling(job.system, job.goals[0], budget);
  bool has_room = true;
  for (std::size_t rounds = 0; has_room && rounds < kMostUnrolledRounds;) {
    for (const std::size_t until = rounds + 1 + rounds / 2; has_room && rounds < until; ++rounds)
      has_room = unrolling.add_round();
    if (std::optional<std::vector<Index>> word = unrolling.run())
      return job.reach(0, witness_of(job.system, std::move(*word)));
  }
}

}  // namespace vasco::engines
