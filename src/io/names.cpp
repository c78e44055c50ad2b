#include "io/names.hpp"

#include <algorithm>
#include <numeric>

#include "io/source.hpp"

namespace vasco::io {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t best = std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)});
      diagonal = std::exchange(row[j], best);
    }
  }
  return row.back();
}

}  // namespace

std::size_t NameTable::slot_of(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash & mask;
  while (slots_[at].number != kNone && (slots_[at].hash != hash || this->name(slots_[at].number) != name)) {
    at = (at + 1) & mask;
  }
  return at;
}

void NameTable::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot& slot : old) {
    if (slot.number == kNone) continue;
    std::size_t at = slot.hash & mask;
    while (slots_[at].number != kNone) at = (at + 1) & mask;
    slots_[at] = slot;
  }
}

Index NameTable::intern(std::string_view name) {
  const std::uint32_t hash = hash_of(name);
  Slot& slot = slots_[slot_of(name, hash)];
  if (slot.number != kNone) return slot.number;
  slot = {size(), hash};
  text_ += name;
  starts_.push_back(text_.size());
  if (3 * starts_.size() > 2 * slots_.size()) grow();
  return size() - 1;
}

std::string NameTable::suggestion(std::string_view wrong) const {
  constexpr std::size_t kLongest = 80;
  constexpr Index kMostNames = 100'000;
  if (wrong.size() > kLongest) return {};
  const std::string lower = lowercase(wrong);
  std::size_t least = std::min<std::size_t>(3, wrong.size() / 2) + 1;
  std::string hint;
  for (Index i = 0; i < std::min(size(), kMostNames); ++i) {
    if (name(i).size() >= wrong.size() + least || wrong.size() >= name(i).size() + least) continue;
    if (const std::size_t distance = edit_distance(lower, lowercase(name(i))); distance < least) {
      least = distance;
      hint = "; did you mean " + cite(name(i)) + "?";
    }
  }
  return hint;
}

void Directory::add(std::string_view name, Index node, bool is_id) {
  const Index number = names_.intern(name);
  if (number == nodes_.size()) {
    nodes_.push_back(node);
  } else if (number >= ids_) {
    nodes_[number] = kNone;
  }
  if (is_id) ids_ = names_.size();
}

Index Directory::at(std::string_view name, const std::string& file, std::size_t line) const {
  const Index number = names_.find(name);
  if (number == kNone) fail(file, line, "unknown " + kind_ + " " + cite(name) + names_.suggestion(name));
  if (nodes_[number] == kNone) fail(file, line, "more than one " + kind_ + " is named " + cite(name) + "; use its id");
  return nodes_[number];
}

}  // namespace vasco::io
