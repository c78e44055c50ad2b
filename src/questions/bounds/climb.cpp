// Walks that try to beat the record of each sum. A goal asks for one more than the record, and moves up when it is met.
#include <algorithm>
#include <bit>
#include <map>

#include "engines/explicit/walker.hpp"
#include "questions/bounds/methods.hpp"

namespace vasco::questions {
namespace {

constexpr std::string_view kWalk = "walk";
// The records of the other methods are taken up after this many walks.
constexpr std::uint64_t kWalksPerRound = 64;

}  // namespace

void climb(const Stage& stage, Budget& budget) {
  const std::optional<engines::FastNet> net = engines::FastNet::of(stage.system(kWalk), budget);
  for (std::uint64_t walk = 1; net;) {
    std::vector<Formula> goals;
    for (const Index sum : stage.tally.open_sums()) {
      const Formula goal = stage.at_least(sum, stage.tally.span(sum).low + 1);
      if (goal.is_atom() && engines::Distances::can_measure(goal)) goals.push_back(goal);
      budget.tick(50 + 10 * goal.terms().size());
    }
    std::optional<engines::Cursor> cursor = engines::Cursor::start(*net, goals, budget);
    if (goals.empty() || !cursor) return;
    budget.tick(10 * net->actions);
    std::map<Index, std::size_t> records;  // by goal: the length of the walk at its last record
    const auto note = [&](Index goal, engines::Walker& by) {
      records[goal] = by.length();
      by.raise_goal(goal);
    };
    engines::Walker walker(*net, std::move(*cursor), note, hash_step(stage.tally.solver.seed(), walk), budget);
    for (const std::uint64_t end = walk + kWalksPerRound; walk < end; ++walk) {
      walker.wander(engines::Walker::length_of_walk(walk), static_cast<Index>(hash_step(walk, 1) % goals.size()));
      std::vector<std::size_t> lengths;
      for (const auto& [goal, length] : std::exchange(records, {})) lengths.push_back(length);
      std::ranges::sort(lengths);
      lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
      for (const std::size_t length : lengths) stage.note_run(kWalk, walker.witness(length), budget);
    }
  }
}

}  // namespace vasco::questions
