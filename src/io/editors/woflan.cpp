// Woflan's `.tpn` format, which ProM also reads and writes:
//   place "start" init 1;
//   trans "t1" ~ "label" in "start" out "left" "right";
// A place that stands n times in a list has an arc of weight n. Each `trans` is a transition of its own, even if an
// earlier one has its name, as mined nets have for silent steps.
#include "io/formats.hpp"
#include "io/net_builder.hpp"
#include "io/scanner.hpp"

namespace vasco::io {
namespace {

bool in_woflan_name(char c) { return !is_space(c) && c != ';' && c != ',' && c != '~' && c != '"'; }

class WoflanReader {
 public:
  WoflanReader(const Source& source, Budget& budget)
      : in_(source, Scanner::Syntax::woflan, budget), builder_(source.name), budget_(budget) {}

  Problem read() {
    while (!in_.at_end()) {
      if (keyword("place")) {
        read_place();
      } else if (keyword("trans")) {
        read_transition();
      } else {
        in_.expected("'place' or 'trans'");
      }
      in_.expect(";");
    }
    for (const Arc& arc : arcs_) builder_.add_arc(arc.kind, {builder_.place(arc.place, arc.line), arc.transition, 1});
    return builder_.finish(budget_);
  }

 private:
  // A place may be declared after its arcs.
  struct Arc {
    ArcKind kind;
    std::string_view place;
    Index transition;
    std::size_t line;
  };

  bool keyword(std::string_view word) { return in_.accept_word(word, in_woflan_name); }

  // A backslash stays in the name, as in ProM's `"send\ncomplete"`, but the quote after one does not end it.
  std::string_view name() {
    if (in_.peek() != '"') return in_.word(in_woflan_name, "a name");
    const std::string_view rest = in_.rest();
    std::size_t close = 1;
    while (close < rest.size() && rest[close] != '"') close += rest[close] == '\\' ? 2 : 1;
    if (close >= rest.size()) in_.fail("a name is never closed by '\"'");
    return in_.take(close + 1).substr(1, close - 1);
  }

  void read_place() {
    const std::size_t line = in_.line();
    const Index place = builder_.add_place(name(), line);
    if (keyword("init")) builder_.net().places[place].initial = in_.natural();
  }

  void read_transition() {
    const std::string_view given = name();
    std::string id(given);
    while (builder_.find_transition(id) != kNone) id += "_" + std::to_string(builder_.net().transitions.size() + 1);
    const Index t = builder_.add_transition(id, 0);
    Transition& transition = builder_.net().transitions[t];
    if (id != given) transition.display = given;
    if (in_.accept("~")) transition.label = name();
    if (mentions(transition.letter(), {"$invisible$"})) transition.label = "";
    while (in_.peek() != ';') {
      const bool is_input = keyword("in");
      if (!is_input && !keyword("out")) in_.expected("'in', 'out' or ';'");
      while (in_.peek() != ';' && !is_among(in_.peek_while(in_woflan_name), {"in", "out", "trans", "place"})) {
        const std::size_t line = in_.line();
        arcs_.push_back({is_input ? ArcKind::input : ArcKind::output, name(), t, line});
        in_.accept(",");
      }
    }
  }

  Scanner in_;
  NetBuilder builder_;
  Budget& budget_;
  std::vector<Arc> arcs_;
};

}  // namespace

Problem read_woflan(const Source& source, Budget& budget) { return WoflanReader(source, budget).read(); }

}  // namespace vasco::io
