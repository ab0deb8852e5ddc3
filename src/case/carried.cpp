#include "case/carried.h"

#include <fmt/format.h>

#include "core/limits.h"
#include "core/wording.h"
#include "geometry/solids.h"
#include "polymer/polymer.h"
#include "transport/species/species.h"
#include "transport/tracers/tracers.h"

namespace rodfsi {
namespace {

Cloud cloud_of(const GivenTracers& set, const Scene& scene, const Solids& solids, Problems& problems,
               std::vector<std::string>& warnings) {
  Cloud cloud{set.name};
  const Lattice& lattice = scene.domain.lattice;
  for (int k = 0; k < length_of(set.points); ++k) {
    const Vec2& point = set.points[k];
    const bool is_remote = !lattice.empty() && lattice.coordinates(point).norm() > limits::periods_away;
    const std::string outside =
        is_remote ? fmt::format("more than the limit of {} periods from the cell", limits::periods_away)
                  : solids.whereabouts(point);
    if (outside.empty()) {
      cloud.indices.push_back(k);
      cloud.positions.push_back(point);
    } else if (!set.is_grid || is_remote) {
      problems.add(set.place, fmt::format("tracer {} of {}, at [{:.6g}, {:.6g}], lies {}; move it into the fluid, or "
                                          "use a 'grid', which leaves such points out",
                                          k, quote(set.name), point.x(), point.y(), outside));
      return cloud;
    }
  }
  cloud.is_gone.assign(cloud.positions.size(), false);
  if (cloud.positions.empty())
    problems.add(set.place,
                 fmt::format("no tracer of {} lies in the fluid; change its 'min' and 'max'", quote(set.name)));
  if (const std::size_t left_out = set.points.size() - cloud.positions.size(); left_out > 0)
    warnings.push_back(
        fmt::format("{} of the {} tracers of {} lie inside a solid or outside the domain, and are left out", left_out,
                    set.points.size(), quote(set.name)));
  return cloud;
}

}  // namespace

void add_what_is_carried(const Given& given, Case& result, Problems& problems) {
  Model& model = result.model;
  result.has_polymer = given.polymer.has_value();
  if (given.polymer)
    model.passengers.push_back(polymer_from(*given.polymer, model.fluid.viscosity, model.domain, given.probes));
  for (const SpeciesSettings& species : given.species) result.species_names.push_back(species.name);
  if (!given.species.empty())
    model.passengers.push_back(species_from(given.species, given.probes, given.mesh_follows_species));
  if (given.tracers.empty()) return;
  const Scene scene = make_scene(model.domain, model.bodies);
  const Solids solids(scene);
  for (const GivenTracers& set : given.tracers)
    result.tracers.push_back(cloud_of(set, scene, solids, problems, result.warnings));
  problems.throw_if_any();
  model.passengers.push_back(model.medium.is_meshed ? tracers_from(result.tracers)
                                                    : meshless_tracers_from(result.tracers));
}

}  // namespace rodfsi
