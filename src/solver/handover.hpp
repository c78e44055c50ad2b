// Passes a processor from a thread that is about to sleep to the one that takes its turn.
//
// The kernel sees the giver still running, so it starts the other thread elsewhere: on a processor that has to wake up
// and has cold caches, or on a busy one, where it waits for milliseconds. So that thread is tied to the giver's
// processor until it runs. This is a hint: where the kernel refuses it, only time is lost.
#pragma once

#include <pthread.h>
#include <sched.h>

namespace vasco::solver {

class Handover {
 public:
  /// Remembers the processors that this thread may use.
  Handover() : is_known_(sched_getaffinity(0, sizeof allowed_, &allowed_) == 0) {}

  /// Ties the thread to the processor that the caller is on. Threads that it starts inherit that.
  void tie(pthread_t thread) const {
    const int here = sched_getcpu();
    if (!is_known_ || here < 0) return;
    cpu_set_t only{};
    CPU_SET(static_cast<std::size_t>(here), &only);
    pthread_setaffinity_np(thread, sizeof only, &only);
  }
  void untie_self() const {
    if (is_known_) sched_setaffinity(0, sizeof allowed_, &allowed_);
  }

 private:
  cpu_set_t allowed_{};
  bool is_known_;
};

}  // namespace vasco::solver
