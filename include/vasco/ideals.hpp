// All runs to a goal: their canonical ideal decomposition, and the downward closure of their language.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "vasco/prerun.hpp"

namespace vasco {

struct DecompositionOptions {
  Limits limits;
  /// Zero means all cores. The result does not depend on it.
  unsigned threads = 0;
  /// Now and then, with the number of steps done and of products found.
  std::function<void(std::size_t steps, std::size_t found)> on_progress;
  /// A result is complete only once the checker has accepted every branch that was dropped as having no run.
  bool check = true;
};

struct IdealsOptions : DecompositionOptions {
  /// Gives each ideal a run that embeds its sample prerun of this size.
  std::optional<Integer> pump;
};

struct RunIdeal {
  PrerunIdeal ideal;
  std::optional<Witness> witness;
};

struct Ideals {
  /// The maximal ideals of ↓Runs, in canonical order.
  std::vector<RunIdeal> ideals;
  /// If not empty, this limit ended the work. The ideals then lie in ↓Runs, but may be neither all nor maximal.
  /// It starts with `internal fault` if the checker rejected a branch.
  std::string limit;
  /// Whether the checker has confirmed that no run was lost.
  bool checked = false;

  [[nodiscard]] bool complete() const { return limit.empty(); }
};

/// Theorem 8.1.
Ideals ideals(const Net& net, const Formula& goal, const IdealsOptions& options = {});
/// The same ideals by `wqo::refine`, with the decomposition as its oracle. For small systems. Throws LimitReached.
std::vector<PrerunIdeal> ideals_by_refinement(const Net& net, const Formula& goal, const Limits& limits = {});

struct Closure {
  /// Sorted.
  std::vector<std::string> alphabet;
  /// Reduced, incomparable and in canonical order. Letters are positions in the alphabet.
  std::vector<wqo::Product<Index>> products;
  /// If not empty, this limit ended the work, and the products are only a part of the closure.
  /// It starts with `internal fault` if the checker rejected a branch.
  std::string limit;
  /// Whether the checker has confirmed that no run was lost.
  bool checked = false;

  [[nodiscard]] bool complete() const { return limit.empty(); }
  [[nodiscard]] bool contains(const std::vector<std::string>& word) const;
};

/// The subwords of the words of all runs. A transition with an empty label is silent.
Closure closure(const Net& net, const Formula& goal, const DecompositionOptions& options = {});
/// A word of `a` that is not in `b`, and whose proper subwords all are. Nothing if `a` is a subset of `b`.
/// Throws InputError if either is partial.
std::optional<std::vector<std::string>> separating_word(const Closure& a, const Closure& b, const Limits& limits = {});

/// A regular expression, as in `(a | b)* c? | d?`.
std::string to_string(const Closure& closure);
/// The objects that `vasco ideals --json` and `vasco closure --json` print.
std::string to_json(const Net& net, const Ideals& ideals);
std::string to_json(const Closure& closure);

}  // namespace vasco
