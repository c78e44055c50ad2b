// The canonical ideal decomposition: the ideals of all perfect sequences, without those that another includes.
#include "vasco/ideals.hpp"

#include <map>

#include "ideals/products.hpp"

namespace vasco {
namespace {

std::strong_ordering compare(const Steps& a, const Steps& b) {
  return std::lexicographical_compare_three_way(
      a.begin(), a.end(), b.begin(), b.end(), [](const Step& x, const Step& y) {
        const auto order = std::tie(x.transition, x.repeat) <=> std::tie(y.transition, y.repeat);
        return std::is_eq(order) ? compare(x.body, y.body) : order;
      });
}

// Several sequences can have one ideal. The choice among their runs must not depend on which came first.
bool is_preferred(const Witness& a, const Witness& b) {
  const auto order = std::pair(length(a.steps), a.source) <=> std::pair(length(b.steps), b.source);
  return std::is_lt(std::is_eq(order) ? compare(a.steps, b.steps) : order);
}

}  // namespace

Ideals ideals(const Net& net, const Formula& goal, const IdealsOptions& options) {
  return ideal::ideals(net, goal, options, {});
}

Ideals ideal::ideals(const Net& net, const Formula& goal, const IdealsOptions& options, const Revision& revise) {
  Budget budget(options.limits);
  validate(net, goal);
  if (options.pump && *options.pump < 0) throw InputError("the size to pump to cannot be negative");
  const System system(net);
  const klmst::Machine machine(system);
  const Preruns order = preruns_of(net);
  std::map<PrerunIdeal, std::optional<Witness>> found;
  klmst::Observer observer;
  observer.on_run = [&](const klmst::Graph& sequence, std::optional<Witness> witness) {
    Budget unmetered;  // this runs under the decomposition's lock, on any of its threads
    const auto [known, is_new] = found.try_emplace(ideal::ideal_of(machine, order, sequence, unmetered));
    std::optional<Witness>& kept = known->second;
    if (witness && (!kept || is_preferred(*witness, *kept))) kept = std::move(witness);
    return true;
  };
  Ideals result;
  const auto collect = [&] {
    while (!found.empty()) {
      auto node = found.extract(found.begin());
      result.ideals.push_back({std::move(node.key()), std::move(node.mapped())});
    }
  };
  try {
    const bool checked = ideal::decompose_all(
        machine, goal, {.detail = klmst::Detail::runs, .pump = options.pump, .revise = revise}, observer, options,
        [&] { return found.size(); }, budget);
    collect();
    std::vector<const PrerunIdeal*> sorted;
    for (const RunIdeal& candidate : result.ideals) sorted.push_back(&candidate.ideal);
    const std::vector<bool> keep = ideal::maximal(order, sorted, budget);
    std::size_t position = 0;
    for (RunIdeal& candidate : std::exchange(result.ideals, {})) {
      if (keep[position++]) result.ideals.push_back(std::move(candidate));
    }
    result.checked = checked;
  } catch (const LimitReached& limit) {
    collect();
    result.limit = limit.what();
  }
  return result;
}

std::vector<PrerunIdeal> ideals_by_refinement(const Net& net, const Formula& goal, const Limits& limits) {
  Budget budget(limits);
  const Ideals truth = ideals(net, goal, {{limits, 1, {}}, {}});
  if (!truth.complete()) throw LimitReached(truth.limit);
  std::vector<PrerunIdeal> runs;
  for (const RunIdeal& found : truth.ideals) runs.push_back(found.ideal);
  const Preruns order = preruns_of(net);
  return wqo::refine(
      order, [&](const PrerunIdeal& ideal) { return wqo::separate(order, ideal, runs, budget); }, budget);
}

}  // namespace vasco
