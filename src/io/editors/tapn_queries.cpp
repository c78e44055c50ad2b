// The queries that TAPAAL stores in a `.tapn` file: as text in an attribute, or in the contest's XML.
// A file often keeps queries of CTL, LTL, games or statistics beside those of reachability. They must not keep the net
// from being read, so each is skipped with a warning.
#include <set>

#include "io/editors/attributes.hpp"
#include "io/editors/tapn.hpp"
#include "io/expression.hpp"
#include "io/properties.hpp"
#include "model/text.hpp"

namespace vasco::io {
namespace {

std::string without_prefix(std::string_view text, std::string_view prefix) {
  std::string result;
  for (bool in_name = false; !text.empty(); text.remove_prefix(1)) {
    if (!in_name && text.size() > prefix.size() && text.starts_with(prefix)) text.remove_prefix(prefix.size());
    in_name = is_name_character(text.front());
    result += text.front();
  }
  return result;
}

class StoredQueries {
 public:
  StoredQueries(std::string_view only_prefix, const std::string& file, Problem& problem, Budget& budget)
      : prefix_(only_prefix),
        file_(file),
        problem_(problem),
        budget_(budget),
        formula_(
            problem, file, [this] { return line_; }, budget) {}

  void read(const XmlElement& query, bool is_game) {
    line_ = query.line;
    const std::string id = distinct_id(attribute_or(query, "name", "query"));
    try {
      if (is_game) fail(file_, line_, "the synthesis of a controller is not supported");
      if (!is_among(query["type"], {"", "Default", "CTL", "LTL"})) {
        fail(file_, line_, "a query of type " + cite(query["type"]) + " is not supported");
      }
      if (const XmlElement* formula = query.child("formula")) {
        feed(*formula);
        formula_.add(id);
      } else {
        read_text(id, query["query"]);
      }
    } catch (const InputError& error) {
      formula_.abandon();
      problem_.warnings.push_back(error.what() + ("; the stored query " + cite(id) + " is skipped"));
    }
  }

 private:
  std::string distinct_id(std::string_view name) {
    std::string id = breaks_a_line(name) ? one_word(name) : std::string(name);
    while (!ids_.insert(one_word(id)).second) id += "_" + std::to_string(ids_.size() + 1);
    return id;
  }

  void feed(const XmlElement& element) {
    formula_.open();
    for (const XmlElement& child : element.children) feed(child);
    budget_.tick(kWorkPerElement);
    line_ = element.line;
    formula_.close(element.name, without_prefix(element.text, prefix_));
  }

  void read_text(const std::string& id, std::string_view stored) {
    std::string text = without_prefix(trimmed(stored), prefix_);
    if (text.starts_with("E<>") || text.starts_with("A[]")) text.replace(0, 3, text[0] == 'E' ? "EF " : "AG ");
    if (!text.starts_with("EF") && !text.starts_with("AG")) fail(file_, line_, kBeyondReachability);
    const Source source{file_ + ":" + std::to_string(line_), text};
    Scanner in(source, Scanner::Syntax::plain, budget_);
    Query query = read_target(in, problem_.net, budget_);
    if (!in.at_end()) in.expected("the end of the query");
    query.id = id;
    problem_.queries.push_back(std::move(query));
  }

  std::string_view prefix_;
  const std::string& file_;
  Problem& problem_;
  Budget& budget_;
  PropertyFormula formula_;
  std::set<std::string> ids_;
  std::size_t line_ = 0;
};

}  // namespace

void read_stored_queries(const XmlElement& root, std::string_view only_prefix, const std::string& file,
                         Problem& problem, Budget& budget) {
  const XmlElement* feature = root.child("feature");
  const bool is_game = feature != nullptr && (*feature)["isGame"] == "true";
  StoredQueries queries(only_prefix, file, problem, budget);
  for (const XmlElement& member : root.children) {
    if (member.name == "query" && attribute_or(member, "active", "true") == "true") queries.read(member, is_game);
  }
}

}  // namespace vasco::io
