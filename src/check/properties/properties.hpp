// Checks a claim about a property. docs/properties.md states each rule, and why it is sound.
// A claim is `{"id", "verdict", "proof"}`, and its proof needs nothing outside it. A rule that does not apply throws
// InputError.
#pragma once

#include <functional>
#include <string>

#include "check/properties/survey.hpp"
#include "vasco/property.hpp"

namespace vasco::checker {

/// One property of a subject.
struct Question {
  std::string id;
  Property property = Property::bounded;
  /// For a home space. If it is negated, the verdict is the opposite one.
  Formula goal;
  bool is_negated = false;
};

/// What a call with these `properties` asks, in order. Throws InputError if `sound` is named and makes no sense.
std::vector<Question> questions_of(const Problem& problem, const std::vector<Property>& properties);
/// The questions that a certificate must answer: those of the named properties, and otherwise those that it speaks of.
std::vector<Question> questions_claimed(const Problem& problem, const Json& claims,
                                        const std::vector<std::string>& names);
/// Gives each home space the goal that it has in the problem's plain form.
void take_goals(std::vector<Question>& questions, const Problem& plain);

/// The groups of places that `weights` does not show to hold at most one token.
std::vector<Index> unbounded_by(const Subject& subject, const std::vector<Terms>& weights, Budget& budget);
/// Some of the groups holds two tokens.
Formula crowded(const Subject& subject, const std::vector<Index>& groups);
/// The group's count is not what it was at first.
Formula changed(const Subject& subject, Index group);

/// Checks claims on one thread. Claims that follow each other with the same graph share its replay.
class PropertyChecker {
 public:
  PropertyChecker(const Subject& subject, const std::optional<Marking>& final_marking, Budget& budget)
      : subject_(subject), system_(*subject.system), final_(final_marking), budget_(budget) {}

  /// `holds` is about the property itself, before any negation.
  void check(const Question& question, bool holds, const Json& proof);

 private:
  void check_implied(Property property, const Json& proof);
  void check_bounded(const Json& proof);
  void check_safe(const Json& proof);
  void check_live(const Json& proof);
  void check_reversible(const Json& proof);
  void check_sound(const Json& proof);
  void check_home(const Formula& goal, const Json& proof);
  void check_stable(const Json& proof);
  void check_holds(const Question& question, const Json& proof);

  void check_pump(Property property, const Json& proof);
  void check_dead(Property property, const Json& proof);
  void check_no_return(const Question& question, const Json& proof);
  void check_violated(const Question& question, const Json& proof);

  const Replay& replay(const Json& proof);
  /// The actions of the net that tours or a graph show to fire.
  std::vector<bool> fires(const Json& proof);
  [[nodiscard]] const Marking& final_marking() const;

  const Subject& subject_;
  const System& system_;
  const std::optional<Marking>& final_;
  Budget& budget_;
  std::string replayed_text_;
  std::unique_ptr<Replay> replayed_;
};

/// Calls `judge` for each question, with its id and the check for its claim.
using Judge = std::function<void(const std::string& id, const std::function<void(const Json& claim)>& check)>;
void check_properties(const Problem& problem, const std::vector<Question>& questions, const Judge& judge,
                      Budget& budget);

}  // namespace vasco::checker
