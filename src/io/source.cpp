#include "io/source.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <memory>

#include "io/file.hpp"
#include "io/foreign.hpp"

namespace vasco::io {
namespace {

constexpr std::size_t kBlockBytes = 16;

std::size_t line_at(std::string_view text, std::size_t offset) { return 1 + line_ends(text.substr(0, offset)); }

// The length of the UTF-8 character that starts with the non-ASCII byte `text[at]`, or 0 if there is none.
std::size_t character_length(std::string_view text, std::size_t at) {
  const auto byte = [&](std::size_t i) { return at + i < text.size() ? static_cast<unsigned char>(text[at + i]) : 0U; };
  const unsigned lead = byte(0);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xF0 && byte(1) < 0x90);
  const bool no_character = (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF4 && byte(1) > 0x8F);
  return overlong || no_character ? 0 : length;
}

std::size_t ascii_length(std::string_view text) {
  constexpr std::uint64_t kHighBits = 0x8080808080808080ULL;
  std::size_t at = 0;
  for (std::array<std::uint64_t, 4> words{}; at + sizeof words <= text.size(); at += sizeof words) {
    std::memcpy(words.data(), &text[at], sizeof words);
    if (((words[0] | words[1] | words[2] | words[3]) & kHighBits) != 0) break;
  }
  while (at < text.size() && static_cast<unsigned char>(text[at]) < 0x80) ++at;
  return at;
}

std::size_t first_invalid_utf8(std::string_view text) {
  for (std::size_t at = 0; (at += ascii_length(text.substr(at))) < text.size();) {
    const std::size_t length = character_length(text, at);
    if (length == 0) return at;
    at += length;
  }
  return std::string_view::npos;
}

std::string wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return {};
}

std::string declared_encoding(std::string_view bytes) {
  if (!trimmed(bytes).starts_with("<?xml")) return {};
  const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string name = lowercase(declaration.substr(open + 1, declaration.find(bytes[open], open + 1) - open - 1));
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return name.starts_with("utf") && name != "utf-7" ? "" : name;
}

// Text in a code page of one byte a letter is next to never valid UTF-8, so valid UTF-8 shows that an editor saved the
// file again and left a stale declaration. Text in EUC-JP or GBK can be valid UTF-8, and text in ISO-2022-JP always is.
bool is_single_byte(std::string_view encoding) {
  return mentions(encoding, {"8859", "125", "latin", "ascii", "koi8", "mac", "437", "850", "866"});
}

bool is_plain_ascii(std::string_view text) {
  return ascii_length(text) == text.size() && text.find('\x1B') == std::string_view::npos;
}

std::string converted(std::string& bytes, const std::string& encoding, const std::string& name, Budget& budget) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) fail(name, 1, "unknown encoding " + cite(encoding));
  const std::unique_ptr<void, decltype(&iconv_close)> guard(converter, &iconv_close);
  std::string text;
  std::string chunk(std::size_t{1} << 16U, '\0');
  char* input = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* output = chunk.data();
    std::size_t room = chunk.size();
    const bool failed =
        iconv(converter, &input, &left, &output, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(chunk.data(), output);
    if (failed) fail(name, line_at(text, text.size()), "the text is not valid " + encoding + "; save it as UTF-8");
    budget.tick(chunk.size());
  }
  return text;
}

// The text in UTF-8, by its byte-order mark, its declaration or its bytes.
std::string in_utf8(std::string text, const std::string& name, Budget& budget, std::vector<std::string>& warnings) {
  if (const std::string wide = wide_encoding(text); !wide.empty()) return converted(text, wide, name, budget);
  const std::string declared = declared_encoding(text);
  const std::size_t invalid = first_invalid_utf8(text);
  if (invalid == std::string::npos) {
    if (declared.empty() || is_single_byte(declared) || (declared != "utf-7" && is_plain_ascii(text))) return text;
    try {
      return converted(text, declared, name, budget);
    } catch (const InputError&) {
      return text;  // the declaration is stale
    }
  }
  if (!declared.empty()) return converted(text, declared, name, budget);
  // Five bytes mean nothing in Windows-1252. ISO-8859-1 reads any byte, so distinct names stay distinct.
  const bool is_windows = text.find_first_of("\x81\x8D\x8F\x90\x9D") == std::string::npos;
  const std::string assumed = is_windows ? "Windows-1252" : "ISO-8859-1";
  warnings.push_back(located(name, line_at(text, invalid), "the text is not UTF-8, so it is read as " + assumed));
  return converted(text, assumed, name, budget);
}

// The length of the control character or the line separator of Unicode that starts the text, or 0.
std::size_t control_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0xFFU; };
  if (byte(0) < 0x20 || byte(0) == 0x7F) return 1;
  if (byte(0) == 0xC2 && byte(1) < 0xA0) return 2;
  return text.starts_with("\u2028") || text.starts_with("\u2029") ? 3 : 0;
}

// The same for a space of any width.
std::size_t blank_length(std::string_view text) {
  if (text.starts_with(' ')) return 1;
  if (text.starts_with("\u00A0")) return 2;
  const std::string_view three = text.substr(0, 3);
  const bool is_typographic = three.size() == 3 && three >= "\u2000" && three <= "\u200A";
  return is_typographic || is_among(three, {"\u1680", "\u202F", "\u205F", "\u3000"}) ? 3 : 0;
}

// Makes every line end in LF, and a no-break space a space.
void normalise_white_space(std::string& text) {
  if (text.find('\r') == std::string::npos && text.find("\xC2\xA0") == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char c = text[at];
    if (c == '\r' && text[at + 1] == '\n') continue;
    if (c == '\xC2' && text[at + 1] == '\xA0') {
      c = ' ';
      ++at;
    }
    text[kept++] = c == '\r' ? '\n' : c;
  }
  text.resize(kept);
}

}  // namespace

Source Source::decode(std::string bytes, const std::string& name, Budget& budget, std::vector<std::string>& warnings) {
  std::string text = inflated(std::move(bytes), name, budget);
  refuse_archive(text, name);
  text = in_utf8(std::move(text), name, budget, warnings);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail(name, line_at(text, zero), "this is a binary file, not text");
  }
  normalise_white_space(text);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return {name, std::move(text)};
}

bool Source::is_xml() const { return trimmed(text).starts_with('<'); }

std::string located(const std::string& name, std::size_t line, const std::string& text) {
  return name + (line > 0 ? ":" + std::to_string(line) : "") + ": " + text;
}

void fail(const std::string& name, std::size_t line, const std::string& cause) {
  throw InputError(located(name, line, cause));
}

std::string cite(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size < text.size() && size > 0 && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) --size;
  std::string shown(text.substr(0, size));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return std::iscntrl(c) != 0; }, '?');
  return "'" + shown + (size < text.size() ? "…'" : "'");
}

// Blocks of a fixed size let the compiler use vector instructions.
std::size_t line_ends(std::string_view text) {
  std::size_t found = 0;
  for (; text.size() >= kBlockBytes; text.remove_prefix(kBlockBytes)) {
    std::uint8_t in_block = 0;
    for (std::size_t i = 0; i < kBlockBytes; ++i) in_block += text[i] == '\n' ? 1 : 0;
    found += in_block;
  }
  return found + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
}

std::string one_word(std::string_view text) {
  std::string word;
  while (!text.empty()) {
    const std::size_t gap = std::max(control_length(text), blank_length(text));
    word += gap > 0 ? '_' : text.front();
    text.remove_prefix(std::max<std::size_t>(gap, 1));
  }
  return word;
}

bool breaks_a_line(std::string_view text) {
  while (!text.empty() && control_length(text) == 0) text.remove_prefix(1);
  return !text.empty();
}

}  // namespace vasco::io
