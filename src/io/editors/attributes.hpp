// The strict reading of editors' XML, in which nodes say all in their attributes.
// A later version of an editor may add an attribute or a child that changes the runs, so a reader lists all that it
// reads or knows to be harmless, and the rest is refused by name.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

#include "io/xml.hpp"

namespace vasco::io {

/// What it costs to judge one element, in units of the budget.
inline constexpr std::size_t kWorkPerElement = 200;

/// The attributes with which GreatSPN places and sizes labels are always known.
inline void require_known(const XmlElement& element, std::initializer_list<std::string_view> attributes,
                          std::initializer_list<std::string_view> children, const std::string& file) {
  const auto refuse = [&](std::size_t line, const char* kind, std::string_view name) {
    fail(file, line, kind + cite(name) + " in <" + element.name + "> is not supported, and may change the runs");
  };
  for (const auto& [name, value] : element.attributes) {
    const bool is_layout =
        name.ends_with("-x") || name.ends_with("-y") || name == "text-size" || name.starts_with("xml");
    if (!is_layout && !is_among(name, attributes)) refuse(element.line, "the attribute ", name);
  }
  for (const XmlElement& child : element.children) {
    if (!is_among(child.name, children)) refuse(child.line, "the element ", child.name);
  }
}

/// The attribute, or `otherwise` if it is absent or empty.
inline std::string_view attribute_or(const XmlElement& element, std::string_view name, std::string_view otherwise) {
  const std::string_view value = trimmed(element[name]);
  return value.empty() ? otherwise : value;
}

inline std::string_view required_attribute(const XmlElement& element, std::string_view name, const std::string& file) {
  if (element[name].empty()) fail(file, element.line, "the attribute " + cite(name) + " is missing");
  return element[name];
}

}  // namespace vasco::io
