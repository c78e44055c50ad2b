// The main loop of section 8: replace an imperfect graph by its children until none is left.
// Every run of a graph is a run of one of its children, so the tree loses none. A graph leaves the queue in only three
// ways: it is expanded, an equal graph is, or the observer does not want it. One that is too large for any step ends
// the whole with LimitReached, once the others are done.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <unordered_map>

#include "klmst/leaps.hpp"
#include "klmst/proof.hpp"
#include "klmst/step.hpp"

namespace vasco::klmst {

/// One node of the decomposition tree, as it was expanded.
struct Event {
  Index node = 0;
  Index parent = kNone;
  const Graph& graph;
  const Expansion& expansion;
};

/// Calls never overlap, whatever the number of threads.
struct Observer {
  /// Gets each sequence that has a run. It returns false to end the decomposition.
  std::function<bool(const Graph&, std::optional<Witness>)> on_run;
  /// If set, a graph is dropped when this returns false.
  std::function<bool(const Graph&)> is_wanted;
  std::function<void(const Event&)> on_step;
};

class Decomposition {
 public:
  Decomposition(const Machine& machine, Settings settings, Observer observer, std::uint64_t seed = 0);

  /// True if it went through the whole tree, or found an invariant.
  bool run(const Formula& goal, unsigned threads, Budget& budget);
  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// Set if a leap has shown that there is no run.
  [[nodiscard]] const std::optional<InductiveInvariant>& invariant() const { return invariant_; }
  /// The certificate's rule and its data, once, after a whole run `with_proof`. Its steps keep the graphs that the
  /// observer got or did not want. If there were none, it is a refutation.
  Json proof(Budget& budget);

 private:
  struct Task {
    Graph graph;
    Index node = 0;
    Index parent = kNone;
    /// How often the way here left the likeliest child, or put a step off.
    std::size_t detours = 0;
    std::size_t effort = kFirstEffort;
    /// Whose memory it is in.
    std::size_t worker = 0;
    /// Whether it comes back after a step was put off. It is then in normal form, and among the graphs seen.
    bool is_resumed = false;
  };

  void work(std::size_t worker, bool until_it_branches, Budget& budget);
  std::optional<Task> next_task(std::size_t worker, Budget& budget);
  void steal(std::size_t worker);
  void process(Task task, Budget& budget);
  void leap(Budget& budget);
  bool is_news(Task& task, Budget& budget);
  void postpone(Task task);
  void record(Task& task, Expansion& expansion);
  void enqueue(Task task);
  Index add_node();

  const Machine& machine_;
  Settings settings_;
  Observer observer_;
  std::uint64_t seed_;
  std::optional<Leaps> leaps_;
  /// What the observer is shown with a leap.
  Graph first_root_;

  std::mutex mutex_;
  std::condition_variable changed_;
  /// A heap for each thread. A thread that works on its own graphs shares neither memory nor counters with the others.
  std::vector<std::vector<Task>> queues_;
  std::size_t queued_ = 0;
  std::size_t busy_ = 0;
  std::atomic<bool> stopped_ = false;
  std::exception_ptr error_;
  bool has_oversized_graph_ = false;
  Index nodes_ = 0;
  Index roots_ = 0;
  std::size_t steps_ = 0;
  ProofTree proof_;
  std::optional<InductiveInvariant> invariant_;
  std::atomic<bool> has_found_run_ = false;
  std::unordered_map<std::string, Index> seen_;
  std::size_t seen_bytes_ = 0;
};

}  // namespace vasco::klmst
