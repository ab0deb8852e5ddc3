#pragma once

#include <string>
#include <string_view>

#include "core/files.h"

namespace rodfsi {

/// Text as editors save it, in UTF-8 with plain line ends and plain spaces. A byte-order mark or zero bytes tell
/// UTF-16 and UTF-32; what is not valid UTF-8 is taken for Windows-1252.
[[nodiscard]] std::string decode_text(std::string_view bytes, const std::string& file_name);

/// Reads and decodes a user's file. Throws an InputError.
[[nodiscard]] std::string read_text(const Path& path);

void replace_all(std::string& text, std::string_view from, std::string_view to);

}  // namespace rodfsi
