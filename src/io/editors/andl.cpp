// The abstract net description language of Snoopy and Marcie, `.andl`, after Snoopy's import and export:
//   pn [name] { constants: int N = 2;  places: discrete: p = N;  transitions: t : [p >= 2] : [p - 1] & [q + 1] : rate;
//   }
// A transition has conditions, updates and a rate. Conditions are read arcs and inhibitor arcs, and `[p = n]` among
// the updates is a reset arc. Of several value sets for the constants, the first counts.
#include "io/editors/constants.hpp"
#include "io/formats.hpp"
#include "io/net_builder.hpp"

namespace vasco::io {
namespace {

bool in_andl_name(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '\'' || c == '.' ||
         static_cast<unsigned char>(c) >= 0x80;
}

class AndlReader {
 public:
  AndlReader(const Source& source, Restrictions& restrictions, Budget& budget)
      : in_(source, Scanner::Syntax::c, budget),
        builder_(source.name),
        constants_(source.name, budget),
        restrictions_(restrictions),
        budget_(budget) {}

  Problem read() {
    read_header();
    while (!in_.accept("}")) {
      if (!read_heading()) read_entry();
    }
    if (!in_.at_end()) in_.expected("the end of the file");
    return builder_.finish(budget_);
  }

 private:
  enum class Section : std::uint8_t { none, constants, places, transitions, skipped };

  void read_header() {
    const std::size_t line = in_.line();
    const std::string_view type = in_.word(in_andl_name, "the type of a net, such as 'pn'");
    if (type == "cpn") fail(in_.file(), line, "a continuous net is not supported");
    if (type == "tpn") restrictions_.time(line, "a net with time");
    if (!is_among(type, {"pn", "qpn", "xpn", "spn", "gspn", "xspn", "hpn", "tpn"})) {
      fail(in_.file(), line, "expected the type of a net, such as 'pn', found " + cite(type));
    }
    if (in_.peek() == '[') in_.delimited(']');
    in_.expect("{");
  }

  // Reads `word:` if that starts a section or a group. A transition's colon has `:` or `[` after it.
  bool read_heading() {
    Scanner ahead = in_;
    const std::string_view word = ahead.take(ahead.peek_while(in_andl_name).size());
    if (word.empty() || !ahead.accept(":") || ahead.peek() == ':' || ahead.peek() == '[') return false;
    if (word == "constants" || word == "parameter") {
      section_ = Section::constants;
    } else if (word == "places" || word == "transitions") {
      section_ = word == "places" ? Section::places : Section::transitions;
      group_ = {};
    } else if (word == "functions" || word == "observers") {
      section_ = Section::skipped;
    } else if (section_ == Section::constants || section_ == Section::skipped ||
               is_among(word, {"discrete", "continuous", "stochastic", "immediate", "deterministic", "scheduled"})) {
      group_ = word;
    } else {
      in_.fail("the section " + cite(word) + " is not supported");
    }
    in_.take(word.size());
    in_.expect(":");
    return true;
  }

  void read_entry() {
    if (section_ == Section::none) in_.expected("'constants:', 'places:' or 'transitions:'");
    if (section_ == Section::constants && in_.accept_word("valuesets", in_andl_name)) {
      if (in_.peek() != '[') in_.expected("'['");
      in_.delimited(']');
      in_.accept(";");
      return;
    }
    if (section_ == Section::constants) read_constant();
    if (section_ == Section::places) read_place();
    if (section_ == Section::transitions) read_transition();
    if (section_ == Section::skipped) text_before(";");
    in_.expect(";");
  }

  // The text up to one of these characters outside round brackets, without its comments.
  std::string text_before(std::string_view ends) {
    std::string text;
    for (int open = 0; open > 0 || ends.find(in_.peek()) == std::string_view::npos;) {
      if (in_.at_end()) in_.expected(cite(ends.substr(0, 1)));
      open += in_.peek() == '(' ? 1 : in_.peek() == ')' ? -1 : 0;
      if (!text.empty()) text += ' ';
      text += in_.take(std::max<std::size_t>(1, in_.peek_while(in_andl_name).size()));
    }
    return text;
  }

  Integer amount(std::string_view ends) {
    const std::size_t line = in_.line();
    return constants_.natural(text_before(ends), line);
  }

  // A backslash makes the next character a part of the name.
  std::string name() {
    const std::string_view rest = in_.rest();
    std::string text;
    std::size_t size = 0;
    for (; size < rest.size() && (in_andl_name(rest[size]) || rest[size] == '\\'); ++size) {
      if (rest[size] == '\\' && size + 1 < rest.size()) ++size;
      text += rest[size];
    }
    if (size == 0) in_.expected("a name");
    in_.take(size);
    return text;
  }

  std::string node_name(const char* kind) {
    if (group_ == "continuous") in_.fail(std::string("a continuous ") + kind + " is not supported");
    std::string id = name();
    if (in_.peek() == '{') in_.fail("the mark " + cite(in_.delimited('}')) + " on " + cite(id) + " is not supported");
    return id;
  }

  void read_constant() {
    const std::size_t line = in_.line();
    std::string id = name();
    if (in_.peek() != '=' && in_.peek() != ';') id = name();  // that was its type
    const bool has_sets = in_.accept("=") && in_.accept("[");
    constants_.define(id, text_before(has_sets ? "]:" : ";"), line);
    text_before(";");
  }

  void read_place() {
    const std::size_t line = in_.line();
    const Index place = builder_.add_place(node_name("place"), line);
    in_.expect("=");
    builder_.net().places[place].initial = amount(";");
  }

  void read_transition() {
    const std::size_t line = in_.line();
    const Index t = builder_.add_transition(node_name("transition"), line);
    if (group_ == "deterministic" || group_ == "scheduled") {
      restrictions_.time(line, "a " + std::string(group_) + " transition");
    } else {
      restrictions_.rank(line, group_ != "immediate", "0");
    }
    in_.expect(":");
    read_list(t, &AndlReader::read_condition);
    in_.expect(":");
    read_list(t, &AndlReader::read_update);
    if (!in_.accept(":")) return;
    std::string rate = text_before(";");
    if (rate.starts_with("MassAction (") && rate.ends_with(')'))
      rate = rate.substr(rate.find('(') + 1), rate.pop_back();
    if (group_ != "deterministic" && group_ != "scheduled") restrictions_.chance(line, constants_.spelt_out(rate));
  }

  void read_list(Index transition, void (AndlReader::*read_item)(Index)) {
    if (in_.peek() != '[') return;
    do {
      in_.expect("[");
      (this->*read_item)(transition);
      in_.expect("]");
    } while (in_.accept("&"));
  }

  Index place() {
    const std::size_t line = in_.line();
    return builder_.place(name(), line);
  }

  [[nodiscard]] bool at_place() const { return builder_.find_place(in_.peek_while(in_andl_name)) != kNone; }

  // `[p >= n]`, `[p < n]`, `[p = n]` or `[m <= p < n]`. A bare `[p]` only lets the rate depend on p.
  void read_condition(Index transition) {
    const std::size_t line = in_.line();
    const std::string_view item = in_.rest().substr(0, in_.rest().find(']'));
    Integer least;
    if (!at_place() && mentions(item, {"<="}) && item.find('\\') > item.find("<=")) {
      least = amount("<");
      in_.expect("<=");
    }
    const Index p = place();
    std::optional<Integer> below;
    if (in_.peek() != ']') {
      const std::string_view sign =
          in_.word([](char c) { return c == '<' || c == '>' || c == '='; }, "'>=', '<' or '='");
      if (!is_among(sign, {">=", ">", "<", "<=", "=", "=="}))
        in_.fail("the relation " + cite(sign) + " is not supported");
      const Integer value = amount("]");
      if (sign[0] != '<') least = std::max(least, sign == ">" ? value + 1 : value);
      if (sign[0] != '>') below = sign == "<" ? value : value + 1;
    }
    if (least > 0) builder_.add_arc(ArcKind::read, {p, transition, least, line});
    if (below) builder_.add_arc(ArcKind::inhibitor, {p, transition, *below, line});
  }

  void read_update(Index transition) {
    const std::size_t line = in_.line();
    const Index p = place();
    const bool takes = in_.accept("-");
    const bool resets = !takes && in_.accept("=");
    if (!takes && !resets && !in_.accept("+")) in_.expected("'+', '-' or '='");
    if (resets) builder_.add_arc(ArcKind::reset, {p, transition, 1, line});
    builder_.add_arc(takes ? ArcKind::input : ArcKind::output, {p, transition, amount("]"), line});
  }

  Scanner in_;
  NetBuilder builder_;
  Constants constants_;
  Restrictions& restrictions_;
  Budget& budget_;
  Section section_ = Section::none;
  std::string_view group_;
};

}  // namespace

Problem read_andl(const Source& source, Restrictions& restrictions, Budget& budget) {
  return AndlReader(source, restrictions, budget).read();
}

}  // namespace vasco::io
