// A small random generator (SplitMix64) that gives the same numbers on every platform.
#pragma once

#include <cstddef>
#include <cstdint>

namespace vasco {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31U);
  }
  /// A number in [0, limit), for a limit below 2^32.
  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(((next() >> 32U) * limit) >> 32U); }
  int between(int low, int high) { return low + static_cast<int>(below(static_cast<std::size_t>(high - low) + 1)); }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  /// A number in [0, 1).
  double unit() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

 private:
  std::uint64_t state_;
};

}  // namespace vasco
