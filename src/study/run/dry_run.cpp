#include "study/run/dry_run.h"

#include <fmt/core.h>

#include "coupling/media/flow_medium.h"
#include "mesh/generate.h"
#include "report/scene_picture.h"

namespace rodfsi {

namespace {

Mesh first_mesh(const Model& model, const Scene& scene) {
  Timers timers;
  const Passengers none;
  FlowMedium medium({scene, model.bodies, none, model.fluid, model.mesh, model.time.end, timers});
  medium.start(scene.initial);
  std::vector<Vector> flows;
  medium.place(scene.initial, 0, flows);  // which reads the formulas everywhere
  return medium.mesh();
}

}  // namespace

std::optional<MeshSize> first_mesh_size(const Model& model) try {
  if (!model.medium.is_meshed) return std::nullopt;
  const Scene scene = make_scene(model.domain, model.bodies);
  const MeshNeeds needs = mesh_needs(model.fluid, model.time.end);
  const Mesh mesh = first_mesh(model, scene);
  const std::size_t edges = (3 * mesh.triangles.size() + mesh.edges.size()) / 2;
  return MeshSize{mesh.triangles.size(), 3 * mesh.born.vertices.size() + (needs.curved ? 2 * edges : 0)};
} catch (const Failure& failure) {
  throw SimulationError(fmt::format("error: {} at t = 0; {}", failure.what(), failure.remedy()));
}

void draw_scene(const Case& drawn, const Path& picture) {
  if (picture.has_parent_path()) make_directories(picture.parent_path());
  write_file(picture, scene_picture(drawn));
}

}  // namespace rodfsi
