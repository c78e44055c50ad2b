// CaDiCaL under a budget. A literal is the number of a variable, or its negative.
//
// It is set never to rewrite its clauses. So each that it learns follows from those before it by unit propagation, as
// the checker needs, and no long pass keeps it from looking at the budget.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "vasco/budget.hpp"

namespace vasco::engines::sat {

class SatSolver {
 public:
  enum class Use : std::uint8_t {
    many_easy_calls,
    /// It restarts seldom, which finds solutions sooner.
    few_hard_calls
  };
  using OnLearnt = std::function<void(std::span<const int> clause)>;

  SatSolver(Use use, Budget& budget, OnLearnt on_learnt = {});
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  int new_variable() { return ++variables_; }
  [[nodiscard]] int variables() const { return variables_; }
  void add(std::span<const int> clause);
  void add(std::initializer_list<int> clause) { add(std::span(clause.begin(), clause.size())); }
  /// No two of the literals are true. It takes a clause for each pair, and no new variable.
  void add_exclusions(std::span<const int> literals);
  /// The same, with new variables if that takes fewer clauses. One of those that it gives is true exactly if one of the
  /// literals is.
  std::vector<int> at_most_one(std::vector<int> literals);

  bool solve(std::span<const int> assumptions);
  /// After a call that gave true.
  [[nodiscard]] bool is_true(int literal) const;
  /// After a call that gave false: whether the assumption is among the reasons.
  [[nodiscard]] bool is_blamed(int assumption) const;

  /// A literal that is always true.
  static constexpr int kTrue = 1;

 private:
  class Library;
  std::unique_ptr<Library> library_;
  Budget& budget_;
  int variables_ = kTrue;
};

}  // namespace vasco::engines::sat
