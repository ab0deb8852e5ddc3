#include "input/yaml.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/limits.h"
#include "input/text.h"

namespace rodfsi {
namespace {

std::ptrdiff_t open_parentheses(const std::string& text) {
  return std::count(text.begin(), text.end(), '(') - std::count(text.begin(), text.end(), ')');
}

}  // namespace

void rejoin_split_values(Node& collection, Problems& problems) {
  // What follows a comma is the next item of a list, or a key without a value in a map.
  const auto remainder = [&](const Node& item) -> const std::string* {
    if (collection.is_map()) return item.kind == Node::Kind::null ? &item.key : nullptr;
    return item.is_scalar() ? &item.text : nullptr;
  };
  std::vector<Node> items = std::exchange(collection.items, {});
  for (std::size_t k = 0; k < items.size(); ++k) {
    Node& item = collection.items.emplace_back(std::move(items[k]));
    if (!item.is_scalar() || item.text.empty()) continue;

    std::string joined = item.text;
    std::size_t last = k;
    while (open_parentheses(joined) > 0 && last + 1 < items.size() && remainder(items[last + 1]) != nullptr &&
           last - k < 100 && joined.size() < limits::expression_characters) {
      joined += ", " + *remainder(items[++last]);
    }
    if (last > k && open_parentheses(joined) == 0) {
      problems.add(item.place, fmt::format("inside brackets, commas split {} into several values; put it in quotes",
                                           quote(joined)));
      item.text = joined;
      k = last;
      continue;
    }

    const std::string* digits = k + 1 < items.size() ? remainder(items[k + 1]) : nullptr;
    if (digits == nullptr || digits->empty() || !is_digit(digits->front()) || !is_digit(item.text.back())) continue;
    // In a list only a leading zero gives a decimal comma away: [0,5] may well be two numbers.
    if (collection.is_list() && !(digits->size() > 1 && digits->front() == '0' && is_digit((*digits)[1]))) continue;
    problems.add(item.place, fmt::format("{} has a decimal comma; write {}", quote(item.text + "," + *digits),
                                         quote(item.text + "." + *digits)));
    item.text += "." + *digits;
    ++k;
  }
}

}  // namespace rodfsi
