// What the writers share: legal names, and the tests for what a format can state.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/box.hpp"
#include "vasco/io.hpp"

namespace vasco::io {

struct Identifiers {
  std::vector<std::string> places;
  std::vector<std::string> transitions;
};

/// Distinct ids of letters, digits and `_` that are not reserved. Ids that are legal already are kept.
Identifiers plain_identifiers(const Net& net, bool (*is_reserved)(std::string_view), Export& result);
[[noreturn]] void cannot_state(const std::string& format, const std::string& what);
void require_exact_source(const Net& net, const std::string& format);
void require_one_query(const Problem& problem, const std::string& format);
void require_no_inhibitors(const Net& net, const std::string& format);
void require_no_resets(const Net& net, const std::string& format);
/// For a format that has none. Final markings that a query asks for stay as that query.
void warn_of_lost_finals(const Problem& problem, Export& result);
/// LoLA and MIST read a number as a C `int`, and take a larger one for another without a word.
void warn_of_long_numbers(const std::string& tool, Export& result);
/// The goal that an atom of the combination's `truth` speaks of, and whether it says that the goal is reachable.
std::pair<Formula, bool> literal_of(const Combination& combination, const Formula& atom);
void warn_of_lost_labels(const Net& net, Export& result);
/// The one target of the problem as a union of boxes.
std::vector<Box> target_boxes(const Problem& problem, const std::string& format);
/// Safe in XML and HTML, as text and in attributes.
std::string xml_escaped(std::string_view text);

}  // namespace vasco::io
