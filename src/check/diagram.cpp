// The rule `diagram`: a set of markings that holds the source, is closed under firing and misses the goal.
//
// By induction on the length of a run, such a set holds every reachable marking. This file reads the set and looks for
// the source. Any way to split the places among levels is sound, so none has to be justified.
#include "check/diagram.hpp"

#include "model/deep_stack.hpp"

namespace vasco::checker {
namespace {

// An item of `order` is a place, or `[places, markings]`.
void read_level(Diagram& diagram, const Json& item, Budget& budget) {
  const Index number = count(diagram.levels);
  const std::size_t places = diagram.level_of.size();
  Diagram::Level& level = diagram.levels.emplace_back();
  level.places = item.is_array() ? item.at(0).indices(places) : std::vector{item.index(places)};
  require(!level.places.empty(), "a level has no place");
  for (const Index p : level.places)
    require(std::exchange(diagram.level_of[p], number) == 0, "the order repeats a place");
  budget.tick(20 * level.places.size());
  if (!item.is_array()) return;
  for (const Json& listed : item.at(1).items()) {
    const Terms& marking = level.markings.emplace_back(listed.terms(places));
    for (const auto& [p, tokens] : marking)
      require(diagram.level_of[p] == number && tokens > 0, "a value is no marking of its level");
    require(level.values.emplace(marking, count(level.values)).second, "a level lists a marking twice");
    budget.tick(50 + 10 * marking.size());
  }
}

// On a level of one place, the proof gives the tokens themselves. They are numbered here as they come.
Index value_for_tokens(Diagram::Level& level, const Integer& tokens, Terms& marking) {
  require(level.period == 0 || tokens < level.threshold + level.period, "a value is past the last class");
  marking.assign(tokens == 0 ? 0 : 1, {level.places[0], tokens});
  const auto [known, is_new] = level.values.try_emplace(marking, count(level.markings));
  if (is_new) level.markings.push_back(marking);
  return known->second;
}

void read_node(Diagram& diagram, const Json& item, const Json& order, Budget& budget) {
  Diagram::Node node{diagram.nodes[item.at(1).index(diagram.nodes.size())].level + 1, {}};
  require(node.level < diagram.levels.size(), "the node is above the top");
  Diagram::Level& level = diagram.levels[node.level];
  const bool is_group = order.at(node.level - 1).is_array();
  node.edges.reserve(item.items().size() / 2);
  Integer last = -1;
  Terms scratch;
  for (std::size_t i = 0; i < item.items().size(); i += 2) {
    const Integer value = item.at(i).integer();
    const Index below = item.at(i + 1).index(diagram.nodes.size());
    require(value > std::exchange(last, value), "the values are not increasing");
    require(diagram.nodes[below].level + 1 == node.level, "the children are on different levels");
    node.edges.push_back(
        {is_group ? item.at(i).index(level.markings.size()) : value_for_tokens(level, value, scratch), below});
  }
  budget.tick(20 * node.edges.size());
  std::ranges::sort(node.edges, {}, &Diagram::Edge::value);
  level.nodes.push_back(count(diagram.nodes));
  diagram.nodes.push_back(std::move(node));
}

void require_source(const Diagram& diagram, const Marking& source) {
  std::vector<Terms> by_level(diagram.levels.size());
  for (const Term& term : sparse(source)) by_level[diagram.level_of[term.index]].push_back(term);
  Index node = diagram.root;
  for (std::size_t level = by_level.size() - 1; level > 0; --level)
    node = diagram.child(node, diagram.levels[level].value_of(by_level[level]));
  require(node != kNone, "the set misses the source");
}

}  // namespace

Index TripleTable::put(const Key& key, Index value) {
  constexpr std::size_t kLarge = 1U << 17U;
  if (3 * ++puts_ > 2 * entries_.size()) {
    if (entries_.size() >= kLarge) budget_.reserve(2 * entries_.size() * sizeof(Entry));
    for (const Entry& entry : std::exchange(entries_, std::vector<Entry>(2 * entries_.size()))) {
      if (entry.key[0] != kNone) entries_[slot_of(entry.key)] = entry;
      budget_.tick(2);
    }
  }
  entries_[slot_of(key)] = {key, value};
  return value;
}

Index Diagram::Level::value_of(const Terms& marking) const {
  const auto found =
      is_wide(marking)
          ? values.find(normalised({{places[0], threshold + (entry(marking, places[0]) - threshold) % period}}))
          : values.find(marking);
  return found == values.end() ? kNone : found->second;
}

Diagram::Diagram(const Json& proof, Index places, Budget& budget) : level_of(places) {
  const Json& order = proof["order"];
  for (const Json& item : order.items()) read_level(*this, item, budget);
  require(std::ranges::count(level_of, 0) == 0, "the order has the wrong length");
  for (const Json& item : proof["classes"].items()) {
    const Index number = level_of[item.at(0).index(places)];
    require(!order.at(number - 1).is_array(), "a place of a group has classes");
    levels[number].threshold = item.at(1).integer();
    levels[number].period = item.at(2).integer();
    require(levels[number].threshold >= 0 && levels[number].period > 0, "a threshold or a period is too small");
  }
  for (const Json& item : proof["nodes"].items())
    at_step("node", nodes.size(), [&] { read_node(*this, item, order, budget); });
  require(nodes.back().level + 1 == levels.size(), "the last node is not at the top");
  root = count(nodes) - 1;
}

void check_diagram(const Claim& claim, const Json& proof, Budget& budget) {
  Diagram diagram(proof, claim.system.places(), budget);
  require_source(diagram, claim.system.initial);
  with_deep_stack(diagram.levels.size(), [&] {
    require_closed(diagram, claim.system, budget);
    require_disjoint(diagram, claim.goal, budget);
  });
}

}  // namespace vasco::checker
