// Tina's `.net` format, after the formats page of its manual.
// The net is the sum of its declarations: a node exists once it is named, and arcs and markings add up. Intervals,
// stopwatch arcs and priorities only forbid runs, and are noted as such.
#include "io/tina.hpp"

#include <map>

#include "io/formats.hpp"
#include "io/writing.hpp"

namespace vasco::io {
namespace {

bool in_tina_name(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '\'' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool is_tina_keyword(std::string_view word) { return is_among(word, {"net", "tr", "pl", "pr", "nt", "lb"}); }

class TinaReader {
 public:
  TinaReader(const Source& source, Restrictions& restrictions, Budget& budget)
      : in_(source, Scanner::Syntax::hash, budget),
        builder_(source.name),
        restrictions_(restrictions),
        budget_(budget),
        may_be_script_(mentions(lowercase(source.name), {".tpn"})) {}

  Problem read() {
    while (!in_.at_end()) read_declaration();
    for (auto& [node, label] : labels_) {
      if (const Index t = builder_.find_transition(node); t != kNone) {
        net().transitions[t].label = std::move(label);
      } else if (const Index p = builder_.find_place(node); p != kNone) {
        net().places[p].display = std::move(label);
      }
    }
    return builder_.finish(budget_);
  }

 private:
  Net& net() { return builder_.net(); }
  bool keyword(std::string_view word) { return in_.accept_word(word, in_tina_name); }
  std::string name() { return read_tina_name(in_); }

  [[nodiscard]] bool at_name() const {
    const std::string_view word = in_.peek_while(in_tina_name);
    if (may_be_script_ && is_among(word, {"new", "dup", "merge", "sync", "ren", "load", "source", "chain", "ring"})) {
      in_.fail("Tina's .tpn scripts are not supported: flatten the net with 'ndrio FILE.tpn FILE.net'");
    }
    return in_.peek() == '{' || (!word.empty() && !is_tina_keyword(word));
  }

  void read_declaration() {
    const std::size_t line = in_.line();
    if (keyword("tr")) return read_transition();
    if (keyword("pl")) return read_place();
    if (keyword("lb")) {
      std::string node = name();
      labels_[std::move(node)] = name();
    } else if (keyword("pr")) {
      restrictions_.priorities(line);
      while (at_name()) transition();
      if (!in_.accept("<") && !in_.accept(">")) in_.expected("'<' or '>'");
      while (at_name()) transition();
    } else if (keyword("net") || keyword("nt")) {
      while (at_name()) name();
    } else {
      in_.expected("'tr', 'pl' or 'net'");
    }
  }

  Index place() {
    const std::string id = name();
    const Index known = builder_.find_place(id);
    return known != kNone ? known : builder_.add_place(id, 0);
  }

  Index transition() {
    const std::string id = name();
    const Index known = builder_.find_transition(id);
    return known != kNone ? known : builder_.add_transition(id, 0);
  }

  // Of all labels of a node the last one counts, and an `lb` may stand before its node.
  std::string label_of(const std::string& id) {
    labels_.erase(id);
    return name();
  }

  void read_arc(Index place, Index transition, bool is_input, std::size_t line) {
    const bool has_weight = in_.accept("*") || (is_input && (in_.peek() == '?' || in_.peek() == '!'));
    if (has_weight) return read_tina_weight(in_, {place, transition, 1, line}, is_input, builder_, restrictions_);
    builder_.add_arc(is_input ? ArcKind::input : ArcKind::output, {place, transition, 1, line});
  }

  template <class ReadArc>
  void read_arcs(const ReadArc& read) {
    if (!at_name() && in_.peek() != '-') return;
    while (at_name()) read(true, in_.line());
    in_.expect("->");
    while (at_name()) read(false, in_.line());
  }

  void read_interval() {
    const std::size_t line = in_.line();
    const bool is_closed = in_.take(1) == "[";
    const bool from_zero = read_tina_amount(in_).is_zero();
    in_.expect(",");
    const bool is_endless = in_.accept("w");
    if (!is_endless) read_tina_amount(in_);
    if (!in_.accept("[") && !in_.accept("]")) in_.expected("'[' or ']'");
    if (!is_closed || !from_zero || !is_endless) restrictions_.time(line, "a time interval");
  }

  void read_transition() {
    const Index t = transition();
    if (in_.accept(":")) net().transitions[t].label = label_of(net().transitions[t].id);
    while (in_.peek() == '[' || in_.peek() == ']') read_interval();
    read_arcs([&](bool left, std::size_t line) { read_arc(place(), t, left, line); });
  }

  void read_place() {
    const Index p = place();
    if (in_.accept(":")) net().places[p].display = label_of(net().places[p].id);
    if (in_.accept("(")) {
      net().places[p].initial += read_tina_amount(in_);
      in_.expect(")");
    }
    read_arcs([&](bool left, std::size_t line) { read_arc(p, transition(), !left, line); });
  }

  Scanner in_;
  NetBuilder builder_;
  Restrictions& restrictions_;
  Budget& budget_;
  bool may_be_script_;
  std::map<std::string, std::string> labels_;
};

std::string tina_name(const std::string& name) {
  const auto is_plain = [](char c) { return in_tina_name(c) && static_cast<unsigned char>(c) < 0x80; };
  if (!name.empty() && !is_tina_keyword(name) && std::ranges::all_of(name, is_plain)) return name;
  std::string text = "{";
  for (const char c : name) {
    if (c == '{' || c == '}' || c == '\\') text += '\\';
    text += c;
  }
  return text + "}";
}

}  // namespace

std::string read_tina_name(Scanner& in) {
  return in.peek() == '{' ? in.delimited('}') : std::string(in.word(in_tina_name, "a name"));
}

Integer read_tina_amount(Scanner& in) {
  constexpr std::string_view kSuffixes = "KMGTPE";
  constexpr int kStep = 1000;
  const std::size_t line = in.line();
  const std::string_view text = in.word(in_tina_name, "a number");
  const std::size_t suffix = kSuffixes.find(text.back());
  if (suffix == std::string_view::npos || text.size() == 1) return parse_natural(text, in.file(), line);
  return parse_natural(text.substr(0, text.size() - 1), in.file(), line) * power(kStep, suffix + 1);
}

void read_tina_weight(Scanner& in, SpecialArc arc, bool is_input, NetBuilder& builder, Restrictions& restrictions) {
  const bool is_stopwatch = is_input && in.accept("!");
  const bool is_test = is_stopwatch || (is_input && in.accept("?"));
  const bool inhibits = is_test && in.accept("-");
  arc.weight = read_tina_amount(in);
  if (is_stopwatch) return restrictions.time(arc.line, "a stopwatch arc");
  const ArcKind plain = is_input ? ArcKind::input : ArcKind::output;
  builder.add_arc(inhibits ? ArcKind::inhibitor : is_test ? ArcKind::read : plain, std::move(arc));
}

Problem read_tina(const Source& source, Restrictions& restrictions, Budget& budget) {
  return TinaReader(source, restrictions, budget).read();
}

Export write_tina(const Problem& problem) {
  const Net& net = problem.net;
  require_exact_source(net, ".net");
  require_no_resets(net, ".net");
  Export result;
  warn_of_lost_finals(problem, result);
  std::string& out = result.net = "net vasco\n";
  std::vector<std::string> ids;
  for (const Place& place : net.places) {
    ids.push_back(place.id);
    out += "pl " + tina_name(place.id) + (place.name() == place.id ? "" : " : " + tina_name(place.name())) +
           (place.initial > 0 ? " (" + place.initial.str() + ")\n" : "\n");
  }
  const auto write_arcs = [&](const Terms& arcs) {
    for (const auto& [place, weight] : arcs)
      out += " " + tina_name(ids[place]) + (weight == 1 ? "" : "*" + weight.str());
  };
  for (const Transition& t : net.transitions) {
    out += "tr " + tina_name(t.id) + (t.letter() == t.id ? "" : " : " + tina_name(t.letter()));
    write_arcs(t.pre);
    for (const auto& [place, weight] : t.inhibitors) out += " " + tina_name(ids[place]) + "?-" + weight.str();
    out += " ->";
    write_arcs(t.post);
    out += '\n';
  }
  write_properties(problem, ids, result);
  return result;
}

}  // namespace vasco::io
