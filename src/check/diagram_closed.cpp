// Whether a diagram is closed under firing.
//
// An action is a word of pieces, one for each level that it touches, from the top down. It leaves the levels above its
// first piece alone, so it is enough that it leads each node of that level into that same node. The words are merged
// into one graph, in which they share their beginnings and their ends, and so the work on them.
#include <map>
#include <span>

#include "check/diagram.hpp"

namespace vasco::checker {
namespace {

class ClosureChecker {
 public:
  ClosureChecker(const Diagram& diagram, Budget& budget)
      : diagram_(diagram), budget_(budget), marking_(diagram.level_of.size()), seen_(budget) {
    for (const Diagram::Level& level : diagram.levels) {
      for (Index value = 0; value < level.markings.size(); ++value) {
        for (const Term& term : level.markings[value]) marking_[term.index].push_back(value);
      }
    }
  }

  bool is_closed_under(std::span<const Action> actions) {
    std::vector<Word> words;
    for (const Action& action : actions) add_word(action, words);
    std::ranges::sort(words);
    for (std::span<const Word> rest = words; !rest.empty();) {
      const Index level = rest[0][0].first;
      const Index fork = fork_of(take(rest, [&](const Word& word) { return word[0].first == level; }), 0);
      for (const Index node : diagram_.levels[level].nodes) {
        if (!leads_into(fork, node, node)) return false;
      }
    }
    return true;
  }

 private:
  // Pairs of a level and a piece.
  using Word = std::vector<std::pair<Index, Index>>;
  // From a value to a value, or to kNone if the level has none for the result. `rest` is what happens further down.
  struct Move {
    Index from = 0;
    Index to = 0;
    Index rest = 0;
  };
  // Some ends of words. Those that start on `level` give the moves, sorted by `from`. The others are the fork `lower`.
  struct Fork {
    Index level = 0;
    Index lower = kNone;
    std::vector<Move> moves;
  };
  // The fork of the empty word.
  static constexpr Index kEnd = 0;

  template <class Belongs>
  static std::span<const Word> take(std::span<const Word>& words, const Belongs& belongs) {
    const std::span<const Word> taken(words.begin(), std::ranges::find_if_not(words, belongs));
    words = words.subspan(taken.size());
    return taken;
  }

  // A wide value stands for many counts. Those past the first that fires
  // and stays wide all end in the same class.
  void add_moves(const Diagram::Level& level, const Action& piece, Index value, std::vector<Move>& moves) {
    Terms before = level.markings[value];
    const Terms period{{level.places[0], level.period}};
    if (level.is_wide(before)) {
      const Integer missing = entry(piece.pre, level.places[0]) - entry(before, level.places[0]);
      if (missing > 0) before = combined(before, period, ceil_div(missing, level.period));
    }
    budget_.tick(20);
    if (std::ranges::any_of(piece.pre, [&](const Term& need) { return entry(before, need.index) < need.value; }))
      return;
    for (;; before = combined(before, period)) {
      budget_.tick(40 + 4 * before.size());
      const Terms after = combined(before, piece.effect);
      moves.push_back({value, level.value_of(after)});
      if (!level.is_wide(before) || level.is_wide(after)) return;
    }
  }

  std::vector<Move> moves_of(const Diagram::Level& level, const Action& piece) {
    std::vector<Move> moves;
    if (piece.pre.empty() || level.period > 0) {
      for (Index value = 0; value < level.markings.size(); ++value) add_moves(level, piece, value, moves);
    } else {
      for (const Index value : marking_[piece.pre[0].index]) add_moves(level, piece, value, moves);
    }
    return moves;
  }

  // An action needs no word if it changes nothing, or if one of its pieces never fires. A piece that always fires and
  // changes nothing needs no letter.
  void add_word(const Action& action, std::vector<Word>& words) {
    if (action.effect.empty()) return;
    std::map<Index, Action, std::greater<>> pieces;
    for (const Term& arc : action.pre) pieces[diagram_.level_of[arc.index]].pre.push_back(arc);
    for (const Term& arc : action.effect) pieces[diagram_.level_of[arc.index]].effect.push_back(arc);
    budget_.tick(100 * pieces.size());
    Word word;
    for (const auto& [number, piece] : pieces) {
      const Diagram::Level& level = diagram_.levels[number];
      const auto [known, is_new] = piece_numbers_[piece.pre].try_emplace(piece.effect, count(moves_));
      if (is_new) moves_.push_back(moves_of(level, piece));
      const std::size_t firings = moves_[known->second].size();
      if (firings == 0) return;
      if (!piece.effect.empty() || firings < level.markings.size()) word.emplace_back(number, known->second);
    }
    words.push_back(std::move(word));
  }

  // The fork of the sorted words without their first `depth` letters, which are the same in all.
  Index fork_of(std::span<const Word> words, std::size_t depth) {
    Index fork = take(words, [&](const Word& word) { return word.size() == depth; }).empty() ? kNone : kEnd;
    while (!words.empty()) {
      const Index level = words[0][depth].first;
      std::vector<Index> branches{fork};  // and then pairs of a piece and the fork after it
      while (!words.empty() && words[0][depth].first == level) {
        const auto letter = words[0][depth];
        const Index rest = fork_of(take(words, [&](const Word& word) { return word[depth] == letter; }), depth + 1);
        branches.insert(branches.end(), {letter.second, rest});
      }
      const auto [known, is_new] = fork_numbers_.try_emplace(branches, count(forks_));
      if (is_new) add_fork(level, branches);
      fork = known->second;
      budget_.tick(50 * branches.size());
    }
    return fork;
  }

  void add_fork(Index level, const std::vector<Index>& branches) {
    Fork& fork = forks_.emplace_back(Fork{level, branches[0], {}});
    for (std::size_t i = 1; i < branches.size(); i += 2) {
      for (const Move& move : moves_[branches[i]]) fork.moves.push_back({move.from, move.to, branches[i + 1]});
      budget_.tick(10 * moves_[branches[i]].size());
    }
    std::ranges::sort(fork.moves, {}, &Move::from);
  }

  // Whether every word of the fork leads from the set `from` into the set `to`. A failure ends the whole check.
  bool leads_into(Index number, Index from, Index to) {
    if (number == kEnd && (from == to || to == kNone)) return from == to;
    budget_.tick(10);
    if (seen_.find({number, from, to}) != nullptr) return true;
    const Diagram::Node& node = diagram_.nodes[from];
    const Fork& fork = forks_[number];
    const bool acts_here = fork.level == node.level;
    const Index lower = acts_here ? fork.lower : number;
    budget_.tick(10 + 4 * node.edges.size());
    auto move = acts_here ? fork.moves.begin() : fork.moves.end();
    for (const auto& [value, below] : node.edges) {
      if (lower != kNone && !leads_into(lower, below, diagram_.child(to, value))) return false;
      if (move != fork.moves.end() && move->from < value)
        move = std::ranges::lower_bound(move, fork.moves.end(), value, {}, &Move::from);
      for (; move != fork.moves.end() && move->from == value; ++move) {
        if (!leads_into(move->rest, below, diagram_.child(to, move->to))) return false;
      }
    }
    seen_.put({number, from, to}, 1);
    return true;
  }

  const Diagram& diagram_;
  Budget& budget_;
  std::vector<std::vector<Index>> marking_;  // by place: the values that mark it
  std::unordered_map<Terms, std::unordered_map<Terms, Index, TermsHash>, TermsHash> piece_numbers_;
  std::vector<std::vector<Move>> moves_;  // by piece
  std::map<std::vector<Index>, Index> fork_numbers_;
  std::vector<Fork> forks_{1};
  TripleTable seen_;
};

}  // namespace

void require_closed(const Diagram& diagram, const System& system, Budget& budget) {
  constexpr const char* kLeaks = "it leads out of the set";
  ClosureChecker checker(diagram, budget);
  if (!checker.is_closed_under(system.actions)) {
    for (std::size_t t = 0; t < system.actions.size(); ++t)
      at_step("action", t, [&] { require(checker.is_closed_under({&system.actions[t], 1}), kLeaks); });
    throw InputError(kLeaks);
  }
  for (const Index p : system.open) {
    const Action one_more{{}, {{p, 1}}};
    at_step("lower bound", p, [&] { require(checker.is_closed_under({&one_more, 1}), kLeaks); });
  }
}

}  // namespace vasco::checker
