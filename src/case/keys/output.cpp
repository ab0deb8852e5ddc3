#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

void declare_probe(Keys& keys, Given& given) {
  Probe probe;
  keys.required("name", probe.name, Text(), "Names its columns.");
  if (!keys.required("position", probe.position, pair_of_numbers, "Where it is.")) return;
  given.probes.push_back(probe);
  given.places.probes.push_back(keys.place());
  given.places.names.emplace_back(probe.name, keys.place());
}

}  // namespace

void declare_output(Keys& keys, Given& given) {
  const bool steady = !keys.has("time");
  keys.section("output", Presence::defaulted, "What is written. It never changes the results.", [&](Keys& section) {
    std::string directory;
    if (section.optional("directory", directory, Text(),
                         "`results/` and the case file's stem, below the working folder",
                         "The result folder, relative to the case file.")) {
      given.directory = (given.folder / directory).lexically_normal();
    }
    section.automatic("every", given.automatic.output_every, Interval(), "`time.end` / 100",
                      "The time between ParaView frames.");
    section.automatic("average", given.automatic.output_average, pair_of_numbers, "the second half",
                      "The window of the means in `summary.json`.");
    const std::optional<Vec2>& window = given.automatic.output_average.given;
    if (window && !steady && !(window->x() >= 0 && window->x() < window->y()))
      section.problem("average", "the window is empty; give [from, to] with 0 <= from < to");
    if (steady) section.refuse("average", "a steady run has no window; add 'time', or remove it");

    section.list("probes", "probe", limits::obstacles, "Points whose velocity and pressure go into the history.",
                 [&](Keys& probe) { declare_probe(probe, given); });
    if (given.probes.empty()) return;
    given.model.passengers.push_back(probes_at(given.probes));
    if (!given.model.medium.is_meshed) given.keys_without_effect.emplace_back("output.probes");
  });
}

}  // namespace rodfsi
