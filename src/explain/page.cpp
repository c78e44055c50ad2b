#include "explain/page.hpp"

#include <algorithm>

#include "model/components.hpp"
#include "model/system.hpp"
#include "model/text.hpp"

namespace vasco {
namespace page {
namespace {

Json steps_data(const Steps& steps) {
  Json list = Json::list();
  for (const Step& step : steps) {
    if (!step.is_loop() && step.repeat == 1) {
      list.push(step.transition);
    } else {
      list.push(Json::list({step.repeat, step.is_loop() ? steps_data(step.body) : Json::list({step.transition})}));
    }
  }
  return list;
}

// Places and then transitions. A large net is cut down to what lies nearest to the goal's places.
std::vector<bool> drawn_nodes(const Net& net, const Formula& goal) {
  constexpr std::size_t kExcerpt = 24;
  const bool has_layout =
      std::ranges::all_of(net.places, [](const Place& place) { return place.position.has_value(); });
  const bool has_states = counters_of(net).size() < net.places.size();
  const std::size_t whole_net = has_layout || has_states ? 160 : 50;
  const Index places = count(net.places);
  Adjacency neighbours(places + net.transitions.size());
  std::vector<bool> drawn(neighbours.size(), neighbours.size() <= whole_net);
  for (Index t = 0; t < net.transitions.size(); ++t) {
    for (const Term& arc : maximum(net.transitions[t].pre, net.transitions[t].post)) {
      neighbours[arc.index].push_back(places + t);
      neighbours[places + t].push_back(arc.index);
    }
  }
  std::vector<Index> order;
  const auto draw = [&](Index node, std::size_t most) {
    if (drawn[node] || order.size() >= most) return;
    drawn[node] = true;
    order.push_back(node);
  };
  for_each_atom(goal, [&](const Formula& atom) { draw(atom.terms()[0].index, 3); });
  if (order.empty() && !drawn.empty()) draw(0, 1);
  for (std::size_t next = 0; next < order.size(); ++next) {
    const std::size_t most = std::min(kExcerpt, order.size() + 4);
    for (const Index neighbour : neighbours[order[next]]) draw(neighbour, most);
  }
  return drawn;
}

void mark_used(const Steps& steps, std::vector<bool>& used) {
  for (const Step& step : steps) {
    if (!step.is_loop()) used[step.transition] = true;
    mark_used(step.body, used);
  }
}

template <class Node>
Json node_data(const Node& node, bool drawn) {
  Json data = Json::object({{"name", node.name()}});
  if (drawn) data.set("drawn", true);
  if (drawn && node.position) data.set("x", double{node.position->x}).set("y", double{node.position->y});
  return data;
}

void add_net(Json& data, const Net& net, const Formula& goal, const std::optional<Witness>& witness) {
  constexpr std::size_t kAllTransitions = 2000;
  const std::vector<bool> drawn = drawn_nodes(net, goal);
  Json places = Json::list();
  for (Index p = 0; p < net.places.size(); ++p) {
    Json place = node_data(net.places[p], drawn[p]);
    if (net.places[p].initial > 0) place.set("initial", net.places[p].initial);
    if (net.places[p].at_least) place.set("atLeast", true);
    if (net.places[p].role == Place::Role::state) place.set("state", true);
    places.push(std::move(place));
  }
  std::vector<bool> used(net.transitions.size(), net.transitions.size() <= kAllTransitions);
  if (witness) mark_used(witness->steps, used);
  Json transitions = Json::list();
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    const bool is_drawn = drawn[net.places.size() + t];
    transitions.push(used[t] || is_drawn ? node_data(transition, is_drawn)
                                               .set("pre", Json::of(transition.pre))
                                               .set("post", Json::of(transition.post))
                                         : Json());
  }
  data.set("places", std::move(places)).set("transitions", std::move(transitions));
}

}  // namespace

Json witness_data(const Witness& witness) {
  return Json::object({{"source", Json::of(sparse(witness.source))}, {"steps", steps_data(witness.steps)}});
}

}  // namespace page

Explanation explain(const Net& net, const Query& query, const ExplainOptions& options) {
  Budget budget(options.limits);
  ReachOptions asked{options};
  asked.find_invariants = true;
  Explanation result{reach(Problem{net, {query}, {}, {}}, asked).answers.front(), std::string(page::skeleton())};
  const Answer& answer = result.answer;
  Json data = Json::object({{"title", options.title.empty() ? query.id : options.title},
                            {"id", query.id},
                            {"invariant", query.invariant},
                            {"goal", to_string(net, query.invariant ? !query.goal : query.goal)},
                            {"verdict", to_string(answer.verdict)},
                            {"engine", answer.engine},
                            {"reason", answer.reason},
                            {"invariants", Json::Array(answer.invariants.begin(), answer.invariants.end())}});
  if (answer.witness) data.set("witness", page::witness_data(*answer.witness));
  page::add_net(data, net, query.goal, answer.witness);
  page::add_decomposition(data, net, query.goal, options, budget);
  constexpr std::string_view kSlot = "/*DATA*/";
  result.html.replace(result.html.find(kSlot), kSlot.size(), data.dump());
  return result;
}

}  // namespace vasco
