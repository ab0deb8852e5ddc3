#include "study/run/dry_run.h"

#include <fmt/format.h>

#include "core/bytes.h"
#include "media/flow/flow_medium.h"
#include "mesh/generate.h"
#include "results/report/scene_picture.h"

namespace rodfsi {

namespace {

Mesh first_mesh(const Model& model, const Scene& scene) {
  Timers timers;
  const TransportedFields none;
  FlowMedium medium({scene, model.planar_bodies, none, model.fluid, model.mesh, model.estimated_end(), timers});
  medium.start(scene.initial);
  Vector flow;
  medium.place(scene.initial, {}, flow);  // which reads the formulas everywhere
  return medium.mesh();
}

/// A picture has no folder to record it, so its last line does.
std::string signature_of(std::string_view text) {
  return fmt::format("<!-- rodfsi {} -->\n", digest(text));
}

bool is_signed(std::string_view text) {
  const std::size_t size = signature_of("").size();
  return text.size() > size && text.ends_with(signature_of(text.substr(0, text.size() - size)));
}

}  // namespace

std::optional<MeshSize> first_mesh_size(const Model& model) try {
  if (!model.medium.is_meshed) return std::nullopt;
  const Scene scene = make_scene(model.domain, model.planar_bodies);
  const MeshNeeds needs = mesh_needs(model.fluid, model.estimated_end());
  const Mesh mesh = first_mesh(model, scene);
  const std::size_t edges = (3 * mesh.triangles.size() + mesh.edges.size()) / 2;
  return MeshSize{mesh.triangles.size(), 3 * mesh.born.vertices.size() + (needs.curved ? 2 * edges : 0)};
} catch (const Failure& failure) {
  throw SimulationError(fmt::format("error: {} at t = 0; {}", failure.what(), failure.remedy()));
}

void draw_scene(const Case& drawn, const Path& picture) {
  if (picture.has_parent_path()) make_directories(picture.parent_path());
  if (is_there(picture) && !is_signed(read_file(picture).value_or("")))
    throw InputError(fmt::format("--svg would replace your own '{}'; move it, or give another name", picture.string()));
  const std::string text = scene_picture(drawn);
  write_file(picture, text + signature_of(text));
}

}  // namespace rodfsi
