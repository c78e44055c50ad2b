// A cursor over text that skips white space and comments, and knows its line.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "io/source.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

class Scanner {
 public:
  enum class Syntax {
    plain,  ///< no comments, and no line numbers in messages
    hash,   ///< `#` to the end of the line
    lines,  ///< the same, and the end of a line is a token
    lola,   ///< `/* … */`, and from `{` to the last `}` of the line
    c,      ///< `/* … */` and `//`
    woflan  ///< the same, `--`, and `{ … }`
  };

  Scanner(const Source& source, Syntax syntax, Budget& budget)
      : source_(source), rest_(source.text), syntax_(syntax), budget_(budget) {
    skip();
  }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] char peek() const { return at_end() ? '\0' : rest_.front(); }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::size_t line() const { return syntax_ == Syntax::plain ? 0 : line_; }
  [[nodiscard]] const std::string& file() const { return source_.name; }
  /// Adds a warning if one of LoLA's comments has covered more than it seems to.
  void report_greedy_comment(std::vector<std::string>& warnings) const;

  /// The run of characters at the cursor that `allowed` accepts.
  template <class Allowed>
  [[nodiscard]] std::string_view peek_while(Allowed allowed) const {
    std::size_t size = 0;
    while (size < rest_.size() && allowed(rest_[size])) ++size;
    return {rest_.data(), size};
  }
  /// Takes that run, and fails with "expected `what`" if it is empty.
  template <class Allowed>
  std::string_view word(Allowed allowed, const char* what) {
    const std::size_t size = peek_while(allowed).size();
    if (size == 0) expected(what);
    return take(size);
  }
  std::string_view take(std::size_t size);
  bool accept(std::string_view token) {
    return !token.empty() && peek() == token[0] && rest_.starts_with(token) && !take(token.size()).empty();
  }
  /// Accepts `keyword` only as a whole word.
  template <class Allowed>
  bool accept_word(std::string_view keyword, Allowed allowed) {
    return rest_.starts_with(keyword) && peek_while(allowed).size() == keyword.size() && accept(keyword);
  }
  void expect(std::string_view token) {
    if (!accept(token)) expected(cite(token));
  }
  Integer natural();
  Integer integer();
  /// Reads from the delimiter at the cursor to `close`. A backslash takes the next character as it is.
  std::string delimited(char close);

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void expected(const std::string& what) const;

 private:
  void skip();
  bool skip_comment();
  void skip_past(std::string_view close);
  void skip_lola_braces();

  const Source& source_;
  std::string_view rest_;
  Syntax syntax_;
  Budget& budget_;
  std::size_t line_ = 1;
  std::size_t greedy_line_ = 0;
};

/// Reads a natural number that is the whole of `text`, or fails at that line.
Integer parse_natural(std::string_view text, const std::string& file, std::size_t line);
/// Where an editor drew a node, if both texts are numbers.
std::optional<Position> parse_position(std::string_view x, std::string_view y);
/// Whether the text is a zero such as `0`, `0.0` or `0e0`.
bool is_zero_literal(std::string_view text);

}  // namespace vasco::io
