#include <fmt/format.h>

#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

/// From 0 to 1; a single one lies in the middle.
double share_of(int k, int count) {
  return count == 1 ? 0.5 : k / (count - 1.0);
}

void declare_line(Keys& keys, std::vector<Vec3>& points) {
  Vec3 from = Vec3::Zero();
  Vec3 to = Vec3::Zero();
  int count = 0;
  keys.required("from", from, vector_of_numbers, "The first.");
  keys.required("to", to, vector_of_numbers, "The last.");
  keys.required("count", count, Count{limits::tracers}, "How many.");
  for (int k = 0; k < count; ++k) points.emplace_back(from + share_of(k, count) * (to - from));
}

void declare_grid(Keys& keys, std::vector<Vec3>& points) {
  Vec3 low = Vec3::Zero();
  Vec3 high = Vec3::Zero();
  std::array counts{0, 0, 0};
  keys.required("min", low, vector_of_numbers, "The lower left one.");
  keys.required("max", high, vector_of_numbers, "The upper right one.");
  keys.required("counts", counts, VectorOf<Count, std::array<int, 3>>{{limits::tracers}}, "How many along each axis.");
  const auto [columns, rows, given] = counts;
  const int layers = std::max(given, 1);
  if (1.0 * columns * rows * layers > limits::tracers)
    return keys.problem("counts",
                        fmt::format("this makes more than the limit of {} tracers; use fewer", limits::tracers));
  for (int k = 0; k < columns * rows * layers; ++k)
    points.emplace_back(low + Vec3(share_of(k % columns, columns), share_of(k / columns % rows, rows),
                                   share_of(k / (columns * rows), layers))
                                  .cwiseProduct(high - low));
}

void declare_set(Keys& keys, ParsedCase& parsed, int& total) {
  ParsedTracers set{.is_grid = keys.has("grid"), .place = keys.place()};
  if (keys.required("name", set.name, Text(), "Names its columns, and its rows in `tracers.csv`."))
    parsed.places.names.emplace_back(set.name, keys.place());
  keys.section("line", Presence::optional, "Evenly spaced along a line.",
               [&](Keys& line) { declare_line(line, set.points); });
  keys.section("grid", Presence::optional, "Row by row from the bottom. Those that fall in a solid are left out.",
               [&](Keys& grid) { declare_grid(grid, set.points); });
  if (keys.optional("points", set.points, ListOf<VectorOf<Number, Vec3>>{{}, limits::tracers}, "",
                    "At these places.") &&
      set.points.empty())
    keys.problem("points", "the list is empty; give a place, as in [[1, 0.5]]");
  keys.one_of({"line", "grid", "points"});
  if (length_of(set.points) > limits::tracers - total)
    return keys.problem("", fmt::format("this makes more than the limit of {} tracers; use fewer", limits::tracers));
  total += length_of(set.points);
  parsed.tracers.push_back(std::move(set));
}

}  // namespace

void declare_tracers(Keys& keys, ParsedCase& parsed) {
  int total = 0;
  keys.list("tracers", "set of tracers", limits::tracer_sets,
            "Sets of [points that go with the fluid](transport.md#tracers).",
            [&](Keys& set) { declare_set(set, parsed, total); });
  if (parsed.tracers.empty()) return;
  if (!parsed.model.medium.has_flow())
    keys.problem("tracers",
                 "friction and drag solve no flow that could carry them; give the fluid a 'viscosity', or remove them");
  if (!keys.has("time")) keys.problem("tracers", "they need time to move; add a 'time' section, or remove them");
}

}  // namespace rodfsi
