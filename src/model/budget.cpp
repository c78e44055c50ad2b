#include "vasco/budget.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace vasco {
namespace {

constexpr double kMemoryCheckSeconds = 0.004;

// The number at `position` (0 or 1) of a file of the kernel's, or 0.
std::size_t number_in(const char* path, int position) {
  std::FILE* file = std::fopen(path, "re");
  if (file == nullptr) return 0;
  std::size_t first = 0;
  std::size_t second = 0;
  const int count = std::fscanf(file, "%zu %zu", &first, &second);
  std::fclose(file);
  if (count <= position) return 0;
  return position == 0 ? first : second;
}

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

std::size_t default_memory() {
  std::size_t allowed = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_size();
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (const std::size_t group = number_in(path, 0); group > 0) allowed = std::min(allowed, group);
  }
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

std::size_t resident_memory() { return number_in("/proc/self/statm", 1) * page_size(); }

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
