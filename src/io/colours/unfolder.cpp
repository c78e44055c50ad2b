#include "io/colours/unfolder.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "io/extensions.hpp"
#include "model/colouring.hpp"
#include "model/colours/matcher.hpp"

namespace vasco::io {
namespace {

using colours::Colour;
using colours::ColouredArc;
using colours::ColouredNet;
using colours::Matcher;

// A coloured place and one of its colours.
using Cell = std::pair<Index, Colour>;

// Finds what can occur. Each colour, once found, is matched against the patterns on its place.
class Occurrences {
 public:
  Occurrences(const ColouredNet& net, const UnfoldingLimits& limits, Budget& budget)
      : net_(net),
        limits_(limits),
        budget_(budget),
        evaluator_(net.variables.size(), budget),
        found_(colours::empty_state(net)),
        bindings_(net.transitions.size()),
        readers_(net.places.size()) {}

  void search() {
    const auto check_work = [this, start = budget_.work(), outer = budget_.on_poll] {
      if (outer) outer();
      if (budget_.work() - start > limits_.work)
        too_large("takes more than " + std::to_string(limits_.work) + " steps of search");
    };
    const PollHook hook(budget_, check_work);
    for (Index p = 0; p < net_.places.size(); ++p) give(p, net_.places[p].initial);
    for (Index t = 0; t < net_.transitions.size(); ++t) {
      Matcher& matcher = matchers_.emplace_back(net_, t, evaluator_, found_);
      for (const Matcher::Condition& pattern : matcher.patterns()) readers_[pattern.place].emplace_back(t, &pattern);
      if (matcher.patterns().empty()) matcher.search([&] { return consider(t); });
    }
    for (; !fresh_.empty(); fresh_.pop_front()) {
      budget_.tick(3);
      if (const Cell cell = fresh_.front(); !found_[cell.first].has(cell.second)) admit(cell);
    }
    budget_.poll();
  }

  [[nodiscard]] const colours::Bag& colours_of(Index place) const { return found_[place].held(); }
  /// In no order, and some perhaps twice.
  std::vector<Integer>& bindings_of(Index transition) { return bindings_[transition]; }
  [[nodiscard]] std::size_t bytes() const {
    return bindings_seen_ * (sizeof(Transition) + kNameBytes) + arcs_seen_ * sizeof(Term);
  }

 private:
  static constexpr std::size_t kNameBytes = 100;

  // Runs at each poll of the budget, for as long as it lives.
  class PollHook {
   public:
    PollHook(Budget& budget, std::function<void()> hook)
        : budget_(budget), outer_(std::exchange(budget.on_poll, std::move(hook))) {}
    PollHook(const PollHook&) = delete;
    PollHook& operator=(const PollHook&) = delete;
    ~PollHook() { budget_.on_poll = std::move(outer_); }

   private:
    Budget& budget_;
    std::function<void()> outer_;
  };

  [[noreturn]] static void too_large(const std::string& what) {
    throw colours::TooLarge("the unfolding of the coloured net " + what);
  }

  void count_arcs(std::size_t more) {
    if ((arcs_seen_ += more) > limits_.arcs) too_large("has more than " + std::to_string(limits_.arcs) + " arcs");
  }

  void give(Index place, const colours::Bag& tokens) {
    count_arcs(tokens.size());
    for (const colours::Token& token : tokens) {
      if (!found_[place].has(token.colour)) fresh_.emplace_back(place, token.colour);
    }
  }

  void admit(const Cell& cell) {
    found_[cell.first].add(cell.second, 1);
    for (const auto& reader : readers_[cell.first]) {
      matchers_[reader.first].search_with(*reader.second, cell.second, [&] { return consider(reader.first); });
    }
    if (const auto woken = waiting_.extract(cell)) {
      for (const auto& [transition, binding] : woken.mapped()) {
        net_.bind(transition, binding, evaluator_.binding);
        record(transition);
      }
    }
  }

  // Always false, so that the search goes on.
  bool consider(Index transition) {
    if (++bindings_seen_ > limits_.bindings)
      too_large("has more than " + std::to_string(limits_.bindings) + " transitions");
    record(transition);
    return false;
  }

  // Patterns need not be all that a binding takes. It waits for the first other colour that is missing.
  void record(Index t) {
    std::size_t taken = 0;
    for (const ColouredArc& arc : net_.transitions[t].inputs) {
      evaluator_.evaluate(arc.tokens, tokens_);
      taken += tokens_.size();
      for (const colours::Token& token : tokens_) {
        if (found_[arc.place].has(token.colour)) continue;
        waiting_[{arc.place, token.colour}].emplace_back(t, net_.number_of(t, evaluator_.binding));
        return;
      }
    }
    for (const ColouredArc& arc : net_.transitions[t].inhibitors) taken += evaluator_.bag(arc.tokens).size();
    count_arcs(taken);
    bindings_[t].push_back(net_.number_of(t, evaluator_.binding));
    for (const ColouredArc& arc : net_.transitions[t].outputs) {
      evaluator_.evaluate(arc.tokens, tokens_);
      give(arc.place, tokens_);
    }
  }

  const ColouredNet& net_;
  const UnfoldingLimits& limits_;
  Budget& budget_;
  colours::Evaluator evaluator_;
  colours::State found_;
  std::deque<Matcher> matchers_;
  std::vector<std::vector<Integer>> bindings_;
  std::vector<std::vector<std::pair<Index, const Matcher::Condition*>>> readers_;
  std::deque<Cell> fresh_;
  std::map<Cell, std::vector<std::pair<Index, Integer>>> waiting_;
  colours::Bag tokens_;
  std::size_t bindings_seen_ = 0;
  std::size_t arcs_seen_ = 0;
};

std::shared_ptr<Colouring> empty_groups(const std::shared_ptr<const ColouredNet>& coloured) {
  auto colouring = std::make_shared<Colouring>();
  colouring->source = coloured;
  for (const Place& place : coloured->nodes.places) colouring->places.push_back({place.id, place.name(), {}});
  for (const Transition& t : coloured->nodes.transitions) colouring->transitions.push_back({t.id, t.name(), {}});
  return colouring;
}

// A member of the group of `node`.
template <class Node>
void name_member(Node& member, const Node& node, const std::string& suffix) {
  member.id = node.id + suffix;
  if (!node.display.empty()) member.display = node.display + suffix;
}

class UnfoldingBuilder {
 public:
  UnfoldingBuilder(const std::shared_ptr<const ColouredNet>& coloured, Budget& budget)
      : coloured_(*coloured), colouring_(empty_groups(coloured)), evaluator_(coloured->variables.size(), budget) {}

  Net build(Occurrences& occurrences) {
    for (Index p = 0; p < coloured_.places.size(); ++p) add_places(p, occurrences.colours_of(p));
    starts_.push_back(count(net_.places));
    for (Index p = 0; p < coloured_.places.size(); ++p) add_total(p);
    std::size_t bindings = 0;
    for (Index t = 0; t < coloured_.transitions.size(); ++t) bindings += occurrences.bindings_of(t).size();
    net_.transitions.reserve(bindings);
    for (Index t = 0; t < coloured_.transitions.size(); ++t) {
      std::vector<Integer>& numbers = occurrences.bindings_of(t);
      std::sort(numbers.begin(), numbers.end(), [this](const Integer& a, const Integer& b) {
        evaluator_.budget.tick();
        return a < b;
      });
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
      for (const Integer& number : numbers) add_transition(t, number);
    }
    net_.colouring = colouring_;
    return std::move(net_);
  }

 private:
  void add_places(Index p, const colours::Bag& found) {
    std::vector<Cell>& cells = colouring_->colours;
    starts_.push_back(count(cells));
    for (const colours::Token& token : found) cells.emplace_back(p, token.colour);
    std::sort(cells.begin() + starts_[p], cells.end(), [this](const Cell& a, const Cell& b) {
      evaluator_.budget.tick();
      return a < b;
    });
    auto initial = coloured_.places[p].initial.begin();
    for (Index place = starts_[p]; place < cells.size(); ++place) {
      evaluator_.budget.tick(50);
      colouring_->places[p].members.push_back(place);
      Place& member = net_.places.emplace_back();
      name_member(member, coloured_.nodes.places[p], coloured_.colour_suffix(p, cells[place].second));
      if (initial != coloured_.places[p].initial.end() && initial->colour == cells[place].second)
        member.initial = (initial++)->count;
    }
  }

  // An inhibitor arc that counts all colours gets a place that holds their sum.
  void add_total(Index p) {
    if (!coloured_.places[p].is_total_tested) return;
    const Place& node = coloured_.nodes.places[p];
    totals_[p] = net_.add_place(node.id + "[*]", node.initial);
    net_.places.back().role = Place::Role::complement;
  }

  // Colours that cannot occur are left out. Only an inhibitor arc can have those.
  Terms terms_of(const std::vector<ColouredArc>& arcs, bool with_totals) {
    Terms terms;
    Terms totals;
    terms.reserve(arcs.size());
    for (const auto& [p, term] : arcs) {
      evaluator_.evaluate(term, tokens_);
      const auto first = colouring_->colours.begin();
      for (const auto& [colour, tokens] : tokens_) {
        evaluator_.budget.tick(10);
        const auto found = std::lower_bound(first + starts_[p], first + starts_[p + 1], Cell(p, colour));
        if (found != first + starts_[p + 1] && found->second == colour)
          terms.push_back({static_cast<Index>(found - first), tokens});
      }
      if (with_totals && !tokens_.empty() && totals_.contains(p))
        totals.push_back({totals_[p], colours::size_of(tokens_)});
    }
    terms.insert(terms.end(), totals.begin(), totals.end());
    return terms;
  }

  void add_transition(Index t, const Integer& number) {
    evaluator_.budget.tick(100);
    const colours::ColouredTransition& coloured = coloured_.transitions[t];
    coloured_.bind(t, number, evaluator_.binding);
    colouring_->transitions[t].members.push_back(count(net_.transitions));
    colouring_->bindings.emplace_back(t, number);
    Transition& member = net_.transitions.emplace_back();
    name_member(member, coloured_.nodes.transitions[t], coloured_.binding_suffix(t, number));
    member.pre = terms_of(coloured.inputs, true);
    member.post = terms_of(coloured.outputs, true);
    member.inhibitors = terms_of(coloured.inhibitors, false);
    for (const auto& [p, limit] : coloured.total_inhibitors) member.inhibitors.push_back({totals_[p], limit});
    keep_least_limits(member.inhibitors);
  }

  const ColouredNet& coloured_;
  std::shared_ptr<Colouring> colouring_;
  colours::Evaluator evaluator_;
  Net net_;
  std::vector<Index> starts_;
  std::map<Index, Index> totals_;
  colours::Bag tokens_;
};

}  // namespace

Net unfold(const std::shared_ptr<const ColouredNet>& coloured, const UnfoldingLimits& limits, Budget& budget) {
  Occurrences occurrences(*coloured, limits, budget);
  occurrences.search();
  constexpr std::size_t kWorthAnnouncing = 1U << 24U;
  if (occurrences.bytes() > kWorthAnnouncing) budget.reserve(occurrences.bytes());
  return UnfoldingBuilder(coloured, budget).build(occurrences);
}

Net folded(const std::shared_ptr<const ColouredNet>& coloured) {
  const std::shared_ptr<Colouring> colouring = empty_groups(coloured);
  colouring->is_unfolded = false;
  for (Index p = 0; p < coloured->places.size(); ++p) colouring->places[p].members = {p};
  for (Index t = 0; t < coloured->transitions.size(); ++t) colouring->transitions[t].members = {t};
  std::vector<Index>& starts = colouring->colour_starts;
  starts.push_back(count(coloured->places) + count(coloured->transitions));
  for (const colours::ColouredPlace& place : coloured->places) {
    starts.push_back(starts.back() + (place.colours < kNone - starts.back() ? static_cast<Index>(place.colours) : 0));
  }
  Net net = coloured->nodes;
  net.colouring = colouring;
  return net;
}

// Two threads may both make it, since no lock may be held across a poll. They make the same.
std::shared_ptr<const Net> unfolding_of(const Net& folded_net, Budget& budget) {
  const Colouring& colouring = *folded_net.colouring;
  {
    const std::scoped_lock lock(colouring.mutex);
    if (colouring.unfolding) return colouring.unfolding;
    if (!colouring.passed_limit.empty()) throw colours::TooLarge(colouring.passed_limit);
    ++colouring.unfolders;
  }
  const auto leave = [](const Colouring* left) { --left->unfolders; };
  const std::unique_ptr<const Colouring, decltype(leave)> presence(&colouring);
  try {
    auto net = std::make_shared<const Net>(unfold(colouring.source, kLargestUnfolding, budget));
    const std::scoped_lock lock(colouring.mutex);
    return colouring.unfolding = std::move(net);
  } catch (const colours::TooLarge& limit) {
    const std::scoped_lock lock(colouring.mutex);
    colouring.passed_limit = limit.what();
    throw;
  }
}

}  // namespace vasco::io
