#include "case/geometry_file.h"

#include <fmt/core.h>

#include "core/limits.h"
#include "core/wording.h"
#include "input/text.h"
#include "mesh/gmsh/gmsh_file.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

bool is_binary_mesh(std::string_view bytes) {
  const std::size_t version_end = bytes.find(' ');
  return bytes.starts_with("$MeshFormat") && version_end < 32 && bytes.substr(version_end).starts_with(" 1");
}

void require_known_kind(const Path& path, const std::string& text) {
  const std::string suffix = folded(path.extension().string());
  if (suffix == ".msh" && !is_gmsh_mesh(text))
    throw InputError(path.string() +
                     ": this is no Gmsh mesh of version 2 or 4; save it again from Gmsh, or give the .geo file");
  for (const char* other :
       {".step", ".stp", ".brep", ".iges", ".igs", ".stl", ".vtk", ".vtu", ".xdmf", ".dxf", ".svg"}) {
    if (suffix != other) continue;
    throw InputError(
        path.string() +
        ": this is no Gmsh script or mesh; give a .geo file that merges it and names its boundaries, or a .msh file");
  }
}

}  // namespace

GeometryCopy GeometryCopy::stored_in(const Path& folder) {
  return {read_file(folder / outline_name).value_or(read_file(folder / script_name).value_or(""))};
}

GeometryFile read_geometry_file(const Path& path) {
  std::string text = read_input(path, limits::geometry_bytes, "save a coarser mesh, since only its boundary is used");
  if (!is_binary_mesh(text)) text = decode_text(text, path.string());
  require_known_kind(path, text);
  const GmshReading reading = is_outline(text) ? GmshReading{text} : read_gmsh_file(text, path);
  // A script's text goes into every checkpoint.
  const bool keeps_script = reading.stands_alone && text.size() <= limits::file_bytes;
  try {
    return {from_outline(reading.outline), {keeps_script ? text : reading.outline}};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace rodfsi
