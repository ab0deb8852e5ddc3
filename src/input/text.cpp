#include "input/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include "core/limits.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

using namespace std::string_view_literals;

class Decoder {
 public:
  explicit Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() {
    if (is_open()) iconv_close(converter_);
  }

  /// Adds as much as is valid to the text, in UTF-8, and returns how many bytes that was.
  std::size_t decode(std::string_view bytes, std::string& text) const {
    char* from = const_cast<char*>(bytes.data());
    std::size_t unread = bytes.size();
    for (bool more = is_open(); more;) {
      std::array<char, 256> block{};
      char* to = block.data();
      std::size_t room = block.size();
      more = iconv(converter_, &from, &unread, &to, &room) == static_cast<std::size_t>(-1) && errno == E2BIG;
      text.append(block.data(), to);
    }
    return bytes.size() - unread;
  }

 private:
  [[nodiscard]] bool is_open() const { return reinterpret_cast<std::intptr_t>(converter_) != -1; }

  iconv_t converter_;
};

const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2).starts_with("\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return nullptr;
}

std::string place_after(std::string_view text, const std::string& file_name) {
  return fmt::format("{}:{}:{}", file_name, 1 + std::count(text.begin(), text.end(), '\n'),
                     text.size() - text.rfind('\n'));
}

/// Byte by byte, since a line pasted from elsewhere must not spoil the rest of a UTF-8 file.
std::string to_utf8(std::string_view bytes, const std::string& file_name, bool* guessed) {
  const char* wide = wide_encoding(bytes);
  const Decoder decoder(wide != nullptr ? wide : "UTF-8");
  std::string text;
  bytes.remove_prefix(decoder.decode(bytes, text));
  if (bytes.empty()) return text;
  for (const Decoder legacy("WINDOWS-1252"); !bytes.empty(); bytes.remove_prefix(decoder.decode(bytes, text))) {
    if (wide != nullptr || legacy.decode(bytes.substr(0, 1), text) == 0)
      throw InputError(place_after(text, file_name) + ": this is not text in a known encoding; save it as UTF-8");
    bytes.remove_prefix(1);
  }
  if (guessed != nullptr) *guessed = true;
  return text;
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

std::string decode_text(std::string_view bytes, const std::string& file_name, bool* guessed) {
  std::string text = to_utf8(bytes, file_name, guessed);
  for (const char* invisible : {"\uFEFF", "\u200B", "\u200E", "\u200F", "\u2060"}) replace_all(text, invisible, "");
  for (const char* space : {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202F", "\u3000"})
    replace_all(text, space, " ");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of old editors

  const auto control =
      std::find_if(text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (control != text.end()) {
    throw InputError(fmt::format("{}: a control character (code {}); remove it, and save the file as plain text",
                                 place_after({text.begin(), control}, file_name), static_cast<int>(*control)));
  }
  return text;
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

std::string read_text(const Path& path, bool* guessed) {
  return decode_text(read_input(path, limits::file_bytes, "use 'repeat' or fewer points"), path.string(), guessed);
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
