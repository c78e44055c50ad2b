#include "io/restrictions.hpp"

#include "io/immediate.hpp"
#include "io/scanner.hpp"
#include "model/text.hpp"

namespace vasco::io {

void Restrictions::note(Kind kind, std::size_t line, std::string cause) {
  std::optional<Found>& first = found_[static_cast<std::size_t>(kind)];
  if (!first) first = {line, std::move(cause)};
}

void Restrictions::priorities(std::size_t line, const std::string& why) {
  note(Kind::priorities, line, "priorities are not supported" + (why.empty() ? "" : ", and " + why));
}

void Restrictions::guard(std::size_t line, std::string_view text) {
  text = trimmed(text);
  while (text.starts_with('(') && text.ends_with(')')) text = trimmed(text.substr(1, text.size() - 2));
  if (!text.empty() && lowercase(text) != "true")
    note(Kind::guards, line, "the guard " + cite(text) + " is not supported");
}

void Restrictions::rank(std::size_t line, bool is_timed, std::string_view priority) {
  is_timed_.push_back(is_timed);
  if (is_timed != is_timed_.front() && !first_mixed_line_) first_mixed_line_ = line;
  std::optional<std::string>& usual = priority_[is_timed ? 1 : 0];
  if (!usual) usual = priority;
  if (*usual != priority) priorities(line);
}

void Restrictions::chance(std::size_t line, std::string_view value) {
  if (is_zero_literal(value)) priorities(line, "a rate or weight of zero gives way to all others");
}

void Restrictions::settle(const std::string& file, const ReadOptions& options, Problem& problem, Budget& budget) {
  if (first_mixed_line_) {
    // An immediate transition that an ignored guard would stop must not hold back the timed ones.
    const bool is_all = std::ranges::none_of(found_, [](const auto& found) { return found.has_value(); });
    if (!is_all || options.ignore_priorities || !let_immediate_go_first(problem, is_timed_, budget)) {
      priorities(*first_mixed_line_, "immediate transitions have priority over timed ones");
    }
  }
  constexpr std::array kNames = {"time", "priorities", "guards"};
  const std::array waived = {options.ignore_time, options.ignore_priorities, options.ignore_guards};
  const Found* refused = nullptr;
  for (std::size_t kind = 0; kind < kNames.size(); ++kind) {
    const std::optional<Found>& found = found_[kind];
    if (!found) continue;
    problem.ignored.emplace_back(kNames[kind]);
    if (!waived[kind] && (refused == nullptr || found->line < refused->line)) refused = &*found;
  }
  if (refused == nullptr) return;
  fail(file, refused->line,
       refused->cause + "; --ignore " + joined(problem.ignored, ",") + " asks for the plain net beneath");
}

}  // namespace vasco::io

namespace vasco {

ReadOptions ReadOptions::ignoring(std::string_view list) {
  ReadOptions options;
  while (!list.empty()) {
    const std::size_t size = std::min(list.size(), list.find(','));
    const std::string_view word = io::trimmed(list.substr(0, size));
    list.remove_prefix(std::min(list.size(), size + 1));
    if (word == "time") {
      options.ignore_time = true;
    } else if (word == "priorities") {
      options.ignore_priorities = true;
    } else if (word == "guards") {
      options.ignore_guards = true;
    } else {
      throw InputError("only time, priorities and guards can be ignored, not " + io::cite(word));
    }
  }
  return options;
}

bool carries_over(const Problem& problem, const Query& query, bool goal_is_reachable) {
  return problem.ignored.empty() || (!goal_is_reachable && !query.about_firing);
}

}  // namespace vasco
