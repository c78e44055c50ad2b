// Writes queries as the Model Checking Contest's XML.
// Its constants are natural numbers and its only relation is ≤, so each inequality is split into two sums.
#include "io/formats.hpp"
#include "io/writing.hpp"

namespace vasco::io {
namespace {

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

std::string junction_tags(const Formula& junction, const std::string& body) {
  const bool all = junction.kind() == Formula::Kind::all;
  return body.empty() ? (all ? "<true/>" : "<false/>") : tag(all ? "conjunction" : "disjunction", body);
}

std::string property_body(const std::vector<std::string>& places, const Formula& formula) {
  if (formula.is_atom()) {
    return tag("integer-le", property_side(places, formula.terms(), 1, -formula.bound()) +
                                 property_side(places, formula.terms(), -1, formula.bound()));
  }
  std::string body;
  for (const Formula& part : formula.parts()) body += property_body(places, part);
  return junction_tags(formula, body);
}

std::string reachable_tags(const std::string& body) { return tag("exists-path", tag("finally", body)); }
std::string invariant_tags(const std::string& body) { return tag("all-paths", tag("globally", body)); }

std::string combination_body(const std::vector<std::string>& places, const Combination& whole, const Formula& truth) {
  if (!truth.is_atom()) {
    std::string body;
    for (const Formula& part : truth.parts()) body += combination_body(places, whole, part);
    return junction_tags(truth, body);
  }
  const auto [goal, is_reachable] = literal_of(whole, truth);
  return is_reachable ? reachable_tags(property_body(places, goal)) : invariant_tags(property_body(places, !goal));
}

}  // namespace

void write_properties(const Problem& problem, const std::vector<std::string>& places, Export& result) {
  std::string body;
  const auto add = [&](const std::string& id, const std::string& formula) {
    body += tag("property", tag("id", xml_escaped(id)) + "<description/>" + tag("formula", formula)) + "\n";
  };
  for (const Query& query : problem.queries) {
    add(query.id, query.invariant ? invariant_tags(property_body(places, !query.goal))
                                  : reachable_tags(property_body(places, query.goal)));
  }
  for (const Combination& query : problem.combinations) add(query.id, combination_body(places, query, query.truth));
  for (const HomeSpaceQuery& query : problem.home_spaces) {
    const std::string formula = invariant_tags(reachable_tags(property_body(places, query.goal)));
    add(query.id, query.negated ? tag("negation", formula) : formula);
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
