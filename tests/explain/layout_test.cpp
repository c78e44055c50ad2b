#include "explain/layout.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "model/random.hpp"

namespace vasco::page {
namespace {

Figure random_figure(Random& random) {
  Figure figure;
  const auto nodes = static_cast<Index>(1 + random.below(30));
  for (Index i = 0; i < nodes; ++i) {
    figure.nodes.push_back({.width = 30 + static_cast<double>(random.below(100)),
                            .height = 30 + static_cast<double>(random.below(60)),
                            .is_start = random.below(8) == 0});
  }
  std::set<std::pair<Index, Index>> linked;
  for (auto edges = random.below(2 * nodes); edges > 0; --edges) {
    const auto from = static_cast<Index>(random.below(nodes));
    const auto to = static_cast<Index>(random.below(nodes));
    if (from != to && linked.insert(std::minmax(from, to)).second) figure.edges.push_back({.from = from, .to = to});
  }
  return figure;
}

bool is_within(const Figure::Node& node, Point point, double across = 0, double down = 0) {
  return std::abs(point.x - node.centre.x) < (node.width + across) / 2 - 0.01 &&
         std::abs(point.y - node.centre.y) < (node.height + down) / 2 - 0.01;
}

bool has_overlap(const Figure& figure) {
  for (const Figure::Node& a : figure.nodes) {
    for (const Figure::Node& b : figure.nodes) {
      if (&a != &b && is_within(a, b.centre, b.width, b.height)) return true;
    }
  }
  return false;
}

bool passes_through_a_node(const Figure& figure, const Figure::Edge& edge) {
  for (std::size_t i = 1; i < edge.route.size(); ++i) {
    const Point middle{(edge.route[i - 1].x + edge.route[i].x) / 2, (edge.route[i - 1].y + edge.route[i].y) / 2};
    for (Index node = 0; node < figure.nodes.size(); ++node) {
      if (node != edge.from && node != edge.to && is_within(figure.nodes[node], middle)) return true;
    }
  }
  return false;
}

Figure chain_of_three() {
  return {.nodes = {{.width = 30, .height = 30},
                    {.width = 30, .height = 30, .is_start = true},
                    {.width = 30, .height = 30}},
          .edges = {{.from = 0, .to = 2}, {.from = 2, .to = 1}, {.from = 1, .to = 0}}};
}

TEST(Layout, NodesStayApartAndEdgesGoRoundThem) {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    Figure figure = random_figure(random);
    lay_out_in_layers(figure);
    ASSERT_FALSE(has_overlap(figure)) << round;
    for (const Figure::Edge& edge : figure.edges) {
      ASSERT_TRUE(is_within(figure.nodes[edge.from], edge.route.front())) << round;
      ASSERT_TRUE(is_within(figure.nodes[edge.to], edge.route.back())) << round;
      ASSERT_FALSE(passes_through_a_node(figure, edge)) << round;
    }
  }
}

TEST(Layout, ACycleIsOpenedAtTheStart) {
  Figure figure = chain_of_three();
  lay_out_in_layers(figure);
  EXPECT_LT(figure.nodes[1].centre.x, figure.nodes[0].centre.x);
  EXPECT_LT(figure.nodes[0].centre.x, figure.nodes[2].centre.x);
}

TEST(Layout, ManyLongEdgesTakeBoundedRoom) {
  Figure figure{.nodes = std::vector<Figure::Node>(1500, {.width = 30, .height = 30})};
  for (Index node = 2; node < figure.nodes.size(); ++node)
    figure.edges.insert(figure.edges.end(), {{.from = node - 1, .to = node}, {.from = 0, .to = node}});
  lay_out_in_layers(figure);
  std::size_t points = 0;
  for (const Figure::Edge& edge : figure.edges) points += edge.route.size();
  EXPECT_LT(points, 800'000U);
}

TEST(Layout, TakesFromGraphvizOnlyAWholeLayout) {
  const std::string nodes =
      "graph 1 3 1\nnode 0 1 0 1 1 \"\" solid\nnode 1 0 0 1 1 \"\" solid\nnode 2 2 0 1 1 \"\" solid\n";
  const std::string edges = "edge 1 0 4 0 0 0.3 0 0.6 0 1 0 solid\nedge 0 2 4 1 0 1.3 0 1.6 0 2 0 solid\n";
  const std::string back = "edge 1 2 4 0 0 0.5 1 1.5 1 2 0 solid\n";
  Figure figure = chain_of_three();
  for (const std::string& part :
       {std::string(), nodes + edges + "stop\n", nodes + edges + back, edges + back + "stop\n"})
    EXPECT_FALSE(read_graphviz_layout(figure, part)) << part;
  ASSERT_TRUE(read_graphviz_layout(figure, nodes + edges + back + "stop\n"));
  EXPECT_EQ(figure.nodes[2].centre.x, 144);
  EXPECT_GT(figure.edges[1].route[2].x, 72);  // from node 2 back to node 1
}

TEST(Layout, AnEditorsDrawingIsSpreadOrGivenUp) {
  Figure figure = chain_of_three();
  EXPECT_FALSE(spread_out(figure));
  figure.nodes[1].centre = {5, 0};
  figure.nodes[2].centre = {5, 8};
  ASSERT_TRUE(spread_out(figure));
  EXPECT_FALSE(has_overlap(figure));
  EXPECT_EQ(figure.nodes[1].centre.x, figure.nodes[2].centre.x);
}

}  // namespace
}  // namespace vasco::page
