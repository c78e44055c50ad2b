// The reachable set as a decision diagram gives every bound at once, with one proof for all.
#include "engines/diagram/reachable.hpp"
#include "questions/bounds/methods.hpp"

namespace vasco::questions {

void bound_by_diagram(const Stage& stage, Budget& budget) {
  constexpr std::string_view kDiagram = "diagram";
  const auto set = engines::ReachableSet::of(stage.system(kDiagram), budget);
  if (!set) return;
  std::vector<Tally::Cap> caps;
  for (const Index sum : stage.tally.open_sums())
    caps.push_back({sum, stage.fixed(sum) + set->greatest(stage.terms(sum))});
  std::vector<Tally::Cap> news = caps;
  std::erase_if(news, [&](const Tally::Cap& cap) { return stage.tally.span(cap.sum).high == OmegaNumber(cap.high); });
  if (!news.empty())
    stage.note_caps(kDiagram, news, {.proof = stage.tally.ledger.wants_proofs() ? set->proof() : Json()}, budget);
  for (const auto& [sum, high] : caps) {
    if (stage.tally.span(sum).low >= high) continue;
    const std::optional<Marking> top = set->find(set->all(), stage.at_least(sum, high));
    if (const auto run = top ? set->run_to(*top) : std::nullopt) stage.note_run(kDiagram, *run, budget);
  }
}

}  // namespace vasco::questions
