#include "io/expression.hpp"

#include <array>
#include <variant>

#include "io/colours/vocabulary.hpp"
#include "io/limits.hpp"
#include "io/lola_words.hpp"
#include "io/temporal.hpp"
#include "model/colouring.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

class ExpressionReader {
 public:
  // LoLA's `oo`.
  struct Omega {};
  // Brackets hold either a number or a condition, so one grammar reads both and checks the kind afterwards.
  using Value = std::variant<Affine, Temporal, Omega>;
  enum class Grammar : std::uint8_t { own, lola };

  ExpressionReader(Scanner& in, Grammar grammar, const Net& net, Vocabulary& names, Budget& budget)
      : builder(
            in.file(), [&in] { return in.line(); }, kMaxFormulaSize, budget),
        in_(in),
        grammar_(grammar),
        net_(net),
        names_(names),
        budget_(budget) {}

  Temporal formula() { return condition(loosest()); }
  Terms positive_sum() { return positive(number(loosest())); }

  TemporalBuilder builder;
  /// Whether a connective was spelt in a way that LoLA does not know.
  bool has_own_spelling = false;
  /// Whether LoLA would group the text otherwise than the own grammar did.
  bool is_ambiguous = false;
  std::size_t temporal_operators = 0;

 private:
  using Kind = Formula::Kind;

  [[nodiscard]] Temporal condition(Value value) const {
    if (!std::holds_alternative<Temporal>(value)) in_.expected("a comparison such as '>= 1'");
    return std::get<Temporal>(std::move(value));
  }

  [[nodiscard]] Affine number(Value value) const {
    if (std::holds_alternative<Omega>(value)) in_.fail("'oo' can only stand alone on one side of a comparison");
    if (std::holds_alternative<Temporal>(value)) in_.fail("expected a number or a place, found a condition");
    return std::get<Affine>(std::move(value));
  }

  [[nodiscard]] Terms positive(Affine sum) const {
    if (!sum.constant.is_zero() || std::ranges::any_of(sum.terms, [](const Term& term) { return term.value < 0; })) {
      in_.fail("expected a sum of places with positive weights");
    }
    return std::move(sum.terms);
  }

  [[nodiscard]] std::string_view word() const { return in_.peek_while(is_name_character); }
  [[nodiscard]] bool at_word(std::string_view lower) const {
    return (in_.peek() | ' ') == lower.front() && word().size() == lower.size() && lowercase(word()) == lower;
  }
  // Where a number could stand, a place of that name wins.
  bool keyword(std::string_view lower) { return at_word(lower) && !names_.knows_place(word()) && in_.accept(word()); }

  bool connective(std::string_view lower, std::initializer_list<std::string_view> symbols) {
    if (at_word(lower)) {
      has_own_spelling |= std::ranges::any_of(in_.take(lower.size()), [](char c) { return c >= 'a'; });
      return true;
    }
    const bool found = std::ranges::any_of(symbols, [&](std::string_view symbol) { return in_.accept(symbol); });
    has_own_spelling |= found;
    return found;
  }

  // Notes that a binary connective was read, if it was.
  bool joins(bool found) {
    if (found) outermost_connective_ = std::min(outermost_connective_, brackets_);
    return found;
  }

  Value nested(Value (ExpressionReader::*read)()) {
    if (++depth_ > kMaxNesting) in_.fail("the formula is nested more than " + std::to_string(kMaxNesting) + " deep");
    Value value = (this->*read)();
    --depth_;
    return value;
  }

  Value loosest() { return grammar_ == Grammar::own ? arrows_to_the_right() : equivalences(); }

  Value arrows_to_the_right() {
    Value left = disjunction();
    const bool both_ways = in_.accept("<->");
    if (!joins(both_ways || in_.accept("->"))) return left;
    Temporal a = condition(std::move(left));
    Temporal b = condition(nested(&ExpressionReader::after_arrow));
    return both_ways ? builder.equivalence(a, b) : builder.implication(std::move(a), std::move(b));
  }

  Value after_arrow() {
    const std::size_t before = std::exchange(last_arrow_depth_, brackets_);
    is_ambiguous |= before == brackets_;
    Value value = arrows_to_the_right();
    last_arrow_depth_ = before;
    return value;
  }

  Value equivalences() {
    Value value = implications();
    while (in_.accept("<->")) {
      const Temporal left = condition(std::move(value));
      value = builder.equivalence(left, condition(implications()));
    }
    return value;
  }

  Value implications() {
    Value value = disjunction();
    while (in_.accept("->")) {
      Temporal left = condition(std::move(value));
      value = builder.implication(std::move(left), condition(disjunction()));
    }
    return value;
  }

  // Reads the further parts of a junction, as long as `more` finds its connective.
  template <class More>
  Value junction(Kind kind, Value first, Value (ExpressionReader::*part)(), const More& more) {
    if (!joins(more())) return first;
    std::vector<Temporal> parts;
    parts.push_back(condition(std::move(first)));
    do {
      parts.push_back(condition((this->*part)()));
    } while (more());
    return builder.junction(kind, std::move(parts));
  }

  // XOR binds as OR does, and both group to the left.
  Value disjunction() {
    const auto more = [&] { return connective("or", {"||", "|", "∨"}); };
    Value value = junction(Kind::any, conjunction(), &ExpressionReader::conjunction, more);
    while (joins(connective("xor", {}))) {
      const Temporal left = condition(std::move(value));
      Temporal either = builder.equivalence(left, builder.negation(condition(conjunction())));
      value = junction(Kind::any, std::move(either), &ExpressionReader::conjunction, more);
    }
    return value;
  }

  Value conjunction() {
    const auto more = [&] { return connective("and", {"&&", "&", "∧"}); };
    return junction(Kind::all, unary(), &ExpressionReader::unary, more);
  }

  // Whether the word at the cursor, which could be an operator, starts a place's name instead.
  [[nodiscard]] bool word_is_a_place() const {
    if (name_at(&Vocabulary::knows_place).size() > word().size()) return true;
    Scanner ahead = in_;
    const bool is_known = names_.knows_place(ahead.take(word().size()));
    for (const std::string_view next : {"<", ">", "=", "!=", "#", "+", "*", ")", "≤", "≥", "≠"}) {
      if (ahead.rest().starts_with(next)) return true;
    }
    return is_known && (ahead.at_end() || ahead.peek() == '-');
  }

  Value unary() {
    const bool may_negate =
        at_word("not") ? !word_is_a_place() : !is_name_character(in_.peek()) || in_.peek() == "¬"[0];
    if (may_negate && !at_odd_lola_name() && connective("not", {"!", "¬"})) {
      return builder.negation(condition(nested(&ExpressionReader::unary)));
    }
    const std::optional<Quantifier> quantifier = quantifier_named(word());
    return quantifier && !word_is_a_place() ? quantified(*quantifier) : comparison();
  }

  Value quantified(const Quantifier& quantifier) {
    in_.take(quantifier.word.size());
    temporal_operators += quantifier.letters.size();
    const bool is_tight = grammar_ == Grammar::lola && !quantifier.is_loose;
    outermost_connective_ = kNone;
    Temporal part = condition(nested(is_tight ? &ExpressionReader::unary : &ExpressionReader::loosest));
    is_ambiguous |= !quantifier.is_loose && outermost_connective_ == brackets_;
    if (quantifier.word == "IMPOSSIBLE") part = builder.negation(std::move(part));
    return builder.quantified(quantifier.letters, std::move(part));
  }

  std::string_view relation() {
    using Spelling = std::pair<std::string_view, std::string_view>;
    static constexpr std::array<Spelling, 12> kSpellings = {{{"==", "="},
                                                             {"=", "="},
                                                             {"<=", "<="},
                                                             {"≤", "<="},
                                                             {">=", ">="},
                                                             {"≥", ">="},
                                                             {"!=", "!="},
                                                             {"<>", "!="},
                                                             {"≠", "!="},
                                                             {"#", "!="},
                                                             {"<", "<"},
                                                             {">", ">"}}};
    if (in_.rest().starts_with("<->")) return {};
    for (const auto& [spelling, meaning] : kSpellings) {
      if (in_.peek() == spelling.front() && in_.accept(spelling)) return meaning;
    }
    return {};
  }

  // No count is above `oo`, and one that is at it has no bound.
  Temporal compared_with_omega(Value sum, std::string_view sign, bool omega_is_left) {
    const char below = omega_is_left ? '>' : '<';
    const bool is_strict = sign.size() == 1 && sign != "=";
    Temporal finite{.op = Temporal::Op::finite, .sum = positive({number(std::move(sum)).terms, 0})};
    if (sign == "!=" || (is_strict && sign[0] == below)) return finite;
    if (is_strict || sign[0] == below) return {Formula::constant(!is_strict)};
    return builder.negation(std::move(finite));
  }

  static Formula compared(const Affine& left, std::string_view sign, const Affine& right) {
    const Terms terms = combined(left.terms, right.terms, -1);
    const Integer bound = right.constant - left.constant;
    if (sign == "=") return Formula::equal(terms, bound);
    if (sign == "!=") return !Formula::equal(terms, bound);
    const int strict = sign.size() == 1 ? 1 : 0;
    return sign[0] == '<' ? Formula::at_most(terms, bound - strict) : Formula::at_least(terms, bound + strict);
  }

  // A chain such as `1 <= x < 5` is the conjunction of its links.
  Value comparison() {
    Value left = sum();
    std::vector<Temporal> links;
    for (std::string_view sign = relation(); !sign.empty(); sign = relation()) {
      Value right = sum();
      if (const bool is_left = std::holds_alternative<Omega>(left); is_left || std::holds_alternative<Omega>(right)) {
        links.push_back(compared_with_omega(is_left ? right : left, sign, is_left));
      } else {
        links.push_back({compared(number(std::move(left)), sign, number(right))});
      }
      left = std::move(right);
    }
    if (links.empty()) return left;
    return links.size() == 1 ? std::move(links.front()) : builder.junction(Kind::all, std::move(links));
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

  // An id may hold characters that are operators too, as in `P-client` and `t[x=a,y=b]`. The longest known name wins.
  template <class Knows>
  [[nodiscard]] std::string_view name_at(Knows knows) const {
    constexpr std::size_t kLongest = 300;
    const std::string_view rest = in_.rest();
    const std::size_t plain = word().size();
    std::size_t size = 0;
    for (int open = 0; size < std::min(kLongest, rest.size()) && !is_space(rest[size]); ++size) {
      open += rest[size] == '[' ? 1 : rest[size] == ']' ? -1 : 0;
      if (open <= 0 && std::string_view("(),;").find(rest[size]) != std::string_view::npos) break;
    }
    for (; size > plain; --size) {
      const bool ends_there = size == rest.size() || !is_name_character(rest[size]);
      if (ends_there && (names_.*knows)(rest.substr(0, size))) break;
    }
    return rest.substr(0, std::max(size, plain));
  }

  template <class Knows>
  std::string name(Knows knows) {
    if (in_.peek() == '"' && !(grammar_ == Grammar::lola && (names_.*knows)(name_at(knows)))) return in_.delimited('"');
    const std::size_t size = name_at(knows).size();
    if (size == 0) in_.expected("a name, a number or '('");
    return std::string(in_.take(size));
  }

  // LoLA's names can start as a number or an operator does, as `-x` and `3-a` do.
  [[nodiscard]] bool at_odd_lola_name() const {
    if (grammar_ != Grammar::lola) return false;
    const std::string_view token = in_.peek_while(in_lola_name);
    return token.size() > word().size() && names_.knows_place(token);
  }

  Affine place() {
    const std::size_t line = in_.line();
    return {names_.tokens(name(&Vocabulary::knows_place), in_.file(), line), 0};
  }

  Formula fireable() {
    in_.expect("(");
    std::vector<Formula> options;
    do {
      const std::size_t line = in_.line();
      options.push_back(builder.firing(names_.fireable(name(&Vocabulary::knows_transition), in_.file(), line)));
    } while (in_.accept(","));
    in_.expect(")");
    return Formula::any(std::move(options));
  }

  Formula initial() {
    if (colours::is_folded(net_) || std::ranges::any_of(net_.places, &Place::at_least)) {
      in_.fail("INITIAL needs one initial marking, and a net whose colours are few enough to unfold");
    }
    builder.charge(2 * net_.places.size());
    return Net::exactly(net_.initial());
  }

  Value bracketed() {
    ++brackets_;
    Value value = nested(&ExpressionReader::loosest);
    --brackets_;
    if (is_among(word(), {"U", "UNTIL", "R", "RELEASE"})) in_.fail(kBeyondReachability);
    in_.expect(")");
    return value;
  }

  Value primary() {
    if (in_.accept("(")) return bracketed();
    if (at_odd_lola_name()) return place();
    if (in_.accept("-")) {
      Affine value = number(nested(&ExpressionReader::primary));
      return Affine{scaled(std::move(value.terms), -1), -value.constant};
    }
    if (is_digit(in_.peek()) && std::ranges::all_of(word(), is_digit)) return Affine{{}, in_.natural()};
    if (keyword("true")) return Temporal{Formula::constant(true)};
    if (keyword("false")) return Temporal{Formula::constant(false)};
    if (keyword("deadlock")) return Temporal{builder.firing(net_.deadlock())};
    if (keyword("fireable")) return Temporal{fireable()};
    if (word() == "INITIAL" && keyword("initial")) return Temporal{initial()};
    if (word() == "oo" && keyword("oo")) return Omega{};
    return place();
  }

  Scanner& in_;
  Grammar grammar_;
  const Net& net_;
  Vocabulary& names_;
  Budget& budget_;
  std::size_t depth_ = 0;
  // Each of these is a number of open brackets.
  std::size_t brackets_ = 0;
  std::size_t outermost_connective_ = kNone;
  std::size_t last_arrow_depth_ = kNone;
};

using Grammar = ExpressionReader::Grammar;

void read_lola_question(Scanner& in, const std::string& id, Vocabulary& names, Problem& problem, Budget& budget) {
  in.accept_word("FORMULA", is_name_character);
  Scanner start = in;
  ExpressionReader reader(in, Grammar::lola, problem.net, names, budget);
  if (Scanner ahead = in; ahead.accept_word("MAX", is_name_character) && ahead.peek() == '(') {
    in.accept("MAX");
    problem.bounds.push_back({id, reader.positive_sum()});
    return;
  }
  const Temporal formula = reader.formula();
  constexpr std::size_t kLettersOfEf = 2;
  if (reader.has_own_spelling && reader.temporal_operators == kLettersOfEf) {
    ExpressionReader again(start, Grammar::own, problem.net, names, budget);
    again.builder.add_question(again.formula(), id, problem.net, problem);
  } else {
    reader.builder.add_question(formula, id, problem.net, problem);
  }
}

}  // namespace

Query read_target(Scanner& in, const Net& net, Budget& budget) {
  Vocabulary names(net, budget);
  ExpressionReader reader(in, Grammar::own, net, names, budget);
  const Temporal formula = reader.formula();
  if (formula.is_state()) return {.goal = formula.state, .about_firing = reader.builder.take_about_firing()};
  if (reader.is_ambiguous && !reader.has_own_spelling) {
    in.fail("LoLA would group this otherwise: put brackets round all that EF or AG covers, and round each arrow");
  }
  Problem asked;
  reader.builder.add_question(formula, {}, net, asked);
  if (!asked.bounds.empty()) in.fail("this asks for a bound: use 'vasco bounds'");
  if (asked.queries.empty() || !asked.warnings.empty()) {
    in.fail("a target has one EF or AG, at its start: give any other formula in a .formula file");
  }
  return std::move(asked.queries.front());
}

Terms read_sum(Scanner& in, const Net& net, Budget& budget) {
  Vocabulary names(net, budget);
  return ExpressionReader(in, Grammar::own, net, names, budget).positive_sum();
}

void read_lola_questions(Scanner& in, Problem& problem, Budget& budget) {
  if (in.at_end()) in.fail("the formula is empty");
  Vocabulary names(problem.net, budget);
  std::size_t number = 1;
  do {
    read_lola_question(in, number == 1 ? "target" : "target" + std::to_string(number), names, problem, budget);
    in.accept(";");
    ++number;
  } while (in.accept(":"));
  if (is_among(in.peek_while(is_name_character), {"U", "UNTIL", "R", "RELEASE"})) in.fail(kBeyondReachability);
  if (!in.at_end()) in.expected("the end of the formula");
}

}  // namespace vasco::io
