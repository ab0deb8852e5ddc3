#include "output/checkpoint.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

#include "core/archive.h"

namespace rodfsi {

// These lists are the format. Changing one makes a new format version, and the old ones must still be read.
// clang-format off
template <> struct Fields<Setting> { static auto of(auto& v) { return std::tie(v.meaning, v.automatic); } };
template <> struct Fields<FileMark> { static auto of(auto& v) { return std::tie(v.bytes, v.checksum); } };
template <> struct Fields<StepMemory> { static auto of(auto& v) { return std::tie(v.next_step, v.motion_scale, v.extent, v.started_at, v.order, v.remesh_steps, v.contact_steps); } };
template <> struct Fields<MaterialPoint> { static auto of(auto& v) { return std::tie(v.s, v.along, v.across, v.rigid); } };
template <> struct Fields<Anchor> { static auto of(auto& v) { return std::tie(v.rod, v.material); } };
template <> struct Fields<BoundaryEdge> { static auto of(auto& v) { return std::tie(v.next, v.rod, v.boundary, v.start, v.middle); } };
template <> struct Fields<Mesh> { static auto of(auto& v) { return std::tie(v.born.vertices, v.born.middles, v.triangles, v.edges); } };
template <> struct Fields<SavedState> { static auto of(auto& v) { return std::tie(v.state, v.mesh, v.mesh_placed_at, v.fitted_nodes); } };
// clang-format on

template <>
struct Fields<State> {
  static auto of(auto& v) {
    return std::tie(v.steps, v.remeshes, v.t, v.forcing_time, v.elastic_energy, v.last_step, v.q, v.times, v.moves,
                    v.velocities, v.flows, v.control, v.growing_swings, v.told_of);
  }
};

template <>
struct Fields<Checkpoint> {
  static auto of(auto& v) {
    return std::tie(v.settings, v.simulation, v.history, v.frame_times, v.wall_seconds, v.notices);
  }
};

namespace {

constexpr std::string_view signature = "rodfsi checkpoint\n";
constexpr std::uint32_t format_version = 2;

void require(bool holds, const char* otherwise) {
  if (!holds) throw DamagedCheckpoint(otherwise);
}

/// It has only the coordinates before the last step, equal elements, and bdf2 as a fixed default.
void read_format_1(ArchiveReader& archive, Checkpoint& checkpoint) {
  State& state = checkpoint.simulation.state;
  Vector q_before;
  bool told_of_contact = false;
  bool told_of_coarse_rod = false;
  const auto read = [&](auto&... fields) { (archive.read(fields), ...); };
  read(checkpoint.settings, state.steps, state.remeshes, state.t, state.forcing_time, state.elastic_energy,
       state.last_step, state.q, q_before, state.times, state.velocities, state.flows, state.control.next_step,
       state.control.motion_scale, state.control.extent, state.growing_swings, told_of_contact, told_of_coarse_rod,
       checkpoint.simulation.mesh, checkpoint.simulation.mesh_placed_at, checkpoint.history, checkpoint.frame_times,
       checkpoint.wall_seconds, checkpoint.notices);
  require(q_before.size() == state.q.size(), "its contents are garbled");
  if (!state.times.empty()) state.moves = {state.q - q_before};
  if (told_of_contact) state.told_of.emplace_back("contact");
  if (told_of_coarse_rod) state.told_of.emplace_back("coarse rod");

  Settings added;
  for (auto& [key, setting] : checkpoint.settings) {
    if (key == "time.scheme" && setting.meaning == "bdf2 ") setting.automatic = true;
    if (key.starts_with("rods.") && key.ends_with(".elements"))
      added[key.substr(0, key.rfind('.')) + ".spacing"] = {"equal", true};
  }
  checkpoint.settings.merge(added);
}

bool are_nodes_of(const std::vector<double>& nodes, const RodSettings& rod) {
  return nodes.empty() || (nodes.size() > 1 && nodes.front() == 0 && nodes.back() == rod.length &&
                           std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal<>()) == nodes.end());
}

void require_mesh_fits(const Mesh& mesh, const Model& model) {
  const int edges = length_of(mesh.edges);
  const int vertices = length_of(mesh.born.vertices);
  const auto within = [](int index, int least, int count) { return index >= least && index < count; };
  bool fits = edges >= 3 && vertices >= edges && length_of(mesh.born.middles) == edges && !mesh.triangles.empty();
  for (const Triangle& triangle : mesh.triangles) {
    for (const int vertex : triangle) fits = fits && within(vertex, 0, vertices);
  }
  for (const BoundaryEdge& edge : mesh.edges) {
    fits = fits && within(edge.next, 0, edges) && within(edge.rod, -1, length_of(model.rods)) &&
           edge.middle.rod == edge.rod && (edge.start.rod == edge.rod || edge.start.rod == -1) &&
           (edge.rod >= 0 ? edge.boundary == -1 : within(edge.boundary, 0, length_of(model.domain.boundaries)));
  }
  require(fits, "its mesh does not fit the case");
}

/// An earlier version may have read another domain from the same geometry file.
void require_same_walls(const Mesh& mesh, const Domain& domain) {
  std::vector<bool> is_meshed(domain.loops.size(), false);
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.rod >= 0) continue;
    const double length = (mesh.born.vertices[edge.next] - mesh.born.vertices[k]).norm();
    const auto loop = std::find_if(domain.loops.begin(), domain.loops.end(), [&](const Loop& candidate) {
      const Loop::Nearest nearest = candidate.nearest(mesh.born.middles[k]);
      return nearest.distance <= 0.01 * length + 1e-4 * candidate.length() &&
             candidate.boundary_of(candidate.segment_at(nearest.arc)) == edge.boundary;
    });
    require(loop != domain.loops.end(), "its mesh has other walls than the case");
    is_meshed[loop - domain.loops.begin()] = true;
  }
  require(std::find(is_meshed.begin(), is_meshed.end(), false) == is_meshed.end(), "its mesh lacks a hole of the case");
}

}  // namespace

void FileMark::add(std::string_view text) {
  bytes += text.size();
  if (!text.empty())
    checksum = static_cast<std::uint32_t>(crc32_z(checksum, reinterpret_cast<const Bytef*>(text.data()), text.size()));
}

std::string encode(const Checkpoint& checkpoint) {
  ArchiveWriter archive;
  archive.bytes = signature;
  archive.write(format_version);
  archive.write(checkpoint);
  FileMark whole;
  whole.add(archive.bytes);
  archive.write(whole.checksum);
  return std::move(archive.bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes) {
  constexpr std::size_t word = sizeof(std::uint32_t);
  require(bytes.starts_with(signature) && bytes.size() >= signature.size() + 2 * word,
          "it does not start like a checkpoint");
  std::uint32_t version = 0;
  std::uint32_t checksum = 0;
  ArchiveReader{bytes.substr(signature.size())}.read(version);
  ArchiveReader{bytes.substr(bytes.size() - word)}.read(checksum);
  bytes.remove_suffix(word);
  FileMark whole;
  whole.add(bytes);
  require(whole.checksum == checksum, "its checksum is wrong");
  if (version < 1 || version > format_version) {
    throw InputError(
        fmt::format("the checkpoint has format version {}, and this rodfsi reads up to {}; use a newer rodfsi, or "
                    "start again without --resume",
                    version, format_version));
  }
  return decode_checkpoint_body(bytes.substr(signature.size() + word), version);
}

Checkpoint decode_checkpoint_body(std::string_view body, std::uint32_t version) {
  Checkpoint checkpoint;
  ArchiveReader archive{body};
  if (version == 1) {
    read_format_1(archive, checkpoint);
  } else {
    archive.read(checkpoint);
  }
  require(archive.sound && archive.rest.empty(), "its contents are garbled");
  return checkpoint;
}

void require_fit(const SavedState& saved, const Model& model) {
  Eigen::Index coordinates = 0;
  for (const RodSettings& rod : model.rods) {
    require(are_nodes_of(rod.fitted_nodes, rod), "its elements do not fit the case");
    coordinates += Eigen::Index{node_coordinates} * (rod.element_count() + 1);
  }
  const auto fits = [&](const Vector& q) { return q.size() == coordinates; };
  const State& state = saved.state;
  const int moves_needed =
      model.time.scheme == Scheme::bdf ? length_of(state.times) : std::min(length_of(state.times), 1);
  require(fits(state.q) && std::all_of(state.moves.begin(), state.moves.end(), fits) &&
              (model.is_steady() || length_of(state.moves) >= moves_needed) && state.times.size() <= solutions_kept &&
              state.control.order >= 1 && std::all_of(state.velocities.begin(), state.velocities.end(), fits) &&
              state.velocities.size() == state.times.size() &&
              state.flows.size() <= std::max<std::size_t>(state.times.size(), 1) && state.steps >= 0 && state.t >= 0,
          "its rods do not fit the case");
  if (!model.has_flow()) return;
  require(fits(saved.mesh_placed_at), "its mesh does not fit the rods");
  require_mesh_fits(saved.mesh, model);
  require_same_walls(saved.mesh, model.domain);
}

}  // namespace rodfsi
