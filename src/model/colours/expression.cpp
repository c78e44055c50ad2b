#include "model/colours/expression.hpp"

#include <algorithm>

namespace vasco::colours {
namespace {

void gather_variables(const Expression& term, std::vector<Index>& found) {
  if (term.op == Expression::Op::variable) found.push_back(term.variable);
  for (const Expression& part : term.parts) gather_variables(part, found);
}

void normalise_bag(Bag& bag) {
  if (bag.size() < 2) return;
  const auto by_colour = [](const Token& a, const Token& b) { return a.colour < b.colour; };
  if (!std::is_sorted(bag.begin(), bag.end(), by_colour)) std::sort(bag.begin(), bag.end(), by_colour);
  std::size_t last = 0;
  for (std::size_t i = 1; i < bag.size(); ++i) {
    if (bag[i].colour == bag[last].colour) {
      bag[last].count += bag[i].count;
    } else if (++last != i) {
      bag[last] = std::move(bag[i]);
    }
  }
  bag.resize(last + 1);
}

Bag without(Bag bag, const Bag& removed) {
  auto next = removed.begin();
  for (Token& token : bag) {
    while (next != removed.end() && next->colour < token.colour) ++next;
    if (next != removed.end() && next->colour == token.colour) token.count -= next->count;
  }
  std::erase_if(bag, [](const Token& token) { return token.count <= 0; });
  return bag;
}

}  // namespace

std::vector<Index> variables_in(const Expression& term) {
  std::vector<Index> found;
  gather_variables(term, found);
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

Integer size_of(const Bag& bag) {
  Integer total;
  for (const Token& token : bag) total += token.count;
  return total;
}

Integer Evaluator::value(const Expression& term) {
  using Op = Expression::Op;
  const std::vector<Expression>& parts = term.parts;
  const auto part_holds = [this](const Expression& part) { return holds(part); };
  const auto truth = [](bool condition) { return Integer(condition ? 1 : 0); };
  budget.tick();
  switch (term.op) {
    case Op::constant: return term.value;
    case Op::variable: return binding[term.variable];
    case Op::shift: return (value(parts[0]) + term.value) % term.colours;
    case Op::lookup: return (*term.table)[static_cast<std::size_t>(value(parts[0]).small())];
    case Op::negation: return truth(!holds(parts[0]));
    case Op::conjunction: return truth(std::all_of(parts.begin(), parts.end(), part_holds));
    case Op::disjunction: return truth(std::any_of(parts.begin(), parts.end(), part_holds));
    case Op::equal: return truth(value(parts[0]) == value(parts[1]));
    case Op::less: return truth(value(parts[0]) < value(parts[1]));
    case Op::size: return size_of(bag(parts[0]));
    case Op::includes: return truth(without(bag(parts[1]), bag(parts[0])).empty());
    case Op::same_tokens: return truth(bag(parts[0]) == bag(parts[1]));
    case Op::multiplicity: {
      const Bag tokens = bag(parts[0]);
      const auto found = std::ranges::find(tokens, colour(parts[1]), &Token::colour);
      return found == tokens.end() ? Integer() : found->count;
    }
    default: return arithmetic(term);
  }
}

Integer Evaluator::arithmetic(const Expression& term) {
  using Op = Expression::Op;
  Integer result = value(term.parts[0]);
  for (std::size_t i = 1; i < term.parts.size(); ++i) {
    const Integer operand = value(term.parts[i]);
    if (!result.is_small()) budget.poll();
    switch (term.op) {
      case Op::plus: result += operand; break;
      case Op::minus: result -= operand; break;
      case Op::times: result *= operand; break;
      case Op::quotient: result /= operand; break;
      default: result = result % operand;
    }
  }
  return result;
}

Colour Evaluator::colour(const Expression& tuple) {
  Colour result = 0;
  for (const Expression& part : tuple.parts) {
    const bool is_variable = part.op == Expression::Op::variable;
    result = result * part.colours + (is_variable ? binding[part.variable] : static_cast<Colour>(value(part).small()));
  }
  return result;
}

void Evaluator::make_room(const Bag& bag, Colour more) {
  constexpr std::size_t kWorthAnnouncing = 1U << 18U;
  if (more + bag.size() > kMostColours) {
    throw TooLarge("a multiset has more than " + std::to_string(kMostColours) + " colours");
  }
  if (more > kWorthAnnouncing) budget.reserve(2 * more * sizeof(Token));
  budget.tick(more);
}

Bag Evaluator::cross(const Expression& term) {
  Bag result{{0, 1}};
  for (const Expression& part : term.parts) {
    const Bag factor = bag(part);
    Bag longer;
    make_room(longer, result.size() * factor.size());
    for (const Token& left : result) {
      for (const Token& right : factor) {
        longer.push_back({left.colour * part.colours + right.colour, left.count * right.count});
      }
    }
    result = std::move(longer);
  }
  return result;
}

void Evaluator::add(const Expression& term, const Integer& factor, Bag& result) {
  using Op = Expression::Op;
  budget.tick(3);
  if (term.op == Op::tuple) {
    result.push_back({colour(term), factor});
  } else if (term.op == Op::scaled) {
    const Integer times = value(term.parts[0]);
    if (times > 0) add(term.parts[1], factor * times, result);
  } else if (term.op == Op::sum) {
    for (const Expression& part : term.parts) add(part, factor, result);
  } else if (term.op == Op::all) {
    make_room(result, term.colours);
    for (Colour colour = 0; colour < term.colours; ++colour) result.push_back({colour, factor});
  } else {
    const Bag tokens = term.op == Op::cross ? cross(term) : without(bag(term.parts[0]), bag(term.parts[1]));
    make_room(result, tokens.size());
    for (const Token& token : tokens) result.push_back({token.colour, token.count * factor});
  }
}

void Evaluator::evaluate(const Expression& term, Bag& result) {
  result.clear();
  add(term, 1, result);
  normalise_bag(result);
}

Bag Evaluator::bag(const Expression& term) {
  Bag result;
  evaluate(term, result);
  return result;
}

}  // namespace vasco::colours
