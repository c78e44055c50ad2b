// The words of LoLA's formulas, after its LexicFormula.ll.
// Any run of the letters AGEFXUR is a list of temporal operators there, so no such word is safe as a name.
#pragma once

#include <optional>
#include <string_view>

#include "io/source.hpp"

namespace vasco::io {

struct Quantifier {
  std::string_view word;
  std::string_view letters;
  /// Whether it covers all that follows in LoLA too.
  bool is_loose = false;
};

std::optional<Quantifier> quantifier_named(std::string_view word);

inline constexpr auto in_lola_name = [](char c) {
  return !is_space(c) && c != ',' && c != ';' && c != ':' && c != '(' && c != ')' && c != '{' && c != '}';
};

/// Whether LoLA takes the word for something other than a name in a formula.
bool is_lola_operator(std::string_view word);

}  // namespace vasco::io
