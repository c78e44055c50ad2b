// Files that people give by mistake, or in a format that vasco does not read.
// Each is told by a mark that no readable file has, and refused with its name and the way to a file that can be read.
// Without this, the user would see a syntax error of some unrelated format.
#pragma once

#include <string>
#include <string_view>

#include "io/source.hpp"

namespace vasco::io {

/// Fails if the bytes are an archive, or compressed other than by gzip.
void refuse_archive(std::string_view bytes, const std::string& name);
/// Fails if the text is empty, or a pointer to a file that was never downloaded.
void refuse_placeholder(const Source& source);
/// Fails if the text is in a known format. `start` is what follows its opening comments.
void refuse_foreign_text(const Source& source, std::string_view start, std::size_t line);
/// Fails in any case, with the name of the format if the root element tells it.
[[noreturn]] void refuse_foreign_xml(const std::string& name, std::size_t line, std::string_view root);

}  // namespace vasco::io
