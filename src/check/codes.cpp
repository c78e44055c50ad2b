#include "check/codes.hpp"

namespace vasco::checker {
namespace {

constexpr unsigned kDigitBits = 7;
constexpr unsigned kMoreDigits = 1U << kDigitBits;

void put_number(std::string& code, std::uint64_t number) {
  for (; number >= kMoreDigits; number >>= kDigitBits) code += static_cast<char>(number | kMoreDigits);
  code += static_cast<char>(number);
}

std::uint64_t take_number(std::string_view& code) {
  std::uint64_t number = 0;
  for (unsigned shift = 0;; shift += kDigitBits) {
    const auto digit = static_cast<unsigned char>(code.front());
    code.remove_prefix(1);
    number |= std::uint64_t{digit % kMoreDigits} << shift;
    if (digit < kMoreDigits) return number;
  }
}

}  // namespace

// For each term, the gap before it and its value. Positive values are even numbers and negative ones odd. A large value
// is a zero, and then decimal digits.
std::string encoded(const Terms& terms) {
  std::string code;
  Index last = 0;
  for (const auto& [index, value] : terms) {
    put_number(code, index - std::exchange(last, index));
    if (value.is_small()) {
      put_number(code, static_cast<std::uint64_t>(value > 0 ? 2 * value.small() : -1 - 2 * value.small()));
    } else {
      code += '\0' + value.str() + ';';
    }
  }
  return code;
}

Terms decoded(std::string_view code) {
  Terms terms;
  terms.reserve(code.size() / 2);
  for (Index index = 0; !code.empty();) {
    index += static_cast<Index>(take_number(code));
    if (const std::uint64_t number = take_number(code); number != 0) {
      const auto half = static_cast<std::int64_t>(number / 2);
      terms.push_back({index, number % 2 == 0 ? half : -1 - half});
    } else {
      terms.push_back({index, Integer::parse(code.substr(0, code.find(';'))).value_or(0)});
      code.remove_prefix(code.find(';') + 1);
    }
  }
  return terms;
}

}  // namespace vasco::checker
