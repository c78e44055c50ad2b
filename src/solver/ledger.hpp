// The answers so far. It takes the first result for each query, and replays every witness before it counts.
#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "engines/engine.hpp"
#include "vasco/reach.hpp"

namespace vasco::solver {

class Ledger {
 public:
  Ledger(const Problem& problem, const ReachOptions& options, const Budget& clock);

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] bool is_open(Index query) const { return open_[query]; }
  [[nodiscard]] std::size_t open_count() const { return open_count_; }
  [[nodiscard]] std::vector<Index> open_queries() const;

  /// Throws std::logic_error if the witness is none.
  void reach(Index query, const std::string& engine, Witness witness);
  void refute(const std::vector<Index>& queries, const std::string& engine, const engines::Reason& reason);
  void report_progress(std::vector<std::string> engines);
  /// Gives up the open queries. No result counts after this.
  ReachResult close(const std::string& reason);

 private:
  void settle(Index query, Answer answer);
  [[nodiscard]] std::vector<std::string> describe(const std::vector<engines::Invariant>& invariants) const;
  [[nodiscard]] std::string certificate() const;

  const Problem& problem_;
  const ReachOptions& options_;
  const Budget& clock_;
  System system_;
  std::mutex mutex_;
  std::deque<std::atomic<bool>> open_;
  std::atomic<std::size_t> open_count_;
  std::vector<Answer> answers_;
  std::vector<std::string> proofs_;
};

}  // namespace vasco::solver
