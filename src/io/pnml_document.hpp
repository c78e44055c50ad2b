// What a PNML file says, before its references are resolved.
#pragma once

#include <array>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/extensions.hpp"
#include "io/names.hpp"

namespace vasco::io {

struct PnmlDocument {
  enum class Kind : std::uint8_t { undeclared, place, transition, place_reference, transition_reference };
  enum class ArcType : std::uint8_t { normal, inhibitor, read, both_ways, reset };

  struct Node {
    Kind kind = Kind::undeclared;
    /// Into the net's lists; for a reference, the id that it points to.
    Index index = 0;
  };
  struct Arc {
    Index source = 0;
    Index target = 0;
    Index line = 0;
    ArcType type = ArcType::normal;
    Integer weight = 1;
  };
  struct FinalMarking {
    Terms tokens;  // by id
    std::size_t line = 0;
  };

  std::string file;
  NameTable ids;
  std::vector<Node> nodes;  // by id
  std::vector<Place> places;
  std::vector<Transition> transitions;
  std::deque<Arc> arcs;
  Terms capacities;
  std::vector<FinalMarking> final_markings;
  /// The one that ProM's data nets spread over their places.
  std::optional<FinalMarking> final_marking_in_places;
  /// Ids of transitions that a page of the same id spells out, as WoPeD saves a subprocess.
  std::set<Index> substituted;
  std::vector<std::string> warnings;

  Index intern(std::string_view id);
  /// Joins the arcs to their nodes, and empties the document.
  Problem resolve(Budget& budget);

 private:
  Node follow(Index id, std::size_t line, Budget& budget);
  void connect(const Arc& arc, Net& net, Extensions& extensions, Budget& budget);
  Marking final_marking(const FinalMarking& marking, const Net& net, Budget& budget);

  std::array<Index, 4> recent_{kNone, kNone, kNone, kNone};
  std::size_t lookups_ = 0;
};

}  // namespace vasco::io
