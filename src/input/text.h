#pragma once

#include <string>
#include <string_view>

#include "core/system/files.h"

namespace rodfsi {

/// Text as editors save it, in UTF-8 with plain line ends and plain spaces. A byte-order mark or zero bytes tell
/// UTF-16 and UTF-32. Bytes that are not valid UTF-8 are taken for Windows-1252, which sets `guessed`.
[[nodiscard]] std::string decode_text(std::string_view bytes, const std::string& file_name, bool* guessed = nullptr);

/// Reads and decodes a user's file. Throws an InputError.
[[nodiscard]] std::string read_text(const Path& path, bool* guessed = nullptr);

[[nodiscard]] inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

void replace_all(std::string& text, std::string_view from, std::string_view to);

/// A file's bytes. `remedy` is for one that is too large.
[[nodiscard]] std::string read_input(const Path& path, std::size_t most_bytes, const char* remedy);

/// As the text of an element or an attribute.
[[nodiscard]] std::string xml_escaped(std::string text);

}  // namespace rodfsi
