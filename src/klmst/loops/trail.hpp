// A run under construction that learns loops of loops.
// It is a list of strides. A stride is an edge or a closed walk of earlier strides, repeated. Like an action, it has a
// need and an effect, so one division says how often it can be repeated. When the list ends in the same strides twice,
// they are folded into one and repeated as far as they go. The folded stride can be part of a longer period in turn.
// A stride is only ever added where it fires, so the trail is a run, whatever the choices that led to it.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "klmst/schedule.hpp"

namespace vasco::klmst {

class Trail {
 public:
  struct Stride {
    /// One round of it.
    Steps body;
    Action round;
    /// How often one round takes each passage.
    Terms uses;
    Integer times;
    Index from = 0;
    Index to = 0;
    /// Equal for equal rounds, and then for equal strides.
    Index round_name = 0;
    Index name = 0;
  };

  /// With `plenty`, the errand's counts are ignored, and a loop that nothing stops is repeated that often.
  Trail(const Errand& errand, std::optional<Integer> plenty, Budget& budget);

  [[nodiscard]] Index node() const { return node_; }
  [[nodiscard]] const Marking& marking() const { return marking_; }
  /// By passage: what is left of its count.
  [[nodiscard]] const Marking& left() const { return left_; }
  [[nodiscard]] const std::vector<Stride>& strides() const { return strides_; }
  [[nodiscard]] bool can_take(Index passage) const;
  /// Whether nothing would have stopped the last stride.
  [[nodiscard]] bool is_endless() const { return is_endless_; }

  /// Takes a passage that it can take: a loop as often as it goes, and any other once. True if it then folds.
  bool take(Index passage);
  /// Repeats the last closed walk if its inner loops will use up their counts before the rest of it does. Rounds
  /// that grow need not go on growing from there.
  void repeat_if_ample();
  [[nodiscard]] Steps steps() const;

 private:
  Stride joined(std::size_t first);
  Integer most_rounds(const Stride& stride);
  void fire(const Stride& stride, const Integer& times);
  void push(Stride stride);
  void pop(std::size_t strides);
  [[nodiscard]] std::size_t period() const;
  bool fold();

  const Errand& errand_;
  std::optional<Integer> plenty_;
  Budget& budget_;
  Index node_;
  Marking marking_;
  Marking left_;
  bool is_endless_ = false;
  std::vector<Stride> strides_;
  /// A passage's round has its number as its name. The others are named by the strides in them.
  std::map<std::vector<Index>, Index> round_names_;
  std::map<Term, Index> names_;
  /// By name: where such strides stand.
  std::vector<std::vector<std::size_t>> positions_;
};

/// For each node, the passages that leave it, in the order in which to try them: loops first, and then by falling
/// weight. With `shuffled`, the order is random, and only mostly has the loops first.
std::vector<std::vector<Index>> preferences(const Errand& errand, const Marking& weights, bool shuffled,
                                            Random& random);

}  // namespace vasco::klmst
