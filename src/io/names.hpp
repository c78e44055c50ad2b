// From names to numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/terms.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Numbers names in the order of their first use. All text shares one buffer, so a name costs about 20 bytes more.
class NameTable {
 public:
  /// kNone if the name is new.
  [[nodiscard]] Index find(std::string_view name) const { return slots_[slot_of(name)]; }
  Index intern(std::string_view name);
  [[nodiscard]] std::string_view name(Index number) const {
    return std::string_view(text_).substr(starts_[number], starts_[number + 1] - starts_[number]);
  }
  [[nodiscard]] Index size() const { return count(starts_) - 1; }
  /// A hint such as `; did you mean 'x'?` if a name is close, and otherwise nothing.
  [[nodiscard]] std::string suggestion(std::string_view wrong) const;

 private:
  [[nodiscard]] std::size_t slot_of(std::string_view name) const;

  std::string text_;
  std::vector<std::size_t> starts_{0};
  std::vector<Index> slots_ = std::vector<Index>(16, kNone);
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
