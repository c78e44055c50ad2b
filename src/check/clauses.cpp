// An inductive invariant in clauses: some cubes that no run enters, and that hold all of the goal.
//
// The source is in none of them. A step into one makes one of its literals true, so it starts in a cube that can be
// written down, and propagation shows that to be excluded as well. Where propagation alone is too weak, the proof adds
// cubes that follow from the others, as a SAT solver's learnt clauses do (Goldberg and Novikov 2003).
#include <algorithm>

#include "check/propagation.hpp"
#include "check/rules.hpp"

namespace vasco::checker {
namespace {

void check_never_entered(const CubeSpace& space, const Cube& cube, Propagation& known) {
  require(!std::ranges::all_of(cube, [&](const Literal& literal) { return space.holds_at_start(literal); }),
          "the source is in it");
  for (const Literal& turning : cube) {
    for (const Term& raiser : space.raisers[turning.side])
      require(known.refutes(space.entrance(cube, turning, raiser.index)), "an action may enter it");
  }
}

}  // namespace

void check_clauses(const Claim& claim, const Json& proof, Budget& budget) {
  const CubeSpace space(claim.system, claim.goal, budget);
  Propagation known(space.variables(), budget);
  for (Index p = 0; p < space.places; ++p) known.exclude({{side_of(p, -1), 1}});
  for (Cube& cube : space.definitions()) known.exclude(std::move(cube));
  for (std::size_t i = 0; i < proof["weights"].items().size(); ++i)
    at_step("weights", i, [&] { known.cap(space.kept(proof["weights"].at(i).terms(space.counters()), budget)); });
  std::vector<Cube> cubes;
  for (const Json& item : proof["cubes"].items()) known.exclude(cubes.emplace_back(read_cube(item, space.counters())));
  for (std::size_t i = 0; i < proof["derived"].items().size(); ++i) {
    at_step("derived", i, [&] {
      Cube cube = read_cube(proof["derived"].at(i), space.variables());
      require(known.refutes(cube), "it does not follow");
      known.exclude(std::move(cube));
    });
  }
  for (std::size_t i = 0; i < cubes.size(); ++i)
    at_step("cube", i, [&] { check_never_entered(space, cubes[i], known); });
  require(known.refutes({space.goal}), "the cubes may miss a part of the goal");
}

}  // namespace vasco::checker
