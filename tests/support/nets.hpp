// Seeded random problems, and brute force that shares nothing with the engines.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/random.hpp"
#include "model/system.hpp"
#include "vasco/vasco.hpp"

namespace vasco::testing {

struct Shape {
  int counters = 3;
  int actions = 4;
  int largest = 2;
  int states = 0;
  bool guards = false;
  /// No action adds more tokens than it takes.
  bool bounded = false;
  bool open_source = false;
  /// Few arcs of weight one, as in nets that reductions work on.
  bool sparse = false;
};

/// Goes through all combinations of the switches as the seed grows.
Shape shape_for(std::uint64_t seed);
Net random_net(const Shape& shape, Random& random);
Formula random_marking_goal(const Net& net, Random& random);
Formula random_goal(const Net& net, Random& random, int depth = 2);
Problem random_problem(std::uint64_t seed);
/// Reads a file of examples/.
Problem example(const std::string& name);
/// For the message of a failing test.
std::string show(const Problem& problem);

std::optional<Marking> fire(const Net& net, const Marking& marking, Index transition);
/// Replays step by step, and by summaries if the run is long.
bool is_witness(const Net& net, const Formula& goal, const Witness& witness);

struct StateSpace {
  /// With the length of a shortest run, among the sources and runs that were tried.
  std::map<Marking, int> markings;
  bool is_whole = false;

  /// Nothing if the part explored does not tell.
  [[nodiscard]] std::optional<bool> reaches(const Formula& goal) const;
};

StateSpace explore(const Net& net, std::size_t most_markings = 400);
/// The words of all runs to the goal, up to that length, from the least source.
std::vector<std::vector<Index>> short_runs(const Net& net, const Formula& goal, std::size_t longest);

/// Limits that count work and not time, so that a test does the same on every machine.
Budget budget_of_work(std::uint64_t work);

}  // namespace vasco::testing
