// Higman's lemma: finite words under embedding. Their ideals are products of atoms (section 4.3.3).
#pragma once

#include <compare>

#include "vasco/wqo/order.hpp"

namespace vasco::wqo {

/// D* for a downward-closed set D of letters, or one optional letter of one ideal.
template <class LetterIdeal>
struct Atom {
  bool star = false;
  std::vector<LetterIdeal> letters;
  friend auto operator<=>(const Atom&, const Atom&) = default;
};

template <class LetterIdeal>
using Product = std::vector<Atom<LetterIdeal>>;

template <WellQuasiOrder W>
class Words {
 public:
  using Element = std::vector<typename W::Element>;
  /// A reduced product.
  using Ideal = Product<typename W::Ideal>;
  using Factor = Atom<typename W::Ideal>;

  explicit Words(W letters) : letters_(std::move(letters)) {}
  [[nodiscard]] const W& letters() const { return letters_; }

  /// Fact 4.10: the one reduced product with the same words.
  [[nodiscard]] Ideal reduced(Ideal product, Budget& budget) const {
    Ideal result;
    for (Factor& atom : product) {
      if (atom.star) atom.letters = canonical(letters_, std::move(atom.letters), budget);
      push(result, std::move(atom));
    }
    return result;
  }

  /// Whether all words of `small` are words of `large`.
  [[nodiscard]] bool absorbs(const Factor& large, const Factor& small) const {
    return (large.star || !small.star) && is_subset(letters_, small.letters, large.letters);
  }

  /// Greedy matching: how many atoms of the product are done once `atom` has taken what it can from `done` on.
  [[nodiscard]] std::size_t advance(const Ideal& product, std::size_t done, const Factor& atom) const {
    while (done < product.size() && absorbs(atom, product[done])) {
      ++done;
      if (!atom.star) break;
    }
    return done;
  }

  [[nodiscard]] bool subset(const Ideal& a, const Ideal& b) const {
    std::size_t done = 0;
    for (const Factor& atom : b) done = advance(a, done, atom);
    return done == a.size();
  }

  [[nodiscard]] bool leq(const Element& a, const Element& b) const {
    std::size_t done = 0;
    for (const auto& letter : b) done += done < a.size() && letters_.leq(a[done], letter) ? 1 : 0;
    return done == a.size();
  }

  [[nodiscard]] bool contains(const Ideal& ideal, const Element& word) const {
    std::size_t done = 0;
    for (const Factor& atom : ideal) {
      while (done < word.size() && has_element(letters_, atom.letters, word[done])) {
        ++done;
        if (!atom.star) break;
      }
    }
    return done == word.size();
  }

  [[nodiscard]] Ideal principal(const Element& word) const {
    Ideal ideal;
    for (const auto& letter : word) ideal.push_back({false, {letters_.principal(letter)}});
    return ideal;
  }

  [[nodiscard]] std::vector<Ideal> whole() const {
    Ideal all;
    push(all, {true, letters_.whole()});
    return {all};
  }

  /// By dynamic programming over pairs of suffixes.
  [[nodiscard]] std::vector<Ideal> intersect(const Ideal& a, const Ideal& b, Budget& budget) const {
    const std::vector<Ideal> only_empty(1);
    std::vector<std::vector<Ideal>> next(b.size() + 1, only_empty);
    std::vector<std::vector<Ideal>> row = next;
    for (std::size_t i = a.size(); i-- > 0; std::swap(row, next)) {
      for (std::size_t j = b.size(); j-- > 0;) {
        const DownSet<W> common = wqo::intersect(letters_, a[i].letters, b[j].letters, budget);
        std::vector<Ideal> parts = next[j];
        parts.insert(parts.end(), row[j + 1].begin(), row[j + 1].end());
        if (a[i].star && b[j].star) {
          parts = prefixed({true, common}, parts);
        } else {
          const std::vector<Ideal>& rest = a[i].star ? row[j + 1] : next[b[j].star ? j : j + 1];
          for (const auto& letter : common)
            std::ranges::move(prefixed({false, {letter}}, rest), std::back_inserter(parts));
        }
        row[j] = canonical(*this, std::move(parts), budget);
      }
    }
    return next[0];
  }

  /// A word avoids x·w if what follows its first letter above x avoids w.
  [[nodiscard]] std::vector<Ideal> avoiding(const Element& word, Budget& budget) const {
    std::vector<Ideal> rest;
    for (auto letter = word.rbegin(); letter != word.rend(); ++letter) {
      std::vector<Ideal> parts(1);
      for (const auto& top : letters_.whole()) {
        if (letters_.contains(top, *letter))
          std::ranges::move(prefixed({false, {top}}, rest), std::back_inserter(parts));
      }
      rest = canonical(*this, prefixed({true, letters_.avoiding(*letter, budget)}, parts), budget);
    }
    return rest;
  }

  /// Each star gives its letters in order, `size` times over.
  [[nodiscard]] Element sample(const Ideal& ideal, std::size_t size) const {
    Element word;
    for (const Factor& atom : ideal) {
      for (std::size_t round = 0; round < (atom.star ? size : 1); ++round) {
        for (const auto& letter : atom.letters) word.push_back(letters_.sample(letter, size));
      }
    }
    return word;
  }

  [[nodiscard]] std::vector<Element> below(const Element& word) const {
    std::vector<Element> smaller;
    for (std::size_t i = 0; i < word.size(); ++i) {
      Element& shorter = smaller.emplace_back(word);
      shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(i));
    }
    for (std::size_t i = 0; i < word.size(); ++i) {
      for (auto& lower : letters_.below(word[i])) smaller.emplace_back(word)[i] = std::move(lower);
    }
    return smaller;
  }

 private:
  // Appends an atom, and keeps the product reduced.
  void push(Ideal& product, Factor atom) const {
    if (atom.letters.empty() || (!product.empty() && product.back().star && absorbs(product.back(), atom))) return;
    while (atom.star && !product.empty() && absorbs(atom, product.back())) product.pop_back();
    product.push_back(std::move(atom));
  }

  [[nodiscard]] std::vector<Ideal> prefixed(const Factor& first, const std::vector<Ideal>& products) const {
    std::vector<Ideal> result;
    for (const Ideal& product : products) {
      Ideal& longer = result.emplace_back();
      push(longer, first);
      for (const Factor& atom : product) push(longer, atom);
    }
    return result;
  }

  W letters_;
};

}  // namespace vasco::wqo
