// How the goal could be reached if no token were ever used up (Hoffmann and Nebel 2001).
//
// One pass over the net gives each place a cheap action that raises it. The plan is what the goal's cheapest atoms need
// of those. It only guides a search, so it may be wrong, and floating point is good enough.
#pragma once

#include "check/cubes.hpp"
#include "engines/explicit/fast_net.hpp"
#include "model/random.hpp"

namespace vasco::engines {

class Relaxation {
 public:
  struct Plan {
    /// Each stands after those that give it its tokens.
    std::vector<Index> actions;
    /// An estimate of the steps to the goal.
    double length = 0;
  };

  Relaxation(const System& system, const FastNet& net, const Formula& goal, Budget& budget);

  /// Gives the actions other costs, between 1 and `1 + spread`, and so other plans.
  void draw_costs(Random& random, float spread);
  /// Nothing if the goal is out of reach even so.
  std::optional<Plan> plan_from(const std::vector<Tokens>& marking);

 private:
  /// The cheapest way to raise a side of a counter.
  struct Raise {
    float cost = 0;
    Index action = kNone;
    double amount = 0;
  };

  void start_at(const std::vector<Tokens>& marking);
  void explore(const std::vector<Tokens>& marking);
  const Raise& raise_of(Index side);
  [[nodiscard]] double lack_of(const checker::Literal& literal) const;
  float cost_of(const checker::Literal& literal);
  void plan_for(const checker::Literal& literal, Plan& plan);
  void add_to(Plan& plan, Index action);

  const FastNet& net_;
  checker::CubeSpace space_;
  Budget& budget_;
  std::vector<float> own_costs_;  // by action
  std::vector<Index> needs_;      // by action: its input places
  std::vector<Index> without_needs_;

  // The rest is made anew for each marking.
  std::vector<double> values_;    // by counter
  std::vector<Index> order_;      // the actions that can fire
  std::vector<Index> positions_;  // by action, in that order
  std::vector<Index> missing_;    // by action: the places that it still waits for
  std::vector<float> costs_;      // by action, with those of the actions that it waits for
  std::vector<Index> suppliers_;  // by place
  std::vector<std::optional<Raise>> raises_;
  std::vector<float> junction_costs_;
  std::vector<bool> is_planned_;  // by action
};

}  // namespace vasco::engines
