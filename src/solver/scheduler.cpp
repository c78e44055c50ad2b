#include "solver/scheduler.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace vasco::solver {
namespace {

constexpr double kSecondsPerWork = 2e-9;
// The memory of a task is followed once it has run this long.
constexpr double kWatchedAfter = 0.003;
constexpr double kLongestSlice = 0.015;
// With this many tasks under way, a new one starts only when the others have had a long turn.
constexpr std::size_t kCrowd = 160;
constexpr double kCrowdDelay = 0.05;
constexpr std::size_t kMostThreads = 1000;

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace

// A stack counts in full against a limit on the address space, however little of it is used.
std::size_t Scheduler::affordable_threads() {
  constexpr std::size_t kStackBytes = std::size_t{8} << 20U;
  constexpr std::size_t kFewestThreads = 16;
  std::size_t most = kMostThreads;
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) most = std::min<std::size_t>(most, limit.rlim_cur / 3 / kStackBytes);
  }
  return std::max(most, kFewestThreads);
}

thread_local Scheduler::Slot* Scheduler::current_ = nullptr;

Scheduler::~Scheduler() {
  stop();
  std::unique_lock lock(mutex_);
  for (Slot& slot : slots_) slot.wake.notify_one();
  changed_.wait(lock, [&] { return threads_ == 0; });
  join_finished(lock);
}

void Scheduler::add(Task task) {
  const std::scoped_lock lock(mutex_);
  Slot& slot = slots_.emplace_back();
  slot.virtual_time = virtual_now_ + task.delay;
  slot.task = std::move(task);
  if (running_ > 0) dispatch(false);
}

void Scheduler::stop() {
  const std::scoped_lock lock(mutex_);
  stopped_ = true;
  changed_.notify_all();
}

// If the system has no more threads to give, the task waits for one of the others to end.
bool Scheduler::start(Slot& slot, bool hands_over) {
  if (hands_over) handover_.tie(pthread_self());
  try {
    slot.thread = std::thread([this, &slot] { serve(slot); });
    ++threads_;
  } catch (const std::system_error&) {
    most_threads_ = threads_;
  }
  if (hands_over) handover_.untie_self();
  if (threads_ == 0) throw LimitReached("memory");
  return slot.thread.joinable();
}

// Tasks that are no longer wanted go first, to free their memory.
void Scheduler::dispatch(bool hands_over) {
  while (running_ < cores_ && !stopped_) {
    Slot* next = nullptr;
    double earliest = 0;
    const std::size_t before = slots_.size();
    for (auto slot = slots_.begin(); slot != slots_.end();) {
      const bool started = slot->thread.joinable();
      const bool wanted = slot->task.weight() > 0;
      if (!started && !wanted) {
        slot = slots_.erase(slot);
        continue;
      }
      if (slot->task.is_ready && (!wanted || slot->task.is_ready())) {
        slot->task.is_ready = {};
        slot->virtual_time = std::max(slot->virtual_time, virtual_now_);  // waiting earns no time
      }
      const double due = !wanted ? -1 : slot->virtual_time + (!started && threads_ >= kCrowd ? kCrowdDelay : 0);
      if (slot->state == State::waiting && !slot->task.is_ready && (started || threads_ < most_threads_) &&
          (next == nullptr || due < earliest)) {
        next = &*slot;
        earliest = due;
      }
      ++slot;
    }
    if (next == nullptr && slots_.size() < before) continue;  // a task may have waited for those that went
    if (next == nullptr) return;
    virtual_now_ = std::max(virtual_now_, earliest);
    next->last_poll = 0;  // until it is awake
    if (hands_over && next->thread.joinable()) handover_.tie(next->thread.native_handle());
    if (!next->thread.joinable() && !start(*next, hands_over)) continue;
    hands_over = false;
    next->state = State::running;
    ++running_;
    next->wake.notify_one();
  }
}

double Scheduler::time_of(const Budget& budget) const {
  return by_work_ ? static_cast<double>(budget.work()) * kSecondsPerWork : budget.seconds();
}

void Scheduler::begin_slice(Slot& slot, const Budget& budget) {
  slot.slice_start = time_of(budget);
  slot.last_poll = slot.clock_start = budget.seconds();
  slot.resident_at_start = slot.seconds > kWatchedAfter ? resident_memory() : 0;
}

void Scheduler::end_slice(Slot& slot, const Budget& budget) {
  const double used = time_of(budget) - slot.slice_start;
  slot.seconds += used;
  slot.virtual_time += used / std::max(slot.task.weight(), 1e-3);
  const double now = budget.seconds();
  Usage& usage = usage_[slot.task.name];
  usage.seconds += now - slot.clock_start;
  usage.longest_gap = std::max({usage.longest_gap, slot.longest_gap, now - slot.last_poll});
  if (slot.resident_at_start > 0) slot.memory += static_cast<std::int64_t>(resident_memory() - slot.resident_at_start);
}

void Scheduler::on_poll(Slot& slot, const Budget& budget) {
  if (stopped_ || slot.evicted) throw Cancelled();
  const double now = budget.seconds();
  slot.longest_gap = std::max(slot.longest_gap, now - slot.last_poll.exchange(now, std::memory_order_relaxed));
  const double used = (by_work_ ? time_of(budget) : now) - slot.slice_start;
  if (used >= std::min(std::max(slot.seconds / 4, slot.task.first_slice), kLongestSlice)) give_way(slot, budget);
}

void Scheduler::wait(std::function<bool()> is_ready, Budget& budget) {
  give_way(*current_, budget, std::move(is_ready));
}

void Scheduler::give_way(Slot& slot, const Budget& budget, std::function<bool()> is_ready) {
  std::unique_lock lock(mutex_);
  end_slice(slot, budget);
  slot.task.is_ready = std::move(is_ready);
  slot.state = State::waiting;
  --running_;
  dispatch(true);
  slot.wake.wait(lock, [&] { return slot.state == State::running || stopped_ || slot.evicted; });
  handover_.untie_self();
  begin_slice(slot, budget);
  if (stopped_ || slot.evicted || slot.task.weight() <= 0) throw Cancelled();
}

bool Scheduler::is_evicting() const {
  return std::ranges::any_of(slots_, [](const Slot& slot) { return slot.evicted.load(); });
}

// Unless the heap has much to give back, ends the task that has taken the most memory. False if that is the one that
// asks.
bool Scheduler::free_memory(Slot& slot) {
  const std::size_t before = resident_memory();
  return_free_memory();
  if (resident_memory() < before - before / 16) return true;
  std::unique_lock lock(mutex_);
  if (slot.evicted || stopped_) return false;
  if (!is_evicting()) {
    if (slot.resident_at_start > 0) {
      slot.memory +=
          static_cast<std::int64_t>(resident_memory() - std::exchange(slot.resident_at_start, resident_memory()));
    }
    Slot* largest = &slot;
    for (Slot& other : slots_) {
      if (other.thread.joinable() && other.memory > largest->memory) largest = &other;
    }
    ++evictions_;
    largest->evicted = true;
    largest->wake.notify_one();
    if (largest == &slot) return false;
  }
  changed_.wait(lock, [&] { return stopped_ || slot.evicted || !is_evicting(); });
  if (slot.resident_at_start > 0) slot.resident_at_start = resident_memory();
  return !stopped_ && !slot.evicted;
}

void Scheduler::serve(Slot& slot) {
  current_ = &slot;
  handover_.untie_self();
  Budget budget = prototype_;
  budget.on_poll = [&] { on_poll(slot, budget); };
  budget.on_memory_short = [&] { return free_memory(slot); };
  begin_slice(slot, budget);
  std::exception_ptr error;
  bool is_out_of_memory = false;
  try {
    std::exchange(slot.task.run, {})(budget);
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): that is how a task is ended
  } catch (const std::bad_alloc&) {
    is_out_of_memory = true;
  } catch (const LimitReached& limit) {
    is_out_of_memory = std::string_view(limit.what()) == "memory";
    if (!is_out_of_memory) error = std::current_exception();
  } catch (...) {
    error = std::current_exception();
  }
  if ((is_out_of_memory || slot.evicted || slot.memory > (std::int64_t{16} << 20)) && !stopped_) return_free_memory();

  const std::scoped_lock lock(mutex_);
  end_slice(slot, budget);
  evictions_ += is_out_of_memory ? 1 : 0;
  running_ -= std::exchange(slot.state, State::done) == State::running ? 1 : 0;
  --threads_;
  finished_.splice(finished_.end(), slots_,
                   std::ranges::find_if(slots_, [&](const Slot& other) { return &other == &slot; }));
  try {
    if (error) std::rethrow_exception(error);
    dispatch(true);
  } catch (...) {
    if (!stopped_.exchange(true)) error_ = std::current_exception();
  }
  changed_.notify_all();
}

void Scheduler::join_finished(std::unique_lock<std::mutex>& lock) {
  std::list<Slot> finished = std::exchange(finished_, {});
  lock.unlock();
  for (Slot& slot : finished) slot.thread.join();
  lock.lock();
}

void Scheduler::run(const std::function<void(std::vector<std::string>)>& heartbeat) {
  constexpr double kHeartbeatSeconds = 0.1;
  std::unique_lock lock(mutex_);
  dispatch(true);
  for (double last_beat = 0; !stopped_ && (running_ > 0 || is_evicting());) {
    changed_.wait_for(lock, std::chrono::milliseconds(20));
    if (stopped_) break;
    join_finished(lock);
    const double now = prototype_.seconds();
    if (limits_.cancel != nullptr && limits_.cancel->load()) throw LimitReached("interrupted");
    if (limits_.timeout && now >= *limits_.timeout) throw LimitReached("timeout");
    if (now - last_beat < kHeartbeatSeconds) continue;
    last_beat = now;
    std::set<std::string> names;
    for (const Slot& slot : slots_) {
      if (slot.thread.joinable()) names.insert(slot.task.name);
    }
    lock.unlock();
    heartbeat({names.begin(), names.end()});
    lock.lock();
  }
  if (error_) std::rethrow_exception(error_);
}

std::map<std::string, Scheduler::Usage> Scheduler::usage_by_name() {
  const std::scoped_lock lock(mutex_);
  std::map<std::string, Usage> usage = usage_;
  const double now = prototype_.seconds();
  for (const Slot& slot : slots_) {  // a task that never polls again has the longest gap of all
    double* gap = slot.state == State::running && slot.last_poll > 0 ? &usage[slot.task.name].longest_gap : nullptr;
    if (gap != nullptr) *gap = std::max(*gap, now - slot.last_poll);
  }
  return usage;
}

}  // namespace vasco::solver
