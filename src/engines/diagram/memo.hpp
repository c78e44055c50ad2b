// The results of an operation on diagrams, by its arguments.
//
// Saturation takes exponential time if it forgets at random, so this is a hash table and not a cache. Entries go only
// when the nodes that they name are freed.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "model/terms.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines::diagram {

class Memo {
 public:
  struct Entry {
    Index a = kNone;
    Index b = 0;
    Index c = 0;
    Index result = kNone;
  };

  explicit Memo(Budget& budget) : budget_(budget) {}

  /// kNone if it is not known.
  [[nodiscard]] Index find(Index a, Index b, Index c = 0) const {
    for (std::size_t slot = home(a, b, c);; slot = (slot + 1) & mask_) {
      const Entry& entry = entries_[slot];
      if ((entry.a == a && entry.b == b && entry.c == c) || entry.a == kNone) return entry.result;
    }
  }
  void prefetch(Index a, Index b) const { __builtin_prefetch(&entries_[home(a, b, 0)]); }
  /// The arguments must be new. It returns the result.
  Index put(const Entry& entry) {
    if (8 * ++size_ > 5 * mask_) rehash(2 * entries_.size());
    place(entry);
    return entry.result;
  }

  template <class Visit>
  void for_each(const Visit& visit) {
    for (Entry& entry : entries_) {
      budget_.tick(2);
      if (entry.a != kNone) visit(entry);
    }
  }
  template <class Keep>
  void keep_if(const Keep& keep) {
    for_each([&](Entry& entry) {
      if (keep(entry)) return;
      entry = {};
      --size_;
    });
    rehash(std::max(kLeastSlots, std::bit_ceil(3 * size_)));
  }
  [[nodiscard]] std::size_t bytes() const { return 2 * size_ * sizeof(Entry); }

 private:
  static constexpr std::size_t kLeastSlots = 64;

  [[nodiscard]] std::size_t home(Index a, Index b, Index c) const {
    const std::size_t mixed = (std::size_t{a} << 32U | b) * 0x9E3779B97F4A7C15ULL + c * 0xC2B2AE3D27D4EB4FULL;
    return (mixed ^ mixed >> 32U) * 0xD6E8FEB86659FD93ULL >> shift_;
  }
  void place(const Entry& entry) {
    std::size_t slot = home(entry.a, entry.b, entry.c);
    while (entries_[slot].a != kNone) slot = (slot + 1) & mask_;
    entries_[slot] = entry;
  }
  void rehash(std::size_t slots);

  Budget& budget_;
  std::vector<Entry> entries_ = std::vector<Entry>(kLeastSlots);
  std::size_t mask_ = kLeastSlots - 1;
  int shift_ = std::countl_zero(mask_);
  std::size_t size_ = 0;
};

/// A table of `slots` default entries. A large one is announced to the budget, and filled between its polls.
template <class Entry>
std::vector<Entry> fresh_table(std::size_t slots, Budget& budget) {
  constexpr std::size_t kSlotsAtOnce = std::size_t{1} << 17U;
  if (slots > kSlotsAtOnce) budget.reserve(slots * sizeof(Entry));
  std::vector<Entry> table;
  table.reserve(slots);
  while (table.size() < slots) {
    table.resize(std::min(slots, table.size() + kSlotsAtOnce));
    budget.tick(std::min(slots, kSlotsAtOnce));
  }
  return table;
}

}  // namespace vasco::engines::diagram
