// Pages and drawings for people. Names from the net stay text in all of them.
#pragma once

#include <string>

#include "vasco/reach.hpp"
#include "vasco/sequence.hpp"

namespace vasco {

struct ExplainOptions : SolveOptions {
  std::string title;
  /// The page shows at most this many nodes of the decomposition.
  std::size_t most_nodes = 10'000;
  /// The time for the decomposition and for the ideals, each, once the verdict is known.
  double detail_seconds = 3;
};

struct Explanation {
  Answer answer;
  /// One page that needs no other file and no network.
  std::string html;
};

Explanation explain(const Net& net, const Query& query, const ExplainOptions& options = {});

/// In Graphviz's language. A net keeps its editor's coordinates if every node has them.
std::string to_dot(const Net& net);
std::string to_dot(const Net& net, const Sequence& sequence);

}  // namespace vasco
