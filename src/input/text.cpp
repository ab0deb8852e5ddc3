#include "input/text.h"

#include <fmt/format.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cerrno>
#include <optional>

#include "core/limits.h"
#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

std::string place_after(std::string_view text, const std::string& file_name) {
  return fmt::format("{}:{}:{}", file_name, 1 + std::count(text.begin(), text.end(), '\n'),
                     text.size() - text.rfind('\n'));
}

std::string to_utf8(std::string_view bytes) {
  const auto size = static_cast<std::int32_t>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), size, nullptr, &status);
  std::string text;
  return icu::UnicodeString(bytes.data(), size, marked != nullptr ? marked : "UTF-8").toUTF8String(text);
}

}  // namespace

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done > 0) text = result.append(text, done);
}

std::string with_plain_symbols(std::string text) {
  for (const char* minus : {"\u2212", "\u2013", "\u2010", "\u2011"}) replace_all(text, minus, "-");
  for (const char* times : {"\u00D7", "\u00B7", "\u22C5"}) replace_all(text, times, "*");
  for (const char* space : {"\n", "\t"}) replace_all(text, space, " ");
  replace_all(text, "\u03C0", "pi");
  replace_all(text, "**", "^");
  return text;
}

std::string decode_text(std::string_view bytes, const std::string& file_name) {
  std::string text = to_utf8(bytes);
  for (const char* invisible : {"\uFEFF", "\u200B", "\u200E", "\u200F", "\u2060"}) replace_all(text, invisible, "");
  for (const char* space : {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202F", "\u3000"})
    replace_all(text, space, " ");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of old editors

  const auto control =
      std::find_if(text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (control != text.end()) {
    throw InputError(
        fmt::format("{}: a control character (code {}); remove it, and save the file as plain text in UTF-8",
                    place_after({text.begin(), control}, file_name), static_cast<int>(*control)));
  }
  return text;
}

std::string invalid_byte_message(std::string_view text) {
  return quote(text) + " has a byte that is not valid in UTF-8; save the file as UTF-8";
}

std::string read_input(const Path& path, std::size_t most_bytes, const char* remedy) {
  std::optional<std::string> bytes = read_file(path, most_bytes + 1);
  if (!bytes) {
    throw InputError(fmt::format("cannot read '{}': {}; check the file's name", path.string(),
                                 std::generic_category().message(errno)));
  }
  if (bytes->size() > most_bytes)
    throw InputError(
        fmt::format("{}:1:1: the file is larger than the limit of {} bytes; {}", path.string(), most_bytes, remedy));
  return std::move(*bytes);
}

std::string read_text(const Path& path) {
  return decode_text(read_input(path, limits::file_bytes, "use 'repeat' or fewer points"), path.string());
}

std::string xml_escaped(std::string text) {
  replace_all(text, "&", "&amp;");
  replace_all(text, "<", "&lt;");
  replace_all(text, ">", "&gt;");
  replace_all(text, "\"", "&quot;");
  for (const char* forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) replace_all(text, forbidden, "?");
  return text;
}

}  // namespace rodfsi
