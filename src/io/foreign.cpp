#include "io/foreign.hpp"

#include <array>

namespace vasco::io {
namespace {

using namespace std::string_view_literals;

struct ForeignMark {
  std::string_view mark;
  const char* message;
};

constexpr std::array<ForeignMark, 7> kArchives = {{
    {"PK\3\4", "this is a zip archive: unpack it first, with unzip"},
    {"\xFD\x37zXZ\0"sv, "this is compressed by xz: unpack it first, or pipe it through xzcat and give '-'"},
    {"\x28\xB5\x2F\xFD", "this is compressed by zstd: unpack it first, or pipe it through zstdcat and give '-'"},
    {"BZh91AY&SY", "this is compressed by bzip2: unpack it first, or pipe it through bzcat and give '-'"},
    {"7z\xBC\xAF", "this is a 7-Zip archive: unpack it first"},
    {"%PDF-", "this is a PDF document, not a net"},
    {"\x89PNG", "this is a picture, not a net"},
}};

constexpr const char* kGreatSpnMessage =
    "GreatSPN's .net and .def format is not supported: import the net in the GreatSPN editor, and save it as .PNPRO or "
    "export it as PNML";
constexpr const char* kColouredAndlMessage =
    "Snoopy's coloured .candl format is not supported: let Snoopy export the unfolded net as ANDL";
constexpr const char* kWebPageMessage = "this is a web page, not a net: download the raw file";

constexpr std::array<ForeignMark, 9> kForeignTexts = {{
    {"|0|", kGreatSpnMessage},
    {"|256", kGreatSpnMessage},
    {"colpn ", kColouredAndlMessage},
    {"colxpn ", kColouredAndlMessage},
    {"colspn ", kColouredAndlMessage},
    {"PEP\n", "PEP's .ll_net format is not supported: export the net as PNML"},
    {"P   M ", "INA's .pnt format is not supported: export the net as PNML"},
    {"digraph ", "this is a Graphviz drawing, not a net: export the net as PNML"},
    {"BEGINNET", "the APNN format is not supported: export the net as PNML"},
}};

constexpr std::array<ForeignMark, 12> kForeignRoots = {{
    {"sbml", "an SBML model is not supported: import it in Snoopy, and export it as ANDL or PNML"},
    {"workspaceelements",
     "a CPN Tools model is not supported, since its inscriptions are programs: export a net without colours as PNML"},
    {"definitions", "a BPMN file is not supported: export the process as a Petri net in PNML"},
    {"snoopy", "Snoopy's own format is not supported: export the net as ANDL or PNML"},
    {"tpn", "Romeo's format is not supported: export the net in Tina's .net format"},
    {"document", "PNEditor's and Petriflow's format is not supported: export the net as PNML"},
    {"ptml", "a process tree is not supported: convert it to a Petri net in pm4py or ProM, and export that as PNML"},
    {"log", "this is an event log, not a net: mine a net from it in pm4py or ProM, and export that as PNML"},
    {"nta", "an UPPAAL model is not supported: it holds timed automata, not a net"},
    {"property-set", "this is a file of queries: give the net first"},
    {"svg", "this is a drawing, not a net"},
    {"html", kWebPageMessage},
}};

}  // namespace

void refuse_archive(std::string_view bytes, const std::string& name) {
  for (const auto& [mark, message] : kArchives) {
    if (bytes.starts_with(mark)) fail(name, 0, message);
  }
  constexpr std::size_t kTarMarkAt = 257;
  const std::string_view header = bytes.substr(0, kTarMarkAt + "ustar"sv.size());
  if (header.ends_with("ustar") && header.find('\0') != std::string_view::npos) {
    fail(name, 0, "this is a tar archive: unpack it first, with tar -xf");
  }
}

void refuse_placeholder(const Source& source) {
  const std::string_view text = trimmed(source.text);
  if (text.empty()) fail(source.name, 1, "the file is empty");
  if (text.starts_with("version https://git-lfs") || text.starts_with("version https://hawser")) {
    fail(source.name, 1, "this is a Git LFS pointer, not the file itself: get that with 'git lfs pull'");
  }
  constexpr std::string_view kWebPage = "<!doctype html";
  if (lowercase(text.substr(0, kWebPage.size())) == kWebPage) fail(source.name, 1, kWebPageMessage);
}

void refuse_foreign_text(const Source& source, std::string_view start, std::size_t line) {
  for (const auto& [mark, message] : kForeignTexts) {
    if (start.starts_with(mark)) fail(source.name, line, message);
  }
  if (start.starts_with('{') && trimmed(start.substr(1)).starts_with('"') && trimmed(start).ends_with('}')) {
    fail(source.name, line, "this is JSON, not a net in a format that can be read: export the net as PNML");
  }
  if (!start.starts_with('.')) return;
  if (mentions(start, {".type", ".places", ".flows"})) {
    fail(source.name, line, "APT's format is not supported: export the net with 'apt pn_convert apt pnml FILE'");
  }
  if (mentions(start, {".graph", ".state graph"})) {
    fail(source.name, line,
         "petrify's .g format is not supported: export the net with 'apt pn_convert petrify pnml FILE'");
  }
}

void refuse_foreign_xml(const std::string& name, std::size_t line, std::string_view root) {
  for (const auto& [mark, message] : kForeignRoots) {
    if (lowercase(root) == mark) fail(name, line, message);
  }
  fail(name, line, "expected <pnml>, found the element " + cite(root));
}

}  // namespace vasco::io
