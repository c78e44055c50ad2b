// MIST's `.spec` format, as far as it describes Petri nets.
#include "io/formats.hpp"
#include "io/names.hpp"
#include "io/scanner.hpp"
#include "io/writing.hpp"
#include "model/system.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

constexpr auto in_spec_name = [](char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' ||
         static_cast<unsigned char>(c) >= 0x80;
};

class SpecReader {
 public:
  SpecReader(const Source& source, Budget& budget) : file_(source.name), in_(source, Scanner::Syntax::hash, budget) {}

  Problem read() {
    if (!keyword("vars")) in_.expected("'vars'");
    while (!keyword("rules")) {
      const std::size_t line = in_.line();
      const std::string_view name = in_.word(in_spec_name, "a variable or 'rules'");
      if (variables_.intern(name) != problem_.net.add_place(std::string(name), 0, true)) {
        fail(file_, line, "the variable " + cite(name) + " is declared twice");
      }
      in_.accept(",");
    }
    while (!keyword("init")) read_rule();
    read_init();
    if (keyword("target")) read_target();
    // Invariants are hints. They are read for their syntax and never trusted.
    if (keyword("invariants")) {
      while (!in_.at_end()) conjunction();
    }
    if (!in_.at_end()) in_.expected("',', 'target' or 'invariants'");
    return std::move(problem_);
  }

 private:
  bool keyword(std::string_view word) { return in_.accept_word(word, in_spec_name); }
  [[nodiscard]] bool at_section() const {
    const std::string_view word = in_.peek_while(in_spec_name);
    return in_.at_end() || word == "target" || word == "invariants";
  }

  Index variable() {
    const std::string_view name = in_.peek_while(in_spec_name);
    if (name.empty()) in_.expected("a variable");
    const Index number = variables_.find(name);
    if (number == kNone) in_.fail("unknown variable " + cite(name) + variables_.suggestion(name));
    in_.take(name.size());
    return number;
  }

  Range constraint() {
    const Index counter = variable();
    if (in_.accept(">=")) return {counter, in_.natural(), {}};
    if (in_.accept(">")) return {counter, in_.natural() + 1, {}};
    if (in_.accept("<=")) return {counter, 0, in_.natural()};
    if (in_.accept("=")) {
      const Integer value = in_.natural();
      return {counter, value, value};
    }
    if (!keyword("in")) in_.expected("'>=', '<=', '=' or 'in'");
    in_.expect("[");
    const Integer low = in_.natural();
    in_.expect(",");
    const Integer high = in_.natural();
    in_.expect("]");
    return {counter, low, high};
  }

  std::vector<Range> conjunction() {
    std::vector<Range> ranges;
    do {
      if (!keyword("true")) ranges.push_back(constraint());
    } while (in_.accept(","));
    return ranges;
  }

  Term update() {
    const std::size_t line = in_.line();
    const Index counter = variable();
    in_.expect("'");
    in_.expect("=");
    Integer change;
    int own = 0;
    for (int sign = in_.accept("-") ? -1 : 1; sign != 0; sign = in_.accept("+") ? 1 : in_.accept("-") ? -1 : 0) {
      if (is_digit(in_.peek())) {
        change += sign * in_.natural();
      } else if (variable() != counter || (own += sign) != 1) {
        fail(file_, line, "a transfer rule is not supported: an update must be x' = x + n or x' = x - n");
      }
    }
    if (own != 1) fail(file_, line, "a reset rule is not supported: an update must be x' = x + n or x' = x - n");
    return {counter, change};
  }

  void read_rule() {
    if (in_.at_end()) in_.expected("a rule or 'init'");
    const std::size_t line = in_.line();
    Terms guard;
    if (!in_.accept("->")) {
      for (const Range& range : conjunction()) {
        if (range.high.is_finite()) {
          fail(file_, line, "a zero test or upper bound in a guard (an inhibitor arc) is not supported");
        }
        guard = maximum(guard, {{range.counter, range.low}});
      }
      in_.expect("->");
    }
    Terms effect;
    while (effect.empty() ? in_.peek() != ';' : in_.accept(",")) {
      Term term = update();
      if (std::ranges::find(effect, term.index, &Term::index) != effect.end()) {
        fail(file_, line, "the rule updates " + cite(variables_.name(term.index)) + " twice");
      }
      effect.push_back(std::move(term));
    }
    if (in_.peek_while(in_spec_name) != "init") in_.expect(";");
    effect = normalised(std::move(effect));
    Terms pre = maximum(guard, scaled(effect, -1));
    Terms post = combined(pre, effect);
    problem_.net.add_transition("r" + std::to_string(problem_.net.transitions.size() + 1), std::move(pre),
                                std::move(post));
  }

  void read_init() {
    const std::size_t line = in_.line();
    std::vector<bool> seen(variables_.size());
    for (const Range& range : at_section() ? std::vector<Range>() : conjunction()) {
      Place& place = problem_.net.places[range.counter];
      if (seen[range.counter]) fail(file_, line, "'init' constrains " + cite(place.id) + " twice");
      if (range.high.is_finite() && !range.is_point()) {
        fail(file_, line, "a range in 'init' is not supported: give " + cite(place.id) + " a value or a lower bound");
      }
      seen[range.counter] = true;
      place.initial = range.low;
      place.at_least = !range.is_point();
    }
  }

  void read_target() {
    std::vector<Formula> lines;
    while (!at_section()) {
      std::vector<Formula> parts;
      for (const auto& [counter, low, high] : conjunction()) {
        if (high.is_finite()) parts.push_back(Formula::at_most({{counter, 1}}, high.value()));
        parts.push_back(Formula::at_least({{counter, 1}}, low));
      }
      lines.push_back(Formula::all(std::move(parts)));
    }
    if (!lines.empty()) problem_.queries.push_back({"target", Formula::any(std::move(lines))});
  }

  const std::string& file_;
  Scanner in_;
  NameTable variables_;
  Problem problem_;
};

std::string spec_constraints(const std::vector<std::string>& names, const Box& box) {
  std::vector<std::string> parts;
  for (const Range& range : box) {
    const std::string low = range.low.str();
    parts.push_back(names[range.counter] + (range.is_point()        ? " = " + low
                                            : range.high.is_omega() ? " >= " + low
                                                                    : " in [" + low + ", " + range.high.str() + "]"));
  }
  return parts.empty() ? "true" : joined(parts, ", ");
}

}  // namespace

Problem read_spec(const Source& source, Budget& budget) { return SpecReader(source, budget).read(); }

Export write_spec(const Problem& problem) {
  const Net& net = problem.net;
  Export result;
  const Identifiers names =
      plain_identifiers(net, {"vars", "rules", "init", "target", "invariants", "true", "in"}, result);
  warn_of_lost_labels(net, result);
  std::string& out = result.net = "vars\n  " + joined(names.places, " ") + "\nrules\n";
  for (Index t = 0; t < net.transitions.size(); ++t) {
    std::vector<std::string> updates;
    for (const auto& [place, change] : combined(net.transitions[t].post, net.transitions[t].pre, -1)) {
      updates.push_back(names.places[place] + "' = " + names.places[place] + (change > 0 ? "+" : "") + change.str());
    }
    out += "  " + spec_constraints(names.places, box_above(net.transitions[t].pre)) + " -> " + joined(updates, ", ") +
           ";  # " + names.transitions[t] + "\n";
  }
  Box source;
  for (Index p = 0; p < net.places.size(); ++p) {
    source.push_back({p, net.places[p].initial, net.places[p].at_least ? OmegaNumber() : net.places[p].initial});
  }
  out += "init\n  " + spec_constraints(names.places, source) + "\ntarget\n";
  for (const Box& box : target_boxes(problem, ".spec")) out += "  " + spec_constraints(names.places, box) + "\n";
  return result;
}

}  // namespace vasco::io
