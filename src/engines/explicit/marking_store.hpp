// A set of markings, each with the one that it was reached from.
//
// A marking is stored as the set of its marked places, as a bitmap or as a list of gaps if that is shorter, and then
// the counts above one. A marking of a safe net takes at most one bit a place and 16 bytes, hash table included.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engines/explicit/cursor.hpp"
#include "engines/explicit/word_block.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

class MarkingStore {
 public:
  /// A position in the store. They grow in the order of insertion, and the net's initial marking is 0.
  using Id = std::uint32_t;

  MarkingStore(const FastNet& net, Budget& budget);

  /// Makes a stored marking the current one, here and in the cursor.
  void visit(Id id, Cursor& cursor);
  /// Prepares the successors of the current marking, and starts to fetch their slots.
  /// False if one reaches the token limit.
  bool prepare(std::span<const Index> actions);
  /// Stores the i-th prepared successor. kNone if it was there already.
  Id insert(std::size_t i);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const { return 4 * (used_ + slots_.size()); }
  [[nodiscard]] Id end() const { return static_cast<Id>(used_); }
  [[nodiscard]] Id next(Id id) const;
  [[nodiscard]] std::vector<Tokens> marking(Id id) const;
  /// The actions from the initial marking to this one.
  [[nodiscard]] std::vector<Index> word_to(Id id) const;

 private:
  struct Candidate {
    std::size_t first = 0;
    std::size_t size = 0;
    std::uint64_t hash = 0;
  };

  [[nodiscard]] const std::uint8_t* code_of(Id id) const {
    return reinterpret_cast<const std::uint8_t*>(&words_[id + 1]);
  }
  void set(Index place, Tokens tokens);
  void encode_current();
  /// Returns the end of the code.
  const std::uint8_t* decode(const std::uint8_t* code, std::vector<std::uint64_t>& marked,
                             std::vector<FastArc>& counts) const;
  [[nodiscard]] std::size_t code_size(Id id) const;
  [[nodiscard]] std::size_t slot_of(std::uint64_t hash) const;
  void rehash(std::size_t slots);
  void make_room(std::size_t words);

  const FastNet& net_;
  Budget& budget_;
  WordBlock words_;  // for each marking: its parent, and its code
  std::size_t used_ = 0;
  std::size_t size_ = 0;
  WordBlock slots_;  // id + 1 under the mask, and bits of the hash above it
  std::uint32_t id_mask_ = 0;

  Id current_ = 0;
  std::vector<Tokens> marking_;
  std::vector<std::uint64_t> marked_;
  std::vector<std::uint64_t> crowded_;  // more than one token
  std::size_t marked_count_ = 0;
  std::size_t crowded_count_ = 0;
  std::vector<std::uint8_t> codes_;
  std::size_t codes_used_ = 0;
  std::vector<Candidate> candidates_;
  mutable std::vector<std::uint64_t> scratch_marked_;
  mutable std::vector<FastArc> scratch_counts_;
};

}  // namespace vasco::engines
