// Named constants, and the arithmetic over them with which editors let users write markings and weights.
// A constant is evaluated only when a marking or a weight needs it, so rates and other real numbers do no harm.
// Whatever is not an exact natural number is refused: tools round in different ways.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "io/scanner.hpp"

namespace vasco::io {

class Constants {
 public:
  Constants(std::string file, Budget& budget) : file_(std::move(file)), budget_(budget) {}

  /// An empty `text` leaves the constant without a value. A `warning` is added to `warnings` on its first use.
  void define(std::string_view name, std::string_view text, std::size_t line, std::string warning = {});
  /// The value of a text such as `2 * (N + 1)`.
  Integer natural(std::string_view text, std::size_t line);
  /// The definition if the text is a constant's name, and otherwise the text.
  [[nodiscard]] std::string_view spelt_out(std::string_view text) const;

  std::vector<std::string> warnings;

 private:
  struct Definition {
    std::string text;
    std::string warning;
    std::optional<Integer> value;
  };

  Integer evaluate(std::string_view text);
  Integer sum(Scanner& in);
  Integer product(Scanner& in);
  Integer factor(Scanner& in);
  Integer value_of(std::string_view name, const Scanner& in);

  std::string file_;
  Budget& budget_;
  std::map<std::string, Definition, std::less<>> definitions_;
  std::size_t line_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace vasco::io
