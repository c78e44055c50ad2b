// Pages and drawings for people. Names from the net stay text in all of them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "vasco/analyse.hpp"
#include "vasco/reach.hpp"
#include "vasco/sequence.hpp"

namespace vasco {

struct ExplainOptions : SolveOptions {
  std::string title;
  /// The page shows at most this many nodes of the decomposition.
  std::size_t most_nodes = 10'000;
  /// The time for the decomposition and for the ideals, each, once the verdict is known.
  double detail_seconds = 3;
  Checking checking;
  /// What the report is about. Empty means all that apply.
  std::vector<Property> properties;
  /// Returns what `dot -Tplain` prints for that input within that many seconds, or nothing. The library starts no
  /// process itself: without this, the report uses a layout of its own.
  std::function<std::string(const std::string& graph, double seconds)> graphviz;
  /// For a net that comes without its problem: that problem's `ignored`.
  std::vector<std::string> ignored;
};

struct Explanation {
  /// Unknown, if the page is about no query.
  Answer answer;
  /// One page that needs no other file and no network.
  std::string html;
  /// Without findings, if the page has no report.
  Analysis analysis;
};

/// The verdict on one query, with its run and its decomposition.
Explanation explain(const Net& net, const Query& query, const ExplainOptions& options = {});
/// The report on the net's properties, with each fault marked on the net. If the problem has queries, the first is
/// explained below it. Unless `properties` names some, the report then gets only `detail_seconds`.
Explanation explain(const Problem& problem, const ExplainOptions& options = {});

/// In Graphviz's language. A net keeps its editor's coordinates if every node has them.
std::string to_dot(const Net& net);
std::string to_dot(const Net& net, const Sequence& sequence);

}  // namespace vasco
