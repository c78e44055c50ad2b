// Puts a page together: it asks the questions, and writes their results and the net into the skeleton as one JSON
// value. A page has a report on properties, the verdict on one query, or both. They share one list of places and
// transitions.
#include "explain/page.hpp"

#include <algorithm>

#include "check/properties/properties.hpp"
#include "io/colours/plain_form.hpp"
#include "model/colouring.hpp"
#include "model/components.hpp"
#include "model/system.hpp"
#include "model/text.hpp"

namespace vasco {
namespace page {
namespace {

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

template <class Node>
Json node_data(const Node& node, bool drawn) {
  Json data = Json::object({{"name", node.name()}});
  if (drawn) data.set("drawn", true);
  if (drawn && node.position) data.set("x", double{node.position->x}).set("y", double{node.position->y});
  return data;
}

Json transition_data(const Transition& transition, bool drawn) {
  Json data = node_data(transition, drawn);
  data.set("pre", Json::of(transition.pre)).set("post", Json::of(transition.post));
  if (transition.letter().empty()) data.set("silent", true);
  if (!transition.inhibitors.empty()) data.set("inhibitors", Json::of(transition.inhibitors));
  if (!transition.resets.empty()) data.set("resets", Json::of(transition.resets));
  return data;
}

// Soundness is what a workflow's page is opened for, so it does not share its time with the other properties.
Analysis analyse_soundness_first(const Problem& problem, AnalyseOptions options) {
  problem.validate();
  std::vector<Property> others;
  for (const checker::Question& question : checker::questions_of(problem, options.properties))
    others.push_back(question.property);
  if (std::erase(others, Property::sound) == 0 || others.empty()) return analyse(problem, options);
  const Budget clock(options.limits);
  options.properties = {Property::sound};
  Analysis first = analyse(problem, options);
  options.properties = others;
  options.limits = clock.remaining();
  Analysis all = analyse(problem, options);
  all.findings.insert(std::ranges::find(all.findings, Property::home_space, &Finding::property),
                      std::move(first.findings[0]));
  all.statistics.insert(all.statistics.end(), first.statistics.begin(), first.statistics.end());
  all.faults.insert(all.faults.end(), first.faults.begin(), first.faults.end());
  return all;
}

// Nothing if the net is plain already, or if no plain form is found in that time.
std::shared_ptr<const Problem> plain_form_within(const Problem& problem, Limits limits, double seconds) {
  if (problem.net.is_plain()) return nullptr;
  limits.timeout = std::min(limits.timeout.value_or(2 * seconds) / 2, seconds);
  try {
    Budget budget(limits);
    return std::make_shared<const Problem>(io::plain_form(problem, budget));
  } catch (const InputError&) {
    return nullptr;
  } catch (const LimitReached&) {
    return nullptr;
  }
}

class Page {
 public:
  explicit Page(const ExplainOptions& options) : options_(options), budget_(options.limits) {}

  // Beside a query that was asked for, a report that was not must neither hold it up nor fail it.
  void add_report(const Problem& problem) {
    constexpr double kShareForLayout = 0.15;
    constexpr double kSecondsForLayout = 2;
    const bool is_extra = options_.properties.empty() && !problem.queries.empty();
    AnalyseOptions asked{options_};
    asked.properties = options_.properties;
    asked.checking = options_.checking;
    std::optional<double>& timeout = asked.limits.timeout;
    if (timeout)
      *timeout -= problem.queries.empty() ? std::min(*timeout * kShareForLayout, kSecondsForLayout) : *timeout / 2;
    if (is_extra) timeout = std::min(timeout.value_or(options_.detail_seconds), options_.detail_seconds);
    // The page steps through runs on one net, so it asks about the plain form itself where there is one.
    const Budget clock(asked.limits);
    const std::shared_ptr<const Problem> plain = plain_form_within(problem, asked.limits, options_.detail_seconds);
    asked.limits = clock.remaining();
    try {
      result_.analysis = analyse_soundness_first(plain ? *plain : problem, asked);
    } catch (const InputError&) {
      if (is_extra) return;
      throw;
    }
    if (plain) {
      plain_ = std::shared_ptr<const Net>(plain, &plain->net);
      for (Finding& finding : result_.analysis.findings) finding.net = plain_;
    }
    data_.set("isEnding", is_extra && problem.finals.size() == 1 && problem.queries[0].goal.holds(problem.finals[0]));
  }

  void add_query(const Net& net, const Query& query, const std::vector<std::string>& ignored) {
    ReachOptions asked{options_};
    asked.limits = budget_.remaining();
    asked.find_invariants = true;
    asked.checking = options_.checking;
    const Answer& answer = result_.answer =
        reach(Problem{.net = net, .queries = {query}, .ignored = ignored}, asked).answers.front();
    const bool is_drawn = !plain_ && !colours::is_folded(net);
    data_.set("id", query.id)
        .set("invariant", query.invariant)
        .set("goal", to_string(net, query.invariant ? !query.goal : query.goal))
        .set("verdict", to_string(answer.verdict))
        .set("engine", answer.engine)
        .set("reason", answer.reason)
        .set("checked", answer.checked)
        .set("notes", Json::Array(answer.notes.begin(), answer.notes.end()))
        .set("invariants", Json::Array(answer.invariants.begin(), answer.invariants.end()))
        .set("isDrawn", is_drawn)
        .set("isPlain", is_drawn && net.is_plain());
    if (!is_drawn) {
      if (answer.witness) data_.set("runText", to_string(net, answer.witness->steps));
      return;
    }
    if (answer.witness) data_.set("witness", witness_data(*answer.witness));
    drawn_ = drawn_nodes(net, query.goal);
    if (net.is_plain()) add_decomposition(data_, net, query.goal, options_, budget_);
  }

  Explanation finish(const Net& net, const std::string& default_title) {
    constexpr std::string_view kSlot = "/*DATA*/";
    const Net& shown = plain_ ? *plain_ : net;
    add_net(shown);
    if (!result_.analysis.findings.empty())
      data_.set("report", report_data(shown, result_.analysis, options_, budget_));
    data_.set("title", options_.title.empty() ? default_title : options_.title);
    result_.html = skeleton();
    result_.html.replace(result_.html.find(kSlot), kSlot.size(), data_.dump());
    return std::move(result_);
  }

 private:
  // Of many transitions, the page gets only those that it shows.
  void add_net(const Net& net) {
    constexpr std::size_t kAllTransitions = 2000;
    drawn_.resize(net.places.size() + net.transitions.size());
    Json places = Json::list();
    for (Index p = 0; p < net.places.size(); ++p) {
      Json place = node_data(net.places[p], drawn_[p]);
      if (net.places[p].initial > 0) place.set("initial", net.places[p].initial);
      if (net.places[p].at_least) place.set("atLeast", true);
      if (net.places[p].role == Place::Role::state) place.set("state", true);
      if (net.places[p].role == Place::Role::complement) place.set("helper", true);
      places.push(std::move(place));
    }
    std::vector<bool> used(net.transitions.size(), net.transitions.size() <= kAllTransitions);
    if (result_.answer.witness && !plain_) mark_used(result_.answer.witness->steps, used);
    mark_used(net, result_.analysis, used);
    Json transitions = Json::list();
    for (Index t = 0; t < net.transitions.size(); ++t) {
      const bool is_drawn = drawn_[net.places.size() + t];
      transitions.push(used[t] || is_drawn ? transition_data(net.transitions[t], is_drawn) : Json());
    }
    data_.set("places", std::move(places)).set("transitions", std::move(transitions));
  }

  const ExplainOptions& options_;
  Budget budget_;
  Json data_ = Json::object();
  Explanation result_;
  /// The net that the findings speak of, if that is not the given one.
  std::shared_ptr<const Net> plain_;
  /// The nodes of the query's drawing.
  std::vector<bool> drawn_;
};

}  // namespace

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

Json witness_data(const Witness& witness) {
  return Json::object({{"source", Json::of(sparse(witness.source))}, {"steps", steps_data(witness.steps)}});
}

void mark_used(const Steps& steps, std::vector<bool>& used) {
  for (const Step& step : steps) {
    if (!step.is_loop()) used[step.transition] = true;
    mark_used(step.body, used);
  }
}

}  // namespace page

Explanation explain(const Net& net, const Query& query, const ExplainOptions& options) {
  page::Page page(options);
  page.add_query(net, query, options.ignored);
  return page.finish(net, query.id);
}

Explanation explain(const Problem& problem, const ExplainOptions& options) {
  page::Page page(options);
  page.add_report(problem);
  if (!problem.queries.empty()) page.add_query(problem.net, problem.queries[0], problem.ignored);
  return page.finish(problem.net, "The net");
}

}  // namespace vasco
