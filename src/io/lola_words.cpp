#include "io/lola_words.hpp"

#include <array>

namespace vasco::io {
namespace {

constexpr std::array<Quantifier, 9> kQuantifiers = {{{"ALLPATH", "A"},
                                                     {"EXPATH", "E"},
                                                     {"ALWAYS", "G"},
                                                     {"GLOBALLY", "G"},
                                                     {"EVENTUALLY", "F"},
                                                     {"NEXTSTATE", "X"},
                                                     {"REACHABLE", "EF", true},
                                                     {"INVARIANT", "AG", true},
                                                     {"IMPOSSIBLE", "AG", true}}};

}  // namespace

std::optional<Quantifier> quantifier_named(std::string_view word) {
  if (!word.empty() && word.find_first_not_of("AGEFXUR") == std::string_view::npos) return Quantifier{word, word};
  const auto* const found = std::ranges::find(kQuantifiers, word, &Quantifier::word);
  return found == kQuantifiers.end() ? std::nullopt : std::optional(*found);
}

bool is_lola_operator(std::string_view word) {
  return quantifier_named(word) || is_among(word, {"AND", "OR", "XOR", "NOT", "TRUE", "FALSE", "DEADLOCK", "FIREABLE",
                                                   "INITIAL", "MAX", "FORMULA", "UNTIL", "RELEASE", "oo"});
}

}  // namespace vasco::io
