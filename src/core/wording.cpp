#include "core/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace rodfsi {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (folded_letter(c) == folded_letter(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string folded(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = folded_letter(c);
  return result;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& choices) {
  if (choices.empty()) return "remove it";
  word = word.substr(0, 64);
  const auto distance = [&](const std::string& choice) {
    const bool is_part = word.size() > 3 && folded(choice).find(folded(word)) != std::string::npos;
    const bool is_shuffled =
        word != choice && std::is_permutation(word.begin(), word.end(), choice.begin(), choice.end());
    if (is_shuffled) return std::size_t{1};
    return std::min(edit_distance(word, std::string_view(choice).substr(0, 64)), is_part ? 2 : word.size() + 1);
  };
  const auto best = std::min_element(choices.begin(), choices.end(),
                                     [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  if (distance(*best) <= (word.size() + 2) / 3 && (word.size() > 1 || distance(*best) == 0))
    return "did you mean " + quote(*best) + "?";
  constexpr std::ptrdiff_t most = 24;
  const auto last = choices.begin() + std::min(std::ssize(choices), most);
  return fmt::format("use one of {}{}", fmt::join(choices.begin(), last, ", "), last == choices.end() ? "" : ", ...");
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    ++length;  // whole characters
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

}  // namespace rodfsi
