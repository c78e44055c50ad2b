// Records a decomposition for the page: its tree, and the ideals at its leaves.
#include <array>
#include <map>

#include "explain/page.hpp"
#include "ideals/products.hpp"
#include "klmst/rank.hpp"
#include "model/text.hpp"

namespace vasco::page {
namespace {

using Kind = klmst::Finding::Kind;

constexpr std::size_t kMostCounters = 30;
constexpr std::size_t kMostTransitions = 2000;
constexpr std::size_t kMostEdgesDrawn = 150;
constexpr std::size_t kBytesForGraphs = 3'200'000;
constexpr std::size_t kMostIdeals = 40;
constexpr std::size_t kLongestProduct = 300;
constexpr int kLargestPump = 5;

const char* name_of(Kind kind) {
  constexpr std::array kNames = {"noPath",   "noSolution", "run",          "perfect",      "cases",      "choice",
                                 "unused",   "fixed",      "boundedEdges", "boundedValue", "unpumpable", "cycle",
                                 "repeated", "postponed",  "noMeeting",    "learnt",       "invariant"};
  return kNames.at(static_cast<std::size_t>(kind));
}

class Recorder {
 public:
  Recorder(const klmst::Machine& machine, std::size_t most_nodes) : machine_(machine), most_nodes_(most_nodes) {}

  // Choices among the paths of a family are bookkeeping, so their results hang directly under the step before.
  void record(const klmst::Event& event) {
    const klmst::Finding& finding = event.expansion.finding;
    const auto above = shown_.find(event.parent);
    const bool is_chosen = above != shown_.end() && above->second.is_choice;
    const Index parent = above != shown_.end() ? above->second.node : kNone;
    if (finding.kind == Kind::choice && (above != shown_.end() || event.parent == kNone))
      shown_[event.node] = {parent, true};
    if (finding.kind == Kind::choice || (is_chosen && finding.kind == Kind::no_path)) return;
    if (++total_ > most_nodes_) return;
    shown_[event.node] = {count(nodes_.items()), false};
    Json node = Json::list({parent == kNone ? Json() : Json(parent), intern(name_of(finding.kind)),
                            intern(klmst::rank(machine_, event.graph).str()), graph_data(event.graph)});
    if (!finding.edges.empty()) {
      std::vector<Index> edges = finding.edges;
      edges.resize(std::min(edges.size(), kMostEdgesDrawn));
      node.push(Json::of(edges))
          .push(Json::of(finding.counters))
          .push(finding.number)
          .push(finding.direction == klmst::Direction::backward ? 1 : 0);
    }
    nodes_.push(std::move(node));
  }

  Json finish(const char* mode, const std::string& limit) {
    Json tree = Json::object({{"mode", mode}, {"limit", limit}, {"total", total_}});
    return std::move(tree.set("texts", std::move(texts_)).set("nodes", std::move(nodes_)));
  }

 private:
  struct Shown {
    Index node = kNone;
    bool is_choice = false;
  };

  Index intern(const std::string& text) {
    const auto [known, is_new] = numbers_.try_emplace(text, count(numbers_));
    if (is_new) texts_.push(text);
    bytes_ += is_new ? text.size() + 3 : 0;
    return known->second;
  }

  // A lower bound that only repeats the action's guard reads ω, as in the paper.
  [[nodiscard]] std::string describe(const Box& box, const Terms& guard) const {
    std::vector<std::string> entries;
    for (const Index counter : machine_.counters) {
      const Range range = range_of(box, counter);
      entries.push_back(range.is_point()                    ? range.low.str()
                        : range.high.is_finite()            ? range.low.str() + "…" + range.high.str()
                        : range.low > entry(guard, counter) ? "≥" + range.low.str()
                                                            : "ω");
    }
    return "(" + joined(entries, ", ") + ")";
  }

  // The states as pairs (component, text), and the edges as (from, to, action, text). If it is left out, its size.
  Json graph_data(const klmst::Graph& graph) {
    if (graph.edges.size() > kMostEdgesDrawn || bytes_ > kBytesForGraphs) return graph.edges.size();
    const klmst::Components components(graph);
    std::vector<OmegaVector> values(graph.nodes);
    std::vector<Index> edges;
    for (const klmst::Edge& edge : graph.edges) {
      const OmegaVector here = ideal::vector_of(machine_, *edge.box);
      OmegaVector& common = values[edge.from];
      if (common.empty()) common = here;
      for (std::size_t i = 0; i < here.size(); ++i) common[i] = common[i] == here[i] ? here[i] : OmegaNumber::omega();
      const bool is_silent = edge.action == kNone;
      edges.insert(edges.end(),
                   {edge.from, edge.to, is_silent ? 0 : edge.action + 1,
                    components.is_bridge(edge)
                        ? intern(describe(*edge.box, is_silent ? Terms() : machine_.actions[edge.action].pre))
                        : 0});
    }
    std::vector<Index> states;
    for (Index node = 0; node < graph.nodes; ++node)
      states.insert(states.end(), {components.of[node], intern(to_string(values[node]))});
    Json data = Json::list({Json::of(states), Json::of(edges)});
    bytes_ += data.dump().size();
    return data;
  }

  const klmst::Machine& machine_;
  std::size_t most_nodes_;
  std::size_t total_ = 0;
  std::size_t bytes_ = 0;
  std::map<Index, Shown> shown_;
  std::map<std::string, Index> numbers_;
  Json texts_ = Json::list();
  Json nodes_ = Json::list();
};

// Runs `work` for at most that long, and returns the limit that ended it, if one did.
template <class Work>
std::string within(double seconds, const Budget& outer, const Work& work) {
  Limits limits = outer.remaining();
  limits.timeout = std::min(limits.timeout.value_or(seconds), seconds);
  try {
    Budget budget(limits);
    budget.poll();
    work(budget);
    return {};
  } catch (const LimitReached& limit) {
    return limit.what();
  }
}

Json ideal_data(const klmst::Machine& machine, const PrerunIdeal& ideal, const klmst::Graph& sequence, Budget& budget) {
  const auto& [source, product, target] = ideal;
  Json atoms = Json::list();
  for (const auto& atom : product) {
    Json letters = Json::list();
    for (const auto& [from, action, to] : atom.letters)
      letters.push(Json::list({to_string(from), action, to_string(to)}));
    atoms.push(Json::list({atom.star, letters}));
  }
  Json runs = Json::list();
  for (int size = 0; size <= kLargestPump; ++size) {
    const auto run =
        klmst::expand_fully(machine, {.detail = klmst::Detail::runs, .pump = size}, sequence, budget).witness;
    if (run) runs.push(witness_data(*run));
  }
  return Json::object({{"source", to_string(source)}, {"target", to_string(target)}, {"atoms", atoms}, {"runs", runs}});
}

Json ideals_data(const klmst::Machine& machine, const Preruns& order, const std::map<PrerunIdeal, klmst::Graph>& found,
                 std::string limit, double seconds, const Budget& outer) {
  constexpr std::size_t kBytesForIdeals = 500'000;
  Json listed = Json::list();
  std::size_t total = found.size();
  within(seconds, outer, [&](Budget& budget) {
    std::vector<const PrerunIdeal*> sorted;
    for (const auto& entry : found) sorted.push_back(&entry.first);
    std::vector<bool> keep(sorted.size(), true);
    if (limit.empty()) {
      limit = "timeout";
      keep = ideal::maximal(order, sorted, budget);
      limit.clear();
    }
    total = static_cast<std::size_t>(std::count(keep.begin(), keep.end(), true));
    for (std::size_t i = 0, bytes = 0;
         i < sorted.size() && listed.items().size() < kMostIdeals && bytes < kBytesForIdeals; ++i) {
      if (!keep[i] || std::get<1>(*sorted[i]).size() > kLongestProduct) continue;
      bytes += listed.push(ideal_data(machine, *sorted[i], found.at(*sorted[i]), budget)).items().back().dump().size();
    }
  });
  return std::move(Json::object({{"limit", limit}, {"total", total}}).set("list", std::move(listed)));
}

}  // namespace

void add_decomposition(Json& data, const Net& net, const Formula& goal, const ExplainOptions& options, Budget& budget) {
  const System system(net);
  const klmst::Machine machine(system);
  if (machine.counters.size() > kMostCounters || machine.actions.size() > kMostTransitions) return;
  const Preruns order = preruns_of(net);
  std::map<PrerunIdeal, klmst::Graph> found;
  const DecompositionOptions checked{.threads = 1, .check = true};
  Recorder whole(machine, options.most_nodes);
  const std::string limit = within(options.detail_seconds, budget, [&](Budget& own) {
    const auto collect = [&](const klmst::Graph& sequence, const auto& /*run*/) {
      return found.emplace(ideal::ideal_of(machine, order, sequence, own), sequence), true;
    };
    const klmst::Observer observer{collect, {}, [&](const klmst::Event& event) { whole.record(event); }};
    ideal::decompose_all(machine, goal, {.detail = klmst::Detail::runs, .pump = std::nullopt}, observer, checked, {},
                         own);
  });
  data.set("ideals", ideals_data(machine, order, found, limit, options.detail_seconds / 2, budget));

  // If the paper's steps alone lead to no verdict in time, the tuned path shows more.
  Recorder tuned(machine, options.most_nodes);
  const auto decide = [&](Budget& own) {
    const klmst::Observer observer{[](const auto& /*sequence*/, const auto& /*run*/) { return false; },
                                   {},
                                   [&](const klmst::Event& event) { tuned.record(event); }};
    ideal::decompose_all(machine, goal, {}, observer, checked, {}, own);
  };
  const bool shows_tuned = !limit.empty() && found.empty() && within(options.detail_seconds, budget, decide).empty();
  data.set("tree", shows_tuned ? tuned.finish("tuned", "") : whole.finish("paper", limit));
}

}  // namespace vasco::page
