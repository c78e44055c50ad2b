#include "io/xml_parser.hpp"

#include <expat.h>

#include <algorithm>
#include <exception>
#include <memory>

namespace vasco::io {
namespace {

class ExpatParser {
 public:
  ExpatParser(const Source& source, std::size_t tags_known, XmlSink& sink)
      : source_(source), sink_(sink), text_(trimmed(source.text)), tags_known_(tags_known) {
    if (!expat_) throw LimitReached("memory");
    XML_SetUserData(expat_.get(), this);
    XML_SetElementHandler(expat_.get(), on_start, on_end);
    XML_SetCharacterDataHandler(expat_.get(), on_text);
    XML_SetEntityDeclHandler(expat_.get(), [](void* data, auto...) { refuse_entity(data); });
    XML_SetSkippedEntityHandler(expat_.get(), [](void* data, auto...) { refuse_entity(data); });
  }

  void run(Budget& budget) {
    constexpr std::size_t kChunkBytes = std::size_t{1} << 18U;
    std::string_view rest = text_;
    do {
      const std::string_view chunk = rest.substr(0, kChunkBytes);
      rest.remove_prefix(chunk.size());
      budget.tick(chunk.size());
      const auto status = XML_Parse(expat_.get(), chunk.data(), static_cast<int>(chunk.size()), rest.empty() ? 1 : 0);
      if (error_) std::rethrow_exception(error_);
      if (sink_.stopped) return;
      if (status != XML_STATUS_OK) {
        fail(std::string("the XML is malformed: ") + XML_ErrorString(XML_GetErrorCode(expat_.get())));
      }
    } while (!rest.empty());
  }

 private:
  // An exception must not pass through Expat's C frames.
  template <class Handle>
  static void guarded(void* data, const Handle& handle) {
    ExpatParser& self = *static_cast<ExpatParser*>(data);
    if (self.error_ || self.sink_.stopped) return;
    try {
      handle(self);
    } catch (...) {
      self.error_ = std::current_exception();
    }
    if (self.error_ || self.sink_.stopped) XML_StopParser(self.expat_.get(), XML_FALSE);
  }

  static void on_start(void* data, const char* name, const char** attributes) {
    guarded(data, [&](ExpatParser& self) {
      if (!self.is_new_tag()) return;
      self.pairs_.clear();
      for (const char** pair = attributes; *pair != nullptr; pair += 2) self.pairs_.emplace_back(pair[0], pair[1]);
      self.sink_.offset = self.offset();
      self.sink_.start_tag(name, XmlAttributes(self.pairs_));
    });
  }

  static void on_end(void* data, const char* name) {
    guarded(data, [&](ExpatParser& self) {
      if (!self.is_new_tag()) return;
      self.sink_.offset = self.offset();
      self.sink_.end_tag(name);
    });
  }

  static void on_text(void* data, const char* text, int size) {
    guarded(data, [&](ExpatParser& self) {
      if (self.tags_ >= self.tags_known_) self.sink_.characters({text, static_cast<std::size_t>(size)});
    });
  }

  static void refuse_entity(void* data) {
    guarded(data, [](ExpatParser& self) { self.fail("XML entities other than the built-in ones are not supported"); });
  }

  bool is_new_tag() { return ++tags_ > tags_known_; }

  [[nodiscard]] std::size_t offset() const {
    const auto within = static_cast<std::size_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(expat_.get()), 0));
    return static_cast<std::size_t>(text_.data() - source_.text.data()) + within;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const auto leading = static_cast<std::size_t>(std::count(source_.text.data(), text_.data(), '\n'));
    io::fail(source_.name, leading + XML_GetCurrentLineNumber(expat_.get()), cause);
  }

  const Source& source_;
  XmlSink& sink_;
  std::string_view text_;
  std::size_t tags_known_;
  std::size_t tags_ = 0;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> expat_{XML_ParserCreate("UTF-8"), &XML_ParserFree};
  std::vector<XmlAttributes::Pair> pairs_;
  std::exception_ptr error_;
};

}  // namespace

void parse_with_expat(const Source& source, std::size_t tags_known, XmlSink& sink, Budget& budget) {
  ExpatParser(source, tags_known, sink).run(budget);
}

void parse_xml(const Source& source, XmlSink& sink, Budget& budget) {
  if (const std::optional<std::size_t> tags_known = scan_simple_xml(source.text, sink, budget)) {
    parse_with_expat(source, *tags_known, sink, budget);
  }
}

}  // namespace vasco::io
