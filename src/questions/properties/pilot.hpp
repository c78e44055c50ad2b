// Learns a proof by the rule `progress`, from the markings at which it still fails.
// Weights estimate the work that a token has left before it is home. A reachable marking that enables no known word is
// a counterexample: first from walks, and last from the portfolio, whose refutation ends the proof. A word from there
// that lowers the rank or arrives is added. If there is none, the targets are out of reach.
#pragma once

#include "check/properties/progress.hpp"
#include "questions/properties/study.hpp"
#include "questions/properties/wanderer.hpp"

namespace vasco::properties {

class Pilot {
 public:
  Pilot(Worker& worker, std::shared_ptr<const System> system);

  /// Forgets the moves, and weighs each place by its distance from those of `home`.
  void aim_at(const Terms& home);
  void add_target(Formula target);

  /// A run to a counterexample. Nothing once there is none, or the engines have given up.
  std::optional<Witness> find_stuck();
  /// Each adds a word that fires at the marking, or returns false. The first is quick, and the second complete.
  bool learn_nearby(const Marking& marking);
  bool learn(const Marking& marking);

  [[nodiscard]] std::size_t arrivals() const { return progress_.arrivals.size(); }
  [[nodiscard]] bool is_proved() const { return refuted_.refutation != nullptr; }
  /// Adds its fields to a proof.
  void write(Json& proof) const;
  [[nodiscard]] std::string described() const;
  [[nodiscard]] std::shared_ptr<const System> system_at(const Marking& marking) const;

 private:
  struct Move {
    Steps word;
    Action action;
  };

  std::optional<Witness> sample_stuck();
  bool descend(Marking& marking, Steps& steps);
  [[nodiscard]] Formula better_than(const Marking& marking) const;
  void add_word(const Marking& marking, Steps word);

  Worker& worker_;
  std::shared_ptr<const System> system_;
  std::unique_ptr<Wanderer> wanderer_;
  std::vector<Formula> targets_;
  checker::Progress progress_;
  /// The single actions too.
  std::vector<Move> moves_;
  /// The targets, and the markings that enable an arrival.
  std::vector<Formula> arrived_;
  solver::Outcome refuted_;
};

}  // namespace vasco::properties
