// Counts from the whole set of reachable markings, as a decision diagram or one by one.
//
// The checker sees the diagram, so a count can never miss a marking of the system that it was made for. That a goal has
// no marking is a refutation, and a search has no proof for one: with checking on, it leaves such goals to the solver.
#include <algorithm>
#include <bit>
#include <deque>

#include "engines/diagram/reachable.hpp"
#include "engines/explicit/marking_store.hpp"
#include "questions/states/census.hpp"
#include "questions/states/firing.hpp"
#include "questions/states/merging.hpp"

namespace vasco::census {
namespace {

using engines::ReachableSet;

constexpr const char* kByDiagram = "diagram";
constexpr const char* kBySearch = "search";

bool is_admitted(Census& census, const System& system, ReachableSet& set, const Formula& missed, Budget& budget) {
  return !census.ledger.checks() || census.ledger.admit(kByDiagram, system, missed, {.proof = set.proof()}, budget);
}

void count_whole_by_diagram(Census& census, Budget& budget) {
  std::vector<bool> may_merge(census.system->places());
  for (const Term& counter : census.counters()) may_merge[counter.index] = true;
  Merged small = merged(*census.system, may_merge, budget);
  if (small.widths.size() == small.image.size()) small.widths.clear();
  const auto set = ReachableSet::of(solver::shown_to(kByDiagram, small.system), budget);
  if (!set || !is_admitted(census, small.system, *set, Formula::constant(false), budget)) return;

  census.settle(kMarkings, {.value = set->count(set->all(), {{}}, small.widths),
                            .engine = kByDiagram,
                            .markings = first_markings(*census.net, census.options.list, budget)});
  Terms counters = merged_terms(census.counters(), small.image);
  Integer most;
  for (Term& counter : counters) {
    counter.value = 1;
    most = std::max(most, set->greatest({counter}));
  }
  census.settle(kMostInAPlace, {.value = most, .engine = kByDiagram});
  census.settle(kMostInAMarking, {.value = set->greatest(counters), .engine = kByDiagram});
  std::vector<Terms> needs;
  for (const Action& action : census.system->actions) {
    budget.tick(20 + 10 * action.pre.size());
    needs.push_back(merged_terms(action.pre, small.image));
  }
  census.settle(kFirings, {.value = set->count(set->all(), needs, small.widths), .engine = kByDiagram});
}

void count_goals_by_diagram(Census& census, Budget& budget) {
  const auto set = ReachableSet::of(solver::shown_to(kByDiagram, *census.system), budget);
  if (!set) return;
  std::vector<ReachableSet::Set> parts;
  std::vector<Formula> missed;
  for (const Formula& goal : census.goals) {
    parts.push_back(set->where(set->all(), goal));
    if (parts.back() == ReachableSet::kEmpty) missed.push_back(goal);
  }
  if (!is_admitted(census, *census.system, *set, Formula::any(missed), budget)) return;
  for (Index question = 0; question < parts.size(); ++question) {
    census.settle(question, {.value = set->count(parts[question], {{}}),
                             .checked = parts[question] == ReachableSet::kEmpty && census.ledger.checks(),
                             .engine = kByDiagram,
                             .markings = set->list(parts[question], census.options.list)});
  }
}

// What a search has seen so far.
class Tallies {
 public:
  explicit Tallies(Census& census) : census_(census), sizes_(census.goals.size()), listed_(census.goals.size()) {}

  template <class Tokens>
  void note(Index goal, const std::vector<Tokens>& marking) {
    if (++sizes_[goal] > census_.options.list) return;
    listed_[goal].emplace_back(marking.begin(), marking.end());
    if (sizes_[goal] == census_.options.list || std::has_single_bit(sizes_[goal])) census_.offer(goal, listed_[goal]);
  }

  void settle() {
    const bool needs_proofs = census_.system && census_.ledger.checks();
    for (Index goal = 0; goal < sizes_.size(); ++goal) {
      if (sizes_[goal] == 0 && needs_proofs) continue;
      census_.settle(goal, {.value = Integer(sizes_[goal]), .engine = kBySearch, .markings = std::move(listed_[goal])});
    }
    if (!census_.is_whole) return;
    census_.settle(kFirings, {.value = Integer(firings), .engine = kBySearch});
    census_.settle(kMostInAPlace, {.value = most_in_a_place, .engine = kBySearch});
    census_.settle(kMostInAMarking, {.value = most_in_a_marking, .engine = kBySearch});
  }

  std::uint64_t firings = 0;
  Integer most_in_a_place;
  Integer most_in_a_marking;

 private:
  Census& census_;
  std::vector<std::uint64_t> sizes_;
  std::vector<std::vector<Marking>> listed_;
};

}  // namespace

void count_by_diagram(Census& census, Budget& budget) {
  census.is_whole ? count_whole_by_diagram(census, budget) : count_goals_by_diagram(census, budget);
}

// A step costs what it changes: the tokens of each marking wait in a queue beside it.
void count_by_search(Census& census, Budget& budget) {
  constexpr std::size_t kNoise = 16;  // a queue that shrinks by less than this fraction may grow again
  const std::optional<engines::FastNet> net = engines::FastNet::of(*census.system, budget);
  std::optional<engines::Cursor> cursor =
      net ? engines::Cursor::start(*net, census.is_whole ? std::vector<Formula>() : census.goals, budget)
          : std::nullopt;
  if (!net || !cursor) return;
  Tallies tallies(census);
  std::vector<bool> is_counter(net->places());
  std::deque<std::int64_t> totals{0};
  engines::Tokens fullest = 0;
  for (const Term& counter : census.counters()) {
    is_counter[counter.index] = true;
    totals[0] += net->initial[counter.index];
    fullest = std::max(fullest, net->initial[counter.index]);
  }
  std::int64_t heaviest = 0;
  std::size_t longest_queue = 0;
  engines::MarkingStore store(*net, budget);
  for (engines::MarkingStore::Id id = 0; id < store.end(); id = store.next(id), totals.pop_front()) {
    store.visit(id, *cursor);
    for (Index goal = 0; goal < census.goals.size(); ++goal) {
      if (census.is_whole || cursor->distances.to(goal) == 0) tallies.note(goal, cursor->marking());
    }
    const std::vector<Index>& enabled = cursor->enabled();
    tallies.firings += enabled.size();
    heaviest = std::max(heaviest, totals.front());
    longest_queue = std::max(longest_queue, totals.size());
    census.search_is_closing.store(totals.size() < longest_queue - longest_queue / kNoise, std::memory_order_relaxed);
    if (!store.prepare(enabled)) return;
    for (std::size_t i = 0; i < enabled.size(); ++i) {
      if (store.insert(i) == kNone) continue;
      totals.push_back(totals.front());
      for (const auto& [p, change] : net->effect[enabled[i]]) {
        if (!is_counter[p]) continue;
        totals.back() += change;
        fullest = std::max(fullest, cursor->marking()[p] + change);
      }
    }
  }
  tallies.most_in_a_place = fullest;
  tallies.most_in_a_marking = heaviest;
  tallies.settle();
}

void count_by_firing(Census& census, Budget& budget) {
  if (census.is_whole && std::ranges::any_of(census.net->places, &Place::at_least)) {
    for (const Index question : {kMarkings, kMostInAPlace, kMostInAMarking}) {
      census.settle(question,
                    {.value = OmegaNumber::omega(),
                     .engine = "source",
                     .markings = first_markings(*census.net, question == kMarkings ? census.options.list : 0, budget)});
    }
    return;
  }
  Tallies tallies(census);
  const auto note = [&](const Marking& marking, const std::vector<Index>& successors) {
    for (Index goal = 0; goal < census.goals.size(); ++goal) {
      budget.tick(5 * census.goals[goal].size());
      if (census.goals[goal].holds(marking)) tallies.note(goal, marking);
    }
    tallies.firings += successors.size() - static_cast<std::size_t>(std::ranges::count(successors, kNone));
    for (const Term& counter : census.counters())
      tallies.most_in_a_place = std::max(tallies.most_in_a_place, marking[counter.index]);
    tallies.most_in_a_marking = std::max(tallies.most_in_a_marking, dot(census.counters(), marking));
    return true;
  };
  if (visit_markings(*census.net, note, budget)) tallies.settle();
}

}  // namespace vasco::census
