#include "engines/diagram/forest.hpp"

#include <algorithm>

namespace vasco::engines {
namespace {

constexpr std::size_t kLargeTable = std::size_t{1} << 18U;

}  // namespace

Index Memo::put(Index a, Index b, Index result) {
  if (++puts_ > entries_.size() / 2 && entries_.size() < (std::size_t{1} << 26U)) {
    if (entries_.size() > kLargeTable) budget_.reserve(2 * entries_.size() * sizeof(Entry));
    for (const Entry& entry : std::exchange(entries_, std::vector<Entry>(2 * entries_.size()))) {
      if (entry.a != kNone) entries_[slot(entry.a, entry.b)] = entry;
      budget_.tick();
    }
  }
  entries_[slot(a, b)] = {a, b, result};
  return result;
}

Forest::Forest(std::vector<Index> order, Budget& budget, std::vector<Classes> classes)
    : order_(std::move(order)),
      level_of_(order_.size()),
      classes_(std::move(classes)),
      budget_(budget),
      unions_(budget) {
  classes_.resize(order_.size());
  for (Index i = 0; i < order_.size(); ++i) level_of_[order_[i]] = i + 1;
}

Forest::Node Forest::child(Node node, Tokens tokens) const {
  const std::span<const Edge> all = edges(node);
  const auto found = std::ranges::lower_bound(all, tokens, {}, &Edge::tokens);
  return found != all.end() && found->tokens == tokens ? found->child : kEmpty;
}

void Forest::grow_table() {
  if (table_.size() > kLargeTable) budget_.reserve(table_.size() * (2 * sizeof(Node) + sizeof(Header)));
  table_.assign(2 * table_.size(), kEmpty);
  for (Node node = kUnit + 1; node < headers_.size(); ++node) {
    std::size_t slot = headers_[node].hash & (table_.size() - 1);
    while (table_[slot] != kEmpty) slot = (slot + 1) & (table_.size() - 1);
    table_[slot] = node;
    budget_.tick(2);
  }
}

Forest::Node Forest::close(std::size_t first) {
  const std::span<const Edge> wanted = std::span(stack).subspan(first);
  if (wanted.empty()) return kEmpty;
  budget_.tick(20 + 2 * wanted.size());
  std::size_t wide = 0;
  for (const Edge& edge : wanted)
    wide = hash_step(wide, std::size_t{edge.child} << 32U | static_cast<Index>(edge.tokens));
  const auto hash = static_cast<Index>(wide >> 24U);
  std::size_t slot = hash & (table_.size() - 1);
  while (table_[slot] != kEmpty &&
         (headers_[table_[slot]].hash != hash || !std::ranges::equal(edges(table_[slot]), wanted))) {
    slot = (slot + 1) & (table_.size() - 1);
  }
  if (table_[slot] == kEmpty) {
    if (blocks_.empty() || blocks_.back().size() + wanted.size() > blocks_.back().capacity()) {
      const std::size_t room = std::max(wanted.size(), std::size_t{1024} << std::min<std::size_t>(blocks_.size(), 8));
      blocks_.emplace_back().reserve(room);
    }
    std::vector<Edge>& block = blocks_.back();
    table_[slot] = count(headers_);
    headers_.push_back({&*block.insert(block.end(), wanted.begin(), wanted.end()), count(wanted), hash});
  }
  const Node node = table_[slot];
  stack.resize(first);
  if (2 * headers_.size() >= table_.size()) grow_table();
  return node;
}

Forest::Node Forest::singleton(const std::vector<Tokens>& marking) {
  Node node = kUnit;
  for (const Index place : order_) {
    stack.push_back({marking[place], node});
    node = close(stack.size() - 1);
  }
  return node;
}

Forest::Node Forest::unite(Node a, Node b) {
  if (a > b) std::swap(a, b);
  if (a == kEmpty || a == b) return b;
  if (const Node known = unions_.find(a, b); known != kNone) return known;
  const std::size_t first = stack.size();
  const std::span<const Edge> left = edges(a);
  const std::span<const Edge> right = edges(b);
  for (auto x = left.begin(), y = right.begin(); x != left.end() || y != right.end();) {
    if (y == right.end() || (x != left.end() && x->tokens < y->tokens)) {
      stack.push_back(*x++);
    } else if (x == left.end() || y->tokens < x->tokens) {
      stack.push_back(*y++);
    } else {
      const Edge both{x->tokens, unite(x->child, y->child)};
      stack.push_back(both);
      ++x, ++y;
    }
  }
  return unions_.put(a, b, close(first));
}

bool Forest::contains(Node set, const std::vector<Tokens>& marking) const {
  for (Index level = levels(); level > 0 && set != kEmpty; --level) set = child(set, marking[place_at(level)]);
  return set != kEmpty;
}

// Children are older than their parents, so the order of creation lists them first.
Json Forest::proof(Node set) const {
  std::vector<Index> number(set + 1, kNone);
  number[set] = 0;
  for (Node node = set; node > kUnit; --node) {
    for (const Edge& edge : number[node] == kNone ? std::span<const Edge>() : edges(node)) number[edge.child] = 0;
  }
  Json nodes = Json::list();
  for (Node node = kUnit + 1; node <= set; ++node) {
    if (number[node] == kNone) continue;
    Json listed = Json::list();
    for (const Edge& edge : edges(node)) listed.push(edge.tokens).push(number[edge.child]);
    budget_.tick(50 * edges(node).size());
    number[node] = count(nodes.push(std::move(listed)).items());
  }
  Json classes = Json::list();
  for (Index p = 0; p < classes_.size(); ++p) {
    if (!classes_[p].are_exact()) classes.push(Json::list({p, classes_[p].threshold, classes_[p].period}));
  }
  return std::move(Json::object({{"rule", "diagram"}, {"order", Json::of(order_)}, {"classes", classes}})
                       .set("nodes", std::move(nodes)));
}

}  // namespace vasco::engines
