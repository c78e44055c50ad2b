// A net that is being reduced: its live places and actions, the steps taken, and what each action stands for.
#pragma once

#include <vector>

#include "model/box.hpp"
#include "model/json.hpp"
#include "reduce/recipes.hpp"
#include "vasco/budget.hpp"

namespace vasco::reduce {

/// What one action does at one place.
struct Use {
  Index action = 0;
  Integer pre;
  Integer effect;
};

class Draft {
 public:
  Draft(const System& from, std::vector<Formula> wanted, bool with_proof, Budget& meter);

  [[nodiscard]] Index places() const { return count(initial); }
  /// The live actions with an arc on the place, in order.
  const std::vector<Use>& users(Index place);
  [[nodiscard]] bool is_observed(Index place) const { return wants_more[place] || wants_fewer[place]; }
  /// Whether adding `sign · effect` to a marking keeps it in every goal that it is in.
  [[nodiscard]] bool is_harmless(const Terms& effect, int sign) const;

  /// By a box that holds the end of every run.
  void simplify_goals(const Box& box);
  void drop(Index action);
  /// Erases the place and its arcs.
  void forget(Index place);
  /// The first place gets the tokens and the arcs of the others, which go.
  void merge(const std::vector<Index>& merged);
  /// Adds the action that fires `first` and then `second`.
  void add_fusion(Index first, Index second);
  template <class... Parts>
  void note(const Parts&... parts) {
    if (with_proof_) steps.push(Json::list({parts...}));
  }

  Marking initial;
  std::vector<bool> open;
  std::vector<Action> actions;
  std::vector<char> dropped;
  std::vector<char> forgotten;
  std::vector<Formula> goals;
  std::vector<char> wants_more;
  std::vector<char> wants_fewer;
  Recipes recipes;
  /// By action.
  std::vector<Index> recipe_of;
  /// In the order in which they fire.
  std::vector<Opening> openings;
  Json steps = Json::list();
  /// Live places and actions.
  std::size_t size = 0;
  Budget& budget;

 private:
  void enrol(Index action, Index recipe);
  void set_goals(std::vector<Formula> wanted);

  bool with_proof_;
  std::vector<std::vector<Use>> users_;
};

/// The rules. Each keeps exactly the goals reachable that were.
void apply_bounds(Draft& draft);
void drop_useless_actions(Draft& draft);
void drop_subsumed_actions(Draft& draft);
void forget_idle_places(Draft& draft);
void forget_parallel_places(Draft& draft);
void forget_supplied_places(Draft& draft);
void advance_tokens(Draft& draft);
void fuse_actions(Draft& draft);
void fuse_at_emptied_places(Draft& draft);
void merge_places(Draft& draft);

}  // namespace vasco::reduce
