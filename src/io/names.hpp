// From names to numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/terms.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Numbers names in the order of their first use. All text shares one buffer, so a name costs about 30 bytes more.
class NameTable {
 public:
  /// kNone if the name is new.
  [[nodiscard]] Index find(std::string_view name) const { return slots_[slot_of(name, hash_of(name))].number; }
  Index intern(std::string_view name);
  [[nodiscard]] std::string_view name(Index number) const {
    return std::string_view(text_).substr(starts_[number], starts_[number + 1] - starts_[number]);
  }
  [[nodiscard]] Index size() const { return count(starts_) - 1; }
  /// A hint such as `; did you mean 'x'?` if a name is close, and otherwise nothing.
  [[nodiscard]] std::string suggestion(std::string_view wrong) const;

 private:
  // With its hash in the slot, neither a miss nor growth has to look at a name.
  struct Slot {
    Index number = kNone;
    std::uint32_t hash = 0;
  };

  static std::uint32_t hash_of(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  }
  [[nodiscard]] std::size_t slot_of(std::string_view name, std::uint32_t hash) const;
  void grow();

  std::string text_;
  std::vector<std::size_t> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

/// Finds places or transitions by id, and failing that by a unique displayed name.
class Directory {
 public:
  template <class Node>
  Directory(const std::vector<Node>& nodes, std::string kind) : kind_(std::move(kind)) {
    for (Index i = 0; i < nodes.size(); ++i) add(nodes[i].id, i, true);
    for (Index i = 0; i < nodes.size(); ++i) {
      if (!nodes[i].display.empty()) add(nodes[i].display, i, false);
    }
  }

  [[nodiscard]] bool knows(std::string_view name) const { return names_.find(name) != kNone; }
  /// Fails at that line if the name is unknown or ambiguous.
  [[nodiscard]] Index at(std::string_view name, const std::string& file, std::size_t line) const;

 private:
  void add(std::string_view name, Index node, bool is_id);

  std::string kind_;
  NameTable names_;
  Index ids_ = 0;
  std::vector<Index> nodes_;
};

}  // namespace vasco::io
