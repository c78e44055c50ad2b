// The one interface of all engines: take a job, and report witnesses and reasons to it.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "klmst/invariants/statement.hpp"
#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

/// A fact about every reachable marking.
using Invariant = klmst::Statement;

/// Why some goals are unreachable.
struct Reason {
  /// One sentence for people.
  std::string summary;
  /// If there are any, they exclude the goals by themselves.
  std::vector<Invariant> invariants;
  /// The certificate's rule and its data. Only needed if the job wants a proof.
  Json proof;
};

struct Job {
  const System& system;
  std::vector<Formula> goals;
  /// If set, an engine refutes only what it can prove.
  bool wants_proof = false;
  std::uint64_t seed = 0;
  unsigned threads = 1;

  /// False once any engine has settled the goal.
  std::function<bool(Index goal)> is_open;
  std::function<void(Index goal, Witness)> reach;
  std::function<void(const std::vector<Index>& goals, Reason)> refute;
};

/// An engine returns when it has settled every goal or cannot get further. Its budget ends it otherwise.
using Engine = void (*)(const Job& job, Budget& budget);

// These work on all goals at once.
void walk(const Job& job, Budget& budget);
void exhaust(const Job& job, Budget& budget);
void sweep_state_equation(const Job& job, Budget& budget);
void saturate(const Job& job, Budget& budget);
// These take a job with one goal.
void decompose(const Job& job, Budget& budget);
void solve_state_equation(const Job& job, Budget& budget);
void search_best_first(const Job& job, Budget& budget);
void search_directed(const Job& job, Budget& budget);
void abstract_by_thresholds(const Job& job, Budget& budget);
void search_backward(const Job& job, Budget& budget);

}  // namespace vasco::engines
