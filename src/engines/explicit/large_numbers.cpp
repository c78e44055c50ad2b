#include "engines/explicit/large_numbers.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <queue>
#include <unordered_set>

#include "engines/explicit/distances.hpp"

namespace vasco::engines {
namespace {

// Leaves a walk as much room upwards as downwards.
constexpr Tokens kKeptTokens = kTokenLimit / 2;

bool is_word(const Integer& value) { return abs(value) < kTokenLimit; }

bool fits(const Action& action) {
  return std::ranges::all_of(action.pre, is_word, &Term::value) &&
         std::ranges::all_of(action.effect, is_word, &Term::value);
}

bool is_measurable(const Formula& goal, Budget& budget) {
  budget.tick(5 * goal.size());
  bool all = true;
  for_each_atom(goal, [&](const Formula& atom) { all = all && Distances::can_measure(atom); });
  return all;
}

// On a logarithmic scale, so that numbers of any size compare.
double distance(const Formula& formula, const Marking& marking) {
  constexpr double kFarthest = 1e300;
  if (formula.is_atom()) {
    const Integer excess = dot(formula.terms(), marking) - formula.bound();
    return excess <= 0 ? 0 : std::log1p(std::min(excess.to_double(), kFarthest));
  }
  const bool all = formula.kind() == Formula::Kind::all;
  double total = all ? 0 : kFarthest;
  for (const Formula& part : formula.parts())
    total = all ? total + distance(part, marking) : std::min(total, distance(part, marking));
  return total;
}

class ExactSearch {
 public:
  ExactSearch(const Job& job, Budget& budget)
      : job_(job), budget_(budget), actions_(job.system.actions), marking_(job.system.initial) {
    for (const Index p : job.system.open) actions_.push_back({{}, {{p, 1}}});
    for (Index goal = 0; goal < job.goals.size(); ++goal) open_.push_back(goal);
  }

  void run() {
    visit({}, 0, kNone);
    for (std::size_t oldest = 0; oldest < visits_.size() && !open_.empty(); ++oldest) {
      expand(oldest);
      const std::size_t nearest = nearest_.top().second;
      nearest_.pop();
      expand(nearest);
    }
    if (open_.empty()) return;
    job_.refute(open_, {"it is none of the " + std::to_string(visits_.size()) + " reachable markings",
                        {},
                        exploration_proof(visits_.size())});
  }

 private:
  struct Visit {
    /// From the initial marking.
    const Terms* difference = nullptr;
    std::size_t parent = 0;
    Index action = kNone;
    bool is_expanded = false;
  };

  void expand(std::size_t at) {
    if (std::exchange(visits_[at].is_expanded, true)) return;
    const Terms& difference = *visits_[at].difference;
    add_to(marking_, difference);
    budget_.tick(4 * actions_.size());
    for (Index t = 0; t < actions_.size(); ++t) {
      if (!covers(marking_, actions_[t].pre)) continue;
      add_to(marking_, actions_[t].effect);
      visit(combined(difference, actions_[t].effect), at, t);
      add_to(marking_, actions_[t].effect, -1);
    }
    add_to(marking_, difference, -1);
  }

  // `marking_` is the one visited.
  void visit(Terms difference, std::size_t parent, Index action) {
    budget_.tick(100 + 30 * difference.size());
    const auto [stored, is_new] = seen_.insert(std::move(difference));
    if (!is_new) return;
    visits_.push_back({&*stored, parent, action});
    double nearest = std::numeric_limits<double>::max();
    std::erase_if(open_, [&](Index goal) {
      budget_.tick(30 * job_.goals[goal].size());
      const double away = distance(job_.goals[goal], marking_);
      if (away == 0) job_.reach(goal, witness());
      nearest = std::min(nearest, away);
      return away == 0 || !job_.is_open(goal);
    });
    nearest_.emplace(-nearest, visits_.size() - 1);
  }

  [[nodiscard]] Witness witness() const {
    std::vector<Index> word;
    for (std::size_t at = visits_.size() - 1; at != 0; at = visits_[at].parent) word.push_back(visits_[at].action);
    std::ranges::reverse(word);
    return witness_of(job_.system, std::move(word));
  }

  const Job& job_;
  Budget& budget_;
  std::vector<Action> actions_;
  Marking marking_;
  std::vector<Index> open_;
  std::unordered_set<Terms, TermsHash> seen_;
  std::deque<Visit> visits_;
  std::priority_queue<std::pair<double, std::size_t>> nearest_;
};

}  // namespace

bool fits_words(const Job& job, Budget& budget) {
  return std::ranges::all_of(job.system.initial, is_word) && std::ranges::all_of(job.system.actions, fits) &&
         std::ranges::all_of(job.goals, [&](const Formula& goal) { return is_measurable(goal, budget); });
}

void run_within_words(Engine engine, const Job& job, Budget& budget) {
  System part = job.system;
  Marking aside(part.places());
  for (Index p = 0; p < part.places(); ++p) {
    if (part.initial[p] > kKeptTokens) aside[p] = std::exchange(part.initial[p], kKeptTokens) - kKeptTokens;
  }
  std::vector<Index> actions;
  part.actions.clear();
  for (Index t = 0; t < job.system.actions.size(); ++t) {
    if (fits(job.system.actions[t])) part.actions.push_back(job.system.actions[actions.emplace_back(t)]);
  }
  budget.tick(20 * part.size());
  Job narrow{.system = part, .seed = job.seed};
  std::vector<Index> goals;
  for (Index goal = 0; goal < job.goals.size(); ++goal) {
    if (!is_measurable(job.goals[goal], budget)) continue;
    narrow.goals.push_back(map_atoms(job.goals[goals.emplace_back(goal)], [&](const Formula& atom) {
      return Formula::at_most(atom.terms(), atom.bound() - dot(atom.terms(), aside));
    }));
  }
  narrow.is_open = [&](Index goal) { return job.is_open(goals[goal]); };
  narrow.reach = [&](Index goal, Witness witness) {
    add_to(witness.source, sparse(aside));
    job.reach(goals[goal], {std::move(witness.source), renamed(std::move(witness.steps), actions)});
  };
  narrow.refute = [](const std::vector<Index>& /*goals*/, const Reason& /*reason*/) {};
  if (!goals.empty()) engine(narrow, budget);
}

void search_exactly(const Job& job, Budget& budget) { ExactSearch(job, budget).run(); }

Json exploration_proof(std::size_t markings, Json choices) {
  return std::move(Json::object({{"rule", "exploration"}, {"markings", markings}}).set("choices", std::move(choices)));
}

}  // namespace vasco::engines
