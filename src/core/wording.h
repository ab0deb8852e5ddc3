#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rodfsi {

/// Lower case, with `_` for `-`.
[[nodiscard]] inline char folded_letter(char c) {
  if (c >= 'A' && c <= 'Z') return static_cast<char>(c - 'A' + 'a');
  return c == '-' ? '_' : c;
}
[[nodiscard]] std::string folded(std::string_view word);

/// "did you mean 'x'?" if one of the choices is close to the word, or else "use one of a, b, c".
[[nodiscard]] std::string suggestion(std::string_view word, const std::vector<std::string>& choices);

/// Users' text in quotes, on one line and of bounded length.
[[nodiscard]] std::string quote(std::string_view text);

}  // namespace rodfsi
