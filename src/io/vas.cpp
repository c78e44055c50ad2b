// The `.vas` format: vector addition systems, with or without states.
#include <algorithm>

#include "io/formats.hpp"
#include "io/names.hpp"
#include "io/scanner.hpp"
#include "io/writing.hpp"
#include "model/system.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

bool in_vas_name(char c) { return !is_space(c) && std::string_view(":(),#/\"").find(c) == std::string_view::npos; }

class VasReader {
 public:
  VasReader(const Source& source, Budget& budget) : in_(source, Scanner::Syntax::lines, budget) {}

  Problem read() {
    while (!in_.at_end()) {
      if (in_.accept("\n")) continue;
      read_line();
      if (!in_.at_end() && !in_.accept("\n")) in_.expected("the end of the line");
    }
    if (!has_source_) in_.fail("there is no 'source' line");
    if (!targets_.empty()) problem_.queries.push_back({"target", Formula::any(std::move(targets_))});
    return std::move(problem_);
  }

 private:
  std::string name(const char* what) {
    if (in_.peek() == '"') return in_.delimited('"');
    const std::string_view word = in_.peek_while(in_vas_name);
    const std::size_t size = std::min(word.size(), word.find("->"));
    if (size == 0) in_.expected(what);
    return std::string(in_.take(size));
  }

  void read_line() {
    const std::string word = name("an action, 'counters', 'source' or 'target'");
    if (in_.accept(":")) return read_action(word);
    if (word == "counters") return read_counters();
    if (word == "source" || word == "target") return read_configuration(word == "source");
    in_.fail("expected 'name:', 'counters', 'source' or 'target', found " + cite(word));
  }

  void read_counters() {
    if (dimension_) in_.fail("'counters' must stand once, before the first vector");
    NameTable seen;
    while (!in_.at_end() && in_.peek() != '\n') {
      const std::string counter = name("the name of a counter");
      if (counter.starts_with('@')) in_.fail("a counter's name cannot start with '@', which marks control states");
      if (seen.intern(counter) != net().add_place(counter))
        in_.fail("the counter " + cite(counter) + " is named twice");
      in_.accept(",");
    }
    dimension_ = count(net().places);
  }

  // Reads the state of a line, if it has one, as a number among the states.
  std::optional<Index> state() {
    const bool present = in_.peek() != '(';
    const std::optional<Index> number = present ? std::optional(states_.intern(name("a state or '('"))) : std::nullopt;
    if (has_states_.value_or(present) != present) in_.fail("either every line names its states, or none does");
    has_states_ = present;
    return number;
  }

  template <class ReadEntry>
  void read_vector(const ReadEntry& read_entry) {
    in_.expect("(");
    Index size = 0;
    while (size == 0 ? in_.peek() != ')' : in_.accept(",")) {
      if (!dimension_) net().add_place("x" + std::to_string(size + 1));
      if (dimension_ == size) in_.fail("the vector has more than " + std::to_string(size) + " entries");
      read_entry(size++);
    }
    if (!in_.accept(")")) in_.expected("',' or ')'");
    if (dimension_.value_or(size) != size) {
      in_.fail("the vector has " + std::to_string(size) + " entries, not " + std::to_string(dimension_.value_or(0)));
    }
    dimension_ = size;
    for (Index next = count(net().places) - size; next < states_.size(); ++next) {
      Place& place = net().places[net().add_place("@" + std::string(states_.name(next)))];
      place.display = states_.name(next);
      place.role = Place::Role::state;
    }
  }

  [[nodiscard]] Index place_of(Index state) const { return dimension_.value_or(0) + state; }

  void read_action(const std::string& id) {
    if (actions_.intern(id) != net().transitions.size()) in_.fail("two actions are named " + cite(id));
    const std::optional<Index> from = state();
    if (from && !in_.accept("→")) in_.expect("->");
    const std::optional<Index> to = from ? state() : std::nullopt;
    Terms pre;
    Terms post;
    read_vector([&](Index counter) {
      const Integer change = in_.integer();
      if (!change.is_zero()) (change < 0 ? pre : post).push_back({counter, abs(change)});
    });
    if (from && to) {
      pre.push_back({place_of(*from), 1});
      post.push_back({place_of(*to), 1});
    }
    net().add_transition(id, std::move(pre), std::move(post));
    if (!in_.accept("/")) return;
    const bool silent = in_.accept_word("ε", in_vas_name) || in_.accept_word("_", in_vas_name);
    net().transitions.back().label = silent ? "" : name("a label");
  }

  void read_configuration(bool is_source) {
    if (is_source && std::exchange(has_source_, true)) in_.fail("there is more than one 'source' line");
    const std::optional<Index> at = state();
    std::vector<Formula> parts;
    read_vector([&](Index counter) {
      const bool any = in_.accept("*") || in_.accept("ω");
      const bool at_least = any || in_.accept(">=") || in_.accept("≥");
      const Integer value = any ? Integer() : in_.natural();
      if (is_source) {
        net().places[counter].initial = value;
        net().places[counter].at_least = at_least;
      } else if (!any) {
        parts.push_back(at_least ? Formula::at_least({{counter, 1}}, value) : Formula::equal({{counter, 1}}, value));
      }
    });
    if (at && is_source) net().places[place_of(*at)].initial = 1;
    if (at) parts.push_back(Formula::at_least({{place_of(*at), 1}}, 1));
    if (!is_source) targets_.push_back(Formula::all(std::move(parts)));
  }

  Net& net() { return problem_.net; }

  Scanner in_;
  Problem problem_;
  NameTable states_;
  NameTable actions_;
  std::optional<Index> dimension_;
  std::optional<bool> has_states_;
  bool has_source_ = false;
  std::vector<Formula> targets_;
};

class VasWriter {
 public:
  explicit VasWriter(const Problem& problem) : problem_(problem), net_(problem.net) {
    for (Index p = 0; p < net_.places.size(); ++p) {
      (net_.places[p].role == Place::Role::state ? states_ : counters_).push_back(p);
    }
  }

  Export write() {
    require_no_inhibitors(net_, ".vas");
    require_no_resets(net_, ".vas");
    out_ = "counters";
    for (const Index p : counters_) {
      if (net_.places[p].id.starts_with('@')) cannot_state(".vas", "a counter whose name starts with '@'");
      out_ += " " + quoted_name(net_.places[p].id);
    }
    out_ += '\n';
    for (const Transition& transition : net_.transitions) write_action(transition);
    out_ += "source " + state_in(sparse(net_.initial())) +
            vector([&](Index p) { return (net_.places[p].at_least ? ">=" : "") + net_.places[p].initial.str(); }) +
            "\n";
    bool any = problem_.queries.empty();
    for (const Box& box : target_boxes(problem_, ".vas")) any = write_target(box) || any;
    if (!any) cannot_state(".vas", "a target that no control state satisfies");
    Export result{.net = out_};
    warn_of_lost_finals(problem_, result);
    return result;
  }

 private:
  template <class Entry>
  [[nodiscard]] std::string vector(const Entry& text_of) const {
    std::vector<std::string> entries;
    for (const Index p : counters_) entries.push_back(text_of(p));
    return "(" + joined(entries, ", ") + ")";
  }

  [[nodiscard]] std::string state_in(const Terms& arcs) const {
    for (const Term& arc : arcs) {
      if (net_.places[arc.index].role == Place::Role::state) return quoted_name(net_.places[arc.index].name()) + " ";
    }
    return {};
  }

  void write_action(const Transition& t) {
    out_ += quoted_name(t.id) + ": " + (states_.empty() ? "" : state_in(t.pre) + "-> " + state_in(t.post));
    out_ += vector([&](Index p) {
      if (entry(t.pre, p) > 0 && entry(t.post, p) > 0) {
        cannot_state(".vas", "a guard: " + cite(t.id) + " tests " + cite(net_.places[p].id) + " for tokens it keeps");
      }
      return (entry(t.post, p) - entry(t.pre, p)).str();
    });
    const std::string& letter = t.letter();
    if (letter != t.id)
      out_ += " / " + (letter.empty()                   ? "ε"
                       : letter == "ε" || letter == "_" ? '"' + letter + '"'
                                                        : quoted_name(letter));
    out_ += '\n';
  }

  bool write_target(const Box& box) {
    const std::string values = vector([&](Index p) {
      const Range range = range_of(box, p);
      if (range.is_point()) return range.low.str();
      if (range.high.is_finite()) cannot_state(".vas", "an upper bound in a target");
      return range.low.is_zero() ? "*" : ">=" + range.low.str();
    });
    const std::size_t before = out_.size();
    if (states_.empty()) out_ += "target " + values + "\n";
    for (const Index state : states_) {
      const auto agrees = [&](const Range& range) {
        const Integer value = range.counter == state ? 1 : 0;
        return net_.places[range.counter].role != Place::Role::state || (range.low <= value && range.high >= value);
      };
      if (std::ranges::all_of(box, agrees)) out_ += "target " + state_in({{state, 1}}) + values + "\n";
    }
    return out_.size() > before;
  }

  const Problem& problem_;
  const Net& net_;
  std::vector<Index> counters_;
  std::vector<Index> states_;
  std::string out_;
};

}  // namespace

Problem read_vas(const Source& source, Budget& budget) { return VasReader(source, budget).read(); }

Export write_vas(const Problem& problem) { return VasWriter(problem).write(); }

}  // namespace vasco::io
