// The obligations of a certificate's invariants in SMT-LIB 2. No verdict of the checker rests on this file.
#include <algorithm>

#include "check/cubes.hpp"
#include "check/invariant.hpp"
#include "model/text.hpp"
#include "vasco/check.hpp"

namespace vasco {
namespace {

using Words = std::vector<std::string>;

std::string numeral(const Integer& value) { return value < 0 ? "(- " + (-value).str() + ")" : value.str(); }

std::string nary(const std::string& operation, const Words& parts, const char* if_none) {
  return parts.empty() ? if_none : parts.size() == 1 ? parts[0] : "(" + operation + " " + joined(parts, " ") + ")";
}

std::string sum(const Terms& terms, const Words& names) {
  Words parts;
  for (const auto& [i, factor] : terms)
    parts.push_back(factor == 1 ? names[i] : "(* " + numeral(factor) + " " + names[i] + ")");
  return nary("+", parts, "0");
}

std::string condition(const Formula& formula, const Words& names) {
  if (formula.is_atom()) return "(<= " + sum(formula.terms(), names) + " " + numeral(formula.bound()) + ")";
  Words parts;
  for (const Formula& part : formula.parts()) parts.push_back(condition(part, names));
  return formula.kind() == Formula::Kind::all ? nary("and", parts, "true") : nary("or", parts, "false");
}

Formula above(const Terms& least) {
  std::vector<Formula> parts;
  for (const auto& [p, tokens] : least) parts.push_back(Formula::at_least({{p, 1}}, tokens));
  return Formula::all(std::move(parts));
}

// The state is the marking, and the history counters of an `invariant`. For the state equation, it also counts the
// firings and the tokens above the least source.
class Obligations {
 public:
  Obligations(const Net& net, checker::Claim claim, bool counts)
      : claim_(std::move(claim)), system_(claim_.system), counts_(counts) {
    for (const Index p : claim_.places) {
      std::string name = net.places[p].name();
      std::erase_if(name, [](char c) { return c == '|' || c == '\\' || c < ' ' || c > '~'; });
      names_.push_back("|p" + std::to_string(p) + " " + name + "|");
    }
    for (Index t = 0; counts && t < system_.actions.size(); ++t) names_.push_back("fired" + std::to_string(t));
    for (Index i = 0; counts && i < system_.open.size(); ++i) names_.push_back("extra" + std::to_string(i));
  }

  std::string equation(const Json& proof, Budget& budget) const {
    std::vector<Formula> parts = checker::lemmas_of(system_, proof["lemmas"], budget);
    std::vector<Terms> changes = system_.changes_with_sources();
    for (Index p = 0; p < system_.places(); ++p) {
      Terms terms{{p, 1}};
      for (const auto& [t, change] : changes[p]) terms.push_back({system_.places() + t, -change});
      parts.push_back(Formula::equal(terms, system_.initial[p]));
    }
    return condition(Formula::all(std::move(parts)), names_);
  }

  std::string invariant(const Json& proof, Budget& budget) {
    checker::StateFormulas given(system_, proof, budget);
    history_ = std::move(given.history);
    for (std::size_t i = 0; i < history_.size(); ++i) names_.push_back("history" + std::to_string(i));
    Terms states;
    for (const Index p : system_.states) states.push_back({p, 1});
    std::vector<Formula> parts{states.empty() ? Formula() : Formula::equal(states, 1)};
    for (std::size_t q = 0; q < given.by_state.size(); ++q) {
      const Formula elsewhere = states.empty() ? Formula::constant(false) : Formula::at_most({states[q]}, 0);
      parts.push_back(elsewhere || Formula::all(std::move(given.by_state[q])));
    }
    return condition(Formula::all(std::move(parts)), names_);
  }

  [[nodiscard]] std::string downward(const Json& proof) const {
    std::vector<Formula> tops;
    for (const Json& item : proof["tops"].items()) {
      const Terms tokens = item.at(0).terms(system_.places());
      const std::vector<Index> omegas = item.at(1).indices(system_.places());
      std::vector<Formula> below;
      for (Index p = 0; p < system_.places(); ++p) {
        if (std::ranges::find(omegas, p) == omegas.end()) below.push_back(Formula::at_most({{p, 1}}, entry(tokens, p)));
      }
      tops.push_back(Formula::all(std::move(below)));
    }
    return condition(Formula::any(std::move(tops)), names_);
  }

  [[nodiscard]] std::string clauses(const Json& proof, Budget& budget) const {
    const checker::CubeSpace space(system_, claim_.goal, budget);
    const auto in_places = [&](const Terms& on_counters) {
      Terms terms;
      for (const auto& [v, weight] : on_counters)
        terms = combined(terms, v < space.places ? Terms{{v, 1}} : space.sums[v - space.places], weight);
      return terms;
    };
    std::vector<Formula> parts;
    for (const Json& item : proof["weights"].items()) {
      const Terms terms = in_places(item.terms(space.counters()));
      parts.push_back(Formula::at_most(terms, dot(terms, system_.initial)));
    }
    for (const Json& item : proof["cubes"].items()) {
      std::vector<Formula> literals;
      for (const auto& [side, least] : checker::read_cube(item, space.counters()))
        literals.push_back(Formula::at_least(in_places({{checker::variable_of(side), checker::sign_of(side)}}), least));
      parts.push_back(!Formula::all(std::move(literals)));
    }
    return condition(Formula::all(std::move(parts)), names_);
  }

  /// Nothing for a rule that states no invariant.
  std::optional<std::string> of_rule(const Json& proof, Budget& budget) {
    const std::string& rule = proof["rule"].string();
    if (rule == "equation") return equation(proof, budget);
    if (rule == "invariant") return invariant(proof, budget);
    if (rule == "clauses") return clauses(proof, budget);
    if (rule == "upward") return upward(proof);
    if (rule == "downward") return downward(proof);
    if (rule == "diagram") return diagram(proof);
    return rule == "false" ? std::optional<std::string>("true") : std::nullopt;
  }

  [[nodiscard]] std::string upward(const Json& proof) const {
    std::vector<Formula> parts;
    for (const Json& item : proof["weights"].items()) {
      const Terms terms = item.terms(system_.places());
      parts.push_back(Formula::at_most(terms, dot(terms, system_.initial)));
    }
    for (const Json& item : proof["basis"].items()) parts.push_back(!above(item.terms(system_.places())));
    return condition(Formula::all(std::move(parts)), names_);
  }

  // A level of a diagram is a place, or `[places, markings]`.
  [[nodiscard]] std::string has_value(const Json& level, const Json& value, const Words& tokens) const {
    const auto equation = [&](Index p, const Integer& number) {
      return "(= " + tokens[p] + " " + numeral(number) + ")";
    };
    if (!level.is_array()) return equation(level.index(system_.places()), value.integer());
    const Terms marking = level.at(1).at(value.index(level.at(1).items().size())).terms(system_.places());
    Words equations;
    for (const Index p : level.at(0).indices(system_.places())) equations.push_back(equation(p, entry(marking, p)));
    return nary("and", equations, "true");
  }

  [[nodiscard]] std::string diagram(const Json& proof) const {
    const Json::Array& order = proof["order"].items();
    std::vector<Index> levels{0};
    Words values = names_;
    for (const Json& item : proof["classes"].items()) {
      const Index p = item.at(0).index(system_.places());
      const std::string threshold = numeral(item.at(1).integer());
      values[p] = "(ite (< " + names_[p] + " " + threshold + ") " + names_[p] + " (+ " + threshold + " (mod (- " +
                  names_[p] + " " + threshold + ") " + numeral(item.at(2).integer()) + ")))";
    }
    std::string text = "(let ((n0 true))";
    for (const Json& item : proof["nodes"].items()) {
      const Index below = levels[item.at(1).index(levels.size())];
      checker::require(below < order.size(), "a node is above the top");
      Words options;
      for (std::size_t i = 0; i < item.items().size(); i += 2) {
        options.push_back("(and " + has_value(order[below], item.at(i), values) + " n" +
                          std::to_string(item.at(i + 1).index(levels.size())) + ")");
      }
      text += "\n  (let ((n" + std::to_string(levels.size()) + " " + nary("or", options, "false") + "))";
      levels.push_back(below + 1);
    }
    return text + " n" + std::to_string(levels.size() - 1) + std::string(levels.size(), ')');
  }

  [[nodiscard]] std::string script(const std::string& invariant) const {
    std::string text = "(push 1)\n";
    Words parameters;
    for (const std::string& name : names_) {
      text += "(declare-const " + name + " Int) (assert (>= " + name + " 0))\n";
      parameters.push_back("(" + name + " Int)");
    }
    text += "(define-fun invariant (" + joined(parameters, " ") + ") Bool " + invariant + ")\n";
    text += impossible("Every source satisfies it", source(), "(not " + invariant_after({}) + ")");
    for (Index t = 0; t < system_.actions.size(); ++t) {
      Terms effect = checker::with_history(system_.actions[t].effect, t, history_, system_.places());
      if (counts_) effect.push_back({system_.places() + t, 1});
      text += impossible("Action " + std::to_string(t) + " keeps it", above(system_.actions[t].pre),
                         "(and " + invariant_after({}) + " (not " + invariant_after(effect) + "))");
    }
    return text + impossible("It excludes the goal", claim_.goal, invariant_after({})) + "(pop 1)\n";
  }

 private:
  [[nodiscard]] Formula source() const {
    std::vector<Formula> parts;
    Index extra = system_.places() + count(system_.actions);
    for (Index p = 0; p < system_.places(); ++p) {
      const bool is_open = std::ranges::binary_search(system_.open, p);
      parts.push_back(!is_open  ? Formula::equal({{p, 1}}, system_.initial[p])
                      : counts_ ? Formula::equal({{p, 1}, {extra++, -1}}, system_.initial[p])
                                : Formula::at_least({{p, 1}}, system_.initial[p]));
    }
    for (Index t = 0; counts_ && t < system_.actions.size(); ++t)
      parts.push_back(Formula::at_most({{system_.places() + t, 1}}, 0));
    for (Index i = 0; i < history_.size(); ++i) parts.push_back(Formula::at_most({{system_.places() + i, 1}}, 0));
    return Formula::all(std::move(parts));
  }

  [[nodiscard]] std::string invariant_after(const Terms& effect) const {
    Words arguments = names_;
    for (const auto& [i, change] : effect) arguments[i] = "(+ " + names_[i] + " " + numeral(change) + ")";
    return arguments.empty() ? "invariant" : "(invariant " + joined(arguments, " ") + ")";
  }

  [[nodiscard]] std::string impossible(const std::string& title, const Formula& given, const std::string& bad) const {
    return "; " + title + "\n(push 1) (assert " + condition(given, names_) + ") (assert " + bad +
           ") (check-sat) (pop 1)\n";
  }

  checker::Claim claim_;
  const System& system_;
  bool counts_;
  std::vector<Terms> history_;
  Words names_;
};

}  // namespace

std::string smt2_obligations(const Problem& problem, std::string_view certificate, const Limits& limits) {
  problem.validate();
  Budget budget(limits);
  const Json root = checker::open_certificate(certificate, "<certificate>", budget);
  std::string text = "; Each check-sat must answer unsat.\n(set-logic ALL)\n";
  bool any = false;
  for (const Json& proof : root["proofs"].items()) {
    const std::string& rule = proof["rule"].string();
    text += "\n; The proof for " + proof["ids"].dump();
    Obligations obligations(problem.net, checker::claim_of(problem, proof, budget), rule == "equation");
    const std::optional<std::string> invariant = obligations.of_rule(proof, budget);
    if (!invariant) {
      text += rule == "decomposition" ? " is a decomposition, not an invariant.\n" : " is not an invariant.\n";
      continue;
    }
    text += proof.find("reductions") != nullptr ? ", on the net that its reductions leave\n" : "\n";
    text += obligations.script(*invariant);
    any = true;
  }
  if (!any) throw InputError("the certificate has no invariant to export, only witnesses or decompositions");
  return text;
}

}  // namespace vasco
