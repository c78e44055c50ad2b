// A `.tapn` file with its components joined into one net.
#pragma once

#include <string>
#include <vector>

#include "io/net_builder.hpp"
#include "io/xml.hpp"

namespace vasco::io {

/// It points into the file's tree.
struct ComposedNet {
  struct Node {
    std::string id;
    std::string_view name;
    const XmlElement* element = nullptr;
  };
  struct Arc {
    ArcKind kind = ArcKind::input;
    Index place = 0;
    Index transition = 0;
    const XmlElement* element = nullptr;
  };

  std::vector<Node> places;
  std::vector<Node> transitions;
  std::vector<Arc> arcs;
  /// If only one component is active: its name and a dot, which queries have before a name and ids have not.
  std::string only_prefix;
};

std::string as_xml(const XmlElement& element);
/// The same net as a symmetric net in standard PNML, with the declarations of `root`.
std::string as_symmetric_pnml(const ComposedNet& net, const XmlElement& root);
/// Adds the active queries that can be answered to the problem, and a warning for each other one.
void read_stored_queries(const XmlElement& root, std::string_view only_prefix, const std::string& file,
                         Problem& problem, Budget& budget);

}  // namespace vasco::io
