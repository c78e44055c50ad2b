// A growing array of 32-bit words. A large one has its own mapping, so it grows without being held twice and leaves no
// hole in the heap.
#pragma once

#include <cstdint>
#include <span>

namespace vasco::engines {

class WordBlock {
 public:
  WordBlock() = default;
  WordBlock(const WordBlock&) = delete;
  WordBlock& operator=(const WordBlock&) = delete;
  ~WordBlock() { clear(); }

  /// The new words are zero. Throws LimitReached if there is no room.
  void grow_to(std::size_t size);
  void clear();

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  std::uint32_t& operator[](std::size_t i) { return words_[i]; }
  const std::uint32_t& operator[](std::size_t i) const { return words_[i]; }

 private:
  std::span<std::uint32_t> words_;
};

}  // namespace vasco::engines
