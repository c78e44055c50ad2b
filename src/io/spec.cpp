// MIST's `.spec` format, after its parser.y, as far as it describes Petri nets with zero tests and resets.
// A guard's lower bound is an input arc whose tokens come back, and its upper bound an inhibitor arc. `x' = n` is a
// reset arc. The reader takes a little more than MIST does, and the writer only what MIST takes.
#include "io/extensions.hpp"
#include "io/formats.hpp"
#include "io/names.hpp"
#include "io/net_builder.hpp"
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
  SpecReader(const Source& source, Budget& budget)
      : file_(source.name), in_(source, Scanner::Syntax::hash, budget), budget_(budget) {}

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
    apply(problem_.net, extensions_, file_, budget_);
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
    if (in_.accept("<")) return {counter, 0, in_.natural() - 1};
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

  // `x' = x + change`, or without the x for a reset.
  struct Update {
    Index counter = 0;
    Integer change;
    bool resets = false;
  };

  Update update() {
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
        fail(file_, line, "a transfer rule is not supported: an update must be x' = x + n, x' = x - n or x' = n");
      }
    }
    if (own == 0 && change < 0) fail(file_, line, "a variable cannot be set below zero");
    return {counter, change, own == 0};
  }

  Terms read_guard(Index rule, std::size_t line) {
    if (in_.accept("->")) return {};
    Terms guard;
    for (const auto& [counter, low, high] : conjunction()) {
      if (high.is_finite()) extensions_.inhibitors.push_back({counter, rule, high.value() + 1, line});
      guard = maximum(guard, {{counter, low}});
    }
    in_.expect("->");
    return guard;
  }

  void read_rule() {
    if (in_.at_end()) in_.expected("a rule or 'init'");
    const std::size_t line = in_.line();
    const Index rule = count(problem_.net.transitions);
    const Terms guard = read_guard(rule, line);
    Terms effect;
    while (effect.empty() ? in_.peek() != ';' : in_.accept(",")) {
      const auto [counter, change, resets] = update();
      if (std::ranges::find(effect, counter, &Term::index) != effect.end()) {
        fail(file_, line, "the rule updates " + cite(variables_.name(counter)) + " twice");
      }
      if (resets) extensions_.resets.push_back({counter, rule, 1, line});
      effect.push_back({counter, resets ? change - entry(guard, counter) : change});
    }
    if (in_.peek_while(in_spec_name) != "init") in_.expect(";");
    effect = normalised(std::move(effect));
    Terms pre = maximum(guard, scaled(effect, -1));
    Terms post = combined(pre, effect);
    problem_.net.add_transition("r" + std::to_string(rule + 1), std::move(pre), std::move(post));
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
  Budget& budget_;
  Extensions extensions_;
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
  // MIST takes `true` in a guard only.
  return parts.empty() ? names.front() + " >= 0" : joined(parts, ", ");
}

bool is_spec_keyword(std::string_view word) {
  return is_among(word, {"vars", "rules", "init", "target", "invariants", "true", "in"});
}

std::string spec_guard(const std::vector<std::string>& names, const Transition& transition) {
  const std::optional<Box> guard = enabling_box(transition);
  if (!guard) cannot_state(".spec", "a guard that nothing satisfies, as on " + cite(transition.name()));
  return guard->empty() ? "true" : spec_constraints(names, *guard);
}

std::string spec_updates(const std::vector<std::string>& names, const Transition& transition) {
  std::vector<std::string> updates;
  for (const auto& [place, change] : combined(transition.post, transition.pre, -1)) {
    if (std::ranges::binary_search(transition.resets, place)) continue;
    updates.push_back(names[place] + "' = " + names[place] + (change > 0 ? "+" : "") + change.str());
  }
  for (const Index place : transition.resets) {
    if (entry(transition.post, place) > 0) {
      cannot_state(".spec", "a reset to a value above zero, as on " + cite(transition.name()));
    }
    updates.push_back(names[place] + "' = 0");
  }
  return joined(updates, ", ");
}

}  // namespace

Problem read_spec(const Source& source, Budget& budget) { return SpecReader(source, budget).read(); }

Export write_spec(const Problem& problem) {
  const Net& net = problem.net;
  if (net.places.empty()) cannot_state(".spec", "a net without places");
  Export result;
  const Identifiers names = plain_identifiers(net, is_spec_keyword, result);
  warn_of_lost_labels(net, result);
  warn_of_lost_finals(problem, result);
  std::string& out = result.net = "vars\n  " + joined(names.places, " ") + "\nrules\n";
  for (Index t = 0; t < net.transitions.size(); ++t) {
    out += "  " + spec_guard(names.places, net.transitions[t]) + " -> " +
           spec_updates(names.places, net.transitions[t]) + ";  # " + names.transitions[t] + "\n";
  }
  Box source;
  for (Index p = 0; p < net.places.size(); ++p) {
    source.push_back({p, net.places[p].initial, net.places[p].at_least ? OmegaNumber() : net.places[p].initial});
  }
  std::vector<Box> targets = target_boxes(problem, ".spec");
  if (targets.empty()) {
    result.warnings.emplace_back("MIST needs a target and there is none, so the one written holds in every marking");
    targets.emplace_back();
  }
  out += "init\n  " + spec_constraints(names.places, source) + "\ntarget\n";
  for (const Box& box : targets) out += "  " + spec_constraints(names.places, box) + "\n";
  warn_of_long_numbers("MIST", result);
  return result;
}

}  // namespace vasco::io
