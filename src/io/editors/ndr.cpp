// Tina's `.ndr` drawings, after the formats page of its manual. Each line is a node, an edge, a note or the net's name:
//   p X Y NAME MARKING ANCHOR [LABEL ANCHOR]
//   t X Y NAME EFT LFT ANCHOR      or      t X Y NAME ANCHOR EFT LFT ANCHOR LABEL ANCHOR
//   e FROM TO WEIGHT ANCHOR        or      e FROM ANGLE RADIUS TO ANGLE RADIUS WEIGHT ANCHOR
// A minus sign makes a bound of the interval open, and an edge between two transitions is a priority.
#include "io/formats.hpp"
#include "io/tina.hpp"

namespace vasco::io {
namespace {

class NdrReader {
 public:
  NdrReader(const Source& source, Restrictions& restrictions, Budget& budget)
      : in_(source, Scanner::Syntax::lines, budget),
        builder_(source.name),
        restrictions_(restrictions),
        budget_(budget) {}

  Problem read() {
    std::vector<Scanner> edges;  // each at the start of its line, until all nodes are known
    while (!in_.at_end()) {
      if (in_.accept("\n")) continue;
      const std::string_view kind = field(in_);
      if (kind == "p") {
        read_place();
      } else if (kind == "t") {
        read_transition();
      } else if (is_among(kind, {"e", "n", "h"})) {
        if (kind == "e") edges.push_back(in_);
        skip_fields(in_);
      } else {
        in_.fail("expected a line that starts with 'p', 't', 'e', 'n' or 'h', found " + cite(kind));
      }
      expect_line_end(in_);
    }
    for (Scanner& edge : edges) read_edge(edge);
    return builder_.finish(budget_);
  }

 private:
  static bool at_line_end(const Scanner& in) { return in.at_end() || in.peek() == '\n'; }
  static void expect_line_end(const Scanner& in) {
    if (!at_line_end(in)) in.expected("the end of the line");
  }
  static std::string_view field(Scanner& in) {
    return in.word([](char c) { return !is_space(c); }, "a further field");
  }
  static void anchor(Scanner& in) {
    if (std::isalpha(static_cast<unsigned char>(in.peek())) == 0) in.expected("an anchor such as 'n'");
    field(in);
  }

  // Returns their number.
  static std::size_t skip_fields(Scanner& in) {
    std::size_t fields = 0;
    for (; !at_line_end(in); ++fields) in.peek() == '{' ? void(in.delimited('}')) : void(field(in));
    return fields;
  }

  std::optional<Position> position() {
    const std::string_view x = field(in_);
    return parse_position(x, field(in_));
  }

  // Empty if there is none.
  std::string label() {
    if (at_line_end(in_)) return {};
    std::string text = read_tina_name(in_);
    anchor(in_);
    return text;
  }

  void read_place() {
    const std::optional<Position> at = position();
    const std::size_t line = in_.line();
    const Index p = builder_.add_place(read_tina_name(in_), line);
    Place& place = builder_.net().places[p];
    place.position = at;
    place.initial = read_tina_amount(in_);
    anchor(in_);
    place.display = label();
  }

  void read_transition() {
    const std::optional<Position> at = position();
    const std::size_t line = in_.line();
    const Index t = builder_.add_transition(read_tina_name(in_), line);
    builder_.net().transitions[t].position = at;
    if (!is_digit(in_.peek()) && in_.peek() != '-') anchor(in_);
    const std::string_view earliest = field(in_);
    const std::string_view latest = field(in_);
    if (earliest != "0" || latest != "w") restrictions_.time(line, "a time interval");
    anchor(in_);
    if (std::string text = label(); !text.empty()) builder_.net().transitions[t].label = std::move(text);
  }

  void read_edge(Scanner& in) {
    constexpr std::size_t kFieldsIfCurved = 8;
    Scanner ahead = in;
    const bool is_curved = skip_fields(ahead) == kFieldsIfCurved;
    const auto end = [&] {
      std::string name = read_tina_name(in);
      for (int coordinate = 0; is_curved && coordinate < 2; ++coordinate) field(in);
      return name;
    };
    const std::size_t line = in.line();
    const std::string from = end();
    const std::string to = end();
    const auto is_place = [&](const std::string& name) { return builder_.find_place(name) != kNone; };
    const auto is_transition = [&](const std::string& name) { return builder_.find_transition(name) != kNone; };
    const bool is_input = is_place(from) && is_transition(to);
    const bool is_output = is_transition(from) && is_place(to);
    const bool is_priority = is_transition(from) && is_transition(to);
    if (int{is_input} + int{is_output} + int{is_priority} > 1) {
      in.fail("the edge from " + cite(from) + " to " + cite(to) + " has a name of both a place and a transition");
    }
    if (is_priority) return restrictions_.priorities(line);
    const bool from_place = is_input || !is_transition(from);
    SpecialArc arc{builder_.place(from_place ? from : to, line), builder_.transition(from_place ? to : from, line), 1,
                   line};
    read_tina_weight(in, std::move(arc), from_place, builder_, restrictions_);
    anchor(in);
    expect_line_end(in);
  }

  Scanner in_;
  NetBuilder builder_;
  Restrictions& restrictions_;
  Budget& budget_;
};

}  // namespace

Problem read_ndr(const Source& source, Restrictions& restrictions, Budget& budget) {
  return NdrReader(source, restrictions, budget).read();
}

}  // namespace vasco::io
