#include "io/colours/element.hpp"

#include <algorithm>
#include <array>

#include "io/xml.hpp"

namespace vasco::io {
namespace {

constexpr std::array<std::string_view, 22> kKeptAttributes = {
    "id",     "name",     "declaration", "refvariable",    "refpartition", "ref",
    "value",  "source",   "target",      "type",           "start",        "end",
    "x",      "y",        "weight",      "initialMarking", "inscription",  "invariant",
    "urgent", "priority", "guard",       "capacity"};

class ElementReader final : XmlReader {
 public:
  Element read(const Source& source, Budget& budget) {
    parse(source, budget);
    return std::move(path_.back().children.at(0));
  }

 private:
  bool open(std::string_view name, const XmlAttributes& attributes) override {
    if (name == "toolspecific" && path_.size() > 1) return false;
    Element& element = path_.emplace_back();
    element.tag = name;
    element.line = line();
    for (const std::string_view key : kKeptAttributes) {
      if (const std::string_view value = attributes[key]; !value.empty()) element.attributes.emplace_back(key, value);
    }
    return true;
  }

  void close(std::string_view /*name*/, std::string_view text) override {
    Element element = std::move(path_.back());
    path_.pop_back();
    element.text = text;
    path_.back().children.push_back(std::move(element));
  }

  std::vector<Element> path_ = std::vector<Element>(1);
};

}  // namespace

std::string_view Element::operator[](std::string_view name) const {
  for (const auto& [key, value] : attributes) {
    if (key == name) return value;
  }
  return {};
}

const Element* Element::child(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Element::tag);
  return found == children.end() ? nullptr : &*found;
}

Element read_elements(const Source& source, Budget& budget) { return ElementReader().read(source, budget); }

}  // namespace vasco::io
