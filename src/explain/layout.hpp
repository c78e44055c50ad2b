// Where the nodes and arrows of a drawing go. The flow runs from left to right, and y grows downwards.
// A route leads from the centre of one node to the centre of the other: whoever draws it cuts it at their shapes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vasco/formula.hpp"

namespace vasco::page {

struct Point {
  double x = 0;
  double y = 0;
};

struct Figure {
  struct Node {
    /// The room that it needs, with its label.
    double width = 0;
    double height = 0;
    /// Whether the flow starts here.
    bool is_start = false;
    Point centre;
  };
  /// Between two different nodes.
  struct Edge {
    Index from = 0;
    Index to = 0;
    std::vector<Point> route;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

/// The least room between two columns of nodes, and between two nodes of a column.
inline constexpr double kColumnGap = 30;
inline constexpr double kRowGap = 18;

/// The nodes in the order in which a depth-first search from the starts finishes them, reversed.
/// Only an edge that closes a cycle leads backwards in it.
std::vector<Index> flow_order(const Figure& figure);
/// Adds the points of a Bézier curve that starts where the route ends.
void add_curve(std::vector<Point>& route, Point first_control, Point second_control, Point end);

/// Needs nothing installed. Its work is bounded for a figure of a few thousand nodes and edges.
void lay_out_in_layers(Figure& figure);

/// The input for `dot -Tplain`. It has no names in it.
std::string graphviz_input(const Figure& figure);
/// Takes the layout from that command's output. Returns false unless it places every node and edge.
bool read_graphviz_layout(Figure& figure, std::string_view output);

/// Takes the centres as an editor's, and spreads them until no nodes overlap. Returns false if that takes too much
/// room.
bool spread_out(Figure& figure);

}  // namespace vasco::page
