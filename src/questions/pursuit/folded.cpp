// Three methods side by side for a coloured net that was not unfolded when it was read.
//
// The skeleton refutes, and its runs guide the walk. The walk finds witnesses with colours. The unfolding starts later,
// since it is dear, but is complete: its nodes are the colours and bindings, so runs and proofs carry over as they are.
#include <algorithm>
#include <numeric>

#include "check/skeleton.hpp"
#include "io/colours/plain_form.hpp"
#include "io/colours/unfolder.hpp"
#include "model/colouring.hpp"
#include "questions/pursuit/colour_walk.hpp"

namespace vasco::questions {
namespace {

constexpr double kSkeletonWeight = 20;
constexpr double kSkeletonShare = 0.5;
constexpr double kGuideShare = 0.2;
constexpr double kWalkWeight = 5;
constexpr double kUnfoldingWeight = 2;
constexpr double kUnfoldingShare = 1;
/// Seconds for each unit of weight.
constexpr double kUnfoldingDelay = 0.002;

bool may_walk(const Pursuit& pursuit) {
  return !pursuit.strategy.shortest && (pursuit.strategy.engine == "auto" || pursuit.strategy.engine == "walk");
}

// The goal as if colours never stood in the way. Its runs in the skeleton are often runs of the net.
Formula hopeful_goal(const Net& folded, const checker::Skeleton& skeleton, const Formula& goal) {
  return map_atoms(goal, [&](const Formula& atom) {
    const auto& [index, weight] = atom.terms().front();
    const colours::Observable seen = colours::observable(*folded.colouring, index);
    const bool disables = seen.kind == colours::Observable::Kind::fireable && weight > 0;
    return disables ? !skeleton.net().fireable(seen.node) : skeleton.goal(atom);
  });
}

void start_skeleton(const std::shared_ptr<Pursuit>& pursuit, Budget& budget) {
  const auto skeleton = std::make_shared<const checker::Skeleton>(*pursuit->net, budget);
  const std::shared_ptr<const Net> net(skeleton, &skeleton->net());
  const auto hints = std::make_shared<WalkHints>(net);
  std::vector<Formula> widened;
  std::vector<Index> differing;
  std::vector<Formula> hopeful;
  for (Index goal = 0; goal < pursuit->goals.size(); ++goal) {
    budget.tick(100 * pursuit->goals[goal].size());
    widened.push_back(skeleton->goal(pursuit->goals[goal]));
    hints->goals.push_back(hopeful_goal(*pursuit->net, *skeleton, pursuit->goals[goal]));
    if (checker::is_same_formula(widened.back(), hints->goals.back())) continue;
    differing.push_back(goal);
    hopeful.push_back(hints->goals.back());
  }
  const auto guide = [hints](Index goal, solver::Outcome outcome, Budget& /*budget*/) {
    if (outcome.witness) hints->add_run(goal, std::move(outcome.witness->steps));
  };
  const auto learn = [pursuit, guide](Index goal, solver::Outcome outcome, Budget& own) {
    if (!outcome.refutation) return guide(goal, std::move(outcome), own);
    pursuit->offer_lifted(goal, std::move(outcome), Json::object({{"rule", "skeleton"}}), kWithoutColours, own);
  };
  std::vector<Index> all(pursuit->goals.size());
  std::iota(all.begin(), all.end(), 0);
  if (net->is_plain() || !pursuit->strategy.shortest)
    pursuit->delegate(net, all, std::move(widened), kSkeletonShare, learn);
  if (!may_walk(*pursuit)) return;
  pursuit->delegate(net, differing, std::move(hopeful), kGuideShare, guide);
  for (unsigned walker = 0; walker < std::max(1U, pursuit->solver.cores() / 2); ++walker) {
    const std::uint64_t seed = hash_step(pursuit->solver.seed(), walker + 1);
    pursuit->add_task(
        "walk", [pursuit, hints, seed](Budget& own) { walk_in_colours(*pursuit, *hints, seed, own); }, kWalkWeight);
  }
}

void fold_steps(Steps& steps, const Colouring& colouring) {
  for (Step& step : steps) {
    if (!step.is_loop()) std::tie(step.transition, step.binding) = colouring.bindings[step.transition];
    fold_steps(step.body, colouring);
  }
}

void start_unfolding(const std::shared_ptr<Pursuit>& pursuit, Budget& budget) {
  const std::shared_ptr<const Net> unfolded = io::unfolding_of(*pursuit->net, budget);
  io::GoalUnfolder unfolder(*pursuit->net, *unfolded, budget);
  std::vector<Index> chosen;
  std::vector<Formula> images;
  for (Index goal = 0; goal < pursuit->goals.size(); ++goal) {
    if (!pursuit->is_open(goal)) continue;
    unless_too_large([&] {
      images.push_back(unfolder.goal(pursuit->goals[goal]));
      chosen.push_back(goal);
    });
  }
  const auto learn = [pursuit, unfolded](Index goal, solver::Outcome outcome, Budget& own) {
    if (outcome.refutation) {
      return pursuit->offer_lifted(goal, std::move(outcome), Json::object({{"rule", "unfolded"}}), "in the unfolding",
                                   own);
    }
    if (!outcome.witness) return;
    outcome.witness->source = pursuit->net->initial();
    fold_steps(outcome.witness->steps, *unfolded->colouring);
    pursuit->offer(goal, std::move(outcome), own);
  };
  pursuit->delegate(unfolded, chosen, std::move(images), kUnfoldingShare, learn);
}

}  // namespace

void pursue_in_colours(const std::shared_ptr<Pursuit>& pursuit) {
  const auto task = [pursuit](void (*start)(const std::shared_ptr<Pursuit>&, Budget&)) {
    return [pursuit, start](Budget& budget) { unless_too_large([&] { start(pursuit, budget); }); };
  };
  pursuit->add_task("skeleton", task(start_skeleton), kSkeletonWeight);
  if (!pursuit->unfolds) return;
  // Where another pursuit is making the unfolding, this one waits and shares it.
  pursuit->add_task("unfold", task(start_unfolding), kUnfoldingWeight, kUnfoldingDelay,
                    [&colouring = *pursuit->net->colouring] { return colouring.unfolders == 0; });
}

}  // namespace vasco::questions
