#include "io/xml.hpp"

#include <expat.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "io/limits.hpp"

namespace vasco::io {

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (name == pair[0]) return pair[1];
  }
  return {};
}

struct XmlReader::Parser {
  explicit Parser(XmlReader& owner) : reader(owner) {}

  XmlReader& reader;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> expat{XML_ParserCreate("UTF-8"), &XML_ParserFree};
  std::exception_ptr error;
  std::string text;
  std::size_t depth = 0;
  std::size_t skipped = 0;
  std::size_t leading_lines = 0;

  static std::string_view local(std::string_view name) { return name.substr(name.find(':') + 1); }

  // An exception must not pass through Expat's C frames.
  template <class Handle>
  static void guarded(void* data, const Handle& handle) {
    Parser& self = *static_cast<Parser*>(data);
    if (self.error) return;
    try {
      handle(self);
    } catch (...) {
      self.error = std::current_exception();
      XML_StopParser(self.expat.get(), XML_FALSE);
    }
  }

  static void on_open(void* data, const char* name, const char** attributes) {
    guarded(data, [&](Parser& self) {
      if (++self.depth > kMaxNesting) {
        self.reader.fail("elements are nested more than " + std::to_string(kMaxNesting) + " deep");
      }
      if (self.skipped > 0 || !self.reader.open(local(name), XmlAttributes(attributes))) {
        ++self.skipped;
      } else {
        self.text.clear();
      }
    });
  }

  static void on_close(void* data, const char* name) {
    guarded(data, [&](Parser& self) {
      --self.depth;
      if (self.skipped > 0) {
        --self.skipped;
      } else {
        self.reader.close(local(name), trimmed(self.text));
        self.text.clear();
      }
    });
  }

  static void on_text(void* data, const char* text, int size) {
    guarded(data, [&](Parser& self) {
      if (self.skipped == 0) self.text.append(text, static_cast<std::size_t>(size));
    });
  }

  static void refuse_entity(void* data) {
    guarded(data,
            [](Parser& self) { self.reader.fail("XML entities other than the built-in ones are not supported"); });
  }
};

std::size_t XmlReader::line() const {
  return parser_ == nullptr ? 0 : parser_->leading_lines + XML_GetCurrentLineNumber(parser_->expat.get());
}

void XmlReader::parse(const Source& source, Budget& budget) {
  file_ = source.name;
  Parser parser(*this);
  XML_Parser expat = parser.expat.get();
  if (expat == nullptr) throw LimitReached("memory");
  parser_ = &parser;
  XML_SetUserData(expat, &parser);
  XML_SetElementHandler(expat, Parser::on_open, Parser::on_close);
  XML_SetCharacterDataHandler(expat, Parser::on_text);
  XML_SetEntityDeclHandler(expat, [](void* data, auto...) { Parser::refuse_entity(data); });
  XML_SetSkippedEntityHandler(expat, [](void* data, auto...) { Parser::refuse_entity(data); });
  std::string_view rest = trimmed(source.text);
  parser.leading_lines = static_cast<std::size_t>(std::count(source.text.data(), rest.data(), '\n'));
  do {
    const std::string_view chunk = rest.substr(0, std::size_t{1} << 18U);
    rest.remove_prefix(chunk.size());
    budget.tick(chunk.size());
    if (XML_Parse(expat, chunk.data(), static_cast<int>(chunk.size()), rest.empty() ? 1 : 0) == XML_STATUS_OK) continue;
    if (parser.error) std::rethrow_exception(parser.error);
    fail(std::string("the XML is malformed: ") + XML_ErrorString(XML_GetErrorCode(expat)));
  } while (!rest.empty());
  parser_ = nullptr;
}

}  // namespace vasco::io
