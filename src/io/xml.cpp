#include "io/xml.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "io/xml_parser.hpp"

namespace vasco::io {

std::string_view XmlAttributes::operator[](std::string_view name) const {
  const auto found = std::ranges::find(pairs_, name, &Pair::first);
  return found == pairs_.end() ? std::string_view() : found->second;
}

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const auto& [key, value] : attributes) {
    if (key == attribute) return value;
  }
  return {};
}

std::string_view XmlElement::first_value() const {
  std::string_view value = text.empty() ? (*this)["value"] : text;
  for (auto part = children.begin(); value.empty() && part != children.end(); ++part) {
    if (part->name != "toolspecific") value = part->first_value();
  }
  return value;
}

const XmlElement* XmlElement::child(std::string_view wanted) const {
  const auto found = std::ranges::find(children, wanted, &XmlElement::name);
  return found == children.end() ? nullptr : &*found;
}

// Sends each tag to the reader, to the tree that is being built, or nowhere.
class XmlReader::Events final : public XmlSink {
 public:
  Events(XmlReader& reader, std::string_view document) : reader_(reader), document_(document) {
    reader_.events_ = this;
  }
  ~Events() override { reader_.events_ = nullptr; }

  void start_tag(std::string_view name, const XmlAttributes& attributes) override {
    if (++depth_ > kMaxNesting) reader_.fail("elements are nested more than " + std::to_string(kMaxNesting) + " deep");
    if (skipped_ > 0) {
      ++skipped_;
      return;
    }
    name = local(name);
    if (!branch_.empty()) {
      skipped_ = name == "graphics" ? 1 : 0;
      if (skipped_ == 0) grow(branch_.back()->children.emplace_back(), name, attributes);
      return;
    }
    wants_tree = false;
    const bool entered = reader_.open(name, attributes);
    if (wants_tree) {
      tree_.attributes.clear();
      tree_.children.clear();
      tree_.text.clear();
      tree_size_ = 0;
      grow(tree_, name, attributes);
    } else if (entered) {
      text_.clear();
    } else {
      skipped_ = 1;
    }
  }

  void end_tag(std::string_view name) override {
    --depth_;
    if (skipped_ > 0) {
      --skipped_;
    } else if (branch_.empty()) {
      reader_.close(local(name), trimmed(text_));
      text_.clear();
    } else {
      std::string& text = branch_.back()->text;
      text.resize(trimmed(text).size());  // it has no space at its start
      branch_.pop_back();
      if (branch_.empty()) reader_.take(tree_);
    }
  }

  void characters(std::string_view text) override {
    if (skipped_ > 0) return;
    std::string& kept = branch_.empty() ? text_ : branch_.back()->text;
    while (kept.empty() && !text.empty() && is_space(text.front())) text.remove_prefix(1);
    if (!text.empty()) kept += text;
  }

  // Offsets only grow, so each line end is counted once.
  std::size_t line() {
    const std::string_view passed = document_.substr(counted_, offset - counted_);
    line_ += line_ends(passed);
    counted_ += passed.size();
    return line_;
  }

  bool wants_tree = false;

 private:
  static std::string_view local(std::string_view name) {
    const auto* const colon = std::find(name.begin(), name.end(), ':');
    return colon == name.end() ? name : std::string_view(colon + 1, name.end());
  }

  void grow(XmlElement& element, std::string_view name, const XmlAttributes& attributes) {
    if (++tree_size_ > kMaxTreeElements) {
      reader_.fail("there are more than " + std::to_string(kMaxTreeElements) + " elements within " + cite(tree_.name));
    }
    element.name = name;
    element.line = line();
    element.attributes.assign(attributes.all().begin(), attributes.all().end());
    branch_.push_back(&element);
  }

  XmlReader& reader_;
  std::string_view document_;
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t skipped_ = 0;
  XmlElement tree_;
  std::vector<XmlElement*> branch_;  // the open elements of the tree
  std::size_t tree_size_ = 0;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

std::size_t XmlReader::line() const { return events_ == nullptr ? 0 : events_->line(); }
void XmlReader::want_tree() { events_->wants_tree = true; }
void XmlReader::stop() { events_->stopped = true; }

void XmlReader::parse(const Source& source, Budget& budget) {
  file_ = source.name;
  Events events(*this, source.text);
  parse_xml(source, events, budget);
}

namespace {

class TreeReader final : XmlReader {
 public:
  explicit TreeReader(bool whole) : whole_(whole) {}

  XmlElement read(const Source& source, Budget& budget) {
    parse(source, budget);
    return std::move(root_);
  }

 private:
  bool open(std::string_view name, const XmlAttributes& attributes) override {
    root_ = {std::string(name), {attributes.all().begin(), attributes.all().end()}, {}, {}, line()};
    whole_ ? want_tree() : stop();
    return false;
  }
  void close(std::string_view /*name*/, std::string_view /*text*/) override {}
  void take(XmlElement& tree) override { root_ = std::move(tree); }

  bool whole_;
  XmlElement root_;
};

}  // namespace

XmlElement read_xml_root(const Source& source, Budget& budget) { return TreeReader(false).read(source, budget); }
XmlElement read_xml_tree(const Source& source, Budget& budget) { return TreeReader(true).read(source, budget); }

}  // namespace vasco::io
