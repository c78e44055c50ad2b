// MIST's `.spec` format, after its parser.y, as far as it describes Petri nets with zero tests and resets.
// A guard's lower bound is an input arc whose tokens come back, and its upper bound an inhibitor arc. `x' = n` is a
// reset arc. The reader takes a little more than MIST does, and the writer only what MIST takes.
#include <array>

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

constexpr std::array<bool, 256> kNameLetters = [] {
  std::array<bool, 256> letters{};
  for (std::size_t c = 0; c < letters.size(); ++c) {
    letters.at(c) =
        (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' || c >= 0x80;
  }
  return letters;
}();

constexpr auto in_spec_name = [](char c) { return kNameLetters.at(static_cast<unsigned char>(c)); };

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
    problem_.net.transitions.reserve(likely_rules());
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

  // Each rule ends in a semicolon. The bound keeps a file of nothing else from taking much memory.
  [[nodiscard]] std::size_t likely_rules() const {
    constexpr std::size_t kMostReserved = 20'000;
    const std::string_view text = in_.rest();
    std::size_t rules = 0;
    for (std::size_t at = text.find(';'); at != std::string_view::npos && rules < kMostReserved; ++rules)
      at = text.find(';', at + 1);
    return rules;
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

  // The result lasts until the next call.
  const std::vector<Range>& conjunction() {
    ranges_.clear();
    do {
      if (!keyword("true")) ranges_.push_back(constraint());
    } while (in_.accept(","));
    return ranges_;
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
      } else if ((!keyword(variables_.name(counter)) && variable() != counter) || (own += sign) != 1) {
        fail(file_, line, "a transfer rule is not supported: an update must be x' = x + n, x' = x - n or x' = n");
      }
    }
    if (own == 0 && change < 0) fail(file_, line, "a variable cannot be set below zero");
    return {counter, change, own == 0};
  }

  // What the rule that is being read does to one variable.
  struct Arcs {
    Integer guard;
    std::optional<Integer> change;
  };

  Arcs& arcs_at(Index counter) {
    const auto at = std::ranges::lower_bound(arcs_, counter, {}, &std::pair<Index, Arcs>::first);
    return (at != arcs_.end() && at->first == counter ? at : arcs_.emplace(at, counter, Arcs()))->second;
  }

  void read_guard(Index rule, std::size_t line) {
    if (in_.accept("->")) return;
    for (const auto& [counter, low, high] : conjunction()) {
      if (high.is_finite()) extensions_.inhibitors.push_back({counter, rule, high.value() + 1, line});
      Integer& guard = arcs_at(counter).guard;
      guard = std::max(guard, low);
    }
    in_.expect("->");
  }

  void read_rule() {
    if (in_.at_end()) in_.expected("a rule or 'init'");
    const std::size_t line = in_.line();
    const Index rule = count(problem_.net.transitions);
    arcs_.clear();
    read_guard(rule, line);
    for (bool more = in_.peek() != ';'; more; more = in_.accept(",")) {
      const auto [counter, change, resets] = update();
      Arcs& arcs = arcs_at(counter);
      if (arcs.change) fail(file_, line, "the rule updates " + cite(variables_.name(counter)) + " twice");
      if (resets) extensions_.resets.push_back({counter, rule, 1, line});
      arcs.change = resets ? change - arcs.guard : change;
    }
    if (in_.peek() != 'i' || in_.peek_while(in_spec_name) != "init") in_.expect(";");
    Transition& transition = problem_.net.transitions.emplace_back();
    transition.id = 'r' + std::to_string(rule + 1);
    transition.pre.reserve(arcs_.size());
    transition.post.reserve(arcs_.size());
    for (const auto& [counter, arcs] : arcs_) {
      const Integer change = arcs.change.value_or(0);
      const Integer needed = std::max(arcs.guard, -change);
      if (needed > 0) transition.pre.push_back({counter, needed});
      if (needed + change > 0) transition.post.push_back({counter, needed + change});
    }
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
  std::vector<Range> ranges_;
  std::vector<std::pair<Index, Arcs>> arcs_;  // by variable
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
