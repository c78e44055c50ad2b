// Limits on time and memory, cancellation, and the two errors that the library throws.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace vasco {

/// Bad input. Where the input is a file, the message starts with `file:line:`.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A limit stopped the work. The message is `timeout`, `memory` or `interrupted`.
class LimitReached : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Limits {
  /// Seconds from the start of the call. No value means no limit.
  std::optional<double> timeout;
  /// Bytes that the whole process may keep resident. Zero means three quarters of what the machine allows.
  std::size_t memory = 0;
  /// The call stops soon after this flag is set, from any thread or a signal handler.
  const std::atomic<bool>* cancel = nullptr;
};

/// Meters one thread's work. Every loop reports to `tick`, which throws LimitReached at a limit.
/// A copy has the same deadline, for use on another thread.
class Budget {
 public:
  /// Work between two looks at the clock. A unit of work is a few nanoseconds.
  static constexpr std::int64_t kQuantum = 20'000;

  explicit Budget(const Limits& limits = {});

  void tick(std::size_t work = 1) {
    fuel_ -= static_cast<std::int64_t>(work);
    if (fuel_ < 0) poll();
  }
  /// Announces a large allocation, so that the memory limit is met before it and not after.
  void reserve(std::size_t bytes);
  /// Looks at every limit now.
  void poll();

  [[nodiscard]] std::uint64_t work() const { return spent_ + static_cast<std::uint64_t>(kQuantum - fuel_); }
  [[nodiscard]] double seconds() const;
  /// What is left of the limits, for a nested call.
  [[nodiscard]] Limits remaining() const;

  /// Runs at every poll. A scheduler uses it to pause the thread or to end it with an exception.
  std::function<void()> on_poll;
  /// Asked to free memory when the limit is passed. It returns false if it cannot.
  std::function<bool()> on_memory_short;

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_;
  double next_memory_check_ = 0;
  std::int64_t fuel_ = kQuantum;
  std::uint64_t spent_ = 0;
};

/// The resident memory of this process, in bytes.
std::size_t resident_memory();

}  // namespace vasco
