#include <fmt/core.h>

#include "case/case.h"
#include "case/yaml.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "mesh/generate.h"
#include "output/scene_picture.h"

namespace rodfsi {
namespace {

std::string domain_text(const Domain& domain) {
  if (domain.loops.empty()) return {};
  std::string text = fmt::format("# fluid: area {:.7g}, holes: {}\n", domain.area(), domain.loops.size() - 1);
  const std::vector<double> lengths = domain.lengths();
  for (int k = 0; k < length_of(lengths); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    text += fmt::format("#   {} {}: length {:.7g}, {}\n", boundary.obstacle_center ? "obstacle" : "boundary",
                        quote(boundary.name), lengths[k], condition_of(boundary));
  }
  return text;
}

void draw(const Model& model, const Path& picture) {
  if (folded(picture.extension().string()) != ".svg")
    throw InputError(fmt::format("rodfsi: --svg {} would replace that file; give a name that ends in .svg",
                                 quote(picture.string())));
  if (picture.has_parent_path()) make_directories(picture.parent_path());
  write_file(picture, scene_picture(model));
}

}  // namespace

int check_command(const RunOptions& options, const Path& picture) {
  const Case checked = load_case(options.request.case_file, options.request.overrides);
  for (const std::string& warning : checked.warnings) print_message("warning: " + warning);
  const Model& model = checked.model;
  if (!picture.empty()) draw(model, picture);

  // Comments, so that the output is still a case.
  int elements = 0;
  for (const RodSettings& rod : model.rods) elements += rod.element_count();
  std::string size = fmt::format("# The case is valid.\n{}# rods: {}, with {} elements\n", domain_text(model.domain),
                                 model.rods.size(), elements);
  if (model.has_flow()) {
    const Scene scene(model.domain, model.rods);
    const bool quadratic = model.fluid.element == Element::p2_p1;
    try {
      const Mesh mesh =
          generate_mesh(scene, scene.initial, model.mesh, {quadratic, model.time.end, model.fluid.gravity()});
      const std::size_t edges = (3 * mesh.triangles.size() + mesh.edges.size()) / 2;
      size += fmt::format("# mesh: {} triangles, {} fluid unknowns\n", mesh.triangles.size(),
                          3 * mesh.born.vertices.size() + (quadratic ? 2 * edges : 0));
    } catch (const Failure& failure) {
      throw SimulationError(fmt::format("error: {} at t = 0; {}", failure.what(), failure.remedy()));
    }
  }
  if (model.is_steady()) {
    size += model.rods.empty() ? "# steps: none, one steady solve\n"
                               : "# steps: none; without 'time' only the first instant is solved, not a steady state\n";
  } else {
    size += model.time.is_adaptive() ? "# steps: adaptive\n"
                                     : fmt::format("# steps: {}\n", round_up(model.time.end / model.time.step));
  }
  print_result(to_yaml(checked.resolved) + size);
  return exit_done;
}

}  // namespace rodfsi
