#include "io/editors/constants.hpp"

#include <cmath>

#include "io/limits.hpp"

namespace vasco::io {
namespace {

bool in_constant_name(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || static_cast<unsigned char>(c) >= 0x80;
}

}  // namespace

void Constants::define(std::string_view name, std::string_view text, std::size_t line, std::string warning) {
  if (!definitions_.emplace(name, Definition{std::string(trimmed(text)), std::move(warning), {}}).second) {
    fail(file_, line, "the constant " + cite(name) + " is declared twice");
  }
}

std::string_view Constants::spelt_out(std::string_view text) const {
  const auto found = definitions_.find(trimmed(text));
  return found == definitions_.end() ? trimmed(text) : found->second.text;
}

Integer Constants::natural(std::string_view text, std::size_t line) {
  if (!text.empty() && std::ranges::all_of(text, is_digit)) return parse_natural(text, file_, line);
  line_ = line;
  depth_ = 0;
  Integer value = evaluate(text);
  if (value < 0) fail(file_, line, cite(text) + " is below zero");
  return value;
}

Integer Constants::evaluate(std::string_view text) {
  const Source source{located(file_, line_, "in " + cite(text)), std::string(text)};
  Scanner in(source, Scanner::Syntax::plain, budget_);
  Integer value = sum(in);
  if (!in.at_end()) in.expected("'+', '-', '*', '/' or the end");
  return value;
}

Integer Constants::sum(Scanner& in) {
  Integer value = product(in);
  while (in.peek() == '+' || in.peek() == '-') {
    const int sign = in.take(1) == "+" ? 1 : -1;
    value += sign * product(in);
  }
  return value;
}

Integer Constants::product(Scanner& in) {
  Integer value = factor(in);
  while (in.peek() == '*' || in.peek() == '/') {
    const bool divides = in.take(1) == "/";
    const Integer other = factor(in);
    if (divides && (other.is_zero() || !(value % other).is_zero())) in.fail("the division is not exact");
    value = divides ? value / other : value * other;
    if (!std::isfinite(value.to_double())) in.fail("a product has more than 308 digits");
  }
  return value;
}

Integer Constants::factor(Scanner& in) {
  if (++depth_ > kMaxNesting) {
    in.fail("constants refer to each other in a circle, or are nested more than " + std::to_string(kMaxNesting) +
            " deep");
  }
  Integer value;
  if (in.accept("(")) {
    value = sum(in);
    in.expect(")");
  } else if (in.accept("-")) {
    value = -factor(in);
  } else if (is_digit(in.peek())) {
    value = in.natural();
    if (in.accept(".") && is_digit(in.peek()) && !in.natural().is_zero()) in.fail("expected a whole number");
  } else if (in.peek() == '#') {
    in.fail("a number that depends on the marking is not supported");
  } else {
    const std::string_view name = in.word(in_constant_name, "a number or a constant");
    value = value_of(name, in);
  }
  --depth_;
  return value;
}

Integer Constants::value_of(std::string_view name, const Scanner& in) {
  const auto found = definitions_.find(name);
  if (found == definitions_.end()) {
    in.fail(cite(name) + " is not a constant: functions, and numbers that depend on the marking, are not supported");
  }
  Definition& definition = found->second;
  if (definition.text.empty())
    in.fail("the parameter " + cite(name) + " has no single value: give it one in the editor");
  if (definition.value) return *definition.value;
  if (!definition.warning.empty()) warnings.push_back(std::exchange(definition.warning, {}));
  return definition.value.emplace(evaluate(definition.text));
}

}  // namespace vasco::io
