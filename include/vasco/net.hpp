// Petri nets, the questions asked of them, and their compressed runs.
// A vector addition system with states is a net in which some places are control states.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "vasco/formula.hpp"
#include "vasco/integer.hpp"

namespace vasco {

/// Where an editor drew a node.
struct Position {
  float x = 0;
  float y = 0;
};

struct Place {
  enum class Role : std::uint8_t {
    counter,
    /// A control state. Exactly one is marked, and every transition moves that token.
    state,
    /// The room left in a bounded place, added to express a capacity or an inhibitor arc.
    complement
  };

  std::string id;
  /// What people see, if that is not the id.
  std::string display;
  Integer initial;
  /// Whether the source may hold more than `initial`.
  bool at_least = false;
  Role role = Role::counter;
  std::optional<Position> position;

  [[nodiscard]] const std::string& name() const { return display.empty() ? id : display; }
};

struct Transition {
  std::string id;
  std::string display;
  /// The letter that it adds to a run's word, if that is not its name. An empty label is silent.
  std::optional<std::string> label;
  /// Tokens taken and given, by place. A place in both is read.
  Terms pre;
  Terms post;
  std::optional<Position> position;
  /// It fires only while each of these places holds fewer tokens than its value.
  Terms inhibitors;
  /// The places that it empties, after it has taken `pre` and before it gives `post`. In order.
  std::vector<Index> resets;

  [[nodiscard]] const std::string& name() const { return display.empty() ? id : display; }
  [[nodiscard]] const std::string& letter() const { return label ? *label : name(); }
};

/// The coloured net behind a net.
struct Colouring;

struct Net {
  std::vector<Place> places;
  std::vector<Transition> transitions;
  /// Set if the net was read from a coloured one.
  std::shared_ptr<const Colouring> colouring;

  /// Whether `pre` and `post` say all about its runs: it has no inhibitor or reset arc, and any colours are unfolded.
  [[nodiscard]] bool is_plain() const;

  Index add_place(std::string id, Integer initial = 0, bool at_least = false);
  Index add_transition(std::string id, Terms pre, Terms post);

  /// The least source.
  [[nodiscard]] Marking initial() const;
  [[nodiscard]] Formula fireable(Index transition) const;
  [[nodiscard]] Formula deadlock() const;
  /// The formula that holds in `marking` alone.
  [[nodiscard]] static Formula exactly(const Marking& marking);
  /// Throws InputError if an arc, a number, an id or the control states make no sense.
  void validate() const;
};

struct Query {
  std::string id;
  /// The markings searched for.
  Formula goal;
  /// Whether the question is an invariant, which holds when `goal` is unreachable.
  bool invariant = false;
  /// Whether the goal was written with `fireable` or `deadlock`, which an ignored guard or delay would change.
  bool about_firing = false;
};

/// Asks for the least upper bound of a sum of places with positive weights.
struct BoundQuery {
  std::string id;
  Terms sum;
};

/// A Boolean combination of reachability questions.
struct Combination {
  std::string id;
  std::vector<Formula> goals;
  /// Variable i is 1 if `goals[i]` is reachable, and otherwise 0.
  Formula truth;
};

/// Asks whether the goal can be reached from every reachable marking.
struct HomeSpaceQuery {
  std::string id;
  Formula goal;
  /// Whether the question is the opposite: it holds when some reachable marking cannot reach the goal.
  bool negated = false;
};

struct Problem {
  Net net;
  std::vector<Query> queries;
  std::vector<BoundQuery> bounds;
  /// What the reader assumed, for the user to see.
  std::vector<std::string> warnings;
  std::vector<Combination> combinations;
  std::vector<HomeSpaceQuery> home_spaces;
  /// The markings in which the file says that a case ends.
  std::vector<Marking> finals;
  /// What the file had and the reader was asked to leave out: `time`, `priorities` or `guards`.
  std::vector<std::string> ignored;

  /// Also checks that the queries speak of the net's places.
  void validate() const;
};

/// One transition, or `body` repeated.
struct Step {
  Index transition = 0;
  Integer repeat = 1;
  std::vector<Step> body;
  /// In a coloured net that is not unfolded: the number of the binding.
  Integer binding;

  static Step fire(Index transition) { return {transition, 1, {}}; }
  /// `body` must not be empty.
  static Step loop(Integer repeat, std::vector<Step> body) { return {0, std::move(repeat), std::move(body)}; }
  [[nodiscard]] bool is_loop() const { return !body.empty(); }
};

using Steps = std::vector<Step>;

struct Witness {
  Marking source;
  Steps steps;
};

/// The marking that the witness ends in, or nothing if it is no run from a source of the net.
/// The cost is that of the compressed size.
std::optional<Marking> replay(const Net& net, const Witness& witness);
/// The number of transitions fired.
Integer length(const Steps& steps);
/// As in `a^4 (b c)^3`, with displayed names.
std::string to_string(const Net& net, const Steps& steps);
/// As in `p + 2*q <= 3 and r >= 1`, in the syntax of `parse_target`.
std::string to_string(const Net& net, const Formula& formula);

}  // namespace vasco
