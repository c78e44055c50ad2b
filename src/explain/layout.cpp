// The layouts that come from elsewhere, Graphviz's and an editor's, and what all layouts share.
// Graphviz gets only numbered boxes, so no name of the net ever reaches it.
#include "explain/layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "model/components.hpp"
#include "model/terms.hpp"

namespace vasco::page {
namespace {

constexpr double kPointsPerInch = 72;
constexpr double kCurveStep = 14;
constexpr double kFewestCurvePoints = 6;
constexpr double kMostCurvePoints = 24;
/// An editor's drawing is given up if its median distance between nearest nodes would grow past this.
constexpr double kWidestSpacing = 260;

std::string inches(double points) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << points / kPointsPerInch;
  return text.str();
}

Point read_point(std::istream& words) {
  Point point;
  words >> point.x >> point.y;
  return {point.x * kPointsPerInch, -point.y * kPointsPerInch};
}

double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

// A count, a point, and then three points for each curve.
std::vector<Point> read_spline(std::istream& words) {
  std::size_t points = 0;
  words >> points;
  std::vector<Point> route{read_point(words)};
  for (std::size_t i = 1; i + 2 < points && words; i += 3) {
    const Point first = read_point(words);
    const Point second = read_point(words);
    add_curve(route, first, second, read_point(words));
  }
  return route;
}

}  // namespace

std::vector<Index> flow_order(const Figure& figure) {
  Adjacency successors(figure.nodes.size());
  std::vector<bool> is_entered(figure.nodes.size());
  for (const Figure::Edge& edge : figure.edges) {
    successors[edge.from].push_back(edge.to);
    is_entered[edge.to] = true;
  }
  std::vector<Index> roots;
  for (Index node = 0; node < figure.nodes.size(); ++node) roots.push_back(node);
  std::ranges::stable_sort(roots, {},
                           [&](Index node) { return std::pair(!figure.nodes[node].is_start, bool{is_entered[node]}); });

  std::vector<Index> order;
  std::vector<bool> is_seen(figure.nodes.size());
  for (const Index root : roots) {
    if (is_seen[root]) continue;
    is_seen[root] = true;
    for (std::vector<Index> path{root}; !path.empty();) {
      std::vector<Index>& untried = successors[path.back()];
      if (untried.empty()) {
        order.push_back(path.back());
        path.pop_back();
        continue;
      }
      if (!is_seen[untried.back()]) path.push_back(untried.back());
      is_seen[untried.back()] = true;
      untried.pop_back();
    }
  }
  std::ranges::reverse(order);
  return order;
}

void add_curve(std::vector<Point>& route, Point first_control, Point second_control, Point end) {
  const Point start = route.back();
  const auto is_level = [&](Point point) { return std::abs(point.y - start.y) < 1; };
  const double steps = std::clamp(distance(start, end) / kCurveStep, kFewestCurvePoints, kMostCurvePoints);
  const int points = is_level(first_control) && is_level(second_control) && is_level(end) ? 1 : static_cast<int>(steps);
  for (int i = 1; i <= points; ++i) {
    const double t = static_cast<double>(i) / points;
    const double s = 1 - t;
    const auto blend = [&](double Point::*axis) {
      return s * s * s * start.*axis + 3 * s * t * (s * first_control.*axis + t * second_control.*axis) +
             t * t * t * end.*axis;
    };
    route.push_back({blend(&Point::x), blend(&Point::y)});
  }
}

// Edges that close a cycle are turned round here, since Graphviz does not know where the flow starts.
std::string graphviz_input(const Figure& figure) {
  std::string text =
      "digraph {\nrankdir=LR\nranksep=" + inches(kColumnGap) + "\nnodesep=" + inches(kRowGap) +
      "\nnslimit=20\nnode [shape=box, fixedsize=true, label=\"\"]\nedge [dir=none, headclip=false, tailclip=false]\n";
  const std::vector<Index> order = flow_order(figure);
  std::vector<Index> position(order.size());
  for (Index i = 0; i < order.size(); ++i) {
    position[order[i]] = i;
    const Figure::Node& node = figure.nodes[order[i]];
    text += std::to_string(order[i]) + " [width=" + inches(node.width) + ", height=" + inches(node.height) + "]\n";
  }
  for (const Figure::Edge& edge : figure.edges) {
    const auto [first, second] = std::minmax(position[edge.from], position[edge.to]);
    text += std::to_string(order[first]) + " -> " + std::to_string(order[second]) + "\n";
  }
  return text + "}\n";
}

bool read_graphviz_layout(Figure& figure, std::string_view output) {
  std::map<Index, Point> centres;
  std::map<std::pair<Index, Index>, std::vector<Point>> routes;
  std::istringstream words{std::string(output)};
  words.imbue(std::locale::classic());
  for (std::string kind, rest; words >> kind && kind != "stop"; std::getline(words, rest)) {
    Index node = 0;
    Index other = 0;
    if (kind == "node" && words >> node) centres[node] = read_point(words);
    if (kind == "edge" && words >> node >> other) routes[std::minmax(node, other)] = read_spline(words);
  }
  if (!words) return false;
  for (Index node = 0; node < figure.nodes.size(); ++node) {
    if (!centres.contains(node)) return false;
    figure.nodes[node].centre = centres[node];
  }
  for (Figure::Edge& edge : figure.edges) {
    const auto found = routes.find(std::minmax(edge.from, edge.to));
    if (found == routes.end()) return false;
    edge.route = found->second;
    const Point from = centres[edge.from];
    if (distance(edge.route.back(), from) < distance(edge.route.front(), from)) std::ranges::reverse(edge.route);
    edge.route.insert(edge.route.begin(), from);
    edge.route.push_back(centres[edge.to]);
  }
  return true;
}

bool spread_out(Figure& figure) {
  if (figure.nodes.size() < 2) return false;
  double scale = 0;
  std::vector<double> nearest;
  for (const Figure::Node& a : figure.nodes) {
    nearest.push_back(HUGE_VAL);
    for (const Figure::Node& b : figure.nodes) {
      if (&a == &b) continue;
      nearest.back() = std::min(nearest.back(), distance(a.centre, b.centre));
      const double across = std::abs(a.centre.x - b.centre.x) / ((a.width + b.width) / 2 + kRowGap);
      const double down = std::abs(a.centre.y - b.centre.y) / ((a.height + b.height) / 2 + kRowGap);
      if (!std::isnormal(std::max(across, down))) return false;
      scale = std::max(scale, 1 / std::max(across, down));
    }
  }
  std::ranges::sort(nearest);
  if (nearest[nearest.size() / 2] * scale > kWidestSpacing) return false;
  const Point origin = figure.nodes[0].centre;
  for (Figure::Node& node : figure.nodes)
    node.centre = {(node.centre.x - origin.x) * scale, (node.centre.y - origin.y) * scale};
  for (Figure::Edge& edge : figure.edges) edge.route = {figure.nodes[edge.from].centre, figure.nodes[edge.to].centre};
  return true;
}

}  // namespace vasco::page
