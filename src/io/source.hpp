// The one place where bytes become text: UTF-8, with no byte-order mark.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vasco/budget.hpp"

namespace vasco::io {

struct Source {
  std::string name;
  std::string text;

  /// Inflates and decodes. An encoding that had to be assumed is noted in `warnings`.
  static Source decode(std::string bytes, const std::string& name, Budget& budget, std::vector<std::string>& warnings);
  [[nodiscard]] bool is_xml() const;
};

/// Throws InputError as `name:line: cause`. Line 0 is left out.
[[noreturn]] void fail(const std::string& name, std::size_t line, const std::string& cause);
/// Text from the input for a message: in quotes, short, and free of control characters.
std::string cite(std::string_view text);
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace vasco::io
