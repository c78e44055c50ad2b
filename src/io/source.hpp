// The one place where bytes become text: UTF-8, with no byte-order mark.
#pragma once

#include <algorithm>
#include <initializer_list>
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

/// As `name:line: text`. Line 0 is left out.
std::string located(const std::string& name, std::size_t line, const std::string& text);
/// Throws InputError with the located cause.
[[noreturn]] void fail(const std::string& name, std::size_t line, const std::string& cause);
/// Text from the input for a message: in quotes, short, and free of control characters.
std::string cite(std::string_view text);
std::size_t line_ends(std::string_view text);
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

inline bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}
/// Whether any of the words is a part of the text.
bool mentions(std::string_view text, std::initializer_list<std::string_view> words);
/// The text with `_` for each space, line break or control character, so that it stays one field of one line.
std::string one_word(std::string_view text);
/// Whether the text has a control character, or anything else that some reader of lines takes for the end of one.
bool breaks_a_line(std::string_view text);

inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace vasco::io
