// What the tests of the readers share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "support/reading.hpp"
#include "vasco/io.hpp"

namespace vasco::testing {

/// As `arcs`, with each transition's inhibitor arcs as `t?p<2` and reset arcs as `t!p` at the end.
inline std::string all_arcs(const Problem& problem) {
  std::string text = arcs(problem);
  for (const Transition& t : problem.net.transitions) {
    for (const auto& [p, weight] : t.inhibitors)
      text += t.name() + "?" + problem.net.places[p].name() + "<" + weight.str() + " ";
    for (const Index p : t.resets) text += t.name() + "!" + problem.net.places[p].name() + " ";
  }
  return text;
}

inline Problem ignoring_all(const std::string& text) {
  return parse_problem(text, "f", {}, ReadOptions::ignoring("time,priorities,guards"));
}

/// An input, and a part of the message that must refuse it.
using Refusals = std::vector<std::pair<std::string, std::string>>;

template <class Read>
void expect_refusals(const Refusals& cases, const Read& read) {
  for (const auto& entry : cases) {
    const std::string message = failure([&] { read(entry.first); });
    EXPECT_NE(message.find(entry.second), std::string::npos) << entry.first << "\ngave: " << message;
  }
}

/// Each text must be refused, and read once its kind of restriction is ignored.
inline void expect_ignorable(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [text, kind] : cases) {
    expect_refusals({{text, "--ignore " + kind + " "}}, [](const std::string& net) { parse_problem(net); });
    EXPECT_EQ(parse_problem(text, "f", {}, ReadOptions::ignoring(kind)).ignored, std::vector{kind}) << text;
  }
}

}  // namespace vasco::testing
