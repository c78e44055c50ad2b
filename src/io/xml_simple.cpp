// The fast path of xml_parser.hpp. It accepts only text that is well formed and means just what it spells.
// A std::string ends in a zero byte, which belongs to no class of characters, so every scan stops there.
#include <algorithm>
#include <array>
#include <vector>

#include "io/xml_parser.hpp"

namespace vasco::io {
namespace {

enum XmlClass : std::uint8_t { kStartsName = 1, kInName = 2, kInText = 4, kInValue = 8, kIsBlank = 16 };

// The text is valid UTF-8. Its only forbidden characters beyond ASCII start with the byte EF.
constexpr std::array<std::uint8_t, 256> kXmlClasses = [] {
  std::array<std::uint8_t, 256> classes{};
  for (unsigned c = ' '; c < classes.size(); ++c) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':';
    if (is_letter) classes[c] |= kStartsName;
    if (is_letter || (c >= '0' && c <= '9') || c == '-' || c == '.') classes[c] |= kInName;
    if (c == '<' || c == '&' || c == 0xEF) continue;
    if (c != '>') classes[c] |= kInText;
    if (c != '"' && c != '\'') classes[c] |= kInValue;
  }
  for (const unsigned char c : {' ', '\t', '\n'}) classes[c] |= kIsBlank | kInText;
  return classes;
}();

class SimpleXmlScanner {
 public:
  SimpleXmlScanner(const std::string& text, XmlSink& sink) : text_(text), at_(text.c_str()), sink_(sink) {}

  std::optional<std::size_t> scan(Budget& budget) {
    run_of(kIsBlank);
    if (!declaration()) return tags_;
    do {
      const char* start = at_;
      if (!text_and_tag()) return tags_;
      budget.tick(static_cast<std::size_t>(at_ - start));
    } while (!open_.empty() && !sink_.stopped);
    run_of(kIsBlank);
    return sink_.stopped || rest().empty() ? std::nullopt : std::optional(tags_);
  }

 private:
  static bool is(XmlClass wanted, char c) { return (kXmlClasses[static_cast<unsigned char>(c)] & wanted) != 0; }
  [[nodiscard]] std::string_view rest() const { return {at_, text_.data() + text_.size()}; }

  std::string_view run_of(XmlClass wanted) {
    const char* end = at_;
    while (is(wanted, *end)) ++end;
    return {std::exchange(at_, end), end};
  }

  bool accept(char c) {
    if (*at_ != c) return false;
    ++at_;
    return true;
  }

  bool accept(std::string_view word) {
    if (!rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  bool declaration() {
    if (!accept("<?xml version=")) return true;
    if (!accept("\"1.0\"") && !accept("'1.0'")) return false;
    for (const char* encoding :
         {" encoding=\"UTF-8\"", " encoding=\"utf-8\"", " encoding='UTF-8'", " encoding='utf-8'"}) {
      if (accept(encoding)) break;
    }
    accept(" standalone=\"no\"");
    run_of(kIsBlank);
    return accept("?>");
  }

  // What follows `<!--`.
  bool comment() {
    for (; !accept("--"); ++at_) {
      if (!is(kInText, *at_) && *at_ != '<' && *at_ != '>' && *at_ != '&') return false;
    }
    return accept('>');
  }

  bool attributes() {
    constexpr std::size_t kMostAttributes = 32;  // each is compared with all others
    pairs_.clear();
    while (!run_of(kIsBlank).empty() && is(kStartsName, *at_)) {
      const std::string_view name = run_of(kInName);
      if (!accept('=') || (*at_ != '"' && *at_ != '\'')) return false;
      const char quote = *at_++;
      const std::string_view value = run_of(kInValue);
      const bool is_new = std::ranges::find(pairs_, name, &XmlAttributes::Pair::first) == pairs_.end();
      if (!accept(quote) || !is_new || pairs_.size() == kMostAttributes) return false;
      pairs_.emplace_back(name, value);
    }
    return true;
  }

  // Reads up to the end of the next tag, and only then tells the sink.
  bool text_and_tag() {
    texts_.clear();
    for (;;) {
      const std::string_view text = run_of(open_.empty() ? kIsBlank : kInText);
      if (!text.empty() && !open_.empty()) texts_.push_back(text);
      if (!accept('<')) return false;
      if (*at_ != '!') break;
      if (!accept("!--") || !comment()) return false;
    }
    const auto offset = static_cast<std::size_t>(at_ - 1 - text_.data());
    const bool is_end = accept('/');
    if (!is(kStartsName, *at_)) return false;
    const std::string_view name = run_of(kInName);
    if (is_end ? open_.empty() || open_.back() != name : !attributes()) return false;
    const bool is_empty = !is_end && accept('/');
    if (!accept('>')) return false;
    for (const std::string_view text : texts_) sink_.characters(text);
    sink_.offset = offset;
    if (!is_end) start(name);
    if ((is_end || is_empty) && !sink_.stopped) end(name);
    return true;
  }

  void start(std::string_view name) {
    open_.push_back(name);
    ++tags_;
    sink_.start_tag(name, XmlAttributes(pairs_));
  }

  void end(std::string_view name) {
    open_.pop_back();
    ++tags_;
    sink_.end_tag(name);
  }

  std::string_view text_;
  const char* at_;
  XmlSink& sink_;
  std::size_t tags_ = 0;
  std::vector<std::string_view> open_;
  std::vector<std::string_view> texts_;
  std::vector<XmlAttributes::Pair> pairs_;
};

}  // namespace

std::optional<std::size_t> scan_simple_xml(const std::string& text, XmlSink& sink, Budget& budget) {
  return SimpleXmlScanner(text, sink).scan(budget);
}

}  // namespace vasco::io
