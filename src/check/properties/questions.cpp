// The names of the properties, and which of them a call asks. The solver and the checker must agree on both.
#include <algorithm>
#include <array>

#include "check/properties/properties.hpp"

namespace vasco {
namespace {

constexpr std::array kPropertyNames{"bounded",    "safe",        "deadlock-free", "quasi-live", "live",
                                    "reversible", "terminating", "stable-place",  "sound",      "home-space"};

// Throws InputError if soundness makes no sense here.
void require_workflow(const Problem& problem) {
  checker::final_marking_of(problem);
  const auto open = std::ranges::find_if(problem.net.places, &Place::at_least);
  if (open == problem.net.places.end()) return;
  throw InputError("soundness needs one initial marking, but '" + open->name() + "' has only a lower bound");
}

// A formula alone does not make it one.
bool is_workflow(const Problem& problem) {
  const bool has_end = problem.home_spaces.empty()
                           ? final_marking(problem).has_value()
                           : final_marking({.net = problem.net, .finals = problem.finals}).has_value();
  return has_end && std::ranges::none_of(problem.net.places, &Place::at_least);
}

}  // namespace

std::string to_string(Property property) { return kPropertyNames.at(static_cast<std::size_t>(property)); }

Property parse_property(std::string_view name) {
  std::string known;
  for (std::size_t i = 0; i < kPropertyNames.size(); ++i) {
    if (name == kPropertyNames.at(i)) return static_cast<Property>(i);
    known += (i == 0 ? "" : ", ") + std::string(kPropertyNames.at(i));
  }
  throw InputError("there is no property '" + std::string(name) + "'; the properties are " + known);
}

std::optional<Marking> final_marking(const Problem& problem) {
  try {
    return checker::final_marking_of(problem);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<checker::Question> checker::questions_of(const Problem& problem, const std::vector<Property>& properties) {
  const auto is_named = [&](Property property) { return std::ranges::count(properties, property) > 0; };
  if (is_named(Property::sound)) require_workflow(problem);
  if (is_named(Property::home_space) && problem.home_spaces.empty()) {
    throw InputError("the property home-space needs a formula of the form AG EF");
  }
  std::vector<Question> questions;
  for (std::size_t i = 0; i < static_cast<std::size_t>(Property::home_space); ++i) {
    const auto property = static_cast<Property>(i);
    const bool by_default = properties.empty() && (property != Property::sound || is_workflow(problem));
    if (by_default || is_named(property)) questions.push_back({.id = to_string(property), .property = property});
  }
  if (!properties.empty() && !is_named(Property::home_space)) return questions;
  for (const HomeSpaceQuery& query : problem.home_spaces) {
    questions.push_back(
        {.id = query.id, .property = Property::home_space, .goal = query.goal, .is_negated = query.negated});
  }
  return questions;
}

std::vector<checker::Question> checker::questions_claimed(const Problem& problem, const Json& claims,
                                                          const std::vector<std::string>& names) {
  const auto is_claimed = [&](const std::string& id) {
    return std::ranges::any_of(claims.items(), [&](const Json& claim) { return claim["id"].string() == id; });
  };
  const bool has_home_space = std::ranges::any_of(problem.home_spaces, is_claimed, &HomeSpaceQuery::id);
  std::vector<Property> properties;
  for (const std::string& name : names) {
    // `vasco sound` answers a formula that names no final marking as a home space.
    properties.push_back(name == "sound" && !is_claimed(name) && has_home_space ? Property::home_space
                                                                                : parse_property(name));
  }
  for (const char* name : kPropertyNames) {
    if (names.empty() && is_claimed(name)) properties.push_back(parse_property(name));
  }
  if (names.empty() && has_home_space) properties.push_back(Property::home_space);
  return questions_of(problem, properties);
}

void checker::take_goals(std::vector<Question>& questions, const Problem& plain) {
  auto query = plain.home_spaces.begin();
  for (Question& question : questions) {
    if (question.property == Property::home_space) question.goal = (query++)->goal;
  }
}

}  // namespace vasco
