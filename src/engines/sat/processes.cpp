// The SAT solver has a variable for each place, which says that it is in the set. It is asked for a set around each
// place that none has covered yet.
#include "engines/sat/processes.hpp"

#include "engines/sat/sat_solver.hpp"

namespace vasco::engines::sat {
namespace {

class ProcessFormula {
 public:
  ProcessFormula(const System& system, Budget& budget)
      : solver_(SatSolver::Use::many_easy_calls, budget), keeps_token_(solver_.new_variable()), budget_(budget) {
    std::vector<int> marked;
    for (Index p = 0; p < system.places(); ++p) {
      members_.push_back(solver_.new_variable());
      if (system.initial[p] > 1) solver_.add({-members_[p]});
      if (system.initial[p] == 1) marked.push_back(members_[p]);
    }
    for (const Index p : system.open) solver_.add({-members_[p]});
    solver_.add(solver_.at_most_one(marked));
    for (const Action& action : system.actions) add(action.effect);
  }

  /// Empty if there is none.
  Process around(Index place, bool keeps_its_token) {
    Process process{{}, keeps_its_token};
    if (!solver_.solve(std::vector{keeps_its_token ? keeps_token_ : -keeps_token_, members_[place]})) return process;
    budget_.tick(10 * members_.size());
    for (Index p = 0; p < members_.size(); ++p) {
      if (solver_.is_true(members_[p])) process.places.push_back(p);
    }
    return process;
  }

 private:
  void require_one(std::vector<int> literals, const std::vector<int>& where_any_of, int and_where) {
    literals.insert(literals.end(), {-and_where, 0});
    for (const int cause : where_any_of) {
      literals.back() = -cause;
      solver_.add(literals);
    }
  }

  void add(const Terms& effect) {
    std::vector<int> gains;
    std::vector<int> losses;
    for (const auto& [p, change] : effect) {
      if (abs(change) > 1) solver_.add({-members_[p]});
      (change > 0 ? gains : losses).push_back(members_[p]);
    }
    gains = solver_.at_most_one(std::move(gains));
    losses = solver_.at_most_one(std::move(losses));
    require_one(losses, gains, SatSolver::kTrue);
    require_one(gains, losses, keeps_token_);
  }

  SatSolver solver_;
  int keeps_token_;
  Budget& budget_;
  std::vector<int> members_;
};

}  // namespace

std::vector<Process> processes_of(const System& system, Budget& budget) {
  ProcessFormula formula(system, budget);
  std::vector<Process> processes;
  std::vector<bool> is_covered(system.places());
  for (const bool keeps_its_token : {true, false}) {
    for (Index p = 0; p < system.places(); ++p) {
      if (is_covered[p]) continue;
      Process process = formula.around(p, keeps_its_token);
      for (const Index member : process.places) is_covered[member] = true;
      if (is_covered[p]) processes.push_back(std::move(process));
    }
  }
  return processes;
}

}  // namespace vasco::engines::sat
