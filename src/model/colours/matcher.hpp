// Finds the bindings of a transition by matching its input arcs against the colours that the places hold.
//
// A pattern is a tuple that an input arc takes under every binding. The search gives variables values, from the tokens
// of a pattern's place or from their sort, whichever are fewer, and backs up as soon as a pattern or a part of the
// guard fails. Both are necessary for firing, so no binding that can fire is missed.
#pragma once

#include <functional>
#include <vector>

#include "model/colours/state.hpp"
#include "model/random.hpp"

namespace vasco::colours {

class Matcher {
 public:
  /// Sees each binding in the evaluator, perhaps more than once. It returns true to end the search.
  using Visit = std::function<bool()>;

  /// A pattern, or a part of the guard if it has no place.
  struct Condition {
    const Expression* term = nullptr;
    Index place = kNone;
    std::vector<Index> variables;
  };

  /// With `random`, each choice starts at a random candidate.
  Matcher(const ColouredNet& net, Index transition, Evaluator& evaluator, const State& state, Random* random = nullptr);

  [[nodiscard]] const std::vector<Condition>& patterns() const { return patterns_; }
  /// Visits the bindings that satisfy the guard and find the colour of each pattern. True if a visit ended it.
  bool search(const Visit& visit);
  /// The same, but it may leave out the bindings that give the pattern another colour.
  bool search_with(const Condition& pattern, Colour colour, const Visit& visit);
  /// Whether some binding can fire. The evaluator then holds it.
  bool find_enabled();

 private:
  void add_patterns(Index place, const Expression& term);
  bool begin();
  [[nodiscard]] bool is_bound(Index variable) const { return evaluator_.binding[variable] != kNone; }
  [[nodiscard]] bool is_open(const Expression& part) const;
  bool passes(const Condition& condition);
  bool assign(const Expression& part, Index value);
  bool unify(const Expression& tuple, Colour colour);
  bool descend(std::size_t mark, bool is_consistent, const Visit& visit);
  bool extend(const Visit& visit);
  bool try_values(Index variable, const Visit& visit);
  bool try_tokens(const Condition& pattern, const Visit& visit);

  const ColouredNet& net_;
  const ColouredTransition& transition_;
  Evaluator& evaluator_;
  const State& state_;
  Random* random_;
  std::vector<Condition> patterns_;
  std::vector<Condition> guard_;
  /// The variables that have a value, in the order in which they got it.
  std::vector<Index> trail_;
  Bag scratch_;
};

}  // namespace vasco::colours
