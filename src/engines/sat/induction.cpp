// Property-directed reachability: traces each cube of the goal backwards through the frames, until it meets the initial
// marking or a lemma shuts it out. Every marking of a cube on that trail leads to the goal, so a trail is a run.
#include <algorithm>
#include <queue>
#include <stdexcept>

#include "engines/explicit/fast_net.hpp"
#include "engines/sat/frames.hpp"
#include "engines/sat/sat.hpp"

namespace vasco::engines {
namespace {

using sat::Cube;

struct Obligation {
  Cube cube;
  /// The action leads from the cube into that of the parent.
  Index parent = kNone;
  Index action = kNone;
};

// The actions of a run into the cube, or nothing once the top frame misses it. A cube that is shut out comes back one
// level higher, so the run may be longer than the frames are many.
std::optional<std::vector<Index>> trace(sat::Frames& frames, Cube goal) {
  std::vector<Obligation> trail{{std::move(goal)}};
  const auto is_later = [](const std::pair<Index, Index>& a, const std::pair<Index, Index>& b) {
    return a.first != b.first ? a.first > b.first : a.second < b.second;
  };
  std::priority_queue<std::pair<Index, Index>, std::vector<std::pair<Index, Index>>, decltype(is_later)> open;
  for (open.emplace(frames.top(), 0); !frames.holds_at_start(trail.back().cube);) {
    if (open.empty()) return std::nullopt;
    const auto [level, at] = open.top();
    Cube cube = trail[at].cube;
    const bool is_open = frames.meets(level, cube);
    if (const std::optional<Index> action = is_open ? frames.way_into(cube, level) : std::nullopt) {
      open.emplace(level - 1, count(trail));
      trail.push_back({frames.before(*action, cube), at, *action});
      continue;
    }
    open.pop();
    const Index shut_at = is_open ? frames.learn(std::move(cube), level) : level;
    if (shut_at < frames.top()) open.emplace(shut_at + 1, at);
  }
  std::vector<Index> word;
  for (Index at = count(trail) - 1; at != 0; at = trail[at].parent) word.push_back(trail[at].action);
  return word;
}

Json json_of(const std::vector<Cube>& cubes, Budget& budget) {
  Json list = Json::list();
  for (const Cube& cube : cubes) {
    budget.tick(20 + 20 * cube.size());
    Json item = Json::list();
    for (const auto& [side, least] : cube) item.push(side).push(least);
    list.push(std::move(item));
  }
  return list;
}

// A fresh solver is asked all that the checker will ask, and what it has to learn for that goes into the proof. It
// knows all that the frames' solver knew, so it refutes the same.
Json proof_of(const sat::CubeSpace& space, sat::LinearFacts& facts, const std::vector<Cube>& cubes, Budget& budget) {
  std::vector<Cube> derived;
  sat::CubeSolver solver(space, facts, budget, &derived);
  for (const Cube& cube : cubes) solver.exclude(cube);
  const auto refute = [&](const Cube& cube) {
    if (solver.is_possible(cube)) throw std::logic_error("the lemmas are no invariant");
  };
  for (const Cube& cube : cubes) {
    for (const sat::Literal& turning : cube) {
      for (const Term& raiser : space.raisers[turning.side]) refute(space.entrance(cube, turning, raiser.index));
    }
  }
  refute({space.goal});
  Json weights = Json::list();
  for (const sat::LinearFacts::Cap& cap : facts.caps) {
    if (cap.is_in_use) weights.push(Json::of(cap.weights));
  }
  Json proof = Json::object({{"rule", "clauses"}});
  proof.set("weights", std::move(weights)).set("cubes", json_of(cubes, budget));
  return std::move(proof.set("derived", json_of(derived, budget)));
}

}  // namespace

void search_by_induction(const Job& job, Budget& budget) {
  if (job.goals[0].holds(job.system.initial)) return job.reach(0, {job.system.initial, {}});
  const sat::CubeSpace space(job.system, job.goals[0], budget);
  sat::LinearFacts facts(job.system, space, budget);
  sat::Frames frames(space, facts, budget);
  std::optional<std::vector<Cube>> invariant;
  while (!invariant) {
    std::optional<Cube> goal = frames.goal_cube();
    if (!goal) {
      invariant = frames.grow();
    } else if (std::optional<std::vector<Index>> word = trace(frames, std::move(*goal))) {
      return job.reach(0, witness_of(job.system, std::move(*word)));
    }
  }
  Reason reason{"an inductive invariant of " + std::to_string(invariant->size()) +
                " clauses, beside the flows, excludes it"};
  if (job.wants_proof) reason.proof = proof_of(space, facts, *invariant, budget);
  job.refute({0}, std::move(reason));
}

}  // namespace vasco::engines
