#include <map>

#include "io/expectations.hpp"
#include "model/random.hpp"

namespace vasco::testing {
namespace {

constexpr int kStochasticPlaces = 4;

// As PIPE saves it. Transition 0 is timed and 1 is immediate.
std::string random_stochastic_net(Random& random) {
  std::string text = "<pnml><net>";
  for (int p = 0; p < kStochasticPlaces; ++p) {
    text += "<place id='p" + std::to_string(p) + "' initialMarking='" + std::to_string(random.between(0, 2)) +
            (random.one_in(3) ? "' capacity='3'/>" : "'/>");
  }
  for (int t = 0; t < 5; ++t) {
    const std::string id = "t" + std::to_string(t);
    text += "<transition id='" + id + "' name='" + (t % 2 == 0 ? "timed" : "now") + std::to_string(t) + "' timed='" +
            (t % 2 == 0 ? "true" : "false") + "'/>";
    for (int arcs = 0; arcs < 4; ++arcs) {
      const std::string place = "p" + std::to_string(random.below(kStochasticPlaces));
      const bool is_input = arcs < 2;
      text += "<arc source='" + (is_input ? place : id) + "' target='" + (is_input ? id : place) + "' weight='" +
              (random.one_in(4) ? "2" : "1") + (is_input && random.one_in(4) ? "' type='inhibitor'/>" : "'/>");
    }
  }
  return text + "</net></pnml>";
}

// Each step from the marking, as its letter and the tokens in the file's own places afterwards.
std::multimap<std::pair<std::string, Marking>, Marking> steps_from(const Net& net, const Marking& marking) {
  std::multimap<std::pair<std::string, Marking>, Marking> steps;
  for (Index t = 0; t < net.transitions.size(); ++t) {
    if (!net.fireable(t).holds(marking)) continue;
    Marking next = marking;
    for (const auto& [place, tokens] : net.transitions[t].pre) next[place] -= tokens;
    for (const auto& [place, tokens] : net.transitions[t].post) next[place] += tokens;
    steps.insert({{net.transitions[t].letter(), Marking(next.begin(), next.begin() + kStochasticPlaces)}, next});
  }
  return steps;
}

TEST(Immediate, TheNetStepsExactlyAsTheStochasticOneDoes) {
  int split = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::string text = random_stochastic_net(random);
    const Problem exact = parse_problem(text);
    const Problem plain = ignoring_all(text);
    exact.validate();
    ASSERT_TRUE(exact.ignored.empty() && plain.ignored == std::vector<std::string>{"priorities"});
    split += exact.net.colouring ? 1 : 0;
    Marking in_exact = exact.net.initial();
    Marking in_plain = plain.net.initial();
    for (int step = 0; step < 20; ++step) {
      auto expected = steps_from(plain.net, in_plain);
      const auto is_timed = [](const auto& entry) { return entry.first.first.starts_with("timed"); };
      if (!std::ranges::all_of(expected, is_timed)) std::erase_if(expected, is_timed);
      const auto found = steps_from(exact.net, in_exact);
      const auto key = [](const auto& entry) { return entry.first; };
      ASSERT_TRUE(std::ranges::equal(found, expected, {}, key, key)) << text;
      ASSERT_EQ(exact.net.deadlock().holds(in_exact), found.empty()) << text;
      if (found.empty()) break;
      const auto chosen = std::next(found.begin(), random.below(found.size()));
      in_exact = chosen->second;
      in_plain = expected.find(chosen->first)->second;
    }
  }
  EXPECT_GT(split, 20);
}

TEST(Immediate, CountsAsAPriorityBesideAGuardOrWithTooManyCases) {
  expect_refusals({{"<pnml><net><transition id='t' timed='true'/><transition id='u' guard='x'/></net></pnml>",
                    "--ignore priorities,guards"}},
                  [](const std::string& text) { parse_problem(text, "f", {}, ReadOptions::ignoring("guards")); });
  std::string places;
  std::string transitions;
  for (int i = 0; i < 14; ++i) {
    const std::string n = std::to_string(i);
    places += "a" + n + " = 0; b" + n + " = 0; ";
    transitions += "u" + n + " : : [a" + n + " - 1] & [b" + n + " - 1]; ";
  }
  expect_ignorable(
      {{"gspn { places: " + places + "transitions: t : : ; immediate: " + transitions + "}", "priorities"}});
}

}  // namespace
}  // namespace vasco::testing
