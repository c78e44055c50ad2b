#include "klmst/decomposition.hpp"

#include <algorithm>
#include <thread>

namespace vasco::klmst {
namespace {

struct Stopped {};

constexpr std::size_t kMostRememberedBytes = std::size_t{64} << 20U;
constexpr std::size_t kDetoursOfPostponing = 4;

bool has_run(const Finding& finding) {
  return finding.kind == Finding::Kind::run || finding.kind == Finding::Kind::perfect;
}

void put(std::string& key, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) key += static_cast<char>(number | 0x80U);
  key += static_cast<char>(number);
}

void put(std::string& key, const Integer& number) {
  put(key, number.is_small() ? static_cast<std::uint64_t>(number.small() + 2) : 0);
  if (!number.is_small()) key += number.str() + ' ';
}

// Equal keys mean equal graphs.
std::string key_of(const Graph& graph, Budget& budget) {
  std::string key;
  put(key, graph.edges.size());
  for (const Edge& edge : graph.edges) {
    budget.tick(10 + 5 * edge.box->size());
    for (const Index number : {edge.from, edge.to, edge.action + 1, Index{edge.peeled}, count(*edge.box)})
      put(key, std::uint64_t{number});
    for (const Range& range : *edge.box) {
      put(key, std::uint64_t{range.counter});
      put(key, range.low);
      put(key, range.high.value());
    }
  }
  for (const Subformula& part : *graph.goal) put(key, std::uint64_t{part.position});
  return key;
}

// The lock is held for microseconds, and to sleep on it costs far more.
std::unique_lock<std::mutex> acquire(std::mutex& mutex) {
  for (int tries = 0; tries < 2000; ++tries) {
    if (mutex.try_lock()) return {mutex, std::adopt_lock};
  }
  return std::unique_lock(mutex);
}

// The fewest detours first, and then the newest.
constexpr auto comes_later = [](const auto& a, const auto& b) {
  return a.detours != b.detours ? a.detours > b.detours : a.node < b.node;
};

}  // namespace

Decomposition::Decomposition(const Machine& machine, Settings settings, Observer observer, std::uint64_t seed)
    : machine_(machine), settings_(std::move(settings)), observer_(std::move(observer)), seed_(seed) {}

bool Decomposition::run(const Formula& goal, unsigned threads, Budget& budget) {
  queues_.resize(threads);
  for (Graph& graph : initial_family(machine_, goal, budget)) enqueue({std::move(graph), add_node(), kNone, roots_++});
  if (settings_.shortcuts.leaps && roots_ > 0) {
    leaps_.emplace(machine_, goal, settings_.detail == Detail::existence, seed_);
    first_root_ = queues_[0].front().graph;
  }
  std::vector<std::jthread> helpers;
  // Most decompositions end within a few steps, sooner than a thread starts.
  if (threads > 1) work(0, true, budget);
  for (unsigned i = 1, wanted = queued_ > 0 && !stopped_ ? threads : 1; i < wanted; ++i) {
    helpers.emplace_back([this, i, own = Budget(budget.remaining())]() mutable { work(i, false, own); });
  }
  work(0, false, budget);
  helpers.clear();
  if (error_) std::rethrow_exception(error_);
  if (has_oversized_graph_ && !stopped_) throw LimitReached("memory");
  return !stopped_ || invariant_;
}

// A single step can be long, so the leaps get their turn at a poll.
void Decomposition::work(std::size_t worker, bool until_it_branches, Budget& budget) {
  const std::function<void()> outer = budget.on_poll;
  std::uint64_t noted = budget.work();
  bool is_leaping = false;
  budget.on_poll = [&] {
    if (stopped_) throw Stopped();
    if (outer) outer();
    if (!leaps_ || has_found_run_ || std::exchange(is_leaping, true)) return;
    leaps_->note_work(budget.work() - noted);
    leap(budget);
    noted = budget.work();
    is_leaping = false;
  };
  try {
    while (!until_it_branches || queued_ == 1) {
      std::optional<Task> task = next_task(worker, budget);
      if (!task) break;
      process(std::move(*task), budget);
    }
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): another thread has the result
  } catch (...) {
    const auto lock = acquire(mutex_);
    if (!stopped_.exchange(true)) error_ = std::current_exception();
  }
  budget.on_poll = outer;
  changed_.notify_all();
}

// Takes every other task of the longest queue.
void Decomposition::steal(std::size_t worker) {
  std::vector<Task>& other = *std::ranges::max_element(queues_, {}, &std::vector<Task>::size);
  std::size_t position = 0;
  for (Task& task : std::exchange(other, {}))
    (position++ % 2 == 0 ? queues_[worker] : other).push_back(std::move(task));
  std::make_heap(other.begin(), other.end(), comes_later);
  std::make_heap(queues_[worker].begin(), queues_[worker].end(), comes_later);
}

std::optional<Decomposition::Task> Decomposition::next_task(std::size_t worker, Budget& budget) {
  budget.tick(100);
  auto lock = acquire(mutex_);
  changed_.wait(lock, [&] { return stopped_ || queued_ > 0 || busy_ == 0; });
  if (stopped_ || queued_ == 0) return std::nullopt;
  std::vector<Task>& queue = queues_[worker];
  if (queue.empty()) steal(worker);
  std::pop_heap(queue.begin(), queue.end(), comes_later);
  Task task = std::move(queue.back());
  queue.pop_back();
  --queued_;
  ++busy_;
  lock.unlock();
  if (std::exchange(task.worker, worker) != worker) {
    for (Edge& edge : task.graph.edges) edge.box = std::make_shared<const Box>(*edge.box);
    task.graph.goal = std::make_shared<const std::vector<Subformula>>(*task.graph.goal);
  }
  return task;
}

void Decomposition::process(Task task, Budget& budget) {
  if (leaps_ && leaps_->note_effort(task.effort)) budget.poll();
  Random random(hash_step(hash_step(seed_, task.node), task.effort));
  const bool is_new = task.is_resumed || is_news(task, budget);
  Expansion expansion = is_new ? expand(machine_, settings_, task.graph, task.effort, random, budget)
                               : Expansion{{Finding::Kind::repeated}};
  if (has_run(expansion.finding)) has_found_run_ = true;
  if (settings_.revise) settings_.revise(expansion);
  if (settings_.with_proof && has_run(expansion.finding)) expansion.rules = {keep_rule(machine_, task.graph, budget)};
  const auto lock = acquire(mutex_);
  if (expansion.finding.kind == Finding::Kind::postponed) {
    postpone(std::move(task));
  } else if (!stopped_) {
    record(task, expansion);
  }
  --busy_;
  changed_.notify_all();
}

void Decomposition::leap(Budget& budget) {
  Leaps::Result result = leaps_->try_if_due(budget);
  if (!result.witness && !result.invariant) return;
  const auto lock = acquire(mutex_);
  if (stopped_) return;
  const Expansion expansion{{result.witness ? Finding::Kind::learnt_loops : Finding::Kind::invariant}};
  ++steps_;
  if (observer_.on_step) observer_.on_step({add_node(), kNone, first_root_, expansion});
  invariant_ = std::move(result.invariant);
  has_found_run_ = result.witness.has_value();
  stopped_ = invariant_ || !observer_.on_run(first_root_, std::move(result.witness));
  if (stopped_) throw Stopped();
}

void Decomposition::postpone(Task task) {
  if (task.effort >= kLastEffort) {
    has_oversized_graph_ = true;
    return;
  }
  task.effort *= kEffortGrowth;
  task.detours += kDetoursOfPostponing;
  task.is_resumed = true;
  enqueue(std::move(task));
}

// Brings the graph into normal form, and says whether it still has to be expanded.
bool Decomposition::is_news(Task& task, Budget& budget) {
  // Where the runs themselves are wanted, the root stays the paper's initial sequence.
  if (task.graph.has_preferred_path() || (task.parent == kNone && settings_.detail == Detail::runs)) return true;
  std::vector<Json> rules;
  normalise(machine_, settings_, task.graph, rules, budget);
  // Positions in the goal name the same facts only under one root.
  const bool remembers =
      settings_.shortcuts.remember && !task.graph.edges.empty() && (roots_ == 1 || task.graph.goal->empty());
  std::string key = remembers ? key_of(task.graph, budget) : "";
  const auto lock = acquire(mutex_);
  if (settings_.with_proof) proof_[task.node].normalising = std::move(rules);
  if (observer_.is_wanted && !task.graph.edges.empty() && !observer_.is_wanted(task.graph)) {
    Budget unmetered;  // the lock is held
    if (settings_.with_proof) proof_[task.node].rules = {keep_rule(machine_, task.graph, unmetered)};
    return false;
  }
  if (const auto known = seen_.find(key); known != seen_.end()) {
    if (settings_.with_proof) proof_[task.node].twin = known->second;
    return false;
  }
  if (remembers && (seen_bytes_ += key.size() + 80) < kMostRememberedBytes) seen_.emplace(std::move(key), task.node);
  return true;
}

void Decomposition::record(Task& task, Expansion& expansion) {
  ++steps_;
  if (observer_.on_step) observer_.on_step({task.node, task.parent, task.graph, expansion});
  if (expansion.finding.kind == Finding::Kind::repeated) return;
  if (has_run(expansion.finding) && !observer_.on_run(task.graph, std::move(expansion.witness))) stopped_ = true;
  std::vector<Index> children;
  for (Graph& child : expansion.children) {
    // Where all runs are wanted no child is likelier, and depth first keeps the queue short.
    const std::size_t detours = task.detours + (children.empty() || settings_.detail == Detail::runs ? 0 : 1);
    enqueue({std::move(child), children.emplace_back(add_node()), task.node, detours, kFirstEffort, task.worker});
  }
  if (!settings_.with_proof) return;
  if (expansion.swapped) std::swap(children[0], children[1]);
  proof_[task.node].rules = std::move(expansion.rules);
  proof_[task.node].children = std::move(children);
}

void Decomposition::enqueue(Task task) {
  std::vector<Task>& queue = queues_[task.worker];
  queue.push_back(std::move(task));
  std::push_heap(queue.begin(), queue.end(), comes_later);
  ++queued_;
}

Index Decomposition::add_node() {
  if (nodes_ == kNone) throw LimitReached("memory");
  if (settings_.with_proof) proof_.add_node();
  return nodes_++;
}

Json Decomposition::proof(Budget& budget) {
  if (invariant_) return std::move(invariant_->proof);
  return std::move(Json::object({{"rule", "decomposition"}}).set("steps", proof_.take_steps(roots_, budget)));
}

}  // namespace vasco::klmst
