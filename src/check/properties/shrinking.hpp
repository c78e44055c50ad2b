// Steps that shrink a net and keep its future (after Berthelot 1986 and Murata 1989).
// Every run of the shrunk net stands for a run of the net, and every run of the net can be extended and reordered
// into such a run. So the two agree on what can still fire, and on whether the final marking can still be reached.
// `block` is right only while one token at a time is inside. It leaves that to be shown on the shrunk net, as a place
// that must never hold two tokens. A step that does not apply returns false and changes nothing.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "check/properties/subject.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

/// What is left of a net, numbered again in order.
struct Core {
  /// An action that went fires exactly if one of its heirs does. The heir kNone stands for a certainty.
  struct Legacy {
    Index action = 0;
    std::vector<Index> heirs;
  };

  std::shared_ptr<const System> system;
  std::optional<Marking> final_marking;
  /// The places that must never hold two tokens.
  std::vector<Index> singles;
  /// The number that each action had among all that there ever were, and how many those are.
  std::vector<Index> origins;
  std::size_t all_actions = 0;
  std::vector<Legacy> legacies;
  /// After a `finish` step, the core shows only that a sound net is sound.
  bool is_finished = false;

  /// Which of the net's actions fire, if these of the core do.
  [[nodiscard]] std::vector<bool> spread(const std::vector<bool>& fires) const;
};

class Shrinking {
 public:
  /// The most markings inside a block.
  static constexpr std::size_t kMostBlockStates = 2000;

  struct Entry {
    Action action;
    /// The earlier actions that it fires in turn. Empty for an action of the net.
    std::vector<Index> word;
    bool is_alive = true;
  };

  Shrinking(const Subject& subject, std::optional<Marking> final_marking, Budget& budget);

  /// Whether steps may be taken at all: the source is one marking, and all places count.
  [[nodiscard]] static bool applies_to(const Subject& subject);

  /// Whatever takes from the place needs nothing else, so it may as well fire as soon as the token is there.
  bool fuse(Index place);
  /// Once entered, these places work alone, can always be emptied, and then always give the same tokens.
  bool block(const std::vector<Index>& places);
  /// `other` needs the same, and does the same unless `action` does nothing.
  bool twin(Index action, Index other);
  /// No action changes the place, and it has what each of them needs.
  bool constant(Index place);
  /// Only this action is enabled at first, and it never is again.
  bool start(Index action);
  /// Only this action leads to the final marking, in which nothing is enabled.
  bool finish(Index action);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const Marking& initial() const { return initial_; }
  [[nodiscard]] const std::optional<Marking>& final_marking() const { return final_; }
  /// The actions that are alive and need or change the place, in order.
  const std::vector<Index>& around(Index place);
  [[nodiscard]] Core core() const;

 private:
  struct Interior;

  [[nodiscard]] bool is_passage(Index place) const;
  [[nodiscard]] bool enables_other(const Marking& marking, Index action) const;
  bool is_raised_by_other(Index place, Index action);
  std::optional<Interior> interior_of(const std::vector<Index>& places);
  bool try_entry(Interior& interior, Index action) const;
  Index add(Action action, std::vector<Index> word);
  void retire(Index action, std::vector<Index> heirs);

  Budget& budget_;
  Marking initial_;
  std::optional<Marking> final_;
  std::vector<Entry> entries_;
  Adjacency around_;
  std::vector<bool> is_gone_;
  std::vector<bool> is_single_;
  std::vector<Core::Legacy> legacies_;
  bool is_finished_ = false;
};

/// The core after the proof's `shrink` steps, or the whole net if it has none.
Core core_of(const Subject& subject, const std::optional<Marking>& final_marking, const Json& proof, Budget& budget);

}  // namespace vasco::checker
