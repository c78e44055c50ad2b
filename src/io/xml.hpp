// XML as a stream of events, through Expat. Entities cannot be declared, so none expands or opens anything.
#pragma once

#include <string>
#include <string_view>

#include "io/source.hpp"

namespace vasco::io {

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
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

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::size_t line() const;
  [[noreturn]] void fail(const std::string& cause) const { io::fail(file_, line(), cause); }

 private:
  struct Parser;
  std::string file_;
  Parser* parser_ = nullptr;
};

}  // namespace vasco::io
