// The actions of a system, cut into one piece for each level that they touch, and merged.
//
// Actions with the same highest level form one *rule*. A rule says for each value of its level which values follow, and
// which rule then applies further down. Actions share the rules for their common beginnings and their common ends, so
// thousands of them can cost one walk through a diagram. There are never more rules than pieces.
#pragma once

#include <span>
#include <vector>

#include "engines/diagram/levels.hpp"
#include "model/system.hpp"

namespace vasco::engines::diagram {

using Rule = Index;

struct Move {
  Value to = 0;
  /// kNone ends a row.
  Rule rest = kNone;
};

class Relation {
 public:
  /// The rule of one action that has nothing left to do.
  static constexpr Rule kDone = 0;
  enum class Copies : std::uint8_t { merged, counted };

  Relation(Levels& levels, const std::vector<Action>& actions, Copies copies, Budget& budget);

  /// The rule of the actions whose highest level this is, or kNone.
  [[nodiscard]] Rule starting_at(Index level) const { return starts_[level]; }
  /// A rule leaves the levels above its own alone. At level 0 it is done, and stands for `copies` equal actions.
  [[nodiscard]] Index level(Rule rule) const { return rules_[rule].level; }
  [[nodiscard]] Index copies(Rule rule) const { return rules_[rule].copies; }
  /// The position of the rule's first move from a value of its level. Moves that keep the value come first.
  Index row(Rule rule, Value from) {
    const std::vector<Index>& rows = rules_[rule].rows;
    return from < rows.size() && rows[from] != kNone ? rows[from] : add_row(rule, from);
  }
  [[nodiscard]] Move move(Index position) const { return moves_[position]; }

 private:
  // A piece's level and its number.
  using Letter = std::pair<Index, Index>;
  using Word = std::vector<Letter>;
  struct Branch {
    // A place that the piece needs, or kNone.
    Index key = kNone;
    Index piece = 0;
    Rule rest = kDone;
    friend auto operator<=>(const Branch&, const Branch&) = default;
  };
  struct RuleData {
    Index level = 0;
    Index copies = 0;
    // The rule of those actions that do not touch this level, or kNone.
    Rule below = kNone;
    std::vector<Branch> branches;
    std::vector<Index> rows;  // by value
  };

  std::vector<Word> words_of(const std::vector<Action>& actions);
  Rule rule_of(std::span<const Word> words, std::size_t depth);
  Rule add_rule(RuleData rule);
  Index add_row(Rule rule, Value from);
  void add_moves(const Branch& branch, Index level, Value from);

  Levels& levels_;
  Budget& budget_;
  std::vector<Action> pieces_;
  std::vector<RuleData> rules_;
  std::unordered_multimap<std::size_t, Rule> by_hash_;
  std::vector<Rule> starts_;
  std::vector<Move> moves_{1};  // the empty row comes first
};

}  // namespace vasco::engines::diagram
