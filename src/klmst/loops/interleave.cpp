// Two loops that trade tokens, where neither can run for long without the other.
// If one takes from a counter what the other gives, fire the taker whenever it can. The word then follows a line in
// the plane, as a Christoffel word does, and Euclid's algorithm on its slope writes it as nested repeats.
// That order leaves the most for every counter that they trade the other way. It is tested before it is returned.
#include <algorithm>

#include "klmst/loops/loops.hpp"

namespace vasco::klmst {
namespace {

// A word as one action, and the number of steps that it is written in. A first pass leaves the steps themselves out.
struct Word {
  Action action;
  std::size_t size = 0;
  Steps steps;
};

void add(Word& word, const Word& part, const Integer& times, Budget& budget) {
  if (times.is_zero()) return;
  budget.tick(200 + (part.steps.empty() ? 0 : 20 * part.size));
  word.action = word.action.then(part.action.repeated(times));
  word.size += part.size;
  append(word.steps, part.steps, times);
}

// For i = 1 … n: `up` as often as ⌊(p·i + r) / q⌋ has grown, and then `right`. Here 0 ≤ r < q.
std::optional<Word> along_line(Integer p, Integer q, Integer r, Integer n, Word up, Word right, Budget& budget) {
  constexpr std::size_t kLargestWord = 2'000'000;
  Word word;
  std::vector<Word> endings;
  while (n > 0) {
    if (word.size + up.size + right.size > kLargestWord) return std::nullopt;
    const Integer ups = (p * n + r) / q;
    if (ups.is_zero()) break;
    if (p >= q) {
      Word longer;
      add(longer, up, p / q, budget);
      add(longer, right, 1, budget);
      right = std::move(longer);
      p = p % q;
      continue;
    }
    add(word, right, (q - r - 1) / p, budget);
    add(word, up, 1, budget);
    add(endings.emplace_back(), right, n - (q * ups - r - 1) / p, budget);
    r = (q - r - 1) % p;
    n = ups - 1;
    std::swap(p, q);
    std::swap(up, right);
  }
  add(word, right, n, budget);
  for (; !endings.empty(); endings.pop_back()) add(word, endings.back(), 1, budget);
  return word;
}

std::optional<Word> eager_order(const Errand& errand, Index giver, Index counter, bool with_steps, Budget& budget) {
  const Index taker = 1 - giver;
  const Integer gives = entry(errand.actions[giver].effect, counter);
  const Integer takes = -entry(errand.actions[taker].effect, counter);
  if (gives <= 0 || takes <= 0) return std::nullopt;
  Integer givings = errand.passages[giver].times;
  Integer takings = errand.passages[taker].times;
  // The taker fires exactly when this is at least what it takes.
  Integer spare = errand.marking[counter] - entry(errand.actions[taker].pre, counter) + takes;
  const auto letter = [&](Index e) { return Word{errand.actions[e], 1, with_steps ? Steps{Step::fire(e)} : Steps()}; };
  Word word;
  const auto give = [&](const Integer& times) {
    add(word, letter(giver), times, budget);
    givings -= times;
    spare += gives * times;
  };
  const auto take = [&](const Integer& times) {
    add(word, letter(taker), times, budget);
    takings -= times;
    spare -= takes * times;
  };
  if (spare < 0) give(std::min(givings, ceil_div(-spare, gives)));
  if (spare > 0) take(std::min(takings, spare / takes));
  if (givings > 0 && takings > 0) {
    const Integer rounds = std::min(givings - 1, (takes * (takings + 1) - 1 - spare) / gives);
    std::optional<Word> line = along_line(gives, takes, spare, rounds, letter(taker), letter(giver), budget);
    if (!line) return std::nullopt;
    takings -= (gives * rounds + spare) / takes;
    givings -= rounds;
    give(1);
    add(word, *line, 1, budget);
  }
  take(Integer(takings));
  give(Integer(givings));
  return word;
}

}  // namespace

std::optional<Steps> interleave(const Errand& errand, Budget& budget) {
  const auto is_loop = [](const Passage& passage) { return passage.from == passage.to; };
  if (errand.passages.size() != 2 || !std::ranges::all_of(errand.passages, is_loop)) return std::nullopt;
  for (const Index giver : {0, 1}) {
    for (const Term& gift : errand.actions[giver].effect) {
      const std::optional<Word> outline = eager_order(errand, giver, gift.index, false, budget);
      if (!outline || !covers(errand.marking, outline->action.pre)) continue;
      if (std::optional<Word> word = eager_order(errand, giver, gift.index, true, budget))
        return std::move(word->steps);
    }
  }
  return std::nullopt;
}

}  // namespace vasco::klmst
