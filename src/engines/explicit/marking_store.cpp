#include "engines/explicit/marking_store.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <stdexcept>

namespace vasco::engines {
namespace {

static_assert(std::endian::native == std::endian::little, "a bitmap is copied byte by byte");

void put_number(std::uint8_t*& out, std::size_t number) {
  for (; number >= 0x80; number >>= 7U) *out++ = static_cast<std::uint8_t>(number | 0x80U);
  *out++ = static_cast<std::uint8_t>(number);
}

Index get_number(const std::uint8_t*& in) {
  Index number = 0;
  for (unsigned shift = 0;; shift += 7) {
    number |= (*in & 0x7FU) << shift;
    if (*in++ < 0x80) return number;
  }
}

template <class Visit>
void for_each_bit(std::uint64_t word, std::size_t index, const Visit& visit) {
  for (; word != 0; word &= word - 1)
    visit(static_cast<Index>(64 * index) + static_cast<Index>(std::countr_zero(word)));
}

template <class Visit>
void for_each_bit(const std::vector<std::uint64_t>& bits, const Visit& visit) {
  for (std::size_t i = 0; i < bits.size(); ++i) for_each_bit(bits[i], i, visit);
}

// `size` is a multiple of four.
std::uint64_t hash_of_code(const std::uint8_t* code, std::size_t size) {
  std::uint64_t hash = size;
  std::uint64_t word = 0;
  for (; size >= 8; size -= 8, code += 8) {
    std::memcpy(&word, code, 8);
    hash = hash_step(hash, word);
  }
  word = 0;
  if (size > 0) std::memcpy(&word, code, 4);
  return hash_step(hash_step(hash, word), 0);
}

std::size_t padded(std::ptrdiff_t bytes) { return (static_cast<std::size_t>(bytes) + 3) / 4 * 4; }

}  // namespace

MarkingStore::MarkingStore(const FastNet& net, Budget& budget)
    : net_(net), budget_(budget), marking_(net.places()), marked_(net.places() / 64 + 1), crowded_(marked_.size()) {
  for (Index p = 0; p < net.places(); ++p) set(p, net.initial[p]);
  rehash(256);
  encode_current();
  insert(0);
}

void MarkingStore::set(Index place, Tokens tokens) {
  const Tokens old = std::exchange(marking_[place], tokens);
  marked_[place / 64] ^= std::uint64_t{(old > 0) != (tokens > 0)} << (place % 64);
  crowded_[place / 64] ^= std::uint64_t{(old > 1) != (tokens > 1)} << (place % 64);
  marked_count_ += std::size_t{tokens > 0} - std::size_t{old > 0};
  crowded_count_ += std::size_t{tokens > 1} - std::size_t{old > 1};
}

void MarkingStore::encode_current() {
  const std::size_t bitmap = (marking_.size() + 7) / 8;
  const std::size_t most = 24 + 3 * bitmap + 10 * crowded_count_;
  if (codes_.size() < codes_used_ + most) codes_.resize(2 * (codes_used_ + most));
  std::uint8_t* const first = codes_.data() + codes_used_;
  std::uint8_t* out = first;
  Index previous = 0;
  const auto put_gap = [&](Index place) { put_number(out, place - std::exchange(previous, place)); };
  const bool is_list = 2 * marked_count_ + 2 < bitmap;
  put_number(out, 2 * crowded_count_ + (is_list ? 1 : 0));
  if (is_list) {
    put_number(out, marked_count_);
    for_each_bit(marked_, put_gap);
  } else {
    std::memcpy(out, marked_.data(), bitmap);
    out += bitmap;
  }
  previous = 0;
  if (crowded_count_ > 0) {
    for_each_bit(crowded_, [&](Index place) {
      put_gap(place);
      put_number(out, static_cast<std::size_t>(marking_[place]));
    });
  }
  std::memset(out, 0, 4);
  const std::size_t size = padded(out - first);
  candidates_.push_back({std::exchange(codes_used_, codes_used_ + size), size, hash_of_code(first, size)});
  __builtin_prefetch(&slots_[slot_of(candidates_.back().hash)]);
}

const std::uint8_t* MarkingStore::decode(const std::uint8_t* code, std::vector<std::uint64_t>& marked,
                                         std::vector<FastArc>& counts) const {
  const Index header = get_number(code);
  marked.assign(marked_.size(), 0);
  Index place = 0;
  if (header % 2 == 1) {
    for (Index left = get_number(code); left > 0; --left) {
      place += get_number(code);
      marked[place / 64] |= std::uint64_t{1} << (place % 64);
    }
  } else {
    std::memcpy(marked.data(), code, (marking_.size() + 7) / 8);
    code += (marking_.size() + 7) / 8;
  }
  counts.resize(header / 2);
  place = 0;
  for (FastArc& crowd : counts) {
    crowd.index = place += get_number(code);
    crowd.weight = static_cast<Tokens>(get_number(code));
  }
  return code;
}

std::size_t MarkingStore::code_size(Id id) const {
  if (*code_of(id) == 0) return padded(static_cast<std::ptrdiff_t>(1 + (marking_.size() + 7) / 8));
  return padded(decode(code_of(id), scratch_marked_, scratch_counts_) - code_of(id));
}

MarkingStore::Id MarkingStore::next(Id id) const { return id + 1 + static_cast<Id>(code_size(id) / 4); }

void MarkingStore::visit(Id id, Cursor& cursor) {
  current_ = id;
  decode(code_of(id), scratch_marked_, scratch_counts_);
  auto crowd = scratch_counts_.begin();
  for (std::size_t i = 0; i < marked_.size(); ++i) {
    std::uint64_t differs = (marked_[i] ^ scratch_marked_[i]) | crowded_[i];
    for (auto ahead = crowd; ahead != scratch_counts_.end() && ahead->index / 64 == i; ++ahead)
      differs |= std::uint64_t{1} << (ahead->index % 64);
    for_each_bit(differs, i, [&](Index place) {
      const bool is_crowded = crowd != scratch_counts_.end() && crowd->index == place;
      const Tokens tokens =
          is_crowded ? (crowd++)->weight : static_cast<Tokens>(scratch_marked_[i] >> (place % 64) & 1U);
      if (tokens == marking_[place]) return;
      set(place, tokens);
      cursor.set(place, tokens);
    });
  }
  budget_.tick(20 + marked_.size() + 2 * crowded_count_ + cursor.take_work());
}

bool MarkingStore::prepare(std::span<const Index> actions) {
  candidates_.clear();
  codes_used_ = 0;
  Tokens all = 0;
  for (const Index t : actions) {
    for (const auto& [place, change] : net_.effect[t]) {
      set(place, marking_[place] + change);
      all |= marking_[place];
    }
    encode_current();
    for (const auto& [place, change] : net_.effect[t]) set(place, marking_[place] - change);
  }
  budget_.tick((20 + marked_.size()) * actions.size() + codes_used_ / 2);
  return all < kTokenLimit;
}

std::size_t MarkingStore::slot_of(std::uint64_t hash) const { return ((hash >> 32U) * slots_.size()) >> 32U; }

MarkingStore::Id MarkingStore::insert(std::size_t i) {
  const auto [first, size, hash] = candidates_[i];
  make_room(1 + size / 4);
  const std::uint32_t print = static_cast<std::uint32_t>(hash) & ~id_mask_;
  std::size_t slot = slot_of(hash);
  // No code is a prefix of another, so equal bytes mean equal markings.
  for (; slots_[slot] != 0; slot = slot + 1 == slots_.size() ? 0 : slot + 1) {
    if ((slots_[slot] & ~id_mask_) == print &&
        std::memcmp(code_of((slots_[slot] & id_mask_) - 1), &codes_[first], size) == 0)
      return kNone;
  }
  const Id id = end();
  words_[id] = current_;
  std::memcpy(&words_[id + 1], &codes_[first], size);
  used_ += 1 + size / 4;
  slots_[slot] = print | (id + 1);
  ++size_;
  return id;
}

void MarkingStore::make_room(std::size_t words) {
  if (used_ + words > words_.size()) {
    const std::size_t capacity = (used_ + words) / 4 * 5 + 1024;
    if (capacity >= kNone) throw LimitReached("memory");
    words_.grow_to(capacity);
  }
  if (size_ >= slots_.size() / 5 * 4) {
    rehash(size_ / 4 * 7);  // at most 7 bytes a marking
  } else if (used_ >= id_mask_) {
    rehash(slots_.size());
  }
}

void MarkingStore::rehash(std::size_t slots) {
  slots_.clear();
  if (slots > (1U << 20U)) budget_.reserve(4 * slots);
  slots_.grow_to(slots);
  id_mask_ = static_cast<std::uint32_t>(std::min<std::size_t>(std::bit_ceil(2 * used_ + 1024) - 1, kNone));
  std::array<std::pair<std::uint64_t, Id>, 32> batch{};
  for (Id id = 0; id < used_;) {
    std::size_t filled = 0;
    for (; filled < batch.size() && id < used_; ++filled) {
      const std::size_t size = code_size(id);
      batch[filled] = {hash_of_code(code_of(id), size), id};
      __builtin_prefetch(&slots_[slot_of(batch[filled].first)]);
      id += 1 + static_cast<Id>(size / 4);
      budget_.tick(4 + size / 2);
    }
    for (const auto& [hash, stored] : std::span(batch).first(filled)) {
      std::size_t slot = slot_of(hash);
      while (slots_[slot] != 0) slot = slot + 1 == slots ? 0 : slot + 1;
      slots_[slot] = (static_cast<std::uint32_t>(hash) & ~id_mask_) | (stored + 1);
    }
  }
}

std::vector<Tokens> MarkingStore::marking(Id id) const {
  decode(code_of(id), scratch_marked_, scratch_counts_);
  std::vector<Tokens> result(marking_.size());
  for_each_bit(scratch_marked_, [&](Index place) { result[place] = 1; });
  for (const auto& [place, tokens] : scratch_counts_) result[place] = tokens;
  return result;
}

std::vector<Index> MarkingStore::word_to(Id id) const {
  std::vector<Index> word;
  for (std::vector<Tokens> after = marking(id); id != 0;) {
    std::vector<Tokens> before = marking(id = words_[id]);
    std::vector<FastArc> change;
    for (Index p = 0; p < before.size(); ++p) {
      if (before[p] != after[p]) change.push_back({p, after[p] - before[p]});
    }
    const auto fits = [&](Index t) {
      return std::ranges::equal(net_.effect[t], change,
                                [](FastArc a, FastArc b) { return a.index == b.index && a.weight == b.weight; }) &&
             std::ranges::all_of(net_.pre[t], [&](FastArc arc) { return before[arc.index] >= arc.weight; });
    };
    const std::span<const Index> options = (change[0].weight > 0 ? net_.raisers : net_.lowerers)[change[0].index];
    word.push_back(*std::ranges::find_if(options, fits));
    budget_.tick(before.size() + options.size());
    after = std::move(before);
  }
  std::ranges::reverse(word);
  return word;
}

}  // namespace vasco::engines
