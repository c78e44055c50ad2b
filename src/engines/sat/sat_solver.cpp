#include "engines/sat/sat_solver.hpp"

#include <cadical.hpp>
#include <exception>
#include <utility>

namespace vasco::engines::sat {
namespace {

constexpr int kSatisfiable = 10;
constexpr std::size_t kMostInPairs = 6;
// The solver asks whether to stop after every ten decisions or conflicts. They cost more in a larger formula.
constexpr std::size_t kWorkOfTenSteps = 1000;
constexpr std::size_t kVariablesForAUnitOfWork = 4;

}  // namespace

// An exception must not pass through the library, so one that a callback meets stops the solver and waits here.
class SatSolver::Library : CaDiCaL::Terminator, CaDiCaL::Learner {
 public:
  Library(Use use, Budget& budget, OnLearnt on_learnt) : budget_(budget), on_learnt_(std::move(on_learnt)) {
    solver.configure("plain");
    solver.set("stabilizeonly", use == Use::few_hard_calls ? 1 : 0);
    solver.set("quiet", 1);
    solver.set("profile", 0);  // it asks the kernel for the time, several times a call
    solver.set("phase", 0);    // most places are empty, and most actions do not fire
    solver.set("lucky", 0);
    solver.connect_terminator(this);
    if (on_learnt_) solver.connect_learner(this);
  }

  CaDiCaL::Solver solver;
  std::exception_ptr error;
  std::size_t work_of_ten_steps = 0;

 private:
  bool terminate() override {
    guarded([&] { budget_.tick(work_of_ten_steps); });
    return error != nullptr;
  }
  bool learning(int /*size*/) override { return true; }
  void learn(int literal) override {
    guarded([&] { literal != 0 ? clause_.push_back(literal) : on_learnt_(std::exchange(clause_, {})); });
  }
  template <class Callback>
  void guarded(const Callback& callback) {
    try {
      if (!error) callback();
    } catch (...) {
      error = std::current_exception();
    }
  }

  Budget& budget_;
  OnLearnt on_learnt_;
  std::vector<int> clause_;
};

SatSolver::SatSolver(Use use, Budget& budget, OnLearnt on_learnt)
    : library_(std::make_unique<Library>(use, budget, std::move(on_learnt))), budget_(budget) {
  add({kTrue});
}

SatSolver::~SatSolver() = default;

void SatSolver::add(std::span<const int> clause) {
  budget_.tick(60 + 10 * clause.size());
  for (const int literal : clause) library_->solver.add(literal);
  library_->solver.add(0);
}

void SatSolver::add_exclusions(std::span<const int> literals) {
  for (std::size_t i = 0; i < literals.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) add({-literals[i], -literals[j]});
  }
}

// Each new variable says that one of the literals so far is true.
std::vector<int> SatSolver::at_most_one(std::vector<int> literals) {
  std::erase(literals, -kTrue);
  if (literals.size() <= kMostInPairs) {
    add_exclusions(literals);
    return literals;
  }
  int some = literals[0];
  for (std::size_t i = 1; i < literals.size(); ++i) {
    const int earlier = std::exchange(some, new_variable());
    add({-earlier, -literals[i]});
    add({-earlier, some});
    add({-literals[i], some});
    add({-some, earlier, literals[i]});
  }
  return {some};
}

bool SatSolver::solve(std::span<const int> assumptions) {
  library_->work_of_ten_steps = kWorkOfTenSteps + static_cast<std::size_t>(variables_) / kVariablesForAUnitOfWork;
  budget_.tick(library_->work_of_ten_steps);
  if (library_->solver.vars() < variables_) library_->solver.reserve(variables_);
  for (const int literal : assumptions) library_->solver.assume(literal);
  const int result = library_->solver.solve();
  if (library_->error) std::rethrow_exception(library_->error);
  return result == kSatisfiable;
}

bool SatSolver::is_true(int literal) const { return (library_->solver.val(std::abs(literal)) > 0) == (literal > 0); }

bool SatSolver::is_blamed(int assumption) const { return library_->solver.failed(assumption); }

}  // namespace vasco::engines::sat
