// Drawings in Graphviz's language.
#include <algorithm>
#include <map>

#include "io/colours/plain_form.hpp"
#include "model/colouring.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"
#include "questions/states/graph.hpp"
#include "vasco/explain.hpp"
#include "vasco/states.hpp"

namespace vasco {
namespace {

// In a label, Graphviz gives a meaning to backslashes and to HTML entities.
std::string dot_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    out += c == '&' ? "&amp;" : c == '\n' ? "\\n" : std::string(1, static_cast<unsigned char>(c) < 0x20 ? ' ' : c);
  }
  return out + '"';
}

std::string dot_graph(const std::string& body) {
  return "digraph {\n  rankdir=LR\n  node [fontname=Helvetica, fontsize=11]\n  edge [fontname=Helvetica, "
         "fontsize=11]\n" +
         body + "}\n";
}

// Parallel edges are drawn as one, with their labels in a list.
class Arrows {
 public:
  void add(const std::string& from, const std::string& to, const std::string& label) {
    labels_[from + " -> " + to].push_back(label);
  }
  [[nodiscard]] std::string text(std::string_view separator) const {
    std::string out;
    for (const auto& [ends, labels] : labels_)
      out += "  " + ends + " [label=" + dot_string(joined(labels, separator)) + "]\n";
    return out;
  }

 private:
  std::map<std::string, std::vector<std::string>> labels_;
};

Index state_among(const Net& net, const Terms& arcs) {
  const auto found =
      std::ranges::find_if(arcs, [&](const Term& arc) { return net.places[arc.index].role == Place::Role::state; });
  return found == arcs.end() ? kNone : found->index;
}

std::string automaton(const Net& net) {
  const auto node = [&](const Terms& arcs) { return "q" + std::to_string(state_among(net, arcs)); };
  std::string body = "  start [shape=point]\n  start -> " + node(sparse(net.initial())) + "\n";
  for (Index p = 0; p < net.places.size(); ++p) {
    if (net.places[p].role == Place::Role::state)
      body += "  q" + std::to_string(p) + " [shape=circle, label=" + dot_string(net.places[p].name()) + "]\n";
  }
  const std::vector<Index> counters = counters_of(net);
  Arrows arrows;
  for (const Transition& t : net.transitions) {
    std::vector<std::string> effect;
    for (const Index p : counters) effect.push_back((entry(t.post, p) - entry(t.pre, p)).str());
    arrows.add(node(t.pre), node(t.post), t.name() + ": (" + joined(effect, ", ") + ")");
  }
  return dot_graph(body + arrows.text("\n"));
}

}  // namespace

std::string to_dot(const Net& net) {
  net.validate();
  if (state_among(net, sparse(net.initial())) != kNone) return automaton(net);
  const auto is_placed = [](const auto& node) { return node.position.has_value(); };
  const bool placed = std::ranges::all_of(net.places, is_placed) && std::ranges::all_of(net.transitions, is_placed);
  const auto position = [&](const std::optional<Position>& at) {
    return placed && at ? ", pos=\"" + std::to_string(static_cast<long>(at->x)) + "," +
                              std::to_string(static_cast<long>(-at->y)) + "\"]\n"
                        : "]\n";
  };
  std::string body = placed ? "  layout=nop\n  splines=true\n" : "";
  for (Index p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    const std::string tokens = place.at_least       ? "≥" + place.initial.str()
                               : place.initial == 1 ? "●"
                               : place.initial > 0  ? place.initial.str()
                                                    : "";
    body += "  p" + std::to_string(p) + " [shape=circle, width=0.4, label=" + dot_string(tokens) +
            ", xlabel=" + dot_string(place.name()) + position(place.position);
  }
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    const std::string id = "t" + std::to_string(t);
    body += "  " + id + " [shape=box, height=0.3, width=0.3, label=" + dot_string(transition.name()) +
            position(transition.position);
    const auto weight = [](const Integer& value) { return value == 1 ? "\n" : " [label=\"" + value.str() + "\"]\n"; };
    for (const auto& [p, value] : transition.pre) body += "  p" + std::to_string(p) + " -> " + id + weight(value);
    for (const auto& [p, value] : transition.post) body += "  " + id + " -> p" + std::to_string(p) + weight(value);
  }
  return dot_graph(body);
}

// A deadlock is filled.
std::string graph_to_dot(const Net& net, const GraphOptions& options) {
  net.validate();
  Budget budget(options.limits);
  if (colours::is_folded(net)) {
    const Problem unfolded = io::plain_form({.net = net}, budget);
    return graph_to_dot(unfolded.net, {budget.remaining(), options.most_nodes});
  }
  const std::vector<cover::Node> nodes = census::marking_graph(net, options.most_nodes, budget);
  const std::vector<std::string> names = place_names(net);
  const auto node = [](std::size_t number) { return "m" + std::to_string(number); };
  std::string body = "  node [shape=box, style=rounded]\n  start [shape=point]\n  start -> m0\n";
  Arrows arrows;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::vector<Index>& successors = nodes[i].successors;
    budget.tick(10 * (names.size() + successors.size()));
    const bool is_dead = std::ranges::all_of(successors, [](Index next) { return next == kNone; });
    body += "  " + node(i) + " [label=" + dot_string(census::describe_tokens(net, names, nodes[i].values, "\n")) +
            (is_dead ? ", style=\"rounded,filled\", fillcolor=mistyrose]\n" : "]\n");
    for (Index t = 0; t < successors.size(); ++t) {
      if (successors[t] != kNone) arrows.add(node(i), node(successors[t]), net.transitions[t].name());
    }
  }
  return dot_graph(body + arrows.text(", "));
}

std::string to_dot(const Net& net, const Sequence& sequence) {
  const std::vector<MarkedWitnessGraph> graphs = sequence.graphs();
  const std::vector<Index> actions = sequence.actions();
  std::string body;
  Arrows arrows;
  for (std::size_t j = 0; j < graphs.size(); ++j) {
    const MarkedWitnessGraph& marked = graphs[j];
    const std::string name = "m" + std::to_string(j);
    const auto state = [&](Index s) { return name + "s" + std::to_string(s); };
    body += "  subgraph cluster_" + name + " {\n    style=dashed\n    label=\"M" + std::to_string(j) + "\"\n";
    body += "    " + name + "in [shape=plain, label=" + dot_string(to_string(marked.input)) + "]\n";
    for (Index s = 0; s < marked.graph.states.size(); ++s) {
      body += "    " + state(s) + " [shape=box, style=\"rounded,filled\", fillcolor=gray92, label=" +
              dot_string(to_string(marked.graph.states[s])) + "]\n";
    }
    body += "    " + name + "out [shape=plain, label=" + dot_string(to_string(marked.output)) + "]\n  }\n";
    arrows.add(name + "in", state(marked.entry), "");
    arrows.add(state(marked.exit), name + "out", "");
    for (const WitnessGraph::Edge& edge : marked.graph.edges)
      arrows.add(state(edge.from), state(edge.to), net.transitions.at(edge.action).name());
    if (j > 0) arrows.add("m" + std::to_string(j - 1) + "out", name + "in", net.transitions.at(actions[j - 1]).name());
  }
  return dot_graph(body + arrows.text(", "));
}

}  // namespace vasco
