#include <fmt/format.h>

#include "case/case.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "input/yaml.h"
#include "results/report/scene_picture.h"
#include "study/run/dry_run.h"

namespace rodfsi {
namespace {

std::string domain_text(const Domain& domain) {
  if (domain.loops.empty()) return {};
  const std::string extent = domain.is_bounded() ? fmt::format("area {:.7g}", domain.area()) : extent_of(domain);
  std::string text = fmt::format("# fluid: {}, holes: {}\n", extent, domain.loops.size() - 1);
  for (int k = 0; k < domain.lattice.count(); ++k)
    text += fmt::format("#   period: [{:.7g}, {:.7g}]\n", domain.lattice.edge(k).x() + 0.0,
                        domain.lattice.edge(k).y() + 0.0);
  const std::vector<double> lengths = domain.lengths();
  for (int k = 0; k < length_of(lengths); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    if (!domain.is_bounded() && !boundary.obstacle_center) continue;
    text += fmt::format("#   {} {}: length {:.7g}, {}\n", boundary.obstacle_center ? "obstacle" : "boundary",
                        quote(boundary.name), lengths[k], condition_of(boundary));
  }
  return text;
}

}  // namespace

int check_command(const RunOptions& options, const Path& picture) {
  const Case checked = load_case(options.request.case_file, options.request.overrides);
  for (const std::string& warning : checked.warnings) print_warning(warning);
  const Model& model = checked.model;
  if (!picture.empty() && folded(picture.extension().string()) != ".svg")
    throw InputError(fmt::format("rodfsi: --svg {} would replace that file; give a name that ends in .svg",
                                 quote(picture.string())));
  if (!picture.empty()) draw_scene(checked, picture);

  // Comments, so that the output is still a case.
  int elements = 0;
  for (const RodSettings& rod : checked.rods) elements += rod.element_count();
  std::string size = fmt::format(
      "# The case is valid.\n{}# rods: {}, with {} elements\n",
      model.is_spatial()
          ? fmt::format("# fluid: {}\n", model.has_wall() ? "the half-space above the wall 'bottom'" : "all of space")
          : domain_text(model.domain),
      checked.rods.size(), elements);
  if (model.bodies.size() > checked.rods.size())
    size += fmt::format("# bodies: {}\n", model.bodies.size() - checked.rods.size());
  size += "# " + checked.measure_of_forces() + "\n";
  for (const TracedBeat& beat : checked.beats) size += "# " + beat.describe() + "\n";
  if (!checked.species_names.empty()) size += fmt::format("# species: {}\n", checked.species_names.size());
  for (const PointSet& points : checked.tracers)
    size += fmt::format("# tracers {}: {}\n", quote(points.name), points.positions.size());
  if (const std::optional<MeshSize> mesh = first_mesh_size(model))
    size += fmt::format("# mesh: {} triangles, {} fluid unknowns\n", mesh->triangles, mesh->unknowns);
  if (model.is_steady()) {
    size += model.bodies.empty()
                ? "# steps: none, one steady solve\n"
                : "# steps: none; without 'time' only the first instant is solved, not a steady state\n";
  } else {
    size += model.time.is_adaptive() ? "# steps: adaptive\n"
                                     : fmt::format("# steps: {}\n", round_up(model.time.end / model.time.step));
  }
  print_result(to_yaml(checked.resolved) + size);
  return exit_done;
}

}  // namespace rodfsi
