#include "io/scanner.hpp"

#include "io/limits.hpp"

namespace vasco::io {

Integer parse_natural(std::string_view text, const std::string& file, std::size_t line) {
  if (text.size() > kMaxDigits) fail(file, line, "a number has more than " + std::to_string(kMaxDigits) + " digits");
  std::optional<Integer> value = Integer::parse(text);
  if (!value || *value < 0) fail(file, line, "expected a natural number, found " + cite(text));
  return std::move(*value);
}

void Scanner::skip_past(std::string_view close) {
  const std::size_t end = rest_.find(close, close.size());
  if (end == std::string_view::npos) fail("a comment is never closed");
  line_ += static_cast<std::size_t>(std::count(rest_.begin(), rest_.begin() + end, '\n'));
  rest_.remove_prefix(end + close.size());
}

void Scanner::skip() {
  while (!rest_.empty()) {
    const char c = rest_.front();
    if (is_space(c) && (c != '\n' || syntax_ != Syntax::lines)) {
      line_ += c == '\n' ? 1 : 0;
      rest_.remove_prefix(1);
    } else if (c == '#' && (syntax_ == Syntax::hash || syntax_ == Syntax::lines)) {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find('\n')));
    } else if (syntax_ == Syntax::lola && (c == '{' || rest_.starts_with("/*"))) {
      skip_past(c == '{' ? "}" : "*/");
    } else {
      return;
    }
  }
}

std::string_view Scanner::take(std::size_t size) {
  const std::string_view token = rest_.substr(0, size);
  for (const char c : token) line_ += c == '\n' ? 1 : 0;
  rest_.remove_prefix(token.size());
  budget_.tick(size + 4);
  skip();
  return token;
}

void Scanner::expect(std::string_view token) {
  if (!accept(token)) expected(cite(token));
}

Integer Scanner::natural() {
  const std::size_t at = line();
  return parse_natural(word(is_digit, "a natural number"), source_.name, at);
}

Integer Scanner::integer() {
  if (accept("-") || accept("−")) return -natural();
  accept("+");
  return natural();
}

std::string Scanner::delimited(char close) {
  std::string text;
  for (std::size_t at = 1; at < rest_.size(); ++at) {
    if (rest_[at] == close) {
      take(at + 1);
      return text;
    }
    if (rest_[at] == '\\' && at + 1 < rest_.size()) ++at;
    text += rest_[at];
  }
  fail("a name is never closed by " + cite({&close, 1}));
}

void Scanner::fail(const std::string& cause) const { io::fail(source_.name, line(), cause); }

void Scanner::expected(const std::string& what) const {
  const std::string found = at_end()         ? "the end of the text"
                            : peek() == '\n' ? "the end of the line"
                                             : cite(peek_while([](char c) { return !is_space(c); }));
  fail("expected " + what + ", found " + found);
}

}  // namespace vasco::io
