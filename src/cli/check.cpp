#include <fmt/core.h>

#include "case/case.h"
#include "case/yaml.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "mesh/generate.h"

namespace rodfsi {

int check_command(const RunOptions& options) {
  const Case checked = load_case(options.request.case_file, options.request.overrides);
  for (const std::string& warning : checked.warnings) print_message("warning: " + warning);
  const Model& model = checked.model;

  // Comments, so that the output is still a case.
  int elements = 0;
  for (const RodSettings& rod : model.rods) elements += rod.element_count();
  std::string size = fmt::format("# The case is valid.\n# rods: {}, with {} elements\n", model.rods.size(), elements);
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
