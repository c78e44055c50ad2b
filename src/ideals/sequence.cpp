#include "vasco/sequence.hpp"

#include <limits>

#include "ideals/products.hpp"
#include "klmst/pumping.hpp"
#include "klmst/rank.hpp"
#include "klmst/refinement.hpp"

namespace vasco {
namespace {

using Kind = klmst::Finding::Kind;

struct Context {
  explicit Context(const Net& net) : system(net), order(preruns_of(net)) {}
  System system;
  klmst::Machine machine{system};
  Preruns order;
};

klmst::Settings settings_for(std::optional<Integer> pump = {}) {
  return {.detail = klmst::Detail::runs, .pump = std::move(pump)};
}

// Takes families apart into sequences whose goals are conjunctions. All but roots are brought into normal form.
std::vector<klmst::Graph> sequences_in(const Context& context, std::vector<klmst::Graph> open, Budget& budget,
                                       bool are_roots = false) {
  std::vector<klmst::Graph> sequences;
  while (!open.empty()) {
    klmst::Graph graph = std::move(open.back());
    open.pop_back();
    std::vector<Json> no_rules;
    if (!are_roots && !graph.has_preferred_path())
      klmst::normalise(context.machine, settings_for(), graph, no_rules, budget);
    if (graph.edges.empty()) continue;
    if (const Subformula* choice = klmst::open_disjunction(graph)) {
      std::ranges::move(klmst::split_goal(graph, *choice, budget), std::back_inserter(open));
    } else if (!klmst::Components(graph).is_sequence()) {
      std::ranges::move(klmst::expand_fully(context.machine, settings_for(), graph, budget).children,
                        std::back_inserter(open));
    } else {
      sequences.push_back(std::move(graph));
    }
  }
  return sequences;
}

}  // namespace

struct Sequence::Data {
  std::shared_ptr<const Context> context;
  klmst::Graph graph;
  klmst::Components components{graph};

  [[nodiscard]] const klmst::Machine& machine() const { return context->machine; }
  [[nodiscard]] std::size_t size() const { return components.parts.size() - 2; }
  [[nodiscard]] const klmst::MarkedWitnessGraph& part(std::size_t j) const {
    if (j >= size()) throw InputError("the sequence has no graph " + std::to_string(j));
    return components.parts[j + 1];
  }
  [[nodiscard]] bool is_pumpable(std::size_t j, klmst::Direction direction, const Limits& limits) const {
    Budget budget(limits);
    return klmst::Pumping(machine(), graph, part(j), direction)
        .find_pump(std::numeric_limits<std::size_t>::max(), budget)
        .cycle.has_value();
  }
  static Sequence wrap(const std::shared_ptr<const Context>& context, klmst::Graph graph) {
    return Sequence(std::shared_ptr<const Data>(
        new Data{context, std::move(graph)}));  // NOLINT(modernize-make-shared): an aggregate
  }
};

std::vector<Sequence> Sequence::initial_family(const Net& net, const Formula& goal, const Limits& limits) {
  validate(net, goal);
  Budget budget(limits);
  const auto context = std::make_shared<const Context>(net);
  std::vector<Sequence> family;
  for (klmst::Graph& graph :
       sequences_in(*context, klmst::initial_family(context->machine, goal, budget), budget, true)) {
    family.push_back(Data::wrap(context, std::move(graph)));
  }
  return family;
}

std::vector<MarkedWitnessGraph> Sequence::graphs() const {
  const klmst::Machine& machine = data_->machine();
  const std::vector<klmst::Edge>& edges = data_->graph.edges;
  std::vector<MarkedWitnessGraph> result;
  for (std::size_t j = 0; j < data_->size(); ++j) {
    const klmst::MarkedWitnessGraph& part = data_->part(j);
    const auto local = [&](Index node) {
      return static_cast<Index>(std::ranges::lower_bound(part.nodes, node) - part.nodes.begin());
    };
    const klmst::Edge& in = edges[part.entries[0]];
    const klmst::Edge& out = edges[part.exits[0]];
    MarkedWitnessGraph& marked = result.emplace_back(
        MarkedWitnessGraph{ideal::vector_of(machine, head_box(machine, in, klmst::Direction::forward)),
                           local(in.to),
                           {},
                           local(out.from),
                           ideal::vector_of(machine, *out.box)});
    marked.graph.states.assign(part.nodes.size(), marked.input);
    for (const Index e : part.edges) {
      marked.graph.states[local(edges[e].from)] = ideal::vector_of(machine, *edges[e].box);
      marked.graph.edges.push_back({local(edges[e].from), edges[e].action, local(edges[e].to)});
    }
  }
  return result;
}

std::vector<Index> Sequence::actions() const {
  std::vector<Index> result;
  for (std::size_t j = 1; j < data_->size(); ++j)
    result.push_back(data_->graph.edges[data_->part(j).entries[0]].action);
  return result;
}

PrerunIdeal Sequence::ideal() const {
  Budget budget;
  return ideal::ideal_of(data_->machine(), data_->context->order, data_->graph, budget);
}

wqo::Ordinal Sequence::rank() const { return klmst::rank(data_->machine(), data_->graph); }

CharacteristicSolutions Sequence::characteristic_solutions(const Limits& limits) const {
  Budget budget(limits);
  klmst::CharacteristicSystem system(data_->machine(), data_->graph, data_->components, true, budget);
  CharacteristicSolutions result{system.program().solve(budget).solved(), {}, {}, {}};
  if (!result.exist) return result;
  const Marking ray = system.program().cone(budget).ray;
  const auto is_unbounded = [&](Index bridge) {
    return std::ranges::all_of(system.excesses(bridge), [&](const auto& excess) { return ray[excess.variable] > 0; });
  };
  for (std::size_t j = 0; j < data_->size(); ++j) {
    std::vector<bool>& edges = result.unbounded_edges.emplace_back();
    for (const Index e : data_->part(j).edges) edges.push_back(ray[e] > 0);
    result.unbounded_input.push_back(is_unbounded(data_->part(j).entries[0]));
    result.unbounded_output.push_back(is_unbounded(data_->part(j).exits[0]));
  }
  return result;
}

bool Sequence::is_forward_pumpable(std::size_t graph, const Limits& limits) const {
  return data_->is_pumpable(graph, klmst::Direction::forward, limits);
}

bool Sequence::is_backward_pumpable(std::size_t graph, const Limits& limits) const {
  return data_->is_pumpable(graph, klmst::Direction::backward, limits);
}

bool Sequence::is_perfect(const Limits& limits) const {
  const Budget clock(limits);
  const CharacteristicSolutions solutions = characteristic_solutions(limits);
  for (std::size_t j = 0; solutions.exist && j < data_->size(); ++j) {
    const std::vector<bool>& edges = solutions.unbounded_edges[j];
    if (std::find(edges.begin(), edges.end(), false) != edges.end() || !solutions.unbounded_input[j] ||
        !solutions.unbounded_output[j] || !is_forward_pumpable(j, clock.remaining()) ||
        !is_backward_pumpable(j, clock.remaining())) {
      return false;
    }
  }
  return solutions.exist;
}

// Halving the range of a value is not yet a step of the paper's, so the halves are expanded further.
std::vector<Sequence> Sequence::decompose(const Limits& limits) const {
  if (is_perfect(limits)) throw InputError("a perfect sequence has no decomposition");
  Budget budget(limits);
  const Context& context = *data_->context;
  std::vector<Sequence> result;
  for (std::vector<klmst::Graph> open{data_->graph}; !open.empty();) {
    klmst::Graph graph = std::move(open.back());
    open.pop_back();
    klmst::Expansion expansion = klmst::expand_fully(context.machine, settings_for(), graph, budget);
    if (expansion.finding.kind == Kind::perfect) expansion.children.push_back(std::move(graph));
    for (klmst::Graph& child : sequences_in(context, std::move(expansion.children), budget)) {
      if (expansion.finding.kind == Kind::bounded_value) {
        open.push_back(std::move(child));
      } else {
        result.push_back(Data::wrap(data_->context, std::move(child)));
      }
    }
  }
  return result;
}

Witness Sequence::pumped_run(const Integer& size, const Limits& limits) const {
  if (size < 0) throw InputError("the size to pump to cannot be negative");
  Budget budget(limits);
  std::optional<Witness> witness =
      is_perfect(limits) ? klmst::expand_fully(data_->machine(), settings_for(size), data_->graph, budget).witness
                         : std::nullopt;
  if (!witness) throw InputError("only a perfect sequence has a pumped run");
  return std::move(*witness);
}

}  // namespace vasco
