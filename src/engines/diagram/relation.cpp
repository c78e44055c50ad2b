#include "engines/diagram/relation.hpp"

#include "model/deep_stack.hpp"

namespace vasco::engines::diagram {
namespace {

struct PieceHash {
  std::size_t operator()(const Action& piece) const {
    return hash_step(TermsHash()(piece.pre), TermsHash()(piece.effect));
  }
};

}  // namespace

Relation::Relation(Levels& levels, const std::vector<Action>& actions, Copies copies, Budget& budget)
    : levels_(levels), budget_(budget), starts_(levels.top() + 1, kNone) {
  add_rule({.copies = 1});
  std::vector<Word> words = words_of(actions);
  std::ranges::sort(words, [&](const Word& a, const Word& b) {
    budget.tick(4);
    return a < b;
  });
  if (copies == Copies::merged) words.erase(std::unique(words.begin(), words.end()), words.end());
  const auto top_of = [](const Word& word) { return word.empty() ? 0 : word[0].first; };
  with_deep_stack(levels.top(), [&] {
    for (auto first = words.begin(); first != words.end();) {
      const auto last = std::ranges::upper_bound(first, words.end(), top_of(*first), {}, top_of);
      starts_[top_of(*first)] = rule_of({first, last}, 0);
      first = last;
    }
  });
  by_hash_ = {};
}

std::vector<Relation::Word> Relation::words_of(const std::vector<Action>& actions) {
  std::unordered_map<Action, Index, PieceHash> numbers;
  std::vector<Word> words;
  std::vector<Action> by_level(levels_.top() + 1);
  for (const Action& action : actions) {
    Word& word = words.emplace_back();
    const auto piece_for = [&](const Term& arc) -> Action& {
      Action& piece = by_level[levels_.level_of(arc.index)];
      if (piece.pre.empty() && piece.effect.empty()) word.emplace_back(levels_.level_of(arc.index), 0);
      return piece;
    };
    for (const Term& arc : action.pre) piece_for(arc).pre.push_back(arc);
    for (const Term& arc : action.effect) piece_for(arc).effect.push_back(arc);
    std::ranges::sort(word, std::greater());
    for (auto& [level, number] : word) {
      number = numbers.try_emplace(by_level[level], count(pieces_)).first->second;
      if (number == pieces_.size()) pieces_.push_back(by_level[level]);
      by_level[level].pre.clear();
      by_level[level].effect.clear();
    }
    budget_.tick(20 + 30 * word.size());
  }
  return words;
}

// The words are sorted, and agree in their first `depth` letters. So those that go on at lower levels come first.
Rule Relation::rule_of(std::span<const Word> words, std::size_t depth) {
  auto at = std::ranges::find_if(words, [&](const Word& word) { return word.size() > depth; });
  Rule rule = at == words.begin() ? kNone : add_rule({.copies = static_cast<Index>(at - words.begin())});
  while (at != words.end()) {
    RuleData next{.level = (*at)[depth].first, .below = rule};
    const bool has_classes = levels_.classes_at(next.level).period > 0;
    while (at != words.end() && (*at)[depth].first == next.level) {
      const Letter letter = (*at)[depth];
      const auto last = std::find_if(at, words.end(), [&](const Word& word) { return word[depth] != letter; });
      const Terms& needs = pieces_[letter.second].pre;
      const Index key = needs.empty() || has_classes ? kNone : needs[0].index;
      next.branches.push_back({key, letter.second, rule_of({at, last}, depth + 1)});
      at = last;
    }
    std::ranges::sort(next.branches);
    rule = add_rule(std::move(next));
  }
  return rule;
}

Rule Relation::add_rule(RuleData rule) {
  budget_.tick(60 + 20 * rule.branches.size());
  std::size_t hash = hash_step(rule.copies, std::size_t{rule.below} << 32U);
  for (const Branch& branch : rule.branches) hash = hash_step(hash, std::size_t{branch.piece} << 32U | branch.rest);
  for (auto [same, end] = by_hash_.equal_range(hash); same != end; ++same) {
    const RuleData& other = rules_[same->second];
    if (other.copies == rule.copies && other.below == rule.below && other.branches == rule.branches)
      return same->second;
  }
  rules_.push_back(std::move(rule));
  return by_hash_.emplace(hash, count(rules_) - 1)->second;
}

// From a wide value, the piece fires at every count of the class that is large enough. Once the result is wide too,
// larger counts give nothing new.
void Relation::add_moves(const Branch& branch, Index level, Value from) {
  const Action& piece = pieces_[branch.piece];
  const auto fire = [&](const Terms& before) {
    budget_.tick(5);
    for (const Term& need : piece.pre) {
      if (entry(before, need.index) < need.value) return false;
    }
    budget_.tick(40 + 4 * before.size());
    const Terms after = combined(before, piece.effect);
    moves_.push_back({levels_.value_of(level, after), branch.rest});
    return levels_.is_wide(level, after);
  };
  const Terms& least = levels_.marking(level, from);
  if (fire(least) || !levels_.is_wide(level, least)) return;
  const Index place = levels_.places_at(level)[0];
  const Integer period = levels_.classes_at(level).period;
  Integer rounds = std::max(Integer(1), ceil_div(entry(piece.pre, place) - entry(least, place), period));
  while (!fire(combined(least, {{place, period}}, rounds))) rounds += 1;
}

Index Relation::add_row(Rule rule, Value from) {
  RuleData& data = rules_[rule];
  const Index first = count(moves_);
  const auto add_keyed = [&](Index key) {
    auto branch = std::ranges::lower_bound(data.branches, key, {}, &Branch::key);
    for (; branch != data.branches.end() && branch->key == key; ++branch) add_moves(*branch, data.level, from);
  };
  if (data.below != kNone) moves_.push_back({from, data.below});
  for (const Term& marked : levels_.marking(data.level, from)) add_keyed(marked.index);
  add_keyed(kNone);
  std::partition(moves_.begin() + first, moves_.end(), [&](const Move& move) { return move.to == from; });
  budget_.tick(15);
  if (from >= data.rows.size()) {
    budget_.tick((levels_.values(data.level) - data.rows.size()) / 4);
    data.rows.resize(levels_.values(data.level), kNone);
  }
  if (moves_.size() == first) return data.rows[from] = 0;
  if (moves_.size() >= kNone / 2) throw LimitReached("memory");
  moves_.emplace_back();
  return data.rows[from] = first;
}

}  // namespace vasco::engines::diagram
