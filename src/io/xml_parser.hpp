// From XML text to tags and text, with all checks of well-formedness.
// Expat is the authority. Most nets are written in a small part of XML, though, which `scan_simple_xml` reads several
// times as fast. At the first thing outside that part, malformed or not, Expat starts again from the top and passes on
// only what is new. So the sink gets what Expat alone would give it, and each error is Expat's.
#pragma once

#include <optional>
#include <string_view>

#include "io/xml.hpp"

namespace vasco::io {

/// Where a parser sends what it reads.
class XmlSink {
 public:
  XmlSink() = default;
  XmlSink(const XmlSink&) = delete;
  XmlSink& operator=(const XmlSink&) = delete;
  virtual ~XmlSink() = default;

  virtual void start_tag(std::string_view name, const XmlAttributes& attributes) = 0;
  virtual void end_tag(std::string_view name) = 0;
  /// One text may come in several parts.
  virtual void characters(std::string_view text) = 0;

  /// Set by the parser before each tag: where it is in the source's text.
  std::size_t offset = 0;
  /// Set by the sink to end the parse.
  bool stopped = false;
};

void parse_xml(const Source& source, XmlSink& sink, Budget& budget);

/// Reads elements, attributes, text and comments that have no entity or the like. If it meets anything else, it returns
/// how many start and end tags the sink has got. The sink has then got no text that follows the last of them.
std::optional<std::size_t> scan_simple_xml(const std::string& text, XmlSink& sink, Budget& budget);
/// Keeps that many tags from the sink, and the text between them.
void parse_with_expat(const Source& source, std::size_t tags_known, XmlSink& sink, Budget& budget);

}  // namespace vasco::io
