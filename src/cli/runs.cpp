// The commands that describe all runs: ideals and closure.
#include "cli/printing.hpp"
#include "model/text.hpp"
#include "vasco/ideals.hpp"

namespace vasco::cli {
namespace {

// A partial result is printed after its limit, so it must be short enough to print at once.
constexpr std::size_t kMostPartialAtoms = 200'000;

DecompositionOptions options_of(Session& session) {
  return {session.limits(), session.solve_options().threads,
          [&session](std::size_t steps, std::size_t found) {
            session.show_progress(std::to_string(found) + " found | " + std::to_string(steps) + " steps of klmst");
          },
          !session.arguments.has("no-check")};
}

template <class Item, class Size>
std::vector<Item> take_first(std::vector<Item>& items, const Size& size_of) {
  std::vector<Item> first;
  std::size_t atoms = 0;
  for (Item& item : items) {
    if ((atoms += 1 + size_of(item)) > kMostPartialAtoms) break;
    first.push_back(std::move(item));
  }
  return first;
}

void print_ideals(Session& session, const Net& net, const Ideals& result) {
  const std::size_t size = result.ideals.size();
  std::vector<std::string> counters;
  for (const Index p : counters_of(net)) counters.push_back(quoted_name(net.places[p].name()));
  std::string text = !result.complete()
                         ? "PARTIAL (" + result.limit + "): there may be other ideals, and these may not be maximal\n"
                         : "";
  if (size == 0 && result.complete()) text = "no run reaches the target, so there is no ideal\n";
  if (size > 0)
    text += std::to_string(size) + (size == 1 ? " ideal" : " ideals") + " over (" + joined(counters, ", ") + ")\n";
  for (std::size_t i = 0; i < size; ++i) {
    const RunIdeal& found = result.ideals[i];
    text += "I" + std::to_string(i + 1) + " = " + to_string(net, found.ideal) + "\n";
    if (found.witness) text += describe(net, *found.witness);
    if (text.size() > (1U << 16U)) {
      session.print(text);
      text.clear();
    }
  }
  session.print(text);
}

std::string describe_closure(const Closure& result) {
  if (result.complete()) return to_string(result);
  const std::string heading = "PARTIAL (" + result.limit + "): ";
  return heading +
         (result.products.empty() ? "no word was found so far" : "the closure includes\n" + to_string(result));
}

}  // namespace

int run_ideals(Session& session) {
  const std::optional<Integer> pump = session.arguments.natural("pump");
  const Problem problem = session.load();
  session.require_queries(problem, true);
  Ideals all = ideals(problem.net, problem.queries[0].goal, {options_of(session), pump});
  const Ideals result{
      all.complete() ? std::move(all.ideals)
                     : take_first(all.ideals, [](const RunIdeal& found) { return std::get<1>(found.ideal).size(); }),
      all.limit, all.checked};
  if (session.arguments.has("json")) {
    session.print(to_json(problem.net, result));
    session.print("\n");
  } else {
    print_ideals(session, problem.net, result);
  }
  session.finish(result.complete() ? kAnswered : kLeftOpen);
}

int run_closure(Session& session) {
  const Problem problem = session.load();
  session.require_queries(problem, true);
  Closure all = closure(problem.net, problem.queries[0].goal, options_of(session));
  const Closure result{all.alphabet,
                       all.complete() ? std::move(all.products)
                                      : take_first(all.products, [](const auto& product) { return product.size(); }),
                       all.limit, all.checked};
  session.print((session.arguments.has("json") ? to_json(result) : describe_closure(result)) + "\n");
  session.finish(result.complete() ? kAnswered : kLeftOpen);
}

}  // namespace vasco::cli
