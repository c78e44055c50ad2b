// Nodes, runs and markings in words that fit on a few lines, however large the net is.
// A process analyst knows the activities, but seldom the places or the silent steps that a tool has put between them.
// So in process words a run lists only activities, and a place is told by the activities that lead to it.
#pragma once

#include <string>
#include <vector>

#include "model/components.hpp"
#include "vasco/net.hpp"

namespace vasco::properties {

class Wording {
 public:
  Wording(const Net& net, bool in_process_words);

  /// As in `a, b and 3 more`. With `as_groups`, the colours of one node go by that node's name.
  [[nodiscard]] std::string places(const std::vector<Index>& chosen, bool as_groups = false) const;
  [[nodiscard]] std::string transitions(const std::vector<Index>& chosen, bool as_groups = false) const;
  /// The place, and in process words the activities that it follows.
  [[nodiscard]] std::string position(Index place) const;
  [[nodiscard]] std::string run(const Steps& steps) const;
  [[nodiscard]] std::string marking(const Marking& tokens) const;
  [[nodiscard]] bool is_silent(Index transition) const;

 private:
  [[nodiscard]] std::string place_name(Index place) const;
  [[nodiscard]] std::string transition_name(Index transition) const;
  void add_items(const Steps& steps, std::vector<std::string>& items, Integer& silent, const Integer& times) const;

  const Net& net_;
  bool in_process_words_;
  std::vector<std::string> place_names_;
  /// By place: the transitions that give to it.
  Adjacency givers_;
};

/// `one` if there is exactly one, and otherwise `many`.
const char* by_number(std::size_t number, const char* one, const char* many);

}  // namespace vasco::properties
