// Tina's `.net` format, without time and priorities.
#include "io/extensions.hpp"
#include "io/formats.hpp"
#include "io/names.hpp"
#include "io/scanner.hpp"
#include "io/writing.hpp"

namespace vasco::io {
namespace {

bool in_tina_name(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '\'' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool is_tina_keyword(std::string_view word) {
  return word == "net" || word == "tr" || word == "pl" || word == "pr" || word == "nt" || word == "lb";
}

class TinaReader {
 public:
  TinaReader(const Source& source, Budget& budget)
      : file_(source.name), in_(source, Scanner::Syntax::hash, budget), budget_(budget) {}

  Problem read() {
    while (!in_.at_end()) {
      if (keyword("tr")) {
        read_transition();
      } else if (keyword("pl")) {
        read_place();
      } else if (keyword("net") || keyword("nt")) {
        while (at_name()) name();
      } else if (keyword("lb")) {
        const Index t = transitions_.find(name());
        std::string label = name();
        if (t != kNone) net().transitions[t].label = std::move(label);
      } else if (in_.peek_while(in_tina_name) == "pr") {
        in_.fail("priorities are not supported");
      } else {
        in_.expected("'tr', 'pl' or 'net'");
      }
    }
    apply(net(), extensions_, file_, budget_);
    return std::move(problem_);
  }

 private:
  Net& net() { return problem_.net; }
  bool keyword(std::string_view word) { return in_.accept_word(word, in_tina_name); }
  [[nodiscard]] bool at_name() const {
    return in_.peek() == '{' || (in_tina_name(in_.peek()) && !is_tina_keyword(in_.peek_while(in_tina_name)));
  }
  std::string name() { return in_.peek() == '{' ? in_.delimited('}') : std::string(in_.word(in_tina_name, "a name")); }

  Index place() {
    const std::string id = name();
    const Index number = places_.intern(id);
    return number < net().places.size() ? number : net().add_place(id);
  }

  Index transition() {
    const std::string id = name();
    const Index number = transitions_.intern(id);
    return number < net().transitions.size() ? number : net().add_transition(id, {}, {});
  }

  Integer amount() {
    const std::size_t line = in_.line();
    std::string_view text = in_.word(in_tina_name, "a number");
    const int unit = text.ends_with('K') ? 1000 : text.ends_with('M') ? 1'000'000 : 1;
    if (unit > 1) text.remove_suffix(1);
    return parse_natural(text, file_, line) * unit;
  }

  void read_arc(Index place, Index transition, bool is_input, std::size_t line) {
    if (in_.peek() == '!') in_.fail("a stopwatch arc is not supported");
    if (is_input && in_.accept("?")) {
      auto& arcs = in_.accept("-") ? extensions_.inhibitors : extensions_.reads;
      arcs.push_back({place, transition, amount(), line});
      return;
    }
    Transition& t = net().transitions[transition];
    (is_input ? t.pre : t.post).push_back({place, in_.accept("*") ? amount() : 1});
  }

  template <class ReadArc>
  void read_arcs(const ReadArc& read) {
    if (!at_name() && in_.peek() != '-') return;
    while (at_name()) read(true, in_.line());
    in_.expect("->");
    while (at_name()) read(false, in_.line());
  }

  void read_transition() {
    const Index t = transition();
    if (in_.accept(":")) net().transitions[t].label = name();
    if (in_.peek() == '[' || in_.peek() == ']') {
      const std::size_t line = in_.line();
      if (!(in_.accept("[") && in_.accept("0") && in_.accept(",") && in_.accept("w") && in_.accept("["))) {
        fail(file_, line, "a time interval is not supported, other than [0,w[");
      }
    }
    read_arcs([&](bool left, std::size_t line) { read_arc(place(), t, left, line); });
  }

  void read_place() {
    const Index p = place();
    if (in_.accept(":")) net().places[p].display = name();
    if (in_.accept("(")) {
      net().places[p].initial += amount();
      in_.expect(")");
    }
    read_arcs([&](bool left, std::size_t line) { read_arc(p, transition(), !left, line); });
  }

  const std::string& file_;
  Scanner in_;
  Budget& budget_;
  NameTable places_;
  NameTable transitions_;
  Extensions extensions_;
  Problem problem_;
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

Problem read_tina(const Source& source, Budget& budget) { return TinaReader(source, budget).read(); }

Export write_tina(const Problem& problem) {
  const Net& net = problem.net;
  require_exact_source(net, ".net");
  Export result;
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
    out += " ->";
    write_arcs(t.post);
    out += '\n';
  }
  write_properties(problem, ids, result);
  return result;
}

}  // namespace vasco::io
