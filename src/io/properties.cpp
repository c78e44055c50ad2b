// The Model Checking Contest's XML queries: reachability, deadlock and upper bounds.
#include <set>

#include "io/formats.hpp"
#include "io/limits.hpp"
#include "io/names.hpp"
#include "io/scanner.hpp"
#include "io/writing.hpp"
#include "io/xml.hpp"

namespace vasco::io {
namespace {

class PropertyReader final : XmlReader {
 public:
  PropertyReader(Problem& problem, Budget& budget)
      : problem_(problem),
        budget_(budget),
        places_(problem.net.places, "place"),
        transitions_(problem.net.transitions, "transition"),
        fireable_(problem.net.transitions.size()) {}

  void read(const Source& source) { parse(source, budget_); }

 private:
  // An open element, with the values of its children so far.
  struct Element {
    std::string name;
    std::vector<Formula> conditions;
    std::vector<Affine> numbers;
  };

  bool open(std::string_view name, const XmlAttributes& /*attributes*/) override {
    const std::size_t depth = path_.size();
    if (depth == 0 && name != "property-set") fail("expected <property-set>, found the element " + cite(name));
    if (depth == 1 && name != "property") fail("expected <property>, found the element " + cite(name));
    if (depth == 1) id_.clear(), query_.reset(), sum_.reset();
    if (depth == 2 && name != "id" && name != "formula") return false;
    const bool quantifier = name == "exists-path" || name == "all-paths";
    const bool temporal = name == "finally" || name == "globally" || name == "next" || name == "until";
    const bool expected = depth == 3   ? quantifier || name == "place-bound"
                          : depth == 4 ? name == (path_[3].name == "exists-path" ? "finally"
                                                  : path_[3].name == "all-paths" ? "globally"
                                                                                 : "place")
                                       : !quantifier && !temporal;
    if (!expected)
      fail("CTL and LTL queries are not supported: only EF, AG and place-bound are, not " + cite(name) + " here");
    path_.push_back({std::string(name), {}, {}});
    return true;
  }

  void close(std::string_view name, std::string_view text) override {
    Element element = std::move(path_.back());
    path_.pop_back();
    const std::size_t depth = path_.size();
    if (depth == 1) return finish_property();
    if (depth == 2 && name == "id") id_ = text;
    if (depth <= 2) return;
    if (depth == 3 && (query_ || sum_)) fail("a property has two formulas");
    if (name == "place-bound" && depth == 3) {
      sum_ = total(element).terms;
    } else if (depth == 3) {
      query_ = {"", name == "all-paths" ? negated(only(element)) : only(element), name == "all-paths"};
    } else if (name == "place") {
      path_.back().numbers.push_back({{{places_.at(text, file(), places_.knows(text) ? 0 : line()), 1}}, 0});
    } else if (name == "integer-constant") {
      const int sign = text.starts_with('-') ? -1 : 1;
      path_.back().numbers.push_back({{}, sign * parse_natural(text.substr(sign < 0 ? 1 : 0), file(), line())});
    } else if (name == "tokens-count" || name == "integer-sum" || name == "integer-difference" ||
               name == "integer-product") {
      path_.back().numbers.push_back(name == "integer-product" ? product(element) : total(element));
    } else {
      path_.back().conditions.push_back(condition(element, text));
    }
  }

  void finish_property() {
    if (id_.empty()) fail("a property has no <id>");
    if (!query_ && !sum_) fail("the property " + cite(id_) + " has no formula");
    if (!ids_.insert(id_).second) fail("two properties have the id " + cite(id_));
    if (sum_) problem_.bounds.push_back({id_, *sum_});
    if (query_) problem_.queries.push_back({id_, query_->goal, query_->invariant});
  }

  Formula counted(Formula formula) {
    budget_.tick(formula.size());
    if ((size_ += formula.size()) > 10 * kMaxFormulaSize || formula.size() > kMaxFormulaSize) {
      fail("the formulas are too large");
    }
    return formula;
  }
  Formula negated(const Formula& formula) { return !counted(formula); }

  [[nodiscard]] const Formula& only(const Element& element) const {
    if (element.conditions.size() != 1 || !element.numbers.empty()) fail("<" + element.name + "> takes one condition");
    return element.conditions.front();
  }

  [[nodiscard]] Affine total(const Element& element) const {
    if (!element.conditions.empty()) fail("<" + element.name + "> takes numbers, not conditions");
    Affine sum;
    int sign = 1;
    for (const Affine& part : element.numbers) {
      for (const Term& term : part.terms) sum.terms.push_back({term.index, term.value * sign});
      sum.constant += part.constant * sign;
      if (element.name != "tokens-count" && element.name != "integer-sum" && element.name != "place-bound") sign = -1;
    }
    sum.terms = normalised(std::move(sum.terms));
    return sum;
  }

  [[nodiscard]] Affine product(const Element& element) const {
    if (!element.conditions.empty()) fail("<integer-product> takes numbers, not conditions");
    Affine result{{}, 1};
    for (Affine factor : element.numbers) {
      if (!factor.terms.empty()) std::swap(result, factor);
      if (!factor.terms.empty()) fail("a product of two places is not linear");
      budget_.poll();
      result = {scaled(std::move(result.terms), factor.constant), result.constant * factor.constant};
    }
    return result;
  }

  Formula condition(Element& element, std::string_view text) {
    const std::string& name = element.name;
    if (name == "transition") {
      const Index t = transitions_.at(text, file(), transitions_.knows(text) ? 0 : line());
      std::optional<Formula>& known = fireable_[t];
      if (!known) known = problem_.net.fireable(t);
      return counted(*known);
    }
    if (name == "conjunction" || name == "disjunction" || name == "is-fireable") {
      if (!element.numbers.empty()) fail("<" + name + "> takes conditions, not numbers");
      return Formula::junction(name == "conjunction" ? Formula::Kind::all : Formula::Kind::any,
                               std::move(element.conditions));
    }
    if (name == "negation") return negated(only(element));
    if (name == "finally" || name == "globally") return only(element);
    if (name == "true" || name == "false") return Formula::constant(name == "true");
    if (name == "deadlock") return counted(problem_.net.deadlock());
    return comparison(element);
  }

  [[nodiscard]] Formula comparison(const Element& element) const {
    const std::string& name = element.name;
    const auto compare = [&](const auto& relate, int slack) {
      if (element.numbers.size() != 2) fail("<" + name + "> takes two numbers");
      const Affine difference = total(element);
      return relate(difference.terms, slack - difference.constant);
    };
    if (name == "integer-le" || name == "integer-lt") return compare(Formula::at_most, name == "integer-lt" ? -1 : 0);
    if (name == "integer-ge" || name == "integer-gt") return compare(Formula::at_least, name == "integer-gt" ? 1 : 0);
    if (name == "integer-eq") return compare(Formula::equal, 0);
    if (name == "integer-ne") return !compare(Formula::equal, 0);
    fail("the element " + cite(name) + " is not supported in a query");
  }

  Problem& problem_;
  Budget& budget_;
  Directory places_;
  Directory transitions_;
  std::vector<std::optional<Formula>> fireable_;
  std::vector<Element> path_;
  std::string id_;
  std::set<std::string> ids_;
  std::optional<Query> query_;
  std::optional<Terms> sum_;
  std::size_t size_ = 0;
};

std::string tag(const std::string& name, const std::string& body) {
  return "<" + name + ">" + body + "</" + name + ">";
}

// One side of an inequality: the places whose factor has this sign, and a constant.
std::string property_side(const std::vector<std::string>& places, const Terms& terms, int sign,
                          const Integer& constant) {
  std::vector<std::string> parts;
  std::string plain;
  for (const auto& [place, factor] : terms) {
    if (factor.sign() != sign) continue;
    const std::string name = tag("place", xml_escaped(places[place]));
    if (abs(factor) == 1) {
      plain += name;
    } else {
      parts.push_back(tag("integer-product", tag("integer-constant", abs(factor).str()) + tag("tokens-count", name)));
    }
  }
  if (!plain.empty()) parts.push_back(tag("tokens-count", plain));
  if (constant > 0 || parts.empty()) parts.push_back(tag("integer-constant", std::max(constant, Integer()).str()));
  std::string body;
  for (const std::string& part : parts) body += part;
  return parts.size() == 1 ? body : tag("integer-sum", body);
}

std::string property_body(const std::vector<std::string>& places, const Formula& formula) {
  if (formula.is_atom()) {
    return tag("integer-le", property_side(places, formula.terms(), 1, -formula.bound()) +
                                 property_side(places, formula.terms(), -1, formula.bound()));
  }
  const bool all = formula.kind() == Formula::Kind::all;
  std::string body;
  for (const Formula& part : formula.parts()) body += property_body(places, part);
  return body.empty() ? (all ? "<true/>" : "<false/>") : tag(all ? "conjunction" : "disjunction", body);
}

}  // namespace

void read_properties(const Source& source, Problem& problem, Budget& budget) {
  PropertyReader(problem, budget).read(source);
}

void write_properties(const Problem& problem, const std::vector<std::string>& places, Export& result) {
  std::string body;
  const auto add = [&](const std::string& id, const std::string& formula) {
    body += tag("property", tag("id", xml_escaped(id)) + "<description/>" + tag("formula", formula)) + "\n";
  };
  for (const Query& query : problem.queries) {
    add(query.id, query.invariant ? tag("all-paths", tag("globally", property_body(places, !query.goal)))
                                  : tag("exists-path", tag("finally", property_body(places, query.goal))));
  }
  for (const BoundQuery& query : problem.bounds) {
    std::string sum;
    for (const auto& [place, weight] : query.sum) {
      if (weight > 1000) cannot_state("contest's query", "a bound on a sum with weights above 1000");
      for (Integer i; i < weight; i += 1) sum += tag("place", xml_escaped(places[place]));
    }
    add(query.id, tag("place-bound", sum));
  }
  if (body.empty()) return;
  result.queries =
      "<?xml version=\"1.0\"?>\n<property-set xmlns=\"http://mcc.lip6.fr/\">\n" + body + "</property-set>\n";
  result.queries_extension = ".xml";
}

}  // namespace vasco::io
