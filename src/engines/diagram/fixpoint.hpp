// Closing a set under a relation, by saturation (Ciardo, Lüttgen and Siminiceanu 2001).
//
// A node is *saturated* if it is closed under the actions that touch nothing above it. Every node that this class makes
// is saturated before it is stored, and a union of saturated nodes is saturated. So most nodes that it makes are
// part of the result. The others are freed whenever the store has grown enough.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/diagram/relation.hpp"

namespace vasco::engines::diagram {

class Fixpoint {
 public:
  enum class Outcome : std::uint8_t { done, paused, too_many_values };
  static constexpr std::size_t kFirstCollectionBytes = std::size_t{48} << 20U;

  /// The source is by level. It frees the nodes that it does not need, so nothing else may use the store before it is
  /// done.
  Fixpoint(Nodes& nodes, Levels& levels, const std::vector<Action>& actions, std::vector<Value> source, Budget& budget);

  /// Works on the markings that the source reaches, until the budget's work passes `most_work`. After a pause, another
  /// call goes on.
  Outcome advance(std::uint64_t most_work);
  /// All of those markings once it is done. Before that, the part of the highest level that is finished.
  [[nodiscard]] Node result() const { return finished_.back(); }
  /// The natural logarithm of the number of markings that it had found at the last pause, roughly.
  [[nodiscard]] double progress() const { return progress_; }

  /// A move that made a child larger, by the `image` of the set `source` under the rule `rest`.
  struct Gain {
    Value from = 0;
    Value to = 0;
    Rule rest = Relation::kDone;
    Node source = kEmpty;
    Node image = kEmpty;
    /// Whether it is of an action that starts at this level.
    bool is_own = false;
  };
  /// Stands for the rule that puts the source's value on top of the finished levels below.
  static constexpr Rule kFromSource = kNone;
  /// Once it is done: makes the image of the set under the rule again, and lists the gains in order.
  std::vector<Gain> history(Rule rule, Node set, Index level);

  /// What it and the nodes take.
  [[nodiscard]] std::size_t bytes() const { return nodes_.bytes() + fired_.bytes(); }
  /// The size at which it next looks for dead nodes.
  std::size_t collect_at = kFirstCollectionBytes;

 private:
  // The node that is being made on a level. Calls only go down, so there is at most one.
  struct Draft {
    std::vector<Node> children;  // by value
    std::vector<std::uint8_t> is_due;
    std::vector<Value> values;
    std::vector<Value> due;  // a heap
    Node source = kEmpty;
    std::vector<Gain>* gains = nullptr;
  };

  Node fire(Rule rule, Node set, Index level);
  void start(Draft& draft, Rule rule, Node set, Index level);
  void apply(Draft& draft, Value from, Move move, Node set, Index level);
  void saturate(Draft& draft, Index level);
  Node close(Draft& draft);
  void collect();
  double measure_progress();

  Nodes& nodes_;
  Levels& levels_;
  Relation relation_;
  Budget& budget_;
  Memo fired_;
  std::vector<Draft> drafts_;
  std::uint64_t most_work_ = UINT64_MAX;
  std::vector<Value> source_;
  // By level: what the actions up to that level make of the source.
  std::vector<Node> finished_{kUnit};
  double progress_ = 0;
};

}  // namespace vasco::engines::diagram
