#include <fmt/format.h>

#include <algorithm>

#include "case/keys/sections.h"
#include "case/passes.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

void declare_probe(Keys& keys, ParsedCase& parsed) {
  Probe probe;
  keys.required("name", probe.name, Text(), "Names its columns.");
  const bool has_position = declare_point(probe.position, probe.z, [&](Vec3& point) {
    return keys.required("position", point, vector_of_numbers, "Where it is.");
  });
  int count = 1;
  Vec3 offset = Vec3::Zero();
  keys.section("repeat", Presence::optional, "Makes a row of probes NAME_0, NAME_1, ...", [&](Keys& repeat) {
    repeat.required("count", count, Count{limits::probes}, "How many.");
    repeat.required("offset", offset, vector_of_numbers, "Added to the position of each next one.");
  });
  if (length_of(parsed.probes) + count > limits::probes)
    return keys.problem("", fmt::format("this makes more than the limit of {} probes; use fewer", limits::probes));
  for (int k = 0; k < count && has_position; ++k) {
    parsed.probes.push_back({keys.has("repeat") ? fmt::format("{}_{}", probe.name, k) : probe.name,
                             probe.position + k * offset.head<2>(), probe.z + k * offset.z()});
    parsed.places.probes.push_back(keys.place());
    parsed.places.names.emplace_back(parsed.probes.back().name, keys.place());
  }
}

void declare_quantities(Keys& keys, std::vector<ParsedQuantity>& quantities, const char* description,
                        const char* help) {
  for (const std::string& name : keys.own_names(limits::quantities)) {
    Quantity quantity;
    if (name.empty() || std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; }))
      keys.problem(name, "this name is empty or has a line break; give one on one line");
    if (keys.optional(name, quantity, QuantityFormula{&known_reductions(), description}, "", help))
      quantities.push_back({{name, std::move(quantity)}, keys.place(name)});
  }
}

}  // namespace

void declare_output(Keys& keys, ParsedCase& parsed) {
  const bool steady = !keys.has("time");
  keys.section("output", Presence::defaulted, "What is written. It never changes the results.", [&](Keys& section) {
    std::string directory;
    if (section.optional("directory", directory, Text(),
                         "`results/` and the case file's stem, below the working folder",
                         "The result folder, relative to the case file.")) {
      parsed.directory = (parsed.folder / directory).lexically_normal();
    }
    section.automatic("every", parsed.automatic.output_every, Interval(),
                      "`time.end` / 100; with `until`, up to 16 frames a period", "The time between ParaView frames.");
    section.automatic("average", parsed.automatic.output_average, pair_of_numbers, "the second half, in whole periods",
                      "The window of the means and of the results.");
    const std::optional<Vec2>& window = parsed.automatic.output_average.given;
    if (window && !steady && !(window->x() >= 0 && window->x() < window->y()))
      section.problem("average", "the window is empty; give [from, to] with 0 <= from < to");
    if (steady) section.refuse("average", "a steady run has no window; add 'time', or remove it");

    section.section("columns", Presence::optional, "More columns of the history.", [&](Keys& columns) {
      declare_quantities(columns, parsed.columns, "formula of columns",
                         "It may use `t`, parameters and the columns before it.");
    });
    section.section("results", Presence::optional, "The [numbers](answers.md) that a run is for.", [&](Keys& results) {
      declare_quantities(results, parsed.results, "formula of reductions",
                         "Such as `mean(right.flux)`. It may use the results before it.");
    });
    section.optional("shapes", parsed.shapes, Count{limits::shape_points}, "no file",
                     "Writes `shapes.csv`, with this many points a rod at each frame's time.");
    if (parsed.shapes == 1) section.problem("shapes", "one point has no shape; give 2 or more");
    if (parsed.rods.empty()) section.refuse("shapes", "the case has no rod; remove it");

    section.list("probes", "probe", limits::probes, "Points whose velocity, pressure and species go into the history.",
                 [&](Keys& probe) { declare_probe(probe, parsed); });
    if (parsed.probes.empty()) return;
    parsed.model.probes = parsed.probes;
    if (!parsed.model.medium.has_flow()) parsed.keys_without_effect.emplace_back("output.probes");
  });
}

}  // namespace rodfsi
