#pragma once

#include <fmt/format.h>

#include "case/keys/sections.h"

namespace rodfsi {

struct Repeated {
  const char* plural;
  int at_most;
  const char* help;
};

/// Declares one entry of a list of rods or bodies, with its key `repeat`, and adds its copies.
template <class Item, class Declare>
void declare_repeated(Keys& keys, std::vector<Item>& items, const Repeated& kind, const Declare& declare_item) {
  const int before = keys.problems();
  const int first = length_of(items);
  const bool repeated = keys.has("repeat");
  int count = 1;
  Vec3 offset = Vec3::Zero();
  const auto add_copy = [&](Keys& copy) {
    const int index = length_of(items) - first;
    if (repeated) keys.scope().constants["i"] = index;
    Item& item = items.emplace_back(Item{.first_copy = first, .place = keys.place()});
    item.functions_of_time = keys.collect_functions_of_time([&] { declare_item(copy, item); });
    keys.scope().constants.erase("i");
  };
  const auto too_many = fmt::format("this makes more than the limit of {} {}; use fewer", kind.at_most, kind.plural);
  if (first == kind.at_most) {
    keys.problem("", too_many);
    keys.give_up();  // its other keys would pass for unknown ones
  }

  add_copy(keys);
  keys.section("repeat", Presence::optional, kind.help, [&](Keys& repeat) {
    repeat.required("count", count, Count{kind.at_most}, "How many.");
    repeat.defaulted("offset", offset, vector_of_numbers, "Added to the position of each next one.");
  });
  if (first + count > kind.at_most) return keys.problem("repeat", too_many);
  for (int k = 1; k < count && keys.problems() == before; ++k) keys.read_again(add_copy);
  for (int k = 0; repeated && first + k < length_of(items); ++k) {
    items[first + k].settings.name += fmt::format("_{}", k);
    items[first + k].settings.position += k * offset.head<2>();
    items[first + k].settings.z += k * offset.z();
    if constexpr (requires { items[first].settings.ends; }) {
      for (EndSettings& end : items[first + k].settings.ends) {
        if (end.motor && end.motor->center) *end.motor->center += k * offset;
      }
    }
  }
}

}  // namespace rodfsi
