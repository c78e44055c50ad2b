#include "io/writing.hpp"

#include <algorithm>
#include <cctype>
#include <unordered_set>

#include "io/source.hpp"

namespace vasco::io {
namespace {

std::string plain(std::string_view id) {
  std::string name;
  for (const char c : id) name += std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : '_';
  return name.empty() || is_digit(name.front()) ? "_" + name : name;
}

std::vector<Box> boxes_of(const Formula& formula, const std::string& format) {
  constexpr std::size_t kMostLines = 100'000;
  if (formula.is_atom()) {
    if (formula.terms().size() > 1) cannot_state(format, "a target that compares or adds several counters");
    const std::optional<Box> box = box_where(formula);
    return box ? std::vector<Box>(1, *box) : std::vector<Box>{};
  }
  const bool all = formula.kind() == Formula::Kind::all;
  std::vector<Box> result(all ? 1 : 0);
  for (const Formula& part : formula.parts()) {
    const std::vector<Box> boxes = boxes_of(part, format);
    if ((all ? result.size() * boxes.size() : result.size() + boxes.size()) > kMostLines) {
      cannot_state(format, "this target in fewer than 100000 lines");
    }
    if (!all) {
      result.insert(result.end(), boxes.begin(), boxes.end());
      continue;
    }
    for (const Box& a : std::exchange(result, {})) {
      for (const Box& b : boxes) {
        if (std::optional<Box> both = intersection(a, b)) result.push_back(std::move(*both));
      }
    }
  }
  return result;
}

}  // namespace

Identifiers plain_identifiers(const Net& net, bool (*is_reserved)(std::string_view), Export& result) {
  std::vector<std::string> ids;
  for (const Place& place : net.places) ids.push_back(place.id);
  for (const Transition& transition : net.transitions) ids.push_back(transition.id);
  std::unordered_set<std::string> used;
  std::vector<std::size_t> illegal;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (plain(ids[i]) != ids[i] || is_reserved(ids[i]) || !used.insert(ids[i]).second) illegal.push_back(i);
  }
  for (const std::size_t i : illegal) {
    std::string name = plain(ids[i]);
    while (is_reserved(name) || !used.insert(name).second) name += "_" + std::to_string(i);
    if (i == illegal.front()) {
      result.warnings.push_back(std::to_string(illegal.size()) + " name(s) changed to fit the format, such as " +
                                cite(ids[i]) + " to " + cite(name));
    }
    ids[i] = name;
  }
  const auto middle = ids.begin() + count(net.places);
  return {{ids.begin(), middle}, {middle, ids.end()}};
}

void cannot_state(const std::string& format, const std::string& what) {
  throw InputError("the " + format + " format cannot state " + what);
}

void require_exact_source(const Net& net, const std::string& format) {
  for (const Place& place : net.places) {
    if (place.at_least) cannot_state(format, "a source with a lower bound, as on " + cite(place.name()));
  }
}

void require_one_query(const Problem& problem, const std::string& format) {
  if (problem.queries.size() + problem.bounds.size() + problem.combinations.size() + problem.home_spaces.size() > 1) {
    cannot_state(format, "several queries; choose one with --query or --target");
  }
}

void require_no_inhibitors(const Net& net, const std::string& format) {
  for (const Transition& transition : net.transitions) {
    if (!transition.inhibitors.empty()) cannot_state(format, "an inhibitor arc, as on " + cite(transition.name()));
  }
}

void require_no_resets(const Net& net, const std::string& format) {
  for (const Transition& transition : net.transitions) {
    if (!transition.resets.empty()) cannot_state(format, "a reset arc, as on " + cite(transition.name()));
  }
}

void warn_of_lost_finals(const Problem& problem, Export& result) {
  if (!problem.finals.empty()) result.warnings.emplace_back("the format has no final markings, other than as a query");
}

void warn_of_long_numbers(const std::string& tool, Export& result) {
  constexpr std::string_view kLargestInt = "2147483647";
  const auto in_word = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; };
  for (const std::string& text : {std::cref(result.net), std::cref(result.queries)}) {
    for (auto at = text.begin(); (at = std::find_if(at, text.end(), in_word)) != text.end();) {
      const std::string_view word(at, std::find_if_not(at, text.end(), in_word));
      const bool is_long = std::pair(word.size(), word) > std::pair(kLargestInt.size(), kLargestInt);
      if (is_long && std::ranges::all_of(word, is_digit)) {
        result.warnings.push_back(tool + " misreads numbers above " + std::string(kLargestInt) + ", such as " +
                                  cite(word));
        return;
      }
      at += static_cast<std::ptrdiff_t>(word.size());
    }
  }
}

std::pair<Formula, bool> literal_of(const Combination& combination, const Formula& atom) {
  const Term& variable = atom.terms().front();
  const bool is_reachable = variable.value < 0;
  if (atom.terms().size() > 1 || atom.bound() != (is_reachable ? -1 : 0)) {
    throw InputError("no format can state " + cite(combination.id) + ", which counts its reachable goals");
  }
  return {combination.goals.at(variable.index), is_reachable};
}

void warn_of_lost_labels(const Net& net, Export& result) {
  if (std::ranges::any_of(net.transitions, [](const Transition& t) { return t.letter() != t.id; })) {
    result.warnings.emplace_back("the format has no labels or displayed names, so they are left out");
  }
}

std::vector<Box> target_boxes(const Problem& problem, const std::string& format) {
  require_one_query(problem, format);
  if (!problem.bounds.empty()) cannot_state(format, "queries for upper bounds");
  if (!problem.combinations.empty() || !problem.home_spaces.empty()) cannot_state(format, "a temporal formula");
  if (problem.queries.empty()) return {};
  if (problem.queries[0].invariant) cannot_state(format, "an invariant; give its negation with --target");
  std::vector<Box> boxes = boxes_of(problem.queries[0].goal, format);
  if (boxes.empty()) cannot_state(format, "a target that no marking satisfies");
  return boxes;
}

std::string xml_escaped(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (std::string_view("<>&\"'\n\t").find(c) != std::string_view::npos) {
      out += "&#" + std::to_string(int{c}) + ";";
    } else {
      out += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
    }
  }
  return out;
}

}  // namespace vasco::io
