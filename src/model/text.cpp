#include "model/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <unordered_map>

#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"
#include "model/runs.hpp"
#include "model/terms.hpp"

namespace vasco {
namespace {

// Only the wanted nodes get a name, so that a short run in a huge net is quick to print.
template <class Node>
std::vector<std::string> unique_names(const std::vector<Node>& nodes, const std::vector<bool>& wanted) {
  std::unordered_map<std::string_view, int> uses;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (wanted[i] && nodes[i].name() != nodes[i].id) uses.try_emplace(nodes[i].name());
  }
  const auto count_use = [&](const std::string& name) {
    if (const auto found = uses.find(name); found != uses.end()) ++found->second;
  };
  for (const Node& node : nodes) {
    count_use(node.id);
    if (node.name() != node.id) count_use(node.name());
  }
  std::vector<std::string> names(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Node& node = nodes[i];
    if (wanted[i]) names[i] = quoted_name(node.name() != node.id && uses[node.name()] == 1 ? node.name() : node.id);
  }
  return names;
}

template <class Node>
std::vector<std::string> unique_names(const std::vector<Node>& nodes) {
  return unique_names(nodes, std::vector<bool>(nodes.size(), true));
}

void mark_used(const Steps& steps, std::vector<bool>& used) {
  for (const Step& step : steps) {
    if (!step.is_loop()) used[step.transition] = true;
    mark_used(step.body, used);
  }
}

// The node's unique name, as it is `shown`, with a colour or a binding inside any quotes.
template <class Node>
std::string with_suffix(const Node& node, const std::string& shown, const std::string& suffix) {
  return suffix.empty() ? shown : quoted_name((shown == quoted_name(node.name()) ? node.name() : node.id) + suffix);
}

std::string describe_steps(const Net& net, const std::vector<std::string>& names, const Steps& steps) {
  std::string text;
  for (const Step& step : steps) {
    if (!text.empty()) text += ' ';
    text += step.is_loop() ? "(" + describe_steps(net, names, step.body) + ")"
                           : with_suffix(net.transitions[step.transition], names[step.transition],
                                         colours::step_suffix(net, step));
    if (step.repeat != 1) text += "^" + step.repeat.str();
  }
  return text;
}

// Commas and `=` may stand between brackets, as in a colour or a binding.
bool is_bare(std::string_view name) {
  bool in_brackets = false;
  return std::ranges::all_of(name, [&](char c) {
    if (c == '[' || c == ']') in_brackets = c == '[';
    return is_name_character(c) || (in_brackets && name.ends_with(']') && (c == ',' || c == '='));
  });
}

// The formula with its observables numbered after the places, and with their names added.
Formula name_observables(const Net& net, const Formula& formula, std::vector<std::string>& names) {
  const std::vector<std::string> transitions = unique_names(net.transitions);
  return map_atoms(formula, [&](const Formula& atom) {
    Terms terms = atom.terms();
    for (Term& term : terms) {
      const auto [kind, node, colour] = colours::observable(*net.colouring, term.index);
      if (kind == colours::Observable::Kind::total) continue;
      term.index = count(names);
      names.push_back(kind == colours::Observable::Kind::fireable
                          ? "fireable(" + transitions[node] + ")"
                          : quoted_name(net.places[node].id + net.colouring->source->colour_suffix(node, colour)));
    }
    return Formula::at_most(std::move(terms), atom.bound());
  });
}

bool are_opposite(const Formula& a, const Formula& b) {
  return a.is_atom() && b.is_atom() && a.bound() == -b.bound() && a.terms() == scaled(b.terms(), -1);
}

}  // namespace

bool is_name_character(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalnum(byte) != 0 || byte >= 0x80 || std::string_view("_.@'$[]").find(c) != std::string_view::npos;
}

std::string quoted_name(std::string_view name) {
  constexpr std::array kKeywords = {"and", "or", "not", "true", "false", "deadlock", "fireable"};
  std::string lower(name);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (!name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 && is_bare(name) &&
      std::find(kKeywords.begin(), kKeywords.end(), lower) == kKeywords.end()) {
    return std::string(name);
  }
  std::string text = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\') text += '\\';
    text += std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c;
  }
  return text + '"';
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) text += separator;
    text += parts[i];
  }
  return text;
}

std::string describe_relation(const std::vector<std::string>& names, const Terms& terms, std::string_view relation,
                              const Integer& bound) {
  std::vector<std::string> left;
  std::vector<std::string> right;
  for (const auto& [place, factor] : terms) {
    (factor > 0 ? left : right).push_back((abs(factor) == 1 ? "" : abs(factor).str() + "*") + names[place]);
  }
  if (left.empty() && !right.empty()) {
    const std::string_view mirrored = relation == "<=" ? ">=" : relation == ">=" ? "<=" : relation;
    return describe_relation(names, scaled(terms, -1), mirrored, -bound);
  }
  std::string text = (left.empty() ? "0" : joined(left, " + ")) + " " + std::string(relation) + " ";
  if (right.empty()) return text + bound.str();
  text += joined(right, " + ");
  return bound.is_zero() ? text : text + (bound > 0 ? " + " : " - ") + abs(bound).str();
}

std::string describe_formula(const std::vector<std::string>& names, const Formula& formula) {
  // A name that is a call is a condition itself.
  if (formula.is_atom() && names[formula.terms()[0].index].ends_with(')')) {
    return (formula.terms()[0].value > 0 ? "not " : "") + names[formula.terms()[0].index];
  }
  if (formula.is_atom()) return describe_relation(names, formula.terms(), "<=", formula.bound());
  const bool all = formula.kind() == Formula::Kind::all;
  const std::vector<Formula>& parts = formula.parts();
  if (parts.empty()) return all ? "true" : "false";
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (all && i + 1 < parts.size() && are_opposite(parts[i], parts[i + 1])) {
      texts.push_back(describe_relation(names, parts[i].terms(), "=", parts[i].bound()));
      ++i;
    } else {
      const std::string text = describe_formula(names, parts[i]);
      texts.push_back(parts[i].is_atom() ? text : "(" + text + ")");
    }
  }
  return joined(texts, all ? " and " : " or ");
}

std::vector<std::string> place_names(const Net& net) { return unique_names(net.places); }

std::string describe_marking(const Net& net, const Marking& marking) {
  std::vector<bool> is_marked(net.places.size());
  for (std::size_t p = 0; p < marking.size(); ++p) is_marked[p] = !marking[p].is_zero();
  const std::vector<std::string> names = unique_names(net.places, is_marked);
  std::vector<std::string> parts;
  for (const auto& [place, tokens] : sparse(marking)) {
    if (net.places[place].role == Place::Role::counter) parts.push_back(names[place] + " = " + tokens.str());
  }
  return parts.empty() ? "all zero" : joined(parts, ", ");
}

std::string describe_end(const Net& net, const Witness& run) {
  constexpr std::size_t kMostColoursShown = 8;
  const auto bags = colours::is_folded(net) ? colours_after(net, run) : std::nullopt;
  if (!bags) return describe_marking(net, replay(net, run).value_or(run.source));
  const std::vector<std::string> names = place_names(net);
  std::vector<std::string> parts;
  for (Index p = 0; p < bags->size(); ++p) {
    const colours::Bag& bag = (*bags)[p];
    if (bag.size() > kMostColoursShown) {
      parts.push_back(names[p] + " = " + colours::size_of(bag).str());
      continue;
    }
    for (const auto& [colour, tokens] : bag) {
      parts.push_back(with_suffix(net.places[p], names[p], net.colouring->source->colour_suffix(p, colour)) + " = " +
                      tokens.str());
    }
  }
  return parts.empty() ? "all zero" : joined(parts, ", ");
}

std::string to_string(const Net& net, const Steps& steps) {
  std::vector<bool> used(net.transitions.size());
  mark_used(steps, used);
  return steps.empty() ? "ε" : describe_steps(net, unique_names(net.transitions, used), steps);
}

std::string to_string(const Net& net, const Formula& formula) {
  std::vector<std::string> names = place_names(net);
  const Formula named = colours::is_folded(net) ? name_observables(net, formula, names) : formula;
  return describe_formula(names, named);
}

}  // namespace vasco
