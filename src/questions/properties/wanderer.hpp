// Random walks in machine words, in several styles, for what needs no goal: deadlocks, pumps and rare transitions.
// A step costs the arcs of the places that it changes. Walks only propose: every run is replayed in exact integers.
#pragma once

#include <memory>

#include "engines/explicit/fast_net.hpp"
#include "model/random.hpp"
#include "vasco/budget.hpp"

namespace vasco::properties {

class Wanderer {
 public:
  /// Null if a number of the system is too large.
  static std::unique_ptr<Wanderer> on(std::shared_ptr<const System> system, std::uint64_t seed, Budget& budget);
  Wanderer(std::shared_ptr<const System> system, engines::FastNet net, std::uint64_t seed, Budget& budget);

  /// Starts a walk in a new style, from a random source.
  void restart();
  /// The same from a marking. False if it is too large.
  bool restart_at(const Marking& marking);
  /// Makes this walk prefer the actions that leave the fewest tokens.
  void drain() { style_ = Style::draining; }
  /// An enabled action, or kNone in a deadlock.
  Index choose();
  void fire(Index action);
  /// Takes so many steps. False if a deadlock comes first.
  bool stroll(std::size_t steps);

  [[nodiscard]] const engines::FastNet& net() const { return net_; }
  [[nodiscard]] const std::vector<std::int64_t>& tokens() const { return tokens_; }
  [[nodiscard]] Marking marking() const { return {tokens_.begin(), tokens_.end()}; }
  [[nodiscard]] bool is_enabled(Index action) const { return missing_[action] == 0; }
  [[nodiscard]] bool has_fired(Index action) const { return fired_[action] > 0; }
  /// What the last step enabled, perhaps only for a moment, or all that a restart did.
  [[nodiscard]] const std::vector<Index>& woken() const { return woken_; }
  [[nodiscard]] const std::vector<Index>& word() const { return word_; }
  [[nodiscard]] Witness run() const { return {start_, compressed(word_)}; }
  [[nodiscard]] const Marking& start() const { return start_; }

  Random random;

 private:
  enum class Style : std::uint8_t { uniform, novel, partial, newest, repeating, draining, filling, kCount };

  void set(Index place, std::int64_t tokens);
  [[nodiscard]] std::int64_t cost_of(Index action) const;

  std::shared_ptr<const System> system_;
  engines::FastNet net_;
  Budget& budget_;
  /// By action: the tokens that it adds, the inputs that it waits for, its position in `enabled_`, and its firings.
  std::vector<std::int64_t> gain_;
  std::vector<Index> missing_;
  std::vector<Index> position_;
  std::vector<std::int64_t> fired_;
  std::vector<Index> enabled_;
  std::vector<Index> woken_;
  std::vector<std::int64_t> tokens_;
  /// By place: the most that an action needs.
  std::vector<std::int64_t> most_needed_;
  Marking start_;
  std::vector<Index> word_;
  Style style_ = Style::uniform;
  std::size_t rivals_ = 1;
  std::uint64_t taste_ = 0;
};

/// 1, 1, 2, 1, 1, 2, 4, …: the lengths of restarts that waste the least (Luby, Sinclair and Zuckerman 1993).
std::size_t luby(std::size_t round);

}  // namespace vasco::properties
