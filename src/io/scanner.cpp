#include "io/scanner.hpp"

#include <charconv>
#include <cmath>

#include "io/limits.hpp"

namespace vasco::io {
namespace {

bool may_start_comment(char c) { return c == '#' || c == '/' || c == '{' || c == '-'; }

}  // namespace

Integer parse_natural(std::string_view text, const std::string& file, std::size_t line) {
  if (text.size() > kMaxDigits) fail(file, line, "a number has more than " + std::to_string(kMaxDigits) + " digits");
  std::optional<Integer> value = Integer::parse(text);
  if (!value || *value < 0) fail(file, line, "expected a natural number, found " + cite(text));
  return std::move(*value);
}

std::optional<Position> parse_position(std::string_view x, std::string_view y) {
  constexpr float kFarthest = 1e7F;
  const auto read = [](std::string_view text, float& value) {
    const bool is_number = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
    return is_number && std::abs(value) < kFarthest;
  };
  Position position;
  return read(x, position.x) && read(y, position.y) ? std::optional(position) : std::nullopt;
}

bool is_zero_literal(std::string_view text) {
  text = trimmed(text);
  return text.starts_with('0') && text.find_first_not_of("0.eE") == std::string_view::npos;
}

void Scanner::skip_past(std::string_view close) {
  const std::size_t end = rest_.find(close, close.size());
  if (end == std::string_view::npos) fail("a comment is never closed");
  line_ += static_cast<std::size_t>(std::count(rest_.begin(), rest_.begin() + end, '\n'));
  rest_.remove_prefix(end + close.size());
}

// LoLA 2 ends a comment at the last brace of its line. LoLA 1 also let one run over several lines.
void Scanner::skip_lola_braces() {
  const std::string_view comment = rest_.substr(0, rest_.find('\n'));
  const std::size_t last = comment.rfind('}');
  if (last == std::string_view::npos) return skip_past("}");
  int depth = 0;
  for (const char c : comment.substr(0, last)) {
    depth += c == '{' ? 1 : 0;
    if (depth == 0 && !is_space(c) && greedy_line_ == 0) greedy_line_ = line_;
    depth -= c == '}' ? 1 : 0;
  }
  rest_.remove_prefix(last + 1);
}

void Scanner::report_greedy_comment(std::vector<std::string>& warnings) const {
  if (greedy_line_ == 0) return;
  warnings.push_back(located(file(), greedy_line_, "as in LoLA, all up to the last '}' of the line is one comment"));
}

bool Scanner::skip_comment() {
  const bool like_c = syntax_ == Syntax::c || syntax_ == Syntax::woflan;
  const bool to_line_end = (peek() == '#' && (syntax_ == Syntax::hash || syntax_ == Syntax::lines)) ||
                           (like_c && rest_.starts_with("//")) ||
                           (syntax_ == Syntax::woflan && rest_.starts_with("--"));
  if (to_line_end) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find('\n')));
  } else if ((like_c || syntax_ == Syntax::lola) && rest_.starts_with("/*")) {
    skip_past("*/");
  } else if (peek() == '{' && syntax_ == Syntax::lola) {
    skip_lola_braces();
  } else if (peek() == '{' && syntax_ == Syntax::woflan) {
    skip_past("}");
  } else {
    return false;
  }
  return true;
}

void Scanner::skip() {
  while (!rest_.empty()) {
    const char c = rest_.front();
    if (is_space(c) && (c != '\n' || syntax_ != Syntax::lines)) {
      line_ += c == '\n' ? 1 : 0;
      rest_.remove_prefix(1);
    } else if (!may_start_comment(c) || !skip_comment()) {
      return;
    }
  }
}

// Most tokens are followed by at most one blank, and then by the next.
std::string_view Scanner::take(std::size_t size) {
  const std::string_view token = rest_.substr(0, size);
  for (const char c : token) line_ += c == '\n' ? 1 : 0;
  rest_.remove_prefix(token.size());
  budget_.tick(size + 4);
  if (peek() == ' ') rest_.remove_prefix(1);
  if (is_space(peek()) || may_start_comment(peek())) skip();
  return token;
}

Integer Scanner::natural() {
  const std::size_t at = line();
  const std::string_view digits = word([](char c) { return is_digit(c); }, "a natural number");
  return digits.size() == 1 ? Integer(digits[0] - '0') : parse_natural(digits, source_.name, at);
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
