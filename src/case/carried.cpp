#include "case/passes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/limits.h"
#include "core/wording.h"
#include "geometry/scene.h"
#include "transport/polymer/polymer.h"
#include "transport/species/species.h"
#include "transport/tracers/tracers.h"

namespace rodfsi {
namespace {

PointSet point_set_of(const ParsedTracers& set, const Model& model,
                      const std::function<std::string(const Vec3&)>& whereabouts, Problems& problems,
                      std::vector<std::string>& warnings) {
  PointSet points{set.name};
  const Lattice& lattice = model.domain.lattice;
  for (int k = 0; k < length_of(set.points); ++k) {
    const Vec2 point = set.points[k].head<2>();
    const bool is_remote = !lattice.empty() && lattice.coordinates(point).norm() > limits::periods_away;
    const std::string outside =
        is_remote ? fmt::format("more than the limit of {} periods from the cell", limits::periods_away)
                  : whereabouts(set.points[k]);
    if (outside.empty()) {
      points.indices.push_back(k);
      points.positions.push_back(point);
      if (model.is_spatial()) points.z.push_back(set.points[k].z());
    } else if (!set.is_grid || is_remote) {
      problems.add(set.place, fmt::format("tracer {} of {}, at [{:.6g}], lies {}; move it into the fluid, or "
                                          "use a 'grid', which leaves such points out",
                                          k, quote(set.name),
                                          fmt::join(std::span(set.points[k].data(), model.dimensions), ", "), outside));
      return points;
    }
  }
  points.is_gone.assign(points.positions.size(), false);
  if (points.positions.empty())
    problems.add(set.place,
                 fmt::format("no tracer of {} lies in the fluid; change its 'min' and 'max'", quote(set.name)));
  if (const std::size_t left_out = set.points.size() - points.positions.size(); left_out > 0)
    warnings.push_back(
        fmt::format("{} of the {} tracers of {} lie inside a solid or outside the domain, and are left out", left_out,
                    set.points.size(), quote(set.name)));
  return points;
}

}  // namespace

void add_what_is_carried(const ParsedCase& parsed, Case& result, Problems& problems) {
  Model& model = result.model;
  result.has_polymer = parsed.polymer.has_value();
  if (parsed.polymer)
    model.fields.push_back(polymer_from(*parsed.polymer, model.fluid.viscosity, model.domain, parsed.probes));
  for (const SpeciesSettings& species : parsed.species) result.species_names.push_back(species.name);
  if (!parsed.species.empty())
    model.fields.push_back(species_from(parsed.species, parsed.probes, parsed.mesh_follows_species));
  if (parsed.tracers.empty()) return;
  const auto add_sets = [&](const std::function<std::string(const Vec3&)>& whereabouts) {
    for (const ParsedTracers& set : parsed.tracers)
      result.tracers.push_back(point_set_of(set, model, whereabouts, problems, result.warnings));
    problems.throw_if_any();
  };
  if (model.is_spatial()) {
    const Hulls hulls(model.space.bodies, model.space.roots, model.has_wall(), model.contact.gap);
    const Hulls::Placing placing = hulls.place(initial_coordinates(model.bodies));
    add_sets([&](const Vec3& point) { return hulls.whereabouts(placing, point); });
    model.space.tracers = result.tracers;
    return;
  }
  const Scene scene = make_scene(model.domain, model.planar_bodies);
  const Solids solids(scene);
  add_sets([&](const Vec3& point) { return solids.whereabouts(point.head<2>()); });
  model.fields.push_back(model.medium.is_meshed ? tracers_from(result.tracers) : meshless_tracers_from(result.tracers));
}

}  // namespace rodfsi
