// Which method serves which questions, when it starts, and with what share of the time.
// Graphs go first: on a small net they settle everything at once, before another thread is started. The complete
// methods always keep a share, so `unknown` only ever means a limit.
#include "questions/properties/methods.hpp"

#include <algorithm>
#include <numeric>

namespace vasco::properties {
namespace {

struct Method {
  const char* name;
  void (*run)(Worker&);
  /// It works while one of these is open.
  std::vector<Property> serves;
  /// Its share of the time, and that of the portfolio while it works for it. The portfolio's tasks weigh about 7.
  double weight = 1;
  double portfolio = 0.5;
  /// How long it waits for the others, in milliseconds for each unit of weight, and how much longer for 1,000 arcs.
  double delay_ms = 0;
  double delay_ms_per_size = 0;
  /// Beside the others, it works only on a net of at most this size.
  std::size_t largest = kNone;
  /// If set, its weight is halved after so many million units of work, a third after twice that, and so on.
  double fade = 0;
};

const std::vector<Method>& method_table() {
  using enum Property;
  // clang-format off
  static const std::vector<Method> table{
      {.name = "source", .run = look_at_source, .serves = {bounded, safe, stable_place}, .weight = 20},
      {.name = "graph", .run = explore_all, .serves = {bounded, safe, reversible, home_space}, .largest = 20'000, .fade = 30},
      {.name = "stubborn", .run = explore_persistent,
       .serves = {deadlock_free, quasi_live, live, terminating, stable_place, sound, home_space}, .weight = 1.5, .fade = 10},
      {.name = "shrink", .run = explore_shrunk, .serves = {sound}, .weight = 10, .delay_ms = 0.5, .fade = 200},
      {.name = "shrink", .run = explore_shrunk, .serves = {deadlock_free, quasi_live, live, reversible},
       .weight = 2, .delay_ms = 1, .delay_ms_per_size = 0.2, .fade = 20},
      {.name = "walk", .run = wander,
       .serves = {bounded, safe, deadlock_free, live, reversible, terminating, sound, home_space}, .weight = 1.5, .delay_ms = 1, .fade = 100},
      {.name = "tours", .run = tour_transitions, .serves = {quasi_live}, .weight = 4, .portfolio = 1.5, .delay_ms = 0.5, .fade = 400},
      {.name = "tours", .run = tour_transitions, .serves = {sound}, .weight = 1, .delay_ms = 20, .delay_ms_per_size = 1},
      {.name = "tours", .run = tour_places, .serves = {stable_place}, .weight = 4, .portfolio = 1.5, .delay_ms = 0.5, .fade = 400},
      {.name = "sums", .run = cover_by_sums, .serves = {safe}, .weight = 8, .portfolio = 1.5, .delay_ms = 1},
      {.name = "reach", .run = seek_crowding, .serves = {safe}, .delay_ms = 20, .delay_ms_per_size = 0.5},
      {.name = "reach", .run = seek_deadlock, .serves = {deadlock_free, live}, .portfolio = 0.7, .delay_ms = 3},
      {.name = "reach", .run = seek_bad_ending, .serves = {sound}, .delay_ms = 10, .delay_ms_per_size = 1},
      {.name = "reach", .run = seek_limit, .serves = {bounded}, .delay_ms = 3},
      {.name = "reach", .run = seek_growth, .serves = {bounded}, .portfolio = 0.3, .delay_ms = 10},
      {.name = "reach", .run = seek_growth, .serves = {sound}, .portfolio = 0.1, .delay_ms = 200, .delay_ms_per_size = 5},
      {.name = "reach", .run = seek_endless_run, .serves = {terminating}, .delay_ms = 3},
      {.name = "progress", .run = progress_to_hubs, .serves = {live}, .weight = 4, .portfolio = 1, .delay_ms = 2, .fade = 200},
      {.name = "progress", .run = progress_to_source, .serves = {reversible}, .weight = 2, .delay_ms = 5},
      {.name = "progress", .run = progress_to_end, .serves = {sound}, .weight = 2, .delay_ms = 10, .delay_ms_per_size = 1},
      {.name = "progress", .run = progress_to_goals, .serves = {home_space}, .weight = 2, .delay_ms = 3},
      {.name = "needs", .run = collect_needs, .serves = {live}, .delay_ms = 10, .largest = 500},
      {.name = "needs", .run = seek_cycles, .serves = {reversible}, .weight = 4, .portfolio = 1, .delay_ms = 2, .delay_ms_per_size = 20},
      {.name = "diagram", .run = look_in_diagram, .serves = {quasi_live, stable_place}, .weight = 8, .delay_ms = 20, .fade = 500},
      {.name = "diagram", .run = probe_with_diagrams, .serves = {live}, .weight = 6, .delay_ms = 30, .fade = 500},
  };
  // clang-format on
  return table;
}

void add_task(const std::shared_ptr<const Study>& study, const Method& method, const std::vector<Index>& questions) {
  const auto work = std::make_shared<std::atomic<std::uint64_t>>(0);
  const auto run = [study, &method, work, first = questions.front()](Budget& budget) {
    budget.on_poll = [&budget, work, give_way = std::move(budget.on_poll)] {
      *work = budget.work();
      give_way();
    };
    Worker worker(*study, method.name, method.portfolio, budget);
    worker.own_question = first;
    try {
      method.run(worker);
    } catch (const InputError& error) {
      throw std::logic_error(error.what());  // the input was sound, so the method is at fault
    }
  };
  const auto weight = [study, &method, work, questions] {
    if (std::ranges::none_of(questions, [&](Index question) { return study->is_open(question); })) return 0.0;
    return method.weight / (1 + (method.fade > 0 ? static_cast<double>(*work) / 1e6 / method.fade : 0));
  };
  const double size = static_cast<double>(study->size) / 1000;
  const double delay_ms = method.delay_ms + method.delay_ms_per_size * size;
  study->solver.add(
      {.name = method.name, .run = run, .weight = weight, .delay = study->is_alone ? 0 : delay_ms / 1000});
}

}  // namespace

void add_methods(const std::shared_ptr<const Study>& study, const std::string& name) {
  for (const Method& method : method_table()) {
    if (study->is_alone ? name != method.name : study->size > method.largest) continue;
    std::vector<Index> questions;
    for (const Property property : method.serves)
      std::ranges::copy(study->open(property), std::back_inserter(questions));
    if (study->is_alone && method.run == explore_all) {
      questions.resize(study->questions.size());
      std::iota(questions.begin(), questions.end(), 0);
    }
    if (method.run == progress_to_goals) {
      for (const Index question : questions) add_task(study, method, {question});
    } else if (!questions.empty()) {
      add_task(study, method, questions);
    }
  }
}

}  // namespace vasco::properties

std::vector<std::string> vasco::analysis_methods() {
  std::vector<std::string> names{"auto"};
  for (const auto& method : properties::method_table()) {
    if (std::ranges::find(names, method.name) == names.end()) names.emplace_back(method.name);
  }
  return names;
}
