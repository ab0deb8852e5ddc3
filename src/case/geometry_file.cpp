#include "case/geometry_file.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"
#include "core/wording.h"
#include "input/text.h"
#include "mesh/drawing/dxf/dxf.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

bool is_binary_mesh(std::string_view bytes) {
  const std::size_t version_end = bytes.find(' ');
  return bytes.starts_with("$MeshFormat") && version_end < 32 && bytes.substr(version_end).starts_with(" 1");
}

/// Each piece of advice has a test that follows it.
void require_known_kind(const Path& path, std::string_view bytes) {
  const std::string suffix = folded(path.extension().string());
  const auto refuse_any = [&](std::initializer_list<const char*> suffixes, const std::string& advice) {
    if (std::ranges::count(suffixes, suffix) > 0) throw InputError(path.string() + ": " + advice);
  };
  const std::string name = path.filename().string();
  refuse_any(
      {".step", ".stp", ".brep", ".iges", ".igs"},
      fmt::format(
          "rodfsi reads a CAD file through a Gmsh script; for a flat face in the x-y plane, name a .geo file "
          "beside it with the line: SetFactory(\"OpenCASCADE\"); Merge \"{}\"; and of a solid, export the face or "
          "its sketch as DXF",
          name));
  refuse_any(
      {".stl", ".vtk"},
      fmt::format("rodfsi reads such a mesh through a Gmsh script; for flat triangles in the x-y plane, name a .geo "
                  "file beside it with the line: Merge \"{}\"; and of a solid, export a section as DXF",
                  name));
  refuse_any(
      {".svg", ".ai", ".eps", ".pdf"},
      "rodfsi does not read this format; open it in Inkscape, save a copy as 'Desktop Cutting Plotter (AutoCAD DXF "
      "R14)', and name that .dxf file");
  refuse_any({".dwg"}, "rodfsi does not read this format; save the drawing as DXF, in text form");
  refuse_any({".vtu", ".xdmf"},
             "rodfsi does not read this format; convert it with 'meshio convert -o gmsh22 FILE NAME.msh'");
  if (bytes.starts_with("AutoCAD Binary DXF"))
    throw InputError(path.string() + ": this is a binary DXF file; save it in text form (ASCII)");
}

/// Puts the file's name before the message of an InputError.
template <class Read>
auto naming(const Path& path, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace

GeometryCopy GeometryCopy::stored_in(const Path& folder) {
  return {read_file(folder / outline_name).value_or(read_file(folder / script_name).value_or(""))};
}

GeometryFile read_geometry_file(const Path& path, const std::vector<std::string>& layers, GmshReadings& known) {
  std::string text = read_input(path, limits::geometry_bytes, "save a coarser mesh, since only its boundary is used");
  require_known_kind(path, text);
  if (!is_binary_mesh(text)) text = decode_text(text, path.string());
  const std::string suffix = folded(path.extension().string());
  if (suffix == ".msh" && !is_gmsh_mesh(text))
    throw InputError(path.string() +
                     ": this is no Gmsh mesh of version 2 or 4; save it again from Gmsh, or give the .geo file");
  if (suffix == ".dxf") text = naming(path, [&] { return to_outline(drawing_of_dxf(text, layers)); });
  if (!layers.empty() && !is_outline(text))
    throw InputError(path.string() + ": only a .dxf drawing has layers; remove 'domain.layers'");
  const GmshReading reading = is_outline(text) ? GmshReading{text} : read_gmsh_file(text, path, known);
  // A script's text goes into every checkpoint.
  const bool keeps_script = reading.stands_alone && text.size() <= limits::file_bytes;
  return {naming(path, [&] { return from_outline(reading.outline); }), {keeps_script ? text : reading.outline}};
}

}  // namespace rodfsi
