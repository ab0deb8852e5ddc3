#include "case/node.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr std::size_t most_problems = 50;

char folded_letter(char c) {
  if (c >= 'A' && c <= 'Z') return static_cast<char>(c - 'A' + 'a');
  return c == '-' ? '_' : c;
}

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

const Node* Node::find(std::string_view name) const {
  if (!is_map()) return nullptr;
  auto found = std::find_if(items.begin(), items.end(), [&](const Node& item) { return item.key == name; });
  if (found == items.end()) {
    found = std::find_if(items.begin(), items.end(), [&](const Node& item) {
      return std::equal(name.begin(), name.end(), item.key.begin(), item.key.end(),
                        [](char a, char b) { return folded_letter(a) == folded_letter(b); });
    });
  }
  return found == items.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view name) {
  return const_cast<Node*>(std::as_const(*this).find(name));
}

Node& Node::add(std::string name, Node value) {
  value.key = std::move(name);
  return items.emplace_back(std::move(value));
}

std::string Problems::where(const Place& place) const {
  return place.option.empty() ? fmt::format("{}:{}:{}", file_name_, place.line, place.column) : place.option;
}

void Problems::add(const Place& place, const std::string& message) {
  ++count_;
  // The copies of a repeated rod, and the uses of an alias, make the same mistake in the same place.
  const bool known = std::any_of(problems_.begin(), problems_.end(), [&](const Problem& problem) {
    return problem.message == message && where(problem.place) == where(place);
  });
  if (!known) problems_.push_back({place, message});
  if (problems_.size() == most_problems) throw InputError(text() + "\n(stopped after these; there may be more)");
}

std::string Problems::text() {
  std::stable_sort(problems_.begin(), problems_.end(), [](const Problem& a, const Problem& b) {
    return std::tie(a.place.option, a.place.line, a.place.column) <
           std::tie(b.place.option, b.place.line, b.place.column);
  });
  std::string lines;
  for (const Problem& problem : problems_)
    lines += (lines.empty() ? "" : "\n") + where(problem.place) + ": " + problem.message;
  return lines;
}

void Problems::throw_if_any() {
  if (!problems_.empty()) throw InputError(text());
}

void Problems::fail(const Place& place, const std::string& message) {
  add(place, message);
  throw InputError(text());
}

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
