// XML as a stream of events. Entities cannot be declared, so none expands or opens anything.
// A reader of large files takes the events. It can ask for any element as a tree, which is easier to judge whole, and a
// reader of small files asks for the root.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/source.hpp"

namespace vasco::io {

class XmlAttributes {
 public:
  /// A name and its value.
  using Pair = std::pair<std::string_view, std::string_view>;

  explicit XmlAttributes(std::span<const Pair> pairs) : pairs_(pairs) {}
  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view name) const;
  [[nodiscard]] std::span<const Pair> all() const { return pairs_; }

 private:
  std::span<const Pair> pairs_;
};

/// An element with all that it holds, except for `<graphics>`.
struct XmlElement {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  /// Its own text, trimmed.
  std::string text;
  std::vector<XmlElement> children;
  std::size_t line = 0;

  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view attribute) const;
  /// The first text or attribute `value` within it, however that is wrapped, outside any `<toolspecific>`.
  [[nodiscard]] std::string_view first_value() const;
  /// The first child of that name, or null.
  [[nodiscard]] const XmlElement* child(std::string_view wanted) const;
};

/// Element names come without their namespace prefix.
class XmlReader {
 public:
  XmlReader() = default;
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;
  virtual ~XmlReader() = default;

 protected:
  void parse(const Source& source, Budget& budget);
  /// Returns false to skip the element with all that it holds.
  virtual bool open(std::string_view name, const XmlAttributes& attributes) = 0;
  /// `text` is the trimmed text since the last tag.
  virtual void close(std::string_view name, std::string_view text) = 0;
  /// Within `open`: asks for the element as a tree. It goes to `take` in place of all its events.
  void want_tree();
  virtual void take(XmlElement& /*tree*/) {}
  /// Ends `parse` after this event.
  void stop();

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::size_t line() const;
  [[noreturn]] void fail(const std::string& cause) const { io::fail(file_, line(), cause); }

 private:
  class Events;
  std::string file_;
  Events* events_ = nullptr;
};

/// The root element alone, without its children.
XmlElement read_xml_root(const Source& source, Budget& budget);
XmlElement read_xml_tree(const Source& source, Budget& budget);

}  // namespace vasco::io
