#include "questions/states/census.hpp"

#include <algorithm>

#include "io/colours/plain_form.hpp"
#include "model/colouring.hpp"

namespace vasco {
namespace census {
namespace {

// Shares of the time, and the seconds that the methods before it get first for each unit of their share.
constexpr double kDiagramWeight = 10;
constexpr double kSearchWeight = 1.5;
constexpr double kTreeWeight = 1;
constexpr double kWalkWeight = 0.5;
constexpr double kEnumerationWeight = 1;
constexpr double kHeadStart = 0.0002;

void add_tasks(Census& census) {
  const auto add = [&](const char* name, auto method, const std::function<double()>& weight, double delay) {
    census.solver.add({.name = name,
                       .run = [&census, method](Budget& budget) { method(census, budget); },
                       .weight = weight,
                       .delay = delay});
  };
  if (!census.system) return add("search", count_by_firing, census.weight(1), 0);
  const bool is_open = !census.system->open.empty();
  if (census.is_whole && is_open) {
    const auto report = [](Census& whole, Budget& budget) { report_growth(whole, "source", {}, budget); };
    return add("source", report, census.weight(1), 0);
  }
  add("diagram", count_by_diagram, census.weight(kDiagramWeight), 0);
  add(
      "search", count_by_search, [&census] { return census.search_is_closing ? kDiagramWeight : kSearchWeight; },
      kHeadStart);
  if (census.is_whole) {
    add("tree", look_for_growth, census.weight(kTreeWeight, {kMostInAPlace}), kHeadStart);
    add("walk", walk_about, census.weight(kWalkWeight), kHeadStart);
  }
  for (Index question = 0; !census.is_whole && question < census.goals.size(); ++question) {
    const auto method = [question](Census& targets, Budget& budget) { enumerate(targets, question, budget); };
    add("enumerate", method, census.weight(kEnumerationWeight, {question}), kHeadStart);
  }
}

// Inhibitor and reset arcs that have no plain form are left to the search that follows their definition.
StatesResult count_all(const Problem& problem, std::vector<std::string> ids, bool whole, const StatesOptions& options) {
  problem.validate();
  std::optional<Problem> plain;
  Census census(std::move(ids), options);
  try {
    if (!problem.net.is_plain()) plain = io::plain_form(problem, census.budget);
  } catch (const LimitReached& limit) {
    return census.run(limit.what());
  } catch (const InputError&) {
    if (colours::is_folded(problem.net)) throw;
  }
  census.take(plain ? *plain : problem, whole);
  add_tasks(census);
  return census.run();
}

}  // namespace

Census::Census(std::vector<std::string> ids, const StatesOptions& chosen)
    : options(chosen),
      budget(options.limits),
      counts_(ids.size()),
      ledger("states", std::move(ids), false, options.checking),
      solver(options, ledger, budget) {}

void Census::take(const Problem& problem, bool whole) {
  net = &problem.net;
  if (net->is_plain()) system = std::make_shared<const System>(*net);
  if (options.list > 0) shown_net_ = std::make_shared<const Net>(*net);
  is_whole = whole;
  if (whole) goals.emplace_back();
  for (const Query& query : problem.queries) goals.push_back(query.goal);
  for (Index p = 0; p < net->places.size(); ++p) {
    if (net->places[p].role == Place::Role::counter) counters_.push_back({p, 1});
  }
}

void Census::publish(Index question, Count count) {
  count.id = ledger.id(question);
  if (count.markings.size() > options.list) count.markings.resize(options.list);
  if (!count.markings.empty()) count.net = shown_net_;
  counts_[question] = std::move(count);
  if (options.on_count) options.on_count(counts_[question]);
}

void Census::settle(Index question, Count count) {
  solver.settle(question, {.publish = [&] { publish(question, std::move(count)); }});
}

void Census::offer(Index question, const std::vector<Marking>& markings) {
  ledger.tell([&] {
    std::vector<Marking>& known = counts_[question].markings;
    if (ledger.is_open(question) && known.size() < std::min(options.list, markings.size())) known = markings;
  });
}

std::function<double()> Census::weight(double share, std::vector<Index> questions) const {
  return [this, share, questions = std::move(questions)] {
    const auto is_open = [this](Index question) { return ledger.is_open(question); };
    return questions.empty() || std::ranges::any_of(questions, is_open) ? share : 0;
  };
}

StatesResult Census::run(std::string limit) {
  if (limit.empty()) limit = solver.run();
  StatesResult result;
  result.faults = ledger
                      .close([&](Index question) {
                        publish(question, {.reason = limit.empty() ? "no method applies" : limit,
                                           .markings = std::move(counts_[question].markings)});
                      })
                      .faults;
  std::vector<std::string> answered;
  for (const Count& count : counts_) {
    if (count.value) answered.push_back(count.engine);
  }
  result.counts = std::move(counts_);
  result.statistics = solver.statistics(answered);
  if (options.on_finish) options.on_finish(result);
  return result;
}

}  // namespace census

bool StatesResult::complete() const {
  return std::ranges::all_of(counts, [](const Count& count) { return count.value.has_value(); });
}

StatesResult count_states(const Net& net, const StatesOptions& options) {
  return census::count_all({.net = net}, {"markings", "firings", "most-in-a-place", "most-in-a-marking"}, true,
                           options);
}

StatesResult count_markings(const Problem& problem, const StatesOptions& options) {
  std::vector<std::string> ids;
  for (const Query& query : problem.queries) ids.push_back(query.id);
  return census::count_all(problem, std::move(ids), false, options);
}

std::string to_json(const Count& count) {
  Json line = Json::object({{"id", count.id}, {"count", count.value ? count.value->str() : "unknown"}});
  line.set(count.value ? "engine" : "reason", count.value ? count.engine : count.reason).set("checked", count.checked);
  Json markings = Json::list();
  for (const Marking& marking : count.markings) {
    Json fields = Json::object();
    for (const auto& [p, tokens] : sparse(marking)) {
      const Place& place = count.net->places[p];
      if (place.role != Place::Role::complement) fields.set(place.id, tokens.str());
    }
    markings.push(std::move(fields));
  }
  if (!count.markings.empty()) line.set("markings", std::move(markings));
  return line.dump();
}

}  // namespace vasco
