// A high-level PNML file as a tree. Its declarations may come after their uses, so it is read whole first.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/source.hpp"

namespace vasco::io {

struct Element {
  std::string tag;
  std::string text;
  /// Only those that can matter to a symmetric net.
  std::vector<std::pair<std::string_view, std::string>> attributes;
  std::vector<Element> children;
  std::size_t line = 0;

  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view name) const;
  /// The first child with that tag, or null.
  [[nodiscard]] const Element* child(std::string_view name) const;
};

/// The root element, without what is `toolspecific`.
Element read_elements(const Source& source, Budget& budget);

}  // namespace vasco::io
