// The frames of property-directed reachability (Bradley 2011; Eén, Mishchenko and Brayton 2011).
//
// Frame 0 is the initial marking. Frame i is all markings outside the lemmas of level i or more. A lemma is a cube that
// misses the initial marking, and that no step enters from the frame below its level. So frame i holds all that i steps
// reach, and if some level has no lemma, no step leaves its frame.
//
// The solver knows nothing of the actions. A step into a cube makes one of its literals true, so there is one question
// for each literal and each action that raises it, and most are settled by propagation.
#pragma once

#include <memory>
#include <optional>

#include "engines/sat/cube_solver.hpp"

namespace vasco::engines::sat {

/// Its cubes are on counters, sorted, and have no side twice.
class Frames {
 public:
  Frames(const CubeSpace& space, LinearFacts& facts, Budget& budget);

  [[nodiscard]] Index top() const { return count(lemmas_) - 1; }
  /// A cube within the goal that meets the top frame.
  std::optional<Cube> goal_cube();
  bool meets(Index level, const Cube& cube);
  /// An action that enters the cube from the frame below the level. If there is none, the cube is cut down to the
  /// literals that are needed for that. It must miss the initial marking.
  std::optional<Index> way_into(Cube& cube, Index level);
  /// Widens a cube that has no way into it at this level, and makes it a lemma. Returns the level that it got. To
  /// digress is to make lemmas of cubes that keep it from being wider.
  Index learn(Cube cube, Index level, bool may_digress = true);
  /// Adds a frame, and moves each lemma up as far as it goes. Gives the lemmas of a frame that no step leaves, if
  /// there is one.
  std::optional<std::vector<Cube>> grow();

  /// The markings from which the action leads into the cube.
  [[nodiscard]] Cube before(Index action, const Cube& cube) const;
  [[nodiscard]] bool holds_at_start(const Cube& cube) const;

 private:
  [[nodiscard]] Cube tidied(Cube cube) const;
  void add_implicant(const Literal& part, Cube& cube);
  /// The positions of some literals that keep the cube apart from the frame. Nothing if they meet.
  std::optional<std::vector<Index>> reasons_against(const Cube& cube, Index level);
  void widen(Cube& cube, Index level, bool may_digress);
  bool shut_out(Cube& cube, Index level, bool may_digress);
  void add_lemma(Cube cube, Index level);
  void renew_solver();

  const CubeSpace& space_;
  LinearFacts& facts_;
  Budget& budget_;
  std::unique_ptr<CubeSolver> solver_;
  /// By level. Those of level 0 are not used.
  std::vector<std::vector<Cube>> lemmas_;
  std::vector<int> switches_;
  /// The clauses that the solver has got for lemmas, which may have moved up or been replaced since.
  std::size_t clauses_ = 0;
  /// By side: in how many lemmas it has been.
  std::vector<std::size_t> uses_;
};

}  // namespace vasco::engines::sat
