#include "case/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <optional>

#include "core/limits.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string input(bytes);
  std::string output(3 * bytes.size() + 4, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  if (iconv(converter.get(), &from, &unread, &to, &room) == static_cast<std::size_t>(-1)) return std::nullopt;
  output.resize(output.size() - room);
  return output;
}

const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2).starts_with("\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return nullptr;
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

std::string decode_text(std::string_view bytes, const std::string& file_name) {
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> decoded = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
  if (!decoded && wide == nullptr) decoded = to_utf8(bytes, "WINDOWS-1252");
  if (!decoded) throw InputError(file_name + ":1:1: this is not text in a known encoding; save it as UTF-8");

  std::string& text = *decoded;
  for (const char* invisible : {"\uFEFF", "\u200B", "\u200E", "\u200F", "\u2060"}) replace_all(text, invisible, "");
  for (const char* space : {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202F", "\u3000"})
    replace_all(text, space, " ");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of old editors

  const auto control =
      std::find_if(text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (control != text.end()) {
    const auto line_start = std::find(std::make_reverse_iterator(control), text.rend(), '\n').base();
    throw InputError(fmt::format("{}:{}:{}: a control character (code {}); remove it, and save the file as plain text",
                                 file_name, 1 + std::count(text.begin(), control, '\n'), 1 + (control - line_start),
                                 static_cast<int>(*control)));
  }
  return text;
}

std::string read_text(const Path& path) {
  const std::optional<std::string> bytes = read_file(path, limits::file_bytes + 1);
  if (!bytes) {
    throw InputError(fmt::format("cannot read '{}': {}; check the file's name", path.string(),
                                 std::generic_category().message(errno)));
  }
  if (bytes->size() > limits::file_bytes) {
    throw InputError(fmt::format("{}:1:1: the file is larger than the limit of {} bytes; use 'repeat' or fewer points",
                                 path.string(), limits::file_bytes));
  }
  return decode_text(*bytes, path.string());
}

}  // namespace rodfsi
