#include "engines/diagram/fixpoint.hpp"

#include <cmath>

namespace vasco::engines::diagram {
namespace {

struct Stop {
  Fixpoint::Outcome outcome;
};

double log_of_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

double log_size(const Nodes& nodes, Node set, Memo& known, Budget& budget) {
  if (set == kUnit) return 0;
  if (const Index bits = known.find(set, 0); bits != kNone) return std::bit_cast<float>(bits);
  const std::span<const Edge> edges = nodes.edges(set);
  budget.tick(15 * edges.size());
  double sum = log_size(nodes, edges[0].child, known, budget);
  for (const Edge& edge : edges.subspan(1)) sum = log_of_sum(sum, log_size(nodes, edge.child, known, budget));
  known.put({set, 0, 0, std::bit_cast<Index>(static_cast<float>(sum))});
  return sum;
}

}  // namespace

Fixpoint::Fixpoint(Nodes& nodes, Levels& levels, const std::vector<Action>& actions, std::vector<Value> source,
                   Budget& budget)
    : nodes_(nodes),
      levels_(levels),
      relation_(levels, actions, Relation::Copies::merged, budget),
      budget_(budget),
      fired_(budget),
      drafts_(levels.top() + 1),
      source_(std::move(source)) {}

// Fires the rest of a move on a set of the level below, and adds the result to the draft.
inline void Fixpoint::apply(Draft& draft, Value from, Move move, Node set, Index level) {
  Node image = set;
  if (move.rest != Relation::kDone) {
    budget_.tick(6);
    image = fired_.find(set, move.rest);
    if (image == kNone) image = fire(move.rest, set, level - 1);
    if (image == kEmpty) return;
  }
  if (move.to >= draft.children.size()) {
    if (move.to >= Nodes::kMostValues) throw Stop{Outcome::too_many_values};
    draft.children.resize(std::min(levels_.values(level), Nodes::kMostValues));
    draft.is_due.resize(draft.children.size());
  }
  const Node old = draft.children[move.to];
  if (old == kEmpty) draft.values.push_back(move.to);
  draft.children[move.to] = nodes_.unite(old, image);
  if (draft.children[move.to] == old) return;
  if (draft.gains != nullptr) draft.gains->push_back({from, move.to, move.rest, set, image});
  if (relation_.starting_at(level) == kNone || std::exchange(draft.is_due[move.to], 1) != 0) return;
  draft.due.push_back(move.to);
  std::ranges::push_heap(draft.due, std::greater());
}

void Fixpoint::start(Draft& draft, Rule rule, Node set, Index level) {
  if (rule == kFromSource)
    return apply(draft, source_[level], {source_[level], Relation::kDone}, finished_[level - 1], level);
  const std::span<const Edge> edges = nodes_.edges(set);
  budget_.tick(20 + 2 * edges.size());
  if (relation_.level(rule) < level) {
    for (const Edge& edge : edges) fired_.prefetch(edge.child, rule);
    for (const Edge& edge : edges) apply(draft, edge.value, {edge.value, rule}, edge.child, level);
    return;
  }
  for (const Edge& edge : edges) {
    for (Index at = relation_.row(rule, edge.value); relation_.move(at).rest != kNone; ++at)
      apply(draft, edge.value, relation_.move(at), edge.child, level);
  }
}

Node Fixpoint::fire(Rule rule, Node set, Index level) {
  Draft& draft = drafts_[level];
  draft.source = set;
  if (budget_.work() > most_work_) throw Stop{Outcome::paused};
  if (bytes() > collect_at) collect();
  start(draft, rule, set, level);
  saturate(draft, level);
  return fired_.put({set, rule, 0, close(draft)});
}

// From here on the caller holds nodes, so none is freed.
std::vector<Fixpoint::Gain> Fixpoint::history(Rule rule, Node set, Index level) {
  most_work_ = UINT64_MAX;
  collect_at = SIZE_MAX;
  std::vector<Gain> gains;
  Draft& draft = drafts_[level];
  draft.gains = &gains;
  start(draft, rule, set, level);
  const std::size_t by_the_rule = gains.size();
  saturate(draft, level);
  close(draft);
  draft.gains = nullptr;
  for (Gain& gain : std::span(gains).subspan(by_the_rule)) gain.is_own = true;
  return gains;
}

// The oldest value goes first. Its set is first closed under the moves that keep the value, so that the others pass on
// all of it at once.
void Fixpoint::saturate(Draft& draft, Index level) {
  const Rule rule = relation_.starting_at(level);
  while (!draft.due.empty()) {
    std::ranges::pop_heap(draft.due, std::greater());
    const Value from = draft.due.back();
    draft.due.pop_back();
    const Index first = relation_.row(rule, from);
    Index at = first;
    for (Node before = kEmpty; before != draft.children[from];) {
      before = draft.children[from];
      for (at = first; relation_.move(at).rest != kNone && relation_.move(at).to == from; ++at)
        apply(draft, from, relation_.move(at), draft.children[from], level);
    }
    draft.is_due[from] = 0;
    for (; relation_.move(at).rest != kNone; ++at) apply(draft, from, relation_.move(at), draft.children[from], level);
    budget_.tick(4 + 2 * (at - first));
  }
}

Node Fixpoint::close(Draft& draft) {
  if (!std::ranges::is_sorted(draft.values)) {
    budget_.tick(5 * draft.values.size());
    std::ranges::sort(draft.values);
  }
  const std::size_t first = nodes_.stack.size();
  for (const Value value : draft.values) {
    nodes_.stack.push_back({value, std::exchange(draft.children[value], kEmpty)});
    draft.is_due[value] = 0;
  }
  draft.values.clear();
  draft.due.clear();
  return nodes_.close(first);
}

// What a live node was turned into stays too, since that is likely to be asked again.
void Fixpoint::collect() {
  nodes_.start_marking();
  for (const Node node : finished_) nodes_.mark(node);
  for (const Draft& draft : drafts_) {
    nodes_.mark(draft.source);
    for (const Value value : draft.values) nodes_.mark(draft.children[value]);
  }
  fired_.for_each([&](const Memo::Entry& entry) {
    if (nodes_.is_marked(entry.a)) nodes_.mark(entry.result);
  });
  fired_.keep_if([&](const Memo::Entry& entry) { return nodes_.is_marked(entry.a) && nodes_.is_marked(entry.result); });
  nodes_.sweep();
  collect_at = std::max(collect_at + collect_at / 4, 3 * bytes());
}

// A pause keeps the draft of the highest level. Those below it are dropped, and come back through the memo.
Fixpoint::Outcome Fixpoint::advance(std::uint64_t most_work) {
  most_work_ = most_work;
  try {
    for (Index level = count(finished_); level <= levels_.top(); ++level) {
      start(drafts_[level], kFromSource, kEmpty, level);
      saturate(drafts_[level], level);
      finished_.push_back(close(drafts_[level]));
    }
    return Outcome::done;
  } catch (const Stop& stop) {
    progress_ = measure_progress();
    for (Index level = 1; level < finished_.size(); ++level) close(drafts_[level]);
    Draft& highest = drafts_[finished_.size()];
    highest.due = highest.values;
    std::ranges::sort(highest.due);
    for (const Value value : highest.values) highest.is_due[value] = 1;
    return stop.outcome;
  }
}

// Each draft holds markings that are reachable together with some value of each level above it.
double Fixpoint::measure_progress() {
  Memo known(budget_);
  double most = std::max(progress_, log_size(nodes_, result(), known, budget_));
  for (Index level = 1; level <= finished_.size(); ++level) {
    double sum = 0;
    for (const Value value : drafts_[level].values)
      sum = log_of_sum(sum, log_size(nodes_, drafts_[level].children[value], known, budget_));
    most = std::max(most, sum);
  }
  return most;
}

}  // namespace vasco::engines::diagram
