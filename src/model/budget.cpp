#include "vasco/budget.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "model/control_group.hpp"

namespace vasco {
namespace {

constexpr double kMemoryCheckSeconds = 0.004;
// Looking up what the machine allows takes as long as a small problem, and every machine allows this much.
constexpr std::size_t kAlwaysAllowed = std::size_t{16} << 20U;

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

std::size_t default_memory() {
  std::size_t allowed = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_size();
  static const std::optional<std::size_t> group = group_memory();
  allowed = std::min(allowed, group.value_or(allowed));
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    rlimit limit{};
    // These count memory that is mapped but not yet resident, so they need more room.
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      allowed = std::min<std::size_t>(allowed, limit.rlim_cur / 3 * 2);
    }
  }
  return allowed / 4 * 3;
}

}  // namespace

std::size_t resident_memory() {
  std::FILE* file = std::fopen("/proc/self/statm", "re");
  if (file == nullptr) return 0;
  std::size_t pages = 0;
  const int count = std::fscanf(file, "%*u %zu", &pages);
  std::fclose(file);
  return count == 1 ? pages * page_size() : 0;
}

Budget::Budget(const Limits& limits)
    : limits_(limits), start_(std::chrono::steady_clock::now()), next_memory_check_(kMemoryCheckSeconds) {}

double Budget::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

Limits Budget::remaining() const {
  Limits left = limits_;
  if (left.timeout) left.timeout = *left.timeout - seconds();
  return left;
}

void Budget::reserve(std::size_t bytes) {
  if (limits_.memory == 0 && bytes < kAlwaysAllowed && resident_memory() < kAlwaysAllowed - bytes) return;
  if (limits_.memory == 0) limits_.memory = default_memory();
  while (bytes > limits_.memory || resident_memory() > limits_.memory - bytes) {
    if (bytes > limits_.memory || !on_memory_short || !on_memory_short()) throw LimitReached("memory");
  }
}

void Budget::poll() {
  spent_ = work();
  fuel_ = kQuantum;
  if (on_poll) on_poll();
  if (limits_.cancel != nullptr && limits_.cancel->load()) throw LimitReached("interrupted");
  const double now = seconds();
  if (limits_.timeout && now >= *limits_.timeout) throw LimitReached("timeout");
  if (now >= next_memory_check_) {
    next_memory_check_ = now + kMemoryCheckSeconds;
    reserve(0);
  }
}

}  // namespace vasco
