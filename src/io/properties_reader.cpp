// Reads the Model Checking Contest's XML queries.
#include <set>

#include "io/formats.hpp"
#include "io/limits.hpp"
#include "io/properties.hpp"
#include "io/scanner.hpp"
#include "io/xml.hpp"

namespace vasco::io {

PropertyFormula::PropertyFormula(Problem& problem, const std::string& file, const std::function<std::size_t()>& line,
                                 Budget& budget)
    : problem_(problem),
      file_(file),
      line_(line),
      budget_(budget),
      names_(problem.net, budget),
      builder_(file, line, kMaxQueryFileSize, budget) {}

void PropertyFormula::fail(const std::string& cause) const { io::fail(file_, line_(), cause); }

void PropertyFormula::open() { path_.emplace_back(); }

void PropertyFormula::close(std::string_view name, std::string_view text) {
  Operands operands = std::move(path_.back());
  path_.pop_back();
  if (path_.empty()) {
    if (operands.conditions.size() + (bound_ ? 1 : 0) > 1) fail("a property has two formulas");
    if (!bound_ || !operands.numbers.empty()) formula_ = std::move(conditions(name, operands, 1).front());
  } else if (name == "place-bound") {
    if (path_.size() > 1 || bound_) fail("<place-bound> is supported only as a whole formula");
    Affine sum = total(name, operands, 1);
    if (!sum.constant.is_zero() || std::ranges::any_of(sum.terms, [](const Term& term) { return term.value < 0; })) {
      fail("<place-bound> takes places");
    }
    bound_ = std::move(sum.terms);
  } else if (std::optional<Affine> value = number(name, text, operands)) {
    path_.back().numbers.push_back(std::move(*value));
  } else {
    path_.back().conditions.push_back(condition(name, text, operands));
  }
}

void PropertyFormula::add(const std::string& id) {
  if (bound_) {
    problem_.bounds.push_back({id, std::move(*bound_)});
  } else {
    builder_.add_question(formula_, id, problem_.net, problem_);
  }
  bound_.reset();
}

void PropertyFormula::abandon() {
  path_.clear();
  bound_.reset();
  builder_.take_about_firing();
}

Affine PropertyFormula::total(std::string_view name, Operands& operands, int sign_of_rest) const {
  if (!operands.conditions.empty()) fail("<" + std::string(name) + "> takes numbers, not conditions");
  if (operands.numbers.empty()) return {};
  Affine sum = std::move(operands.numbers.front());
  for (const Affine& part : std::span(operands.numbers).subspan(1)) {
    for (const Term& term : part.terms) sum.terms.push_back({term.index, term.value * sign_of_rest});
    sum.constant += part.constant * sign_of_rest;
  }
  sum.terms = normalised(std::move(sum.terms));
  return sum;
}

Affine PropertyFormula::product(std::string_view name, Operands& operands) const {
  if (!operands.conditions.empty()) fail("<" + std::string(name) + "> takes numbers, not conditions");
  Affine result{{}, 1};
  for (Affine& factor : operands.numbers) {
    if (!factor.terms.empty()) std::swap(result, factor);
    if (!factor.terms.empty()) fail("a product of two places is not linear");
    budget_.poll();
    result = {scaled(std::move(result.terms), factor.constant), result.constant * factor.constant};
  }
  return result;
}

std::optional<Affine> PropertyFormula::number(std::string_view name, std::string_view text, Operands& operands) {
  if (name == "place") return Affine{names_.tokens(text, file_, line_()), 0};
  if (name == "integer-constant") {
    const int sign = text.starts_with('-') ? -1 : 1;
    return Affine{{}, sign * parse_natural(text.substr(sign < 0 ? 1 : 0), file_, line_())};
  }
  if (is_among(name, {"tokens-count", "integer-sum", "integer-add"})) return total(name, operands, 1);
  if (is_among(name, {"integer-difference", "integer-sub"})) return total(name, operands, -1);
  if (is_among(name, {"integer-product", "integer-mul"})) return product(name, operands);
  return std::nullopt;
}

// `wanted` is how many there must be, or 0 for any number.
std::vector<Temporal>& PropertyFormula::conditions(std::string_view name, Operands& operands,
                                                   std::size_t wanted) const {
  if (!operands.numbers.empty()) fail("<" + std::string(name) + "> takes conditions, not numbers");
  if (wanted > 0 && operands.conditions.size() != wanted) {
    fail("<" + std::string(name) + (wanted == 1 ? "> takes one condition" : "> takes two conditions"));
  }
  return operands.conditions;
}

Temporal PropertyFormula::condition(std::string_view name, std::string_view text, Operands& operands) {
  const auto only = [&] { return std::move(conditions(name, operands, 1).front()); };
  if (name == "transition") return {builder_.firing(names_.fireable(text, file_, line_()))};
  if (name.starts_with("integer-")) return {comparison(name, operands)};
  if (is_among(name, {"conjunction", "disjunction", "is-fireable"})) {
    const auto kind = name == "conjunction" ? Formula::Kind::all : Formula::Kind::any;
    return builder_.junction(kind, std::move(conditions(name, operands, 0)));
  }
  if (name == "negation") return builder_.negation(only());
  if (name == "true" || name == "false") return {Formula::constant(name == "true")};
  if (name == "deadlock") return {builder_.firing(problem_.net.deadlock())};
  if (is_among(name, {"implication", "equivalence", "exclusive-disjunction"})) {
    const std::vector<Temporal>& two = conditions(name, operands, 2);
    if (name == "implication") return builder_.implication(two[0], two[1]);
    return builder_.equivalence(two[0], name == "equivalence" ? two[1] : builder_.negation(two[1]));
  }
  if (name == "exists-path" || name == "all-paths") return builder_.quantified(name == "all-paths" ? "A" : "E", only());
  if (name == "finally" || name == "globally") return builder_.quantified(name == "globally" ? "G" : "F", only());
  if (name == "possibility" || name == "invariant")
    return builder_.quantified(name == "invariant" ? "AG" : "EF", only());
  if (name == "impossibility") return builder_.quantified("AG", builder_.negation(only()));
  if (is_among(name, {"next", "until", "before", "reach"})) fail(kBeyondReachability);
  fail("the element " + cite(name) + " is not supported in a query");
}

Formula PropertyFormula::comparison(std::string_view name, Operands& operands) const {
  const auto compare = [&](const auto& relate, int slack) {
    if (operands.numbers.size() != 2) fail("<" + std::string(name) + "> takes two numbers");
    const Affine difference = total(name, operands, -1);
    return relate(difference.terms, slack - difference.constant);
  };
  if (name == "integer-le" || name == "integer-lt") return compare(Formula::at_most, name == "integer-lt" ? -1 : 0);
  if (name == "integer-ge" || name == "integer-gt") return compare(Formula::at_least, name == "integer-gt" ? 1 : 0);
  if (name == "integer-eq") return compare(Formula::equal, 0);
  if (name == "integer-ne") return !compare(Formula::equal, 0);
  fail("the element " + cite(name) + " is not supported in a query");
}

namespace {

class PropertyReader final : XmlReader {
 public:
  PropertyReader(const Source& source, Problem& problem, Budget& budget)
      : formula_(
            problem, source.name, [this] { return line(); }, budget) {}

  using XmlReader::parse;

 private:
  // The depths of <property-set>, <property>, and <id> or <formula>.
  enum Depth : std::uint8_t { kSet, kProperty, kMember };

  bool open(std::string_view name, const XmlAttributes& /*attributes*/) override {
    if (depth_ == kSet && name != "property-set") fail("expected <property-set>, found the element " + cite(name));
    if (depth_ == kProperty && name != "property") fail("expected <property>, found the element " + cite(name));
    if (depth_ == kMember) {
      if (name != "id" && name != "formula") return false;
      in_formula_ = name == "formula";
      if (in_formula_ && std::exchange(has_formula_, true)) fail("a property has two formulas");
    }
    if (depth_ > kMember && !in_formula_) fail("an <id> holds only text");
    if (in_formula_) formula_.open();
    ++depth_;
    return true;
  }

  void close(std::string_view name, std::string_view text) override {
    --depth_;
    if (in_formula_) {
      formula_.close(name, text);
      in_formula_ = depth_ > kMember;
    } else if (depth_ == kMember) {
      id_ = text;
    } else if (depth_ == kProperty) {
      finish_property();
    }
  }

  void finish_property() {
    const std::string id = std::exchange(id_, {});
    if (id.empty()) fail("a property has no <id>");
    if (breaks_a_line(id)) fail("the id " + cite(one_word(id)) + " has a line break or another control character");
    if (!std::exchange(has_formula_, false)) fail("the property " + cite(id) + " has no formula");
    if (!ids_.insert(one_word(id)).second) fail("two properties have the id " + cite(id));
    formula_.add(id);
  }

  PropertyFormula formula_;
  std::size_t depth_ = 0;
  bool in_formula_ = false;
  bool has_formula_ = false;
  std::string id_;
  std::set<std::string> ids_;
};

}  // namespace

void read_properties(const Source& source, Problem& problem, Budget& budget) {
  PropertyReader(source, problem, budget).parse(source, budget);
}

}  // namespace vasco::io
