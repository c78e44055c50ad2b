#include "io/expression.hpp"

#include <array>
#include <variant>

#include "io/limits.hpp"
#include "io/names.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

// Brackets hold either a number or a condition, so one grammar reads both and checks the kind afterwards.
using Value = std::variant<Affine, Formula>;

class ExpressionReader {
 public:
  ExpressionReader(Scanner& in, const std::string& file, const Net& net, Budget& budget)
      : in_(in), file_(file), net_(net), budget_(budget), places_(net.places, "place") {}

  Value implication() {
    Value left = junction(Formula::Kind::any);
    const bool both_ways = in_.accept("<->");
    if (!both_ways && !in_.accept("->")) return left;
    const Formula a = condition(std::move(left));
    const Formula b = condition(nested(&ExpressionReader::implication));
    return sized(both_ways ? (a && b) || (negated(a) && negated(b)) : negated(a) || b);
  }

  [[nodiscard]] Formula condition(Value value) const {
    if (std::holds_alternative<Affine>(value)) in_.expected("a comparison such as '>= 1'");
    return std::get<Formula>(std::move(value));
  }

  [[nodiscard]] Affine number(Value value) const {
    if (std::holds_alternative<Formula>(value)) in_.fail("expected a number or a place, found a condition");
    return std::get<Affine>(std::move(value));
  }

 private:
  bool keyword(std::string_view word) {
    const std::string_view next = in_.peek_while(is_name_character);
    if (next.size() != word.size() || lowercase(next) != word || places_.knows(next)) return false;
    return in_.accept(next);
  }

  Value nested(Value (ExpressionReader::*read)()) {
    if (++depth_ > kMaxNesting) in_.fail("the formula is nested more than " + std::to_string(kMaxNesting) + " deep");
    Value value = (this->*read)();
    --depth_;
    return value;
  }

  // Counts what expansion creates, since `deadlock` and `<->` make a formula far larger than its text.
  Formula sized(Formula formula) {
    budget_.tick(formula.size());
    if ((size_ += formula.size()) > kMaxFormulaSize) in_.fail("the formula is too large");
    return formula;
  }
  Formula negated(const Formula& formula) { return !sized(formula); }

  Value junction(Formula::Kind kind) {
    const bool any = kind == Formula::Kind::any;
    const auto part = [&] { return any ? junction(Formula::Kind::all) : negation(); };
    const auto more = [&] {
      return any ? keyword("or") || in_.accept("||") || in_.accept("|") || in_.accept("∨")
                 : keyword("and") || in_.accept("&&") || in_.accept("&") || in_.accept("∧");
    };
    Value first = part();
    if (!more()) return first;
    std::vector<Formula> parts{condition(std::move(first))};
    do {
      parts.push_back(condition(part()));
    } while (more());
    return Formula::junction(kind, std::move(parts));
  }

  Value negation() {
    if (!keyword("not") && !in_.accept("!") && !in_.accept("¬")) return comparison();
    return negated(condition(nested(&ExpressionReader::negation)));
  }

  std::string_view relation() {
    using Spelling = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Spelling, 11> kSpellings = {{{"<=", "<="},
                                                      {"≤", "<="},
                                                      {">=", ">="},
                                                      {"≥", ">="},
                                                      {"!=", "!="},
                                                      {"<>", "!="},
                                                      {"≠", "!="},
                                                      {"==", "="},
                                                      {"=", "="},
                                                      {"<", "<"},
                                                      {">", ">"}}};
    if (in_.rest().starts_with("<->")) return {};
    for (const auto& [spelling, meaning] : kSpellings) {
      if (in_.accept(spelling)) return meaning;
    }
    return {};
  }

  // A chain such as `1 <= x < 5` is the conjunction of its links.
  Value comparison() {
    Value first = sum();
    std::string_view sign = relation();
    if (sign.empty()) return first;
    std::vector<Formula> links;
    for (Affine left = number(std::move(first)); !sign.empty(); sign = relation()) {
      Affine right = number(sum());
      const Terms terms = combined(left.terms, right.terms, -1);
      const Integer bound = right.constant - left.constant;
      if (sign == "=" || sign == "!=") {
        links.push_back(sign == "=" ? Formula::equal(terms, bound) : !Formula::equal(terms, bound));
      } else {
        const int strict = sign.size() == 1 ? 1 : 0;
        links.push_back(sign[0] == '<' ? Formula::at_most(terms, bound - strict)
                                       : Formula::at_least(terms, bound + strict));
      }
      left = std::move(right);
    }
    return Formula::all(std::move(links));
  }

  int additive() { return in_.accept("+") ? 1 : !in_.rest().starts_with("->") && in_.accept("-") ? -1 : 0; }

  Value sum() {
    Value first = product();
    int sign = additive();
    if (sign == 0) return first;
    Affine total = number(std::move(first));
    for (; sign != 0; sign = additive()) {
      const Affine next = number(product());
      for (const Term& term : next.terms) total.terms.push_back({term.index, term.value * sign});
      total.constant += next.constant * sign;
    }
    total.terms = normalised(std::move(total.terms));
    return total;
  }

  Value product() {
    Value value = primary();
    while (in_.accept("*")) {
      Affine a = number(std::move(value));
      Affine b = number(primary());
      if (!b.terms.empty()) std::swap(a, b);
      if (!b.terms.empty()) in_.fail("a product of two places is not linear");
      budget_.tick(a.terms.size() + (b.constant.is_small() && a.constant.is_small() ? 1 : Budget::kQuantum));
      value = Affine{scaled(std::move(a.terms), b.constant), a.constant * b.constant};
    }
    return value;
  }

  // An id may hold characters that are operators too, as in `P-client`. The longest known name wins.
  Index node(const Directory& directory) {
    const std::size_t line = in_.line();
    if (in_.peek() == '"') return directory.at(in_.delimited('"'), file_, line);
    const std::string_view plain = in_.peek_while(is_name_character);
    constexpr std::size_t kLongest = 300;
    std::string_view name = in_.rest().substr(0, kLongest);
    name = name.substr(0, name.find_first_of(" \t\n(),;"));
    const auto ends_name = [&](std::size_t size) {
      return size == in_.rest().size() || !is_name_character(in_.rest()[size]);
    };
    while (name.size() > plain.size() && !(ends_name(name.size()) && directory.knows(name))) name.remove_suffix(1);
    if (name.size() <= plain.size()) name = plain;
    if (name.empty()) in_.expected("a name, a number or '('");
    return directory.at(in_.take(name.size()), file_, line);
  }

  Formula fireable() {
    if (!transitions_) transitions_.emplace(net_.transitions, "transition");
    in_.expect("(");
    std::vector<Formula> options;
    do {
      options.push_back(sized(net_.fireable(node(*transitions_))));
    } while (in_.accept(","));
    in_.expect(")");
    return Formula::any(std::move(options));
  }

  Value primary() {
    if (in_.accept("(")) {
      Value value = nested(&ExpressionReader::implication);
      in_.expect(")");
      return value;
    }
    if (in_.accept("-")) {
      Affine value = number(nested(&ExpressionReader::primary));
      return Affine{scaled(std::move(value.terms), -1), -value.constant};
    }
    if (keyword("true")) return Formula::constant(true);
    if (keyword("false")) return Formula::constant(false);
    if (keyword("deadlock")) return sized(net_.deadlock());
    if (keyword("fireable")) return fireable();
    const std::string_view word = in_.peek_while(is_name_character);
    if (!word.empty() && std::ranges::all_of(word, is_digit)) return Affine{{}, in_.natural()};
    constexpr std::array kTemporal = {"EF",     "AG",     "AF",       "EG",         "EX",       "AX", "AGEF",
                                      "EFAG",   "A",      "E",        "F",          "G",        "X",  "ALLPATH",
                                      "EXPATH", "ALWAYS", "GLOBALLY", "EVENTUALLY", "NEXTSTATE"};
    if (std::ranges::find(kTemporal, word) != kTemporal.end() && !places_.knows(word)) {
      in_.fail("the temporal operator " + cite(word) + " is not supported here: CTL and LTL are beyond reachability");
    }
    return Affine{{{node(places_), 1}}, 0};
  }

  Scanner& in_;
  const std::string& file_;
  const Net& net_;
  Budget& budget_;
  Directory places_;
  std::optional<Directory> transitions_;
  std::size_t depth_ = 0;
  std::size_t size_ = 0;
};

}  // namespace

Formula read_condition(Scanner& in, const std::string& file, const Net& net, Budget& budget) {
  ExpressionReader reader(in, file, net, budget);
  return reader.condition(reader.implication());
}

Terms read_sum(Scanner& in, const std::string& file, const Net& net, Budget& budget) {
  ExpressionReader reader(in, file, net, budget);
  const Affine sum = reader.number(reader.implication());
  if (!sum.constant.is_zero() || std::ranges::any_of(sum.terms, [](const Term& term) { return term.value < 0; })) {
    in.fail("expected a sum of places with positive weights");
  }
  return sum.terms;
}

}  // namespace vasco::io
