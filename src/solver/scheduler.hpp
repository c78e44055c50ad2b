// Shares a few cores among many tasks.
//
// Each task has a thread, so an engine is plain sequential code, but only `cores` of them run at a time. A task gives
// way when it polls its budget after its slice, to the task that has had the least time for its weight.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "solver/handover.hpp"
#include "vasco/budget.hpp"

namespace vasco::solver {

struct Task {
  std::string name;
  std::function<void(Budget&)> run;
  /// Its share of the time. Zero ends it. It is called under the scheduler's lock.
  std::function<double()> weight;
  /// It starts once the tasks before it have had this many seconds for each unit of weight.
  double delay = 0;
  /// If set, it does not start before this holds. It is called under the scheduler's lock.
  std::function<bool()> is_ready;
  /// In seconds. Later slices grow with the time that it has had.
  double first_slice = 0.0004;
};

class Scheduler {
 public:
  /// `by_work` measures time by the work that tasks count, which makes one core repeatable.
  Scheduler(unsigned cores, bool by_work, Budget& budget) : cores_(cores), by_work_(by_work), budget_(budget) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  /// Ends the tasks that are left, and waits for them.
  ~Scheduler();

  /// Tasks may add tasks.
  void add(Task task);
  /// From a task: pauses it until `is_ready`. Only what tasks do may make that true.
  void wait(std::function<bool()> is_ready, Budget& budget);
  /// Returns when no task can go on or `stop` was called. Throws what a task threw, and LimitReached.
  /// `heartbeat` gets the names of the tasks at work.
  void run(const std::function<void(std::vector<std::string>)>& heartbeat);
  void stop();

  /// Whether a task was ended to free memory.
  [[nodiscard]] bool ran_out_of_memory() const { return evictions_ > 0; }
  struct Usage {
    double seconds = 0;
    /// The longest time between two polls.
    double longest_gap = 0;
  };
  [[nodiscard]] std::map<std::string, Usage> usage_by_name();

 private:
  enum class State { waiting, running, done };
  struct Slot {
    Task task;
    State state = State::waiting;
    double virtual_time = 0;
    double seconds = 0;
    double slice_start = 0;
    double clock_start = 0;
    std::atomic<double> last_poll = 0;
    double longest_gap = 0;
    std::size_t resident_at_start = 0;
    /// By how much the process grew while it ran.
    std::int64_t memory = 0;
    std::atomic<bool> evicted = false;
    std::condition_variable wake;
    std::thread thread;
  };
  struct Cancelled {};

  static std::size_t affordable_threads();
  bool start(Slot& slot, bool hands_over);
  /// With `hands_over`, the caller is about to sleep, and the first task gets its processor.
  void dispatch(bool hands_over);
  void serve(Slot& slot);
  void on_poll(Slot& slot, const Budget& budget);
  void give_way(Slot& slot, const Budget& budget, std::function<bool()> is_ready = {});
  [[nodiscard]] bool is_evicting() const;
  bool free_memory(Slot& slot);
  [[nodiscard]] double time_of(const Budget& budget) const;
  void begin_slice(Slot& slot, const Budget& budget);
  void end_slice(Slot& slot, const Budget& budget);
  void join_finished(std::unique_lock<std::mutex>& lock);

  /// The task that this thread serves.
  static thread_local Slot* current_;

  unsigned cores_;
  bool by_work_;
  Budget& budget_;
  Limits limits_ = budget_.remaining();
  Budget prototype_{limits_};

  Handover handover_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Slot> slots_;
  std::list<Slot> finished_;
  std::size_t running_ = 0;
  std::size_t threads_ = 0;
  std::size_t most_threads_ = affordable_threads();
  double virtual_now_ = 0;
  std::atomic<bool> stopped_ = false;
  std::atomic<std::size_t> evictions_ = 0;
  std::exception_ptr error_;
  std::map<std::string, Usage> usage_;
};

}  // namespace vasco::solver
