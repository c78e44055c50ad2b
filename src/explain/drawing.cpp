// The net as the report draws it. A coloured place or transition is one node, whatever it unfolds to.
// Names are wrapped here, since the layout needs the size of each node. page/netview.js draws them at these sizes.
// A net that is too large for a browser is cut down to what lies nearest to its faults.
#include <algorithm>
#include <cmath>
#include <map>

#include "explain/layout.hpp"
#include "explain/page.hpp"
#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"
#include "model/components.hpp"
#include "model/terms.hpp"

namespace vasco::page {
namespace {

constexpr std::size_t kMostNodesDrawn = 1500;
constexpr std::size_t kMostArcsDrawn = 4000;
constexpr std::size_t kNodesInExcerpt = 300;
constexpr std::size_t kSeedsOfExcerpt = 60;
constexpr double kGraphvizSeconds = 5;

constexpr std::size_t kLineLength = 16;
constexpr std::size_t kMostLines = 5;
struct Font {
  double character = 0;
  double line = 0;
};
constexpr Font kInside{.character = 7.3, .line = 14};
constexpr Font kBeneath{.character = 6.1, .line = 11};
constexpr double kCircle = 30;
constexpr double kPadding = 14;

bool starts_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; }

// In characters. Those of East Asia, from U+3000 on, are twice as wide.
std::size_t width_of(std::string_view text) {
  const auto is_wide = [](char c) { return static_cast<unsigned char>(c) >= 0xE3U; };
  return std::ranges::count_if(text, starts_character) + std::ranges::count_if(text, is_wide);
}

// Lines end after a space or punctuation where they can. The middle of a very long name is left out.
std::vector<std::string> wrapped(std::string_view name) {
  std::vector<std::string> lines;
  while (!name.empty()) {
    std::size_t fits = 0;
    std::size_t pause = 0;
    for (std::size_t end = 1; end <= name.size(); ++end) {
      if (end < name.size() && !starts_character(name[end]) && end < 4 * kLineLength) continue;
      if (fits > 0 && (width_of(name.substr(0, end)) > kLineLength || end > 4 * kLineLength)) break;
      fits = end;
      if (end == name.size() || name[end] == ' ' ||
          std::string_view(" ._-+,/#").find(name[end - 1]) != std::string_view::npos)
        pause = end;
    }
    const std::size_t length = pause > kLineLength / 4 ? pause : fits;
    lines.emplace_back(name.substr(0, length));
    name.remove_prefix(std::min(name.find_first_not_of(' ', length), name.size()));
  }
  if (lines.size() > kMostLines) {
    lines.erase(lines.begin() + kMostLines - 2, lines.end() - 2);
    lines[kMostLines - 2] = "…";
  }
  return lines;
}

struct Symbol {
  std::string name;
  bool is_place = false;
  bool is_silent = false;
  bool is_start = false;
  /// Whether it stands for one node of the net, so that the weights of its arcs make sense.
  bool is_single = true;
  std::optional<Position> position;
};

/// The weights from the place to the transition and back. An empty one is no arc.
struct Link {
  std::string taken;
  std::string given;
  /// What an inhibitor or a reset arc does.
  std::string note;
};

class Drawing {
 public:
  explicit Drawing(const Net& net)
      : net_(net), of_place_(net.places.size(), kNone), of_transition_(net.transitions.size(), kNone) {
    if (net.colouring) {
      add_groups(net.colouring->places, net.places, of_place_, true);
      add_groups(net.colouring->transitions, net.transitions, of_transition_, false);
    }
    for (Index p = 0; p < net.places.size(); ++p) {
      const Place& place = net.places[p];
      const bool is_helper = net.colouring && net.colouring->source;
      if (of_place_[p] == kNone && !is_helper)
        of_place_[p] = add({.name = place.name(), .is_place = true, .position = place.position});
      if (of_place_[p] != kNone && place.role != Place::Role::complement && (place.initial > 0 || place.at_least))
        symbols_[of_place_[p]].is_start = true;
    }
    for (Index t = 0; t < net.transitions.size(); ++t) {
      const Transition& transition = net.transitions[t];
      if (of_transition_[t] == kNone)
        of_transition_[t] = add({.name = transition.name(), .position = transition.position});
      symbols_[of_transition_[t]].is_silent = transition.letter().empty();
      add_arcs(t, transition.pre, &Link::taken);
      add_arcs(t, transition.post, &Link::given);
      for (const auto& [p, limit] : transition.inhibitors)
        add_note(p, t, limit == 1 ? "if empty" : "if < " + limit.str());
      for (const Index p : transition.resets) add_note(p, t, "empties");
      if (colours::is_folded(net)) add_coloured_arcs(t, net.colouring->source->transitions[t]);
    }
  }

  Json data(const Analysis& analysis, const ExplainOptions& options, const Budget& budget) {
    choose(analysis);
    Figure figure;
    Json nodes = Json::list();
    Json edges = Json::list();
    for (const Index symbol : drawn_) nodes.push(add_node(figure, symbols_[symbol]));
    for (const auto& [ends, link] : links_) {
      const Index place = number_[ends.first];
      const Index transition = number_[ends.second];
      if (place == kNone || transition == kNone || figure.edges.size() >= kMostArcsDrawn) continue;
      // An arc both ways leaves the transition, unless the place is where the flow starts.
      const bool is_input = link.given.empty() || (!link.taken.empty() && symbols_[ends.first].is_start);
      figure.edges.push_back({.from = is_input ? place : transition, .to = is_input ? transition : place});
      edges.push(Json::object({{"from", figure.edges.back().from},
                               {"to", figure.edges.back().to},
                               {"forth", is_input ? link.taken : link.given},
                               {"back", is_input ? link.given : link.taken},
                               {"note", link.note}}));
    }
    Json result = Json::object(
        {{"layout", lay_out(figure, options, budget)}, {"nodesInAll", symbols_.size()}, {"edgesInAll", links_.size()}});
    for (std::size_t i = 0; i < figure.nodes.size(); ++i)
      nodes.items()[i].set("x", std::lround(figure.nodes[i].centre.x)).set("y", std::lround(figure.nodes[i].centre.y));
    for (std::size_t i = 0; i < figure.edges.size(); ++i)
      edges.items()[i].set("route", route_data(figure.edges[i].route));
    result.set("nodes", std::move(nodes)).set("edges", std::move(edges));
    return std::move(result.set("ofPlace", numbers(of_place_)).set("ofTransition", numbers(of_transition_)));
  }

 private:
  Index add(Symbol symbol) {
    symbols_.push_back(std::move(symbol));
    return count(symbols_) - 1;
  }

  template <class Node>
  void add_groups(const std::vector<Colouring::Group>& groups, const std::vector<Node>& nodes,
                  std::vector<Index>& symbol_of, bool are_places) {
    for (const Colouring::Group& group : groups) {
      const Index symbol = add({.name = group.name.empty() ? group.id : group.name,
                                .is_place = are_places,
                                .is_single = group.members.size() == 1});
      for (const Index member : group.members) symbol_of[member] = symbol;
      if (!group.members.empty()) symbols_[symbol].position = nodes[group.members[0]].position;
    }
  }

  void add_arcs(Index t, const Terms& arcs, std::string Link::*direction) {
    for (const auto& [p, weight] : arcs) {
      if (of_place_[p] == kNone) continue;
      const bool has_weight = symbols_[of_place_[p]].is_single && symbols_[of_transition_[t]].is_single;
      links_[{of_place_[p], of_transition_[t]}].*direction = has_weight ? weight.str() : "1";
    }
  }

  void add_note(Index p, Index t, const std::string& note) {
    if (of_place_[p] != kNone) links_[{of_place_[p], of_transition_[t]}].note = note;
  }

  void add_coloured_arcs(Index t, const colours::ColouredTransition& transition) {
    for (const colours::ColouredArc& arc : transition.inputs) add_arcs(t, {{arc.place, 1}}, &Link::taken);
    for (const colours::ColouredArc& arc : transition.outputs) add_arcs(t, {{arc.place, 1}}, &Link::given);
    for (const colours::ColouredArc& arc : transition.inhibitors) add_note(arc.place, t, "inhibits");
    for (const Term& arc : transition.total_inhibitors) add_note(arc.index, t, "inhibits");
  }

  // Soundness comes last among the findings, and matters most.
  [[nodiscard]] std::vector<Index> seeds(const Analysis& analysis) const {
    constexpr std::size_t kSeedsOfList = 10;
    std::vector<Index> result;
    const auto take = [&](const std::vector<Index>& nodes, const std::vector<Index>& symbol_of) {
      for (std::size_t i = 0; i < std::min(nodes.size(), kSeedsOfList); ++i) result.push_back(symbol_of[nodes[i]]);
    };
    for (std::size_t i = analysis.findings.size(); i-- > 0;) {
      if (!can_be_drawn(analysis.findings[i], net_)) continue;
      for (const Fault& fault : analysis.findings[i].faults) {
        take(fault.places, of_place_);
        take(fault.transitions, of_transition_);
        if (!fault.loop.empty() && !fault.loop[0].is_loop()) take({fault.loop[0].transition}, of_transition_);
      }
    }
    std::erase(result, kNone);
    result.resize(std::min(result.size(), kSeedsOfExcerpt));
    const auto start = std::ranges::find_if(symbols_, &Symbol::is_start);
    if (result.empty()) result.push_back(start == symbols_.end() ? 0 : static_cast<Index>(start - symbols_.begin()));
    return result;
  }

  void choose(const Analysis& analysis) {
    number_.assign(symbols_.size(), kNone);
    const auto draw = [&](Index symbol) {
      if (number_[symbol] != kNone) return;
      number_[symbol] = count(drawn_);
      drawn_.push_back(symbol);
    };
    if (symbols_.size() <= kMostNodesDrawn && links_.size() <= kMostArcsDrawn) {
      for (Index symbol = 0; symbol < symbols_.size(); ++symbol) draw(symbol);
      return;
    }
    Adjacency neighbours(symbols_.size());
    for (const auto& [ends, link] : links_) {
      neighbours[ends.first].push_back(ends.second);
      neighbours[ends.second].push_back(ends.first);
    }
    std::ranges::for_each(seeds(analysis), draw);
    for (std::size_t next = 0; next < drawn_.size(); ++next) {  // NOLINT(modernize-loop-convert): the list grows
      for (const Index neighbour : neighbours[drawn_[next]]) {
        if (drawn_.size() < kNodesInExcerpt) draw(neighbour);
      }
    }
  }

  // An activity has its name inside. A place or a silent step has it beneath, where it may hang a little over.
  static Json add_node(Figure& figure, const Symbol& symbol) {
    constexpr double kRoomPerLineBeneath = 1.4;
    const std::vector<std::string> lines = wrapped(symbol.name);
    const bool is_inside = !symbol.is_place && !symbol.is_silent;
    const Font font = is_inside ? kInside : kBeneath;
    double width = 0;
    for (const std::string& line : lines) width = std::max(width, static_cast<double>(width_of(line)) * font.character);
    const double height = static_cast<double>(lines.size()) * font.line;
    const Position at = symbol.position.value_or(Position());
    figure.nodes.push_back(
        {.width = std::max(kCircle, is_inside ? width + kPadding : width),
         .height = is_inside ? std::max(kCircle, height + kPadding) : kCircle + kRoomPerLineBeneath * height,
         .is_start = symbol.is_start,
         .centre = {at.x, at.y}});
    Json node = Json::object({{"name", symbol.name},
                              {"kind", symbol.is_place    ? "place"
                                       : symbol.is_silent ? "silent"
                                                          : "activity"},
                              {"lines", Json::Array(lines.begin(), lines.end())}});
    return std::move(node.set("width", std::lround(figure.nodes.back().width))
                         .set("height", std::lround(figure.nodes.back().height)));
  }

  const char* lay_out(Figure& figure, const ExplainOptions& options, const Budget& budget) const {
    const auto is_placed = [&](Index symbol) { return symbols_[symbol].position.has_value(); };
    if (std::ranges::all_of(drawn_, is_placed) && spread_out(figure)) return "editor";
    const double seconds = std::min(budget.remaining().timeout.value_or(kGraphvizSeconds), kGraphvizSeconds);
    if (options.graphviz && seconds > 0 &&
        read_graphviz_layout(figure, options.graphviz(graphviz_input(figure), seconds)))
      return "graphviz";
    lay_out_in_layers(figure);
    return "layers";
  }

  // Without the points in the middle of a level stretch.
  static Json route_data(const std::vector<Point>& route) {
    Json flat = Json::list();
    const auto y = [&](std::size_t i) { return std::lround(route[i].y); };
    for (std::size_t i = 0; i < route.size(); ++i) {
      if (i == 0 || i + 1 == route.size() || y(i - 1) != y(i) || y(i) != y(i + 1))
        flat.push(std::lround(route[i].x)).push(y(i));
    }
    return flat;
  }

  [[nodiscard]] Json numbers(const std::vector<Index>& symbols) const {
    Json list = Json::list();
    for (const Index symbol : symbols)
      list.push(symbol == kNone || number_[symbol] == kNone ? Json() : Json(number_[symbol]));
    return list;
  }

  const Net& net_;
  std::vector<Symbol> symbols_;
  std::vector<Index> of_place_;
  std::vector<Index> of_transition_;
  /// By the symbols of the place and of the transition.
  std::map<std::pair<Index, Index>, Link> links_;
  /// The symbols that are drawn, and the position of each symbol among them.
  std::vector<Index> drawn_;
  std::vector<Index> number_;
};

}  // namespace

Json drawing_data(const Net& net, const Analysis& analysis, const ExplainOptions& options, const Budget& budget) {
  return Drawing(net).data(analysis, options, budget);
}

}  // namespace vasco::page
